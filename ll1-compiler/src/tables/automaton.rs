//! The scanner's automaton as tables.

use super::token_number;
use crate::grammar::{self, Grammar, Pattern};
use crate::scanner::{FastPaths, Scanner};
use ll1_tables::{
    CharClass, ClassRange, DfaRow, DfaState, Edge, List, Mode, PatternIndex, SKIPPED, Switch, Token,
};

pub(crate) fn pattern_token(pattern: &Pattern) -> Token {
    pattern.token.map_or(SKIPPED, token_number)
}

/// All but the patterns and keywords.
pub struct ScannerTables {
    pub classes: Vec<ClassRange>,
    pub states: Vec<DfaRow>,
    pub edges: Vec<Edge>,
    pub starts: Vec<DfaState>,
    pub origin: DfaState,
    pub switches: Vec<Switch>,
}

impl ScannerTables {
    pub fn new(grammar: &Grammar, scanner: &Scanner, fast_paths: &FastPaths) -> Self {
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for (state, inside) in scanner.dfa.states.iter().zip(&fast_paths.inside) {
            let (first, (resume, inside)) = (edges.len(), inside.unzip());
            let runs = state.edges.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1);
            edges.extend(runs.map(|run| Edge {
                low: CharClass::new(run[0].0),
                high: CharClass::new(run[run.len() - 1].0),
                target: DfaState::new(run[0].1),
            }));
            states.push(DfaRow {
                edges: List::new(first, edges.len() - first),
                accepts: PatternIndex::or_none(state.accepts),
                inside: PatternIndex::or_none(inside),
                resume: DfaState::or_none(resume),
            });
        }
        let range =
            |&(first, class): &(u32, usize)| ClassRange { first, class: CharClass::new(class) };
        Self {
            classes: scanner.alphabet.ranges.iter().map(range).collect(),
            states,
            edges,
            starts: scanner.dfa.starts.iter().copied().map(DfaState::new).collect(),
            origin: DfaState::new(scanner.dfa.origin),
            switches: switches(grammar),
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
