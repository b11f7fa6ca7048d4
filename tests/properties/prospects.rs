//! The tokens with which the canonical automaton can still reach the end of a sentence.
//!
//! Levels can leave a state from which none goes on, so its table alone lists too many.

use crate::canonical::{Action, Automaton, until_stable};
use crate::model::{Symbol, TOKENS};
use std::collections::BTreeSet;

/// How a state can leave the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Accept,
    /// By a reduction that also takes `below` states under it.
    Reduce {
        rule: usize,
        below: usize,
        lookahead: u8,
    },
}

/// For each state on top of the stack, and each lookahead.
type Exits = Vec<Vec<BTreeSet<Exit>>>;

pub struct Prospects<'a> {
    automaton: &'a Automaton<'a>,
    /// Missing where no level has decided, since then every state leads to a sentence.
    exits: Option<Exits>,
}

impl<'a> Prospects<'a> {
    pub fn new(automaton: &'a Automaton<'a>) -> Self {
        let count = automaton.states.len();
        let grow = |exits: &mut Exits| {
            for state in (0..count).rev() {
                for token in 0..=TOKENS {
                    exits[state][usize::from(token)] = exits_of(automaton, exits, state, token);
                }
            }
        };
        let none = || vec![vec![BTreeSet::new(); usize::from(TOKENS) + 1]; count];
        Self { automaton, exits: (automaton.settled > 0).then(|| until_stable(none(), grow)) }
    }

    /// The index of the first token that no sentence has there, and the tokens that one could have.
    /// `None` among them is the end of the input.
    pub fn first_error(&self, input: &[u8]) -> Option<(usize, BTreeSet<Option<u8>>)> {
        let mut stack = vec![0];
        for (at, next) in input.iter().copied().map(Some).chain([None]).enumerate() {
            let Some(after) = self.after(&stack, next) else {
                let all = (0..TOKENS).map(Some).chain([None]);
                return Some((at, all.filter(|&it| self.after(&stack, it).is_some()).collect()));
            };
            stack = after;
        }
        None
    }

    /// The stack after `next`, if a sentence goes on with that.
    fn after(&self, stack: &[usize], next: Option<u8>) -> Option<Vec<usize>> {
        let mut stack = stack.to_vec();
        let is_read =
            next != Some(TOKENS) && self.automaton.read(&mut stack, next, &mut Vec::new());
        (is_read && (next.is_none() || self.can_accept(&stack))).then_some(stack)
    }

    fn can_accept(&self, stack: &[usize]) -> bool {
        let Some(exits) = &self.exits else { return true };
        let top = stack.len() - 1;
        let mut pending: Vec<_> = (0..=TOKENS).map(|token| (top, stack[top], token)).collect();
        let mut seen = BTreeSet::new();
        while let Some((depth, state, token)) = pending.pop() {
            for &exit in &exits[state][usize::from(token)] {
                let Exit::Reduce { rule, below, lookahead } = exit else { return true };
                let under = &self.automaton.states[stack[depth - below - 1]];
                let next = (depth - below, under.moves[&Symbol::Rule(rule)], lookahead);
                pending.extend(seen.insert(next).then_some(next));
            }
        }
        false
    }
}

/// Those that follow from the `known` ones.
fn exits_of(automaton: &Automaton<'_>, known: &Exits, state: usize, token: u8) -> BTreeSet<Exit> {
    let own = &automaton.states[state];
    let mut above: Vec<_> = match own.actions[usize::from(token)] {
        Action::Refuse => return BTreeSet::new(),
        Action::Accept => return [Exit::Accept].into(),
        Action::Shift => (0..=TOKENS).map(|next| (Symbol::Token(token), next)).collect(),
        Action::Reduce(number) => {
            let production = &automaton.model.productions[number];
            let rule = production.rule;
            if let Some(below) = production.symbols.len().checked_sub(1) {
                return [Exit::Reduce { rule, below, lookahead: token }].into();
            }
            vec![(Symbol::Rule(rule), token)]
        }
    };
    let (mut exits, mut seen) = (BTreeSet::new(), BTreeSet::new());
    while let Some((symbol, next)) = above.pop() {
        for &exit in &known[own.moves[&symbol]][usize::from(next)] {
            match exit {
                Exit::Reduce { rule, below: 0, lookahead } => {
                    let next = (Symbol::Rule(rule), lookahead);
                    above.extend(seen.insert(next).then_some(next));
                }
                Exit::Reduce { rule, below, lookahead } => {
                    exits.insert(Exit::Reduce { rule, below: below - 1, lookahead });
                }
                Exit::Accept => _ = exits.insert(exit),
            }
        }
    }
    exits
}
