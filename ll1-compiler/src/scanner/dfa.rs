//! The subset construction. Where patterns tie, the first one wins.
//!
//! A state lists its nodes by pattern. Those of a pattern with a lazy repeat are in order of
//! preference, and end at a match: what it prefers less can no longer be its match.
//!
//! Where a closure comes to a condition, the state is a *test*, which leads without text to the closure
//! for either outcome. The pattern of a condition has states of its own in the same automaton.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node};
use crate::collections::{IndexMap, IndexSet};
use crate::grammar::{Pattern, PatternText};

/// States beyond those that literals need. Most become code.
pub(super) const MAX_STATES: usize = 4_000;
pub(super) const MAX_STEPS: usize = 5_000_000;
/// The most conditions at one place of a token.
const MAX_TESTS: usize = 100;

pub struct Dfa {
    pub states: Vec<State>,
    /// For each mode, the start state of each context.
    pub starts: Vec<usize>,
    /// The same at the start of the input.
    pub(crate) origins: Vec<usize>,
}

#[derive(Default)]
pub struct State {
    /// Classes and their targets, sorted.
    pub edges: Vec<(usize, usize)>,
    pub accepts: Option<usize>,
    /// The patterns that match too, and lose.
    pub(crate) ties: Vec<usize>,
    pub test: Option<Test>,
    pub(crate) part: Part,
}

#[derive(Clone, Copy)]
pub struct Test {
    /// The start of its condition, which lies so many characters `back`.
    pub(crate) start: usize,
    pub(crate) back: usize,
    pub(crate) passed: usize,
    pub(crate) failed: usize,
}

/// What a state is a part of.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Part {
    #[default]
    Token,
    Condition,
    /// The one state in which all conditions end that hold.
    Holds,
}

impl State {
    pub(super) fn target(&self, class: usize) -> Option<usize> {
        self.edges.binary_search_by_key(&class, |edge| edge.0).ok().map(|index| self.edges[index].1)
    }

    pub fn outcomes(&self) -> impl Iterator<Item = usize> {
        self.test.into_iter().flat_map(|test| [test.passed, test.failed])
    }

    /// Each target once.
    pub(crate) fn targets(&self) -> Vec<usize> {
        let targets = self.edges.iter().map(|edge| edge.1).chain(self.outcomes());
        targets.collect::<IndexSet<_>>().into_iter().collect()
    }
}

/// Where in the input a closure is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Start,
    Later,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subset {
    Nodes(Vec<usize>),
    /// A condition, and the states for its outcomes.
    Test(usize, [usize; 2]),
}

struct Subsets<'n> {
    nfa: &'n Nfa,
    sets: IndexSet<(Part, Subset)>,
    of_kernel: IndexMap<Vec<usize>, usize>,
    /// The closure that last visited each node.
    visited: Vec<usize>,
    closures: usize,
    steps: usize,
}

impl Subsets<'_> {
    fn state(&mut self, part: Part, kernel: Vec<usize>) -> usize {
        if let Some(&state) = self.of_kernel.get(&kernel) {
            return state;
        }
        let state = self.resolve(part, &kernel, Position::Later, &[]);
        self.of_kernel.insert(kernel, state);
        state
    }

    /// The state for `kernel`, where some conditions are `known`.
    fn resolve(
        &mut self,
        part: Part,
        kernel: &[usize],
        position: Position,
        known: &[(usize, bool)],
    ) -> usize {
        let holds = |&node: &usize| matches!(self.nfa.nodes[node].1, Node::Holds);
        let key = match self.closure(kernel, position, known) {
            Ok(nodes) if nodes.iter().any(holds) => (Part::Holds, Subset::Nodes(Vec::new())),
            Ok(nodes) => (part, Subset::Nodes(nodes)),
            Err(_) if self.steps > MAX_STEPS || known.len() == MAX_TESTS => {
                self.steps = self.steps.max(MAX_STEPS + 1);
                (part, Subset::Nodes(Vec::new()))
            }
            Err(condition) => {
                let outcome = |holds| {
                    self.resolve(part, kernel, position, &[known, &[(condition, holds)]].concat())
                };
                match [true, false].map(outcome) {
                    [passed, failed] if passed == failed => return passed,
                    outcomes => (part, Subset::Test(condition, outcomes)),
                }
            }
        };
        self.sets.insert_full(key).0
    }

    /// Fails with the first condition that it must know.
    fn closure(
        &mut self,
        kernel: &[usize],
        position: Position,
        known: &[(usize, bool)],
    ) -> Result<Vec<usize>, usize> {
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
                Node::Look { condition, holds, next } => {
                    let (_, outcome) =
                        known.iter().find(|it| it.0 == *condition).ok_or(*condition)?;
                    pending.extend((outcome == holds).then_some(next));
                }
                Node::Char { .. } | Node::Holds => nodes.push(id),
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
        Ok(nodes)
    }

    fn expand(&mut self, alphabet: &Alphabet, part: Part, subset: Subset) -> State {
        let mut state = State { part, ..State::default() };
        let nodes = match subset {
            Subset::Nodes(nodes) => nodes,
            Subset::Test(condition, [passed, failed]) => {
                let condition = &self.nfa.conditions[condition];
                let start = self.state(Part::Condition, vec![condition.start]);
                state.test = Some(Test { start, back: condition.back, passed, failed });
                return state;
            }
        };
        let mut kernels = vec![Vec::new(); alphabet.is_wide.len()];
        for node in nodes {
            match self.nfa.nodes[node] {
                (_, Node::Char { set, next }) => {
                    self.steps += alphabet.classes_of_set[set].len();
                    alphabet.classes_of_set[set]
                        .iter()
                        .for_each(|&class| kernels[class].push(next));
                }
                (pattern, _) if state.accepts.is_some() => state.ties.push(pattern),
                (pattern, _) => state.accepts = Some(pattern),
            }
        }
        let edges = kernels.into_iter().enumerate().filter(|(_, kernel)| !kernel.is_empty());
        state.edges = edges.map(|(class, kernel)| (class, self.state(part, kernel))).collect();
        state
    }

    /// The pattern with the most nodes in the latest states.
    fn largest_pattern(&self) -> usize {
        let mut counts = vec![0; self.nfa.starts.len()];
        for (_, subset) in self.sets.iter().rev().take(100) {
            let Subset::Nodes(nodes) = subset else { continue };
            for &node in nodes {
                counts[self.nfa.nodes[node].0] += 1;
            }
        }
        (0..counts.len()).max_by_key(|&pattern| counts[pattern]).unwrap_or(0)
    }
}

impl Dfa {
    /// Each of the `contexts` lists its patterns. Fails with the pattern to blame if the automaton
    /// grows too large.
    pub(super) fn new(
        nfa: &Nfa,
        alphabet: &Alphabet,
        patterns: &[Pattern],
        modes: usize,
        contexts: &[Vec<usize>],
    ) -> Result<Self, usize> {
        let mut subsets = Subsets {
            nfa,
            sets: IndexSet::default(),
            of_kernel: IndexMap::default(),
            visited: vec![0; nfa.nodes.len()],
            closures: 0,
            steps: 0,
        };
        let mut start = |mode: usize, context: &Vec<usize>, position: Position| {
            let active = context
                .iter()
                .filter(|&&index| patterns[index].modes.iter().any(|listed| listed.0 == mode));
            let kernel: Vec<_> =
                active.filter_map(|&index| Some(nfa.starts[index]?.node)).collect();
            subsets.resolve(Part::Token, &kernel, position, &[])
        };
        let rows = (0..modes).flat_map(|mode| contexts.iter().map(move |context| (mode, context)));
        let starts = rows.map(|(mode, context)| start(mode, context, Position::Later)).collect();
        let origins = contexts.iter().map(|context| start(0, context, Position::Start)).collect();
        let mut dfa = Self { states: Vec::new(), starts, origins };

        let literal_nodes = nfa
            .nodes
            .iter()
            .filter(|(pattern, _)| matches!(patterns[*pattern].text, PatternText::Literal(_)))
            .count();
        while let Some((part, subset)) = subsets.sets.get_index(dfa.states.len()).cloned() {
            dfa.states.push(subsets.expand(alphabet, part, subset));
            if subsets.sets.len() > MAX_STATES + literal_nodes * contexts.len().min(2)
                || subsets.steps > MAX_STEPS
            {
                return Err(subsets.largest_pattern());
            }
        }
        Ok(dfa)
    }

    /// The start states of `mode`.
    pub fn starts_of(&self, mode: usize) -> &[usize] {
        &self.starts[mode * self.origins.len()..][..self.origins.len()]
    }

    /// The states that `state` may come to by its tests, or else itself.
    pub fn leaves(&self, state: usize) -> Vec<usize> {
        let mut met = IndexSet::from_iter([state]);
        for index in 0.. {
            let Some(&state) = met.get_index(index) else { break };
            met.extend(self.states[state].outcomes());
        }
        met.into_iter().filter(|&state| self.states[state].test.is_none()).collect()
    }
}
