//! The program as the runtime's tables. Rows are plain numbers, in the order that the runtime's
//! constructors take them, so that a user's build need not compile the runtime a second time.

mod automaton;
#[cfg(feature = "interpret")]
mod interpreter;

use crate::collections::TokenSet;
use crate::collections::{IdVec, RuleId, StateId, TokenId, narrow};
use crate::grammar::{Build, Grammar, Helper, Production, Sets, Symbol, Type};
use crate::program::{Call, Op, Program};
use crate::rewrite::{Rewritten, Role};
use crate::syntax::{Module, rust};
pub use automaton::ScannerTables;
pub(crate) use automaton::pattern_token;
use indexmap::IndexSet;
#[cfg(feature = "interpret")]
pub use interpreter::Interpreter;
use proc_macro2::Ident;
use std::collections::HashMap;
use std::mem::take;

// The runtime has the same numbers.
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const SKIPPED: u16 = u16::MAX - 1;
pub(crate) const UNKNOWN: u16 = u16::MAX - 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    Call,
    Loop,
    Jump,
    Return,
    Match,
    Take,
}

/// From this many operators on, messages say "an operator".
const MANY_OPERATORS: usize = 6;

/// All but the tokens, which the grammar has.
#[derive(Default)]
pub struct Tables {
    pub code: Vec<[u32; 6]>,
    pub states: Vec<[u32; 5]>,
    pub cells: Vec<[u32; 2]>,
    pub rules: Vec<[u32; 5]>,
    pub productions: Vec<[u32; 12]>,
    pub reads: Vec<bool>,
    pub sets: Vec<u32>,
    pub labels: Vec<(String, u32)>,
    pub synchs: Vec<[u32; 3]>,
    /// The code address of each entry rule.
    pub entries: Vec<u32>,
    /// The runtime's number for each reachable state.
    pub state_numbers: HashMap<StateId, u32>,
    /// The grammar's state, if it can sway a refusal.
    pub swaying_state: Option<Ident>,
    /// The state and the branch that start at a code address.
    pub branch_at: HashMap<u32, (StateId, usize)>,
    /// The type of each value stack.
    pub stacks: IndexSet<Type>,
    /// The written rules that have a kind of tree node, each once whatever its arguments.
    pub node_kinds: IndexSet<usize>,
    known_sets: HashMap<Vec<u32>, u32>,
}

pub fn token_number(token: TokenId) -> u16 {
    u16::try_from(token.0).unwrap_or(UNKNOWN)
}

pub(crate) fn optional(index: Option<usize>) -> u32 {
    index.map_or(NONE, narrow)
}

impl Tables {
    pub fn new(
        module: &Module,
        grammar: &Grammar,
        rewritten: &Rewritten,
        program: &Program,
    ) -> Self {
        let state = module.state.as_ref().map(|(name, _)| name.clone());
        let swaying_state = state.filter(|name| grammar.may_refuse_by(name));
        let mut tables = Self { swaying_state, ..Self::default() };
        let numbers: HashMap<StateId, u32> =
            program.reachable().map(|(id, _)| id).zip(0..).collect();
        for entry in &rewritten.entries {
            tables.entries.push(narrow(tables.code.len()));
            let moves = [(Move::Call, numbers[entry]), (Move::Take, narrow(TokenId::END.0))];
            tables
                .code
                .extend(moves.map(|(kind, operand)| [kind as u32, operand, NONE, NONE, 0, 0]));
        }
        let labels = tables.labels(grammar, program);
        let mut first_free = 0;
        for (id, routine) in program.reachable() {
            let start = narrow(tables.code.len());
            let addresses: Vec<u32> = routine
                .branches
                .iter()
                .map(|branch| tables.branch(&branch.ops, &numbers))
                .collect();
            tables.branch_at.extend(
                addresses
                    .iter()
                    .enumerate()
                    .map(|(index, &address)| (address, (routine.origin, index))),
            );
            let explicit = routine
                .branches
                .iter()
                .zip(&addresses)
                .enumerate()
                .filter(|&(index, _)| Some(index) != routine.default);
            let row: Vec<_> = explicit
                .flat_map(|(_, (branch, &address))| {
                    branch.first.iter().map(move |token| (token.0, address))
                })
                .collect();
            let is_whole_rule =
                matches!(routine.role, Role::Rule | Role::Operand) && !routine.is_nullable;
            let named = [id]
                .into_iter()
                .chain(rewritten.states[routine.origin].absorbed.iter().copied())
                .filter_map(|state| labels[state]);
            let row = tables.overlay(numbers[&id], &row, &mut first_free);
            let default = routine.default.map_or(NONE, |branch| addresses[branch]);
            let (rule, labels) =
                (optional(is_whole_rule.then_some(routine.rule.0)), tables.set(named.collect()));
            tables.states.push([row, default, addresses[routine.shortest], rule, labels]);
            let synch = tables.token_set(&grammar.rules[grammar.owner(routine.rule)].synch);
            tables.synchs.extend((synch != NONE).then_some([
                start,
                narrow(tables.code.len()),
                synch,
            ]));
        }
        grammar.rules.ids().for_each(|rule| tables.rule(grammar, rule));
        // Factoring may put a helper that has a value in the place of a twin that has none.
        let mut may_have_value = grammar.rules.map(|_| false);
        for rule in grammar.rules.iter() {
            may_have_value[rule.twin] |= rule.has_value();
        }
        for production in grammar.productions.iter() {
            tables.production(grammar, production, &may_have_value);
        }
        Self { state_numbers: numbers, ..tables }
    }

    fn uses_state(&self, production: &Production) -> bool {
        let (action, state) = (production.action(), self.swaying_state.as_ref());
        action.zip(state).is_some_and(|(action, state)| rust::may_use(action.body.stream(), state))
    }

    fn set(&mut self, members: Vec<u32>) -> u32 {
        if members.is_empty() {
            return NONE;
        }
        *self.known_sets.entry(members).or_insert_with_key(|members| {
            let start = narrow(self.sets.len());
            self.sets.push(narrow(members.len()));
            self.sets.extend(members);
            start
        })
    }

    fn token_set(&mut self, tokens: &TokenSet) -> u32 {
        self.set(tokens.iter().map(|token| narrow(token.0)).collect())
    }

    /// The label of each state that has one.
    fn labels(&mut self, grammar: &Grammar, program: &Program) -> IdVec<StateId, Option<u32>> {
        let mut labels = program.routines.map(|_| None);
        let sets = std::cell::LazyCell::new(|| Sets::new(&grammar.bnf()));
        for (id, routine) in program.routines.entries() {
            let (name, tokens) = match (routine.role, &grammar.rules[routine.rule].label) {
                (Role::Rule | Role::Operand, Some(label)) => {
                    (label.clone(), sets.first[routine.rule].clone())
                }
                (Role::Operators { .. }, _) => (
                    "an operator".into(),
                    routine.branches.iter().flat_map(|branch| branch.first.iter()).collect(),
                ),
                _ => continue,
            };
            if tokens.len()
                >= if matches!(routine.role, Role::Operators { .. }) { MANY_OPERATORS } else { 1 }
            {
                labels[id] = Some(narrow(self.labels.len()));
                let tokens = self.token_set(&tokens);
                self.labels.push((name, tokens));
            }
        }
        labels
    }

    fn branch(&mut self, ops: &[Op], numbers: &HashMap<StateId, u32>) -> u32 {
        let start = narrow(self.code.len());
        let (mut markers, mut forbidden, mut leaves) = (Vec::new(), TokenSet::default(), false);
        for (index, op) in ops.iter().map(Some).chain([None]).enumerate() {
            let enters = matches!(op, Some(Op::Call(_, Call::Nested)));
            let (kind, operand) = match op {
                Some(Op::Place) => {
                    markers.push(NONE);
                    continue;
                }
                Some(Op::Reduce(production)) => {
                    markers.push(narrow(production.0));
                    continue;
                }
                Some(Op::Forbid(tokens)) => {
                    forbidden.add(tokens);
                    continue;
                }
                Some(Op::Token(token)) => (Move::Match, narrow(token.0)),
                Some(Op::Take(token)) => (Move::Take, narrow(token.0)),
                Some(Op::Call(callee, _)) if index + 1 == ops.len() && !enters => {
                    (Move::Jump, numbers[callee])
                }
                Some(Op::Call(callee, Call::Loop)) => (Move::Loop, numbers[callee]),
                Some(Op::Call(callee, _)) => (Move::Call, numbers[callee]),
                Some(Op::Fail) => return NONE,
                None => (Move::Return, 0),
            };
            let (markers, forbids) =
                (self.set(take(&mut markers)), self.token_set(&take(&mut forbidden)));
            self.code.push([kind as u32, operand, markers, forbids, leaves.into(), enters.into()]);
            leaves = enters;
            if kind == Move::Jump {
                break;
            }
        }
        start
    }

    /// Lays a row of the parse table over the gaps of the others, and returns its offset.
    fn overlay(&mut self, state: u32, row: &[(usize, u32)], first_free: &mut usize) -> u32 {
        const TRIES: usize = 64;
        let (Some(lowest), Some(highest)) =
            (row.iter().map(|cell| cell.0).min(), row.iter().map(|cell| cell.0).max())
        else {
            return 0;
        };
        let is_free =
            |cells: &[[u32; 2]], index: usize| cells.get(index).is_none_or(|cell| cell[0] == NONE);
        let fits =
            |offset: &usize| row.iter().all(|(token, _)| is_free(&self.cells, offset + token));
        let recent = self.cells.len().saturating_sub(highest);
        let offset = (first_free.saturating_sub(lowest)..)
            .take(TRIES)
            .chain(recent..self.cells.len())
            .find(fits)
            .unwrap_or(self.cells.len());
        self.cells.resize(self.cells.len().max(offset + highest + 1), [NONE, 0]);
        for &(token, address) in row {
            self.cells[offset + token] = [state, address];
        }
        *first_free = (*first_free + 1..self.cells.len())
            .find(|&index| is_free(&self.cells, index))
            .unwrap_or(self.cells.len());
        narrow(offset)
    }

    fn rule(&mut self, grammar: &Grammar, id: RuleId) {
        let rule = &grammar.rules[id];
        let kind = rule
            .item()
            .filter(|_| rule.is_reachable)
            .map(|item| grammar.tokens.len() + 1 + self.node_kinds.insert_full(item).0);
        let stack = rule.has_value().then(|| self.stacks.insert_full(rule.value.clone()).0);
        let (has_fallback, is_list) =
            (rule.fallback.is_some(), rule.helper() == Some(Helper::List));
        let uses_state = rule.fallback.is_some_and(|id| self.uses_state(&grammar.productions[id]));
        self.rules.push([
            optional(kind),
            optional(stack),
            has_fallback.into(),
            is_list.into(),
            uses_state.into(),
        ]);
    }

    fn production(
        &mut self,
        grammar: &Grammar,
        production: &Production,
        may_have_value: &IdVec<RuleId, bool>,
    ) {
        let reads = self.reads.len();
        self.reads.resize(reads + production.symbols.len(), false);
        grammar
            .operands(production)
            .into_iter()
            .for_each(|(position, _)| self.reads[reads + position] = true);
        let (opener, closer) = brackets(grammar, &production.symbols).unzip();
        let drops = production.symbols.iter().zip(&self.reads[reads..]).any(|(symbol, is_read)| {
            !is_read && symbol.rule().is_some_and(|rule| may_have_value[grammar.rules[rule].twin])
        });
        let [rule, arity, reads] = [production.rule.0, production.symbols.len(), reads].map(narrow);
        let [keeps, opener, closer] =
            [list_so_far(grammar, production), opener, closer].map(optional);
        let takes_empty = matches!(production.build, Build::NextItem)
            || grammar.rules[production.rule].helper() == Some(Helper::PossiblyEmptyList);
        self.productions.push([
            rule,
            arity,
            reads,
            keeps,
            opener,
            closer,
            grammar.computes(production).into(),
            drops.into(),
            takes_empty.into(),
            (!drops && !grammar.makes_a_value(production)).into(),
            production.action().is_some_and(|action| action.may_refuse).into(),
            self.uses_state(production).into(),
        ]);
    }
}

/// If `production` adds an item to a list, the position of that list. A rule that starts or ends
/// in itself is a list if its type is a `Vec`, or if it has none.
fn list_so_far(grammar: &Grammar, production: &Production) -> Option<usize> {
    let rule = &grammar.rules[production.rule];
    let is_list = match &rule.value {
        Type::Written(written) => rust::type_name(&grammar.types[*written].tokens)
            .is_some_and(|name| name.ends_with("Vec") || name.ends_with("VecDeque")),
        other => *other == Type::UNIT,
    };
    let own = |position: &usize| {
        production.symbols.get(*position) == Some(&Symbol::Rule(production.rule))
    };
    let is_item = matches!(production.build, Build::NextItem) || is_list && rule.fallback.is_none();
    [0, production.symbols.len().saturating_sub(1)].into_iter().find(own).filter(|_| is_item)
}

/// The positions of a pair of tokens that enclose something: brackets, quotes, or `while … end`.
fn brackets(grammar: &Grammar, symbols: &[Symbol]) -> Option<(usize, usize)> {
    let text = |position: usize| match symbols[position] {
        Symbol::Token(token) => grammar.tokens[token].literal().map(|literal| &*literal.text),
        Symbol::Rule(_) => None,
    };
    let opener_of = |closer: usize| {
        let opening = ['(', '[', '{', '<'][[')', ']', '}', '>']
            .iter()
            .position(|&c| text(closer).is_some_and(|text| text.contains(c)))?];
        Some((
            (0..closer)
                .rfind(|&position| text(position).is_some_and(|text| text.contains(opening)))?,
            closer,
        ))
    };
    let last = symbols.len().checked_sub(1).filter(|&last| {
        last > 1 && matches!((symbols[0], symbols[last]), (Symbol::Token(_), Symbol::Token(_)))
    });
    let block = last.filter(|&last| {
        text(last).is_some() && symbols[0] == symbols[last]
            || text(0).is_some()
                && text(last).is_some_and(|text| text.starts_with(char::is_alphabetic))
    });
    block.map(|last| (0, last)).or_else(|| (0..symbols.len()).rev().take(16).find_map(opener_of))
}
