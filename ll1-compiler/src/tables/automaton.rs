//! The automaton as the runtime's tables.

use super::{NONE, SKIPPED, optional, token_number};
use crate::collections::narrow;
use crate::grammar::{Grammar, Pattern, Switch};
use crate::scanner::{FastPaths, Scanner};

pub(crate) fn pattern_token(pattern: &Pattern) -> u16 {
    pattern.token.map_or(SKIPPED, token_number)
}

/// All but the patterns and keywords.
pub struct ScannerTables {
    pub classes: Vec<[u32; 2]>,
    pub states: Vec<[u32; 4]>,
    pub edges: Vec<[u32; 3]>,
    pub starts: Vec<u32>,
    pub origin: u32,
    pub switches: Vec<[u32; 3]>,
}

impl ScannerTables {
    pub fn new(grammar: &Grammar, scanner: &Scanner, fast_paths: &FastPaths) -> Self {
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for (state, inside) in scanner.dfa.states.iter().zip(&fast_paths.inside) {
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
            if let (Some(token), Some(switch)) = (pattern.token, switch) {
                let pushed = if let Switch::Push(mode) = switch { narrow(mode) } else { NONE };
                switches.push([narrow(mode), narrow(token.0), pushed]);
            }
        }
        switches.sort_unstable();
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
