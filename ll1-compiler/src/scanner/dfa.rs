//! The subset construction. Where patterns tie, the first one wins.
//!
//! A state lists its nodes by pattern. Those of a pattern with a lazy repeat are in order of
//! preference, and end at a match: what it prefers less can no longer be its match.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node};
use crate::grammar::{Pattern, PatternText};
use indexmap::IndexSet;
use std::collections::HashMap;

/// States beyond those that literals need. Each one becomes code.
pub(super) const MAX_STATES: usize = 4_000;
pub(super) const MAX_STEPS: usize = 5_000_000;

pub struct Dfa {
    pub states: Vec<State>,
    /// The start state of each mode.
    pub starts: Vec<usize>,
    /// The start state at the start of the input.
    pub origin: usize,
    /// For each pattern, whether any state accepts it, and one that beats it in a tie.
    pub(super) wins: Vec<bool>,
    pub(super) loses_to: Vec<Option<usize>>,
}

pub struct State {
    /// Classes and their targets, sorted.
    pub edges: Vec<(usize, usize)>,
    pub accepts: Option<usize>,
}

impl State {
    pub fn target(&self, class: usize) -> Option<usize> {
        self.edges.binary_search_by_key(&class, |edge| edge.0).ok().map(|index| self.edges[index].1)
    }

    /// Each target once.
    pub fn targets(&self) -> Vec<usize> {
        self.edges.iter().map(|edge| edge.1).collect::<IndexSet<_>>().into_iter().collect()
    }
}

/// Where in the input a closure is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Start,
    Later,
}

struct Subsets<'n> {
    nfa: &'n Nfa,
    sets: IndexSet<Vec<usize>>,
    of_kernel: HashMap<Vec<usize>, usize>,
    /// The closure that last visited each node.
    visited: Vec<usize>,
    closures: usize,
    steps: usize,
}

impl Subsets<'_> {
    fn state(&mut self, kernel: Vec<usize>) -> usize {
        if let Some(&state) = self.of_kernel.get(&kernel) {
            return state;
        }
        let state = self.closure(&kernel, Position::Later);
        self.of_kernel.insert(kernel, state);
        state
    }

    fn closure(&mut self, kernel: &[usize], position: Position) -> usize {
        self.closures += 1;
        let mut pending: Vec<_> = kernel.iter().rev().copied().collect();
        let (mut nodes, mut matched) = (Vec::new(), None);
        let is_lazy = |pattern: usize| self.nfa.starts[pattern].is_some_and(|start| start.is_lazy);
        while let Some(id) = pending.pop() {
            self.steps += 1;
            let (pattern, node) = &self.nfa.nodes[id];
            if std::mem::replace(&mut self.visited[id], self.closures) == self.closures
                || matched == Some(pattern)
            {
                continue;
            }
            match node {
                Node::Split(ways) => pending.extend(ways.iter().rev()),
                Node::Anchor(next) => pending.extend((position == Position::Start).then_some(next)),
                Node::Char { .. } => nodes.push(id),
                Node::Accept => {
                    matched = is_lazy(*pattern).then_some(pattern);
                    nodes.push(id);
                }
            }
        }
        let pattern = |node: usize| self.nfa.nodes[node].0;
        for own in nodes.chunk_by_mut(|&a, &b| pattern(a) == pattern(b)) {
            if !is_lazy(pattern(own[0])) {
                own.sort_unstable();
            }
        }
        self.sets.insert_full(nodes).0
    }

    /// The pattern with the most nodes in the latest states.
    fn largest_pattern(&self) -> usize {
        let mut counts = vec![0; self.nfa.starts.len()];
        for &node in self.sets.iter().rev().take(100).flatten() {
            counts[self.nfa.nodes[node].0] += 1;
        }
        (0..counts.len()).max_by_key(|&pattern| counts[pattern]).unwrap_or(0)
    }
}

impl Dfa {
    /// Fails with the pattern to blame if the automaton grows too large.
    pub(super) fn new(
        nfa: &Nfa,
        alphabet: &Alphabet,
        patterns: &[Pattern],
        modes: usize,
        include: &dyn Fn(usize) -> bool,
    ) -> Result<Self, usize> {
        let mut subsets = Subsets {
            nfa,
            sets: IndexSet::new(),
            of_kernel: HashMap::new(),
            visited: vec![0; nfa.nodes.len()],
            closures: 0,
            steps: 0,
        };
        let mut start = |mode: usize, position: Position| {
            let active = (0..patterns.len()).filter(|&index| {
                include(index) && patterns[index].modes.iter().any(|listed| listed.0 == mode)
            });
            let kernel: Vec<_> = active.filter_map(|index| Some(nfa.starts[index]?.node)).collect();
            subsets.closure(&kernel, position)
        };
        let starts = (0..modes).map(|mode| start(mode, Position::Later)).collect();
        let mut dfa = Self {
            states: Vec::new(),
            starts,
            origin: start(0, Position::Start),
            wins: vec![false; patterns.len()],
            loses_to: vec![None; patterns.len()],
        };

        let literal_nodes = nfa
            .nodes
            .iter()
            .filter(|(pattern, _)| matches!(patterns[*pattern].text, PatternText::Literal(_)))
            .count();
        while let Some(nodes) = subsets.sets.get_index(dfa.states.len()) {
            if subsets.sets.len() > MAX_STATES + literal_nodes || subsets.steps > MAX_STEPS {
                return Err(subsets.largest_pattern());
            }
            let (mut kernels, mut accepts) = (vec![Vec::new(); alphabet.is_wide.len()], None);
            for &node in nodes {
                match nfa.nodes[node] {
                    (_, Node::Char { set, next }) => {
                        subsets.steps += alphabet.classes_of_set[set].len();
                        alphabet.classes_of_set[set]
                            .iter()
                            .for_each(|&class| kernels[class].push(next));
                    }
                    (pattern, _) => match accepts {
                        None => (accepts, dfa.wins[pattern]) = (Some(pattern), true),
                        winner => dfa.loses_to[pattern] = winner,
                    },
                }
            }
            let edges = kernels
                .into_iter()
                .enumerate()
                .filter(|(_, kernel)| !kernel.is_empty())
                .map(|(class, kernel)| (class, subsets.state(kernel)))
                .collect();
            dfa.states.push(State { edges, accepts });
        }
        Ok(dfa)
    }
}
