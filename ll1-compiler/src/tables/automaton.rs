//! The scanner's automaton as tables.

use super::token_number;
use crate::collections::narrow;
use crate::grammar::{self, Grammar, Pattern};
use crate::scanner::{FastPaths, Part, Scanner, Test};
use ll1_tables::{
    CharClass, ClassRange, Condition, ConditionIndex, DfaRow, DfaState, Edge, List, Mode,
    PatternIndex, SKIPPED, Switch, Tie, Token,
};

pub(crate) fn pattern_token(pattern: &Pattern) -> Token {
    let skip = pattern.skip.and_then(|skip| Token::try_from(skip + 1).ok()).unwrap_or(0);
    pattern.token.map_or(SKIPPED.saturating_add(skip), token_number)
}

/// All but the patterns and keywords.
pub(crate) struct ScannerTables {
    pub classes: Vec<ClassRange>,
    pub states: Vec<DfaRow>,
    pub edges: Vec<Edge>,
    pub starts: Vec<DfaState>,
    pub origins: Vec<DfaState>,
    pub conditions: Vec<Condition>,
    pub holds: DfaState,
    pub ties: Vec<Tie>,
    pub contextual: Vec<Token>,
    pub switches: Vec<Switch>,
    /// With indentation: the openers and the closers of its `except`.
    pub pairs: Option<[Vec<Token>; 2]>,
}

impl ScannerTables {
    pub(super) fn new(grammar: &Grammar, scanner: &Scanner, fast_paths: &FastPaths) -> Self {
        let (mut states, mut edges, mut conditions, mut ties) =
            <(Vec<_>, Vec<_>, Vec<_>, Vec<_>)>::default();
        for (state, inside) in scanner.dfa.states.iter().zip(&fast_paths.inside) {
            let (first, (resume, inside)) = (edges.len(), inside.unzip());
            let runs = state.edges.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1);
            edges.extend(runs.map(|run| Edge {
                low: CharClass::new(run[0].0),
                high: CharClass::new(run[run.len() - 1].0),
                target: DfaState::new(run[0].1),
            }));
            let tie = |&pattern: &usize| Tie {
                state: DfaState::new(states.len()),
                pattern: PatternIndex::new(pattern),
            };
            ties.extend(state.ties.iter().map(tie));
            states.push(DfaRow {
                edges: List::new(first, edges.len() - first),
                accepts: PatternIndex::or_none(state.accepts),
                inside: PatternIndex::or_none(inside),
                resume: DfaState::or_none(resume),
                condition: ConditionIndex::or_none(state.test.map(|_| conditions.len())),
            });
            conditions.extend(state.test.map(|Test { start, back, passed, failed }| {
                let [start, passed, failed] = [start, passed, failed].map(DfaState::new);
                Condition { start, back: narrow(back), passed, failed }
            }));
        }
        let range =
            |&(first, class): &(u32, usize)| ClassRange { first, class: CharClass::new(class) };
        Self {
            classes: scanner.alphabet.ranges.iter().map(range).collect(),
            states,
            edges,
            starts: scanner.dfa.starts.iter().copied().map(DfaState::new).collect(),
            origins: scanner.dfa.origins.iter().copied().map(DfaState::new).collect(),
            conditions,
            holds: DfaState::or_none(
                scanner.dfa.states.iter().position(|it| it.part == Part::Holds),
            ),
            ties,
            contextual: grammar.contextual.iter().copied().map(token_number).collect(),
            switches: switches(grammar),
            pairs: grammar.indentation.as_ref().map(|pairs| {
                [&pairs.openers, &pairs.closers].map(|it| it.iter().map(token_number).collect())
            }),
        }
    }
}

fn switches(grammar: &Grammar) -> Vec<Switch> {
    let mut switches = Vec::new();
    for pattern in &grammar.patterns {
        for &(mode, switch) in &pattern.modes {
            let pushed = match switch {
                Some(grammar::Switch::Push(mode)) => Mode::new(mode),
                Some(grammar::Switch::Pop) => Mode::NONE,
                None => continue,
            };
            switches.push(Switch { mode: Mode::new(mode), token: pattern_token(pattern), pushed });
        }
    }
    switches.sort_by_key(|switch| (switch.mode, switch.token));
    switches
}
