//! The program and the scanner as the runtime's tables.

use crate::grammar::{Build, Grammar, Helper, Production, Sets, Switch, Symbol, Type};
use crate::ids::{IdVec, RuleId, StateId, TokenId, narrow};
use crate::program::{Call, Op, Program};
use crate::rewrite::{Rewritten, Role};
use crate::scanner::Scanner;
use crate::scanner::shape::Shape;
use crate::set::TokenSet;
use indexmap::IndexSet;
use ll1_runtime::__private as runtime;
use ll1_runtime::__private::{Move, NONE};
use std::collections::HashMap;
use std::mem::take;

/// From this many operators on, messages say "an operator".
const MANY_OPERATORS: usize = 6;

/// The owned form of [`runtime::Tables`], but for the tokens, which the grammar has.
#[derive(Default)]
pub struct Tables {
    pub code: Vec<runtime::Op>,
    pub states: Vec<runtime::State>,
    pub cells: Vec<[u32; 2]>,
    pub rules: Vec<runtime::Rule>,
    pub productions: Vec<runtime::Production>,
    pub reads: Vec<bool>,
    pub sets: Vec<u32>,
    pub labels: Vec<(String, u32)>,
    pub synchs: Vec<[u32; 3]>,
    /// The code address of each entry rule.
    pub entries: Vec<u32>,
    /// The state and the branch that start at a code address.
    pub branch_at: HashMap<u32, (StateId, usize)>,
    /// The type of each value stack.
    pub stacks: IndexSet<Type>,
    /// The written rules that have a kind of tree node, each once whatever its arguments.
    pub node_kinds: IndexSet<usize>,
    known_sets: HashMap<Vec<u32>, u32>,
}

pub fn token_number(token: TokenId) -> runtime::Token {
    runtime::Token::try_from(token.0).unwrap_or(runtime::INVALID)
}

fn optional(index: Option<usize>) -> u32 {
    index.map_or(NONE, narrow)
}

impl Tables {
    pub fn new(grammar: &Grammar, rewritten: &Rewritten, program: &Program) -> Self {
        let mut tables = Self::default();
        let numbers: HashMap<StateId, u32> =
            program.reachable().map(|(id, _)| id).zip(0..).collect();
        for entry in &rewritten.entries {
            tables.entries.push(narrow(tables.code.len()));
            let moves = [(Move::Call, numbers[entry]), (Move::Take, runtime::END.into())];
            tables.code.extend(
                moves.map(|(kind, operand)| {
                    runtime::Op::new([kind as u32, operand, NONE, NONE, 0, 0])
                }),
            );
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
                addresses.iter().enumerate().map(|(index, &address)| (address, (id, index))),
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
                .chain(rewritten.states[id].absorbed.iter().copied())
                .filter_map(|state| labels[state]);
            let state = runtime::State {
                row: tables.overlay(numbers[&id], &row, &mut first_free),
                default: routine.default.map_or(NONE, |branch| addresses[branch]),
                escape: addresses[routine.shortest],
                rule: optional(is_whole_rule.then_some(routine.rule.0)),
                labels: tables.set(named.collect()),
            };
            tables.states.push(state);
            let synch = tables.token_set(&grammar.rules[grammar.owner(routine.rule)].synch);
            tables.synchs.extend((synch != NONE).then_some([
                start,
                narrow(tables.code.len()),
                synch,
            ]));
        }
        grammar.rules.ids().for_each(|rule| tables.rule(grammar, rule));
        grammar.productions.iter().for_each(|production| tables.production(grammar, production));
        tables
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
                None => (Move::Return, 0),
            };
            let (markers, forbids) =
                (self.set(take(&mut markers)), self.token_set(&take(&mut forbidden)));
            self.code.push(runtime::Op { kind, operand, markers, forbids, leaves, enters });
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
            .chain(recent..)
            .find(fits)
            .unwrap_or(self.cells.len());
        self.cells.resize(self.cells.len().max(offset + highest + 1), [NONE, 0]);
        for &(token, address) in row {
            self.cells[offset + token] = [state, address];
        }
        *first_free = (*first_free + 1..).find(|&index| is_free(&self.cells, index)).unwrap_or(0);
        narrow(offset)
    }

    fn rule(&mut self, grammar: &Grammar, id: RuleId) {
        let rule = &grammar.rules[id];
        let kind = rule
            .item()
            .filter(|_| rule.is_reachable)
            .map(|item| grammar.tokens.len() + 1 + self.node_kinds.insert_full(item).0);
        let stack = rule.has_value().then(|| self.stacks.insert_full(rule.value.clone()).0);
        self.rules.push(runtime::Rule {
            kind: optional(kind),
            stack: optional(stack),
            has_fallback: rule.fallback.is_some() || rule.helper() == Some(Helper::List),
        });
    }

    fn production(&mut self, grammar: &Grammar, production: &Production) {
        let reads = self.reads.len();
        self.reads.resize(reads + production.symbols.len(), false);
        grammar
            .operands(production)
            .into_iter()
            .for_each(|(position, _)| self.reads[reads + position] = true);
        let brackets = brackets(grammar, &production.symbols);
        self.productions.push(runtime::Production {
            rule: narrow(production.rule.0),
            arity: narrow(production.symbols.len()),
            reads: narrow(reads),
            keeps: optional(list_so_far(grammar, production)),
            opener: optional(brackets.map(|pair| pair.0)),
            closer: optional(brackets.map(|pair| pair.1)),
            computes: grammar.computes(production),
            drops: production.symbols.iter().zip(&self.reads[reads..]).any(|(symbol, is_read)| {
                !is_read && symbol.rule().is_some_and(|rule| grammar.rules[rule].has_value())
            }),
        });
    }
}

/// If `production` adds an item to a list, the position of that list. A rule that starts or ends
/// in itself is a list if its type is a `Vec`, or if it has none.
fn list_so_far(grammar: &Grammar, production: &Production) -> Option<usize> {
    let rule = &grammar.rules[production.rule];
    let is_list = match &rule.value {
        Type::Written(written) => {
            grammar.types[*written].tokens.to_string().split('<').next().is_some_and(|path| {
                path.trim_end().ends_with("Vec") || path.trim_end().ends_with("VecDeque")
            })
        }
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

/// The owned form of [`runtime::Automaton`], but for the patterns and keywords.
pub struct ScannerTables {
    pub classes: Vec<[u32; 2]>,
    pub states: Vec<[u32; 4]>,
    pub edges: Vec<[u32; 3]>,
    pub starts: Vec<u32>,
    pub origin: u32,
    pub switches: Vec<(u32, runtime::Token, runtime::Switch)>,
}

impl ScannerTables {
    pub fn new(grammar: &Grammar, scanner: &Scanner, shape: &Shape) -> Self {
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for (state, inside) in scanner.dfa.states.iter().zip(&shape.inside) {
            states.push([
                narrow(edges.len()),
                optional(state.accepts),
                optional(inside.map(|inside| inside.0)),
                optional(inside.map(|inside| inside.1)),
            ]);
            let runs = state.edges.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1);
            edges.extend(runs.map(|run| [run[0].0, run[run.len() - 1].0, run[0].1].map(narrow)));
        }
        states.push([narrow(edges.len()), NONE, NONE, NONE]);

        let mut switches = Vec::new();
        for (pattern, &(mode, switch)) in grammar
            .patterns
            .iter()
            .flat_map(|pattern| pattern.modes.iter().map(move |listed| (pattern, listed)))
        {
            let switch = switch.map(|switch| {
                if let Switch::Push(mode) = switch {
                    runtime::Switch::Push(narrow(mode))
                } else {
                    runtime::Switch::Pop
                }
            });
            switches.extend(
                pattern
                    .token
                    .zip(switch)
                    .map(|(token, switch)| (narrow(mode), token_number(token), switch)),
            );
        }
        switches.sort_by_key(|&(mode, token, _)| (mode, token));
        Self {
            classes: scanner
                .alphabet
                .ranges
                .iter()
                .map(|&(start, class)| [start, narrow(class)])
                .collect(),
            states,
            edges,
            starts: scanner.dfa.starts.iter().copied().map(narrow).collect(),
            origin: narrow(scanner.dfa.origin),
            switches,
        }
    }
}
