//! Knuth's canonical LR(1) automaton, with conflicts settled by levels as bison settles them.

use crate::enumeration::{Step, Tree};
use crate::model::{Model, Symbol, TOKENS};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

/// The lookahead at the end of the input.
const END: u8 = TOKENS;
/// Sets of lookaheads are bits, and this one comes after them.
pub const EMPTY: u32 = 2 << END;
/// The production that holds the entry rule.
const START: usize = usize::MAX;

/// For each production and position in it, the lookaheads.
type Items = BTreeMap<(usize, usize), u32>;

pub fn first_of(firsts: &[u32], symbols: &[Symbol], after: u32) -> u32 {
    symbols.iter().rfold(after, |after, symbol| match *symbol {
        Symbol::Token(token) => 1 << token,
        Symbol::Rule(rule) if firsts[rule] & EMPTY == 0 => firsts[rule],
        Symbol::Rule(rule) => firsts[rule] & !EMPTY | after,
    })
}

pub fn until_stable<T: Clone + PartialEq>(mut value: T, step: impl Fn(&mut T)) -> T {
    loop {
        let before = value.clone();
        step(&mut value);
        if value == before {
            return value;
        }
    }
}

pub fn firsts(model: &Model) -> Vec<u32> {
    until_stable(vec![0; model.rules()], |firsts| {
        for production in &model.productions {
            firsts[production.rule] |= first_of(firsts, &production.symbols, EMPTY);
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift,
    Reduce(usize),
    Accept,
    Refuse,
}

pub struct State {
    /// By lookahead.
    pub actions: Vec<Action>,
    pub moves: BTreeMap<Symbol, usize>,
}

pub struct Automaton<'m> {
    pub model: &'m Model,
    /// The first is the start.
    pub states: Vec<State>,
    /// How many conflicts the levels have settled.
    pub settled: usize,
}

impl<'m> Automaton<'m> {
    /// `None` if a conflict remains.
    pub fn new(model: &'m Model) -> Option<Self> {
        let (firsts, mut kernels) = (firsts(model), vec![Items::from([((START, 0), 1 << END)])]);
        let mut numbers = BTreeMap::new();
        let mut automaton = Self { model, states: Vec::new(), settled: 0 };
        while let Some(kernel) = kernels.get(automaton.states.len()) {
            let (mut targets, mut endings) = (BTreeMap::<Symbol, Items>::new(), Vec::new());
            for ((production, dot), after) in closure(model, &firsts, kernel) {
                match symbols(model, production).get(dot) {
                    Some(&symbol) => {
                        targets.entry(symbol).or_default().insert((production, dot + 1), after);
                    }
                    None => endings.push((production, after)),
                }
            }
            // The text has the alternatives of each rule together.
            endings.sort_by_key(|ending| model.productions.get(ending.0).map(|it| it.rule));
            let mut actions = Vec::new();
            for token in 0..=END {
                let ready = endings.iter().filter(|it| it.1 & 1 << token != 0).map(|it| it.0);
                let can_shift = targets.contains_key(&Symbol::Token(token));
                automaton.settled += usize::from(can_shift && ready.clone().next().is_some());
                let action = settle(model, can_shift.then_some(token), ready)?;
                if action != Action::Shift {
                    targets.remove(&Symbol::Token(token));
                }
                actions.push(action);
            }
            let mut number = |kernel: Items| {
                *numbers.entry(kernel).or_insert_with_key(|kernel| {
                    kernels.push(kernel.clone());
                    kernels.len() - 1
                })
            };
            let moves = targets.into_iter().map(|(symbol, it)| (symbol, number(it))).collect();
            automaton.states.push(State { actions, moves });
        }
        Some(automaton)
    }

    /// Reduces as `lookahead` demands, and shifts it. Returns whether the parser takes it.
    pub fn read(&self, stack: &mut Vec<usize>, lookahead: Option<u8>, tree: &mut Tree) -> bool {
        let token = lookahead.unwrap_or(END);
        loop {
            let (symbol, step) =
                match self.states[stack[stack.len() - 1]].actions[usize::from(token)] {
                    Action::Shift => (Symbol::Token(token), Step::Token(token)),
                    Action::Reduce(number) => {
                        let production = &self.model.productions[number];
                        stack.truncate(stack.len() - production.symbols.len());
                        (Symbol::Rule(production.rule), Step::Production(number))
                    }
                    Action::Accept => return true,
                    Action::Refuse => return false,
                };
            stack.push(self.states[stack[stack.len() - 1]].moves[&symbol]);
            tree.push(step);
            assert!(tree.len() < 1 << 20, "the parser never stops:\n{}", self.model.outline());
            if step == Step::Token(token) {
                return true;
            }
        }
    }

    pub fn parse(&self, input: &[u8]) -> Option<Tree> {
        let (mut stack, mut tree) = (vec![0], Tree::new());
        let mut lookaheads = input.iter().copied().map(Some).chain([None]);
        let is_taken =
            !input.contains(&END) && lookaheads.all(|it| self.read(&mut stack, it, &mut tree));
        is_taken.then_some(tree)
    }
}

fn symbols(model: &Model, production: usize) -> &[Symbol] {
    if production == START { &[Symbol::Rule(0)] } else { &model.productions[production].symbols }
}

fn closure(model: &Model, firsts: &[u32], kernel: &Items) -> Items {
    let (mut items, mut pending) =
        (kernel.clone(), kernel.keys().copied().collect::<BTreeSet<_>>());
    while let Some((production, dot)) = pending.pop_first() {
        let [Symbol::Rule(rule), rest @ ..] = &symbols(model, production)[dot..] else { continue };
        let after = first_of(firsts, rest, items[&(production, dot)]);
        for (inner, _) in model.productions_of(*rule) {
            let known = items.entry((inner, 0)).or_default();
            if after & !*known != 0 {
                *known |= after;
                pending.insert((inner, 0));
            }
        }
    }
    items
}

/// Each production that is `ready` to end meets the token to `shift`, for as long as that has not lost.
fn settle(
    model: &Model,
    mut shift: Option<u8>,
    ready: impl Iterator<Item = usize>,
) -> Option<Action> {
    let (mut left, mut is_refused) = (Vec::new(), false);
    for production in ready {
        if production == START {
            left.push(Action::Accept);
            continue;
        }
        let going_on = shift.and_then(|token| model.table.level(token));
        let own = model.table.level_of_production(production, symbols(model, production));
        let Some(((height, word), (own, _))) = going_on.zip(own) else {
            left.push(Action::Reduce(production));
            continue;
        };
        match (own.cmp(&height), word) {
            (Ordering::Less, _) | (Ordering::Equal, "right") => {}
            (Ordering::Greater, _) | (Ordering::Equal, "left") => {
                shift = None;
                left.push(Action::Reduce(production));
            }
            (Ordering::Equal, "nonassoc") => (shift, is_refused) = (None, true),
            (Ordering::Equal, _) => return None,
        }
    }
    left.extend(shift.map(|_| Action::Shift));
    match left[..] {
        [only] if !is_refused => Some(only),
        [] | [_] => Some(Action::Refuse),
        _ => None,
    }
}
