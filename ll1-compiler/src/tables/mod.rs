//! The program and the scanner as the tables that `ll1-tables` defines.

mod automaton;
mod compiled;
#[cfg(feature = "interpret")]
mod interpreter;
mod pool;
mod recovery;
mod stored;
mod wording;

use crate::collections::{IdVec, IndexMap, IndexSet, RuleId, StateId, TokenId, TokenSet, narrow};
use crate::grammar::{Build, Grammar, Helper, Production, Sets, Type};
use crate::program::{Call, Op, Program, Test};
use crate::rewrite::{Rewritten, Role};
use crate::syntax::{Module, rust};
use automaton::ScannerTables;
pub(crate) use automaton::pattern_token;
pub use compiled::Compiled;
#[cfg(feature = "interpret")]
pub use interpreter::Interpreter;
use ll1_tables::{
    self as table, Address, Cell, END, LabelIndex, List, Move, NodeKind, Outlook, Position,
    ProductionIndex, RuleIndex, SKIPPED, StackIndex, StateIndex, Synch, Token, UNKNOWN,
};
use pool::Pool;
use proc_macro2::Ident;
use std::mem::take;

type OutlookOf<'o> = &'o dyn Fn(&[Op]) -> Option<Outlook>;

/// All but the tokens, which the grammar has.
#[derive(Default)]
pub struct Tables {
    code: Vec<table::Op>,
    pub(crate) outlooks: Vec<Outlook>,
    states: Vec<table::State>,
    cells: Vec<Cell>,
    pub(crate) rules: Vec<table::Rule>,
    pub(crate) productions: Vec<table::Production>,
    /// Each with whether it is implied.
    labels: Vec<(String, List<Token>, bool)>,
    operators: List<Token>,
    synchs: Vec<Synch>,
    markers: Pool<ProductionIndex>,
    reads: Pool<bool>,
    listed_tokens: Pool<Token>,
    listed_labels: Pool<LabelIndex>,
    /// The code of each entry rule.
    pub(crate) entries: Vec<Address>,
    /// The index of each reachable state.
    pub state_indices: IndexMap<StateId, StateIndex>,
    /// The grammar's state, if it can sway a refusal.
    pub(crate) swaying_state: Option<Ident>,
    /// The state and the branch that start at an address.
    pub branch_at: IndexMap<Address, (StateId, usize)>,
    /// The type of each value stack.
    pub(crate) stacks: IndexSet<Type>,
    /// The written rules that have a kind of tree node, each once whatever its arguments.
    pub node_kinds: IndexSet<usize>,
    pub looks_ahead: bool,
    /// The states that choose by the outcome of a test. They come after all others.
    outcomes: Vec<table::State>,
    /// No cell before this one is free.
    first_free: usize,
}

pub fn token_number(token: TokenId) -> Token {
    Token::try_from(token.0).unwrap_or(UNKNOWN)
}

impl Tables {
    fn new(module: &Module, grammar: &Grammar, rewritten: &Rewritten, program: &Program) -> Self {
        let state = module.state.as_ref().map(|(name, _)| name.clone());
        let mut tables = Self {
            swaying_state: state.filter(|name| grammar.may_refuse_by(name)),
            state_indices: program
                .reachable()
                .map(|(id, _)| id)
                .zip((0..).map(StateIndex))
                .collect(),
            ..Self::default()
        };
        let outlook = &|ops: &[Op]| Some(program.outlooks.as_ref()?.of(grammar, rewritten, ops));
        for entry in &rewritten.entries {
            tables.entries.push(tables.here());
            let call = table::Op {
                kind: Move::Call,
                callee: tables.state_indices[entry],
                ..Default::default()
            };
            tables.push(call, outlook(&[Op::Call(*entry, Call::Plain), Op::Fail]));
            tables.push(
                table::Op { kind: Move::Take, token: END, ..Default::default() },
                outlook(&[Op::Fail]),
            );
        }
        let labels = tables.labels(grammar, program);
        for (id, routine) in program.reachable() {
            let absorbed = &rewritten.states[routine.origin].absorbed;
            let labels = [&id].into_iter().chain(absorbed).filter_map(|&state| labels[state]);
            let start = tables.here();
            tables.state(program, id, labels.collect(), outlook);
            let tokens = tables.token_list(&grammar.rules[grammar.owner(routine.rule)].synch);
            tables.synchs.extend((!tokens.is_empty()).then_some(Synch {
                start,
                end: tables.here(),
                tokens,
            }));
        }
        tables.looks_ahead = !tables.outcomes.is_empty();
        tables.states.append(&mut tables.outcomes);
        grammar.rules.ids().for_each(|rule| tables.rule(module, grammar, rule));
        for rule in recovery::spanning_lines(grammar) {
            tables.rules[rule].spans_lines = true;
        }
        // Factoring may put a helper that has a value in the place of a twin that has none.
        let mut may_have_value = grammar.rules.map(|_| false);
        for rule in grammar.rules.iter() {
            may_have_value[rule.twin] |= rule.has_value();
        }
        for production in grammar.productions.iter() {
            tables.production(grammar, production, &may_have_value);
        }
        tables
    }

    fn here(&self) -> Address {
        Address::new(self.code.len())
    }

    fn push(&mut self, op: table::Op, outlook: Option<Outlook>) {
        if let Some(outlook) = outlook {
            // No parser rests at the code between, so it needs none.
            self.outlooks.resize(self.code.len(), Outlook::default());
            self.outlooks.push(outlook);
        }
        self.code.push(op);
    }

    fn token_list(&mut self, tokens: &TokenSet) -> List<Token> {
        self.listed_tokens.add(tokens.iter().map(token_number).collect())
    }

    fn uses_state(&self, production: &Production) -> bool {
        let (action, state) = (production.action(), self.swaying_state.as_ref());
        action.zip(state).is_some_and(|(action, state)| rust::may_use(action.body.stream(), state))
    }

    /// The label of each state that has one.
    fn labels(
        &mut self,
        grammar: &Grammar,
        program: &Program,
    ) -> IdVec<StateId, Option<LabelIndex>> {
        let mut labels = program.routines.map(|_| None);
        let sets = Sets::new(&grammar.bnf());
        for (id, routine) in program.routines.entries() {
            let (rule, first) = (&grammar.rules[routine.rule], &sets.first[routine.rule]);
            let implied = || {
                wording::name_of(rule).filter(|_| first.len() > 1 && !sets.nullable[routine.rule])
            };
            if matches!(routine.role, Role::Rule | Role::Operand)
                && !first.is_empty()
                && let Some(name) = rule.label.clone().or_else(implied)
            {
                labels[id] = Some(LabelIndex::new(self.labels.len()));
                let tokens = self.token_list(first);
                self.labels.push((name, tokens, rule.label.is_none()));
            }
        }
        self.operators = self.token_list(&wording::operators(grammar, &sets));
        labels
    }

    fn state(
        &mut self,
        program: &Program,
        id: StateId,
        labels: Vec<LabelIndex>,
        outlook: OutlookOf<'_>,
    ) {
        let routine = &program.routines[id];
        let addresses: Vec<_> = routine
            .branches
            .iter()
            .map(|branch| self.branch(program, &branch.ops, outlook))
            .collect();
        let mut row = IndexMap::default();
        for (index, (branch, &address)) in routine.branches.iter().zip(&addresses).enumerate() {
            self.branch_at.insert(address, (routine.origin, index));
            if routine.goes_by_answer() {
                row.insert(index, address);
            } else if Some(index) != routine.default {
                row.extend(branch.untested().iter().map(|token| (token.0, address)));
            }
        }
        let default = routine.default.map_or(Address::NONE, |branch| addresses[branch]);
        for (branch, &address) in routine.branches.iter().zip(&addresses).rev() {
            let Some(Test { probe, tokens }) = &branch.test else { continue };
            let mut tests = IndexMap::default();
            for token in tokens.iter() {
                let cell = row.entry(token.0).or_insert_with(|| default);
                *cell = *tests.entry(*cell).or_insert_with(|| self.test(*probe, address, *cell));
            }
        }
        let row = Vec::from_iter(row);
        let is_whole_rule =
            matches!(routine.role, Role::Rule | Role::Operand) && !routine.is_nullable;
        let is_of_operators = |role| matches!(role, Role::Probe { like: Some(_) });
        let veto = routine.probes().find(|&it| {
            is_of_operators(routine.role) && is_of_operators(program.routines[it].role)
        });
        let state = table::State {
            veto: veto.map_or(StateIndex::NONE, |it| self.state_indices[&it]),
            row: narrow(self.overlay(self.state_indices[&id], &row)),
            default,
            escape: addresses[routine.shortest],
            rule: RuleIndex::or_none(is_whole_rule.then_some(routine.rule.0)),
            labels: self.listed_labels.add(labels),
        };
        self.states.push(state);
    }

    /// Code that goes on at one of two addresses, as the text matches `probe` or not.
    fn test(&mut self, probe: StateId, passed: Address, failed: Address) -> Address {
        let (start, outcome) =
            (self.here(), StateIndex::new(self.state_indices.len() + self.outcomes.len()));
        let row = narrow(self.overlay(outcome, &[(usize::from(true), passed)]));
        self.outcomes.push(table::State { row, default: failed, ..Default::default() });
        let op = |kind, callee| table::Op { kind, callee, token: SKIPPED, ..Default::default() };
        self.code.extend([op(Move::Test, self.state_indices[&probe]), op(Move::Select, outcome)]);
        start
    }

    fn branch(&mut self, program: &Program, ops: &[Op], outlook: OutlookOf<'_>) -> Address {
        let (start, mut done) = (self.here(), 0);
        let (mut markers, mut forbidden, mut leaves) = (Vec::new(), TokenSet::default(), false);
        for (index, op) in ops.iter().map(Some).chain([None]).enumerate() {
            let enters = matches!(op, Some(Op::Call(_, Call::Nested)));
            let consume = |kind, token| (kind, StateIndex::NONE, token_number(token));
            let call = |kind, callee| (kind, self.state_indices[callee], END);
            let (kind, callee, token) = match op {
                Some(Op::Place) => {
                    markers.push(ProductionIndex::PLACE);
                    continue;
                }
                Some(Op::Lift) => {
                    markers.push(ProductionIndex::LIFT);
                    continue;
                }
                Some(Op::Lower) => {
                    markers.push(ProductionIndex::LOWER);
                    continue;
                }
                Some(Op::Given(..)) => continue,
                Some(Op::Answer(_, index)) => (Move::Answer, StateIndex::new(*index), SKIPPED),
                Some(Op::Call(callee, _)) if program.routines[*callee].goes_by_answer() => {
                    (Move::Select, self.state_indices[callee], SKIPPED)
                }
                Some(Op::Reduce(production)) => {
                    markers.push(ProductionIndex::new(production.0));
                    continue;
                }
                Some(Op::Forbid(tokens)) => {
                    forbidden.add(tokens);
                    continue;
                }
                Some(Op::Token(token)) => consume(Move::Match, *token),
                Some(Op::Take(token)) => consume(Move::Take, *token),
                Some(Op::Call(callee, _)) if index + 1 == ops.len() && !enters => {
                    call(Move::Jump, callee)
                }
                Some(Op::Call(callee, Call::Loop)) => call(Move::Loop, callee),
                Some(Op::Call(callee, _)) => call(Move::Call, callee),
                Some(Op::Refuse) => (Move::Refuse, StateIndex::NONE, SKIPPED),
                Some(Op::Fail) => return Address::NONE,
                None => (Move::Return, StateIndex::NONE, END),
            };
            let (markers, forbids) =
                (self.markers.add(take(&mut markers)), self.token_list(&take(&mut forbidden)));
            self.push(
                table::Op { kind, callee, token, markers, forbids, leaves, enters },
                outlook(&ops[done..]),
            );
            (leaves, done) = (enters, ops.len().min(index + 1));
            if matches!(kind, Move::Jump | Move::Select | Move::Refuse) {
                break;
            }
        }
        start
    }

    /// Lays a row of the parse table over the gaps of the others, and returns its offset.
    fn overlay(&mut self, owner: StateIndex, row: &[(usize, Address)]) -> usize {
        const TRIES: usize = 64;
        let tokens = || row.iter().map(|cell| cell.0);
        let (Some(lowest), Some(highest)) = (tokens().min(), tokens().max()) else { return 0 };
        let is_free =
            |cells: &[Cell], index: usize| cells.get(index).is_none_or(|cell| cell.owner.is_none());
        let fits = |offset: &usize| tokens().all(|token| is_free(&self.cells, offset + token));
        let recent = self.cells.len().saturating_sub(highest);
        let offset = (self.first_free.saturating_sub(lowest)..)
            .take(TRIES)
            .chain(recent..self.cells.len())
            .find(fits)
            .unwrap_or(self.cells.len());
        self.cells.resize(self.cells.len().max(offset + highest + 1), Cell::default());
        for &(token, alternative) in row {
            self.cells[offset + token] = Cell { owner, alternative };
        }
        self.first_free = (self.first_free + 1..self.cells.len())
            .find(|&index| is_free(&self.cells, index))
            .unwrap_or(self.cells.len());
        offset
    }

    fn rule(&mut self, module: &Module, grammar: &Grammar, id: RuleId) {
        let rule = &grammar.rules[id];
        let kind = rule
            .item()
            .filter(|&item| rule.is_reachable && !module.rules[item].is_hidden)
            .map_or(NodeKind::NONE, |item| {
                NodeKind::of_rule(grammar.tokens.len(), self.node_kinds.insert_full(item).0)
            });
        let stack = rule.has_value().then(|| self.stacks.insert_full(rule.value.clone()).0);
        self.rules.push(table::Rule {
            kind,
            stack: StackIndex::or_none(stack),
            has_fallback: rule.fallback.is_some(),
            spans_lines: false,
            is_list: rule.helper() == Some(Helper::List),
            fallback_uses_state: rule
                .fallback
                .is_some_and(|id| self.uses_state(&grammar.productions[id])),
        });
    }

    fn production(
        &mut self,
        grammar: &Grammar,
        production: &Production,
        may_have_value: &IdVec<RuleId, bool>,
    ) {
        let mut reads = vec![false; production.symbols.len()];
        for (position, _) in grammar.operands(production) {
            reads[position] = true;
        }
        let (opener, closer) = grammar.brackets(&production.symbols).unzip();
        let drops = production.symbols.iter().zip(&reads).any(|(symbol, is_read)| {
            !is_read && symbol.rule().is_some_and(|rule| may_have_value[grammar.rules[rule].twin])
        });
        let row = table::Production {
            rule: RuleIndex::new(production.rule.0),
            arity: narrow(production.symbols.len()),
            reads: self.reads.add(reads),
            keeps: Position::or_none(recovery::list_so_far(grammar, production)),
            opener: Position::or_none(opener),
            closer: Position::or_none(closer),
            computes: grammar.computes(production),
            drops,
            takes_empty: matches!(production.build, Build::NextItem)
                || grammar.rules[production.rule].helper() == Some(Helper::PossiblyEmptyList),
            is_idle: !drops && !grammar.makes_a_value(production),
            may_refuse: grammar.may_refuse(production),
            uses_state: self.uses_state(production),
        };
        self.productions.push(row);
    }
}
