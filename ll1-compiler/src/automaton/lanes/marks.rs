//! Where a test for `#[prefer]` would keep two rivals apart.

use super::{At, Lanes, MAX_STEPS, Readings, STEP_WORK};
use crate::automaton::choices::{Choices, Clash};
use crate::automaton::input::Tests;
use crate::collections::{IndexSet, NodeId, StateId, TokenId};
use std::iter::repeat;

/// Two sides at a state, and the token that they want.
type Contest = (NodeId, TokenId, [Readings; 2]);

impl Lanes<'_> {
    pub fn tests_for_clashes<'c>(
        &self,
        clashes: impl IntoIterator<Item = &'c Clash>,
        work: &mut usize,
    ) -> Tests {
        let mut contests = IndexSet::default();
        for Clash { node, rivals, tokens } in clashes {
            for (token, &other) in tokens.iter().take(1).flat_map(|it| repeat(it).zip(&rivals[1..]))
            {
                let sides = [rivals[0], other].map(|it| self.readings(*node, token, &[it]));
                contests.insert((*node, token, sides));
            }
        }
        self.tests(contests, work)
    }

    /// Those that part the items of `node`, which would else have to be a join.
    pub fn tests_for_join(&self, node: NodeId, work: &mut usize) -> Tests {
        let side = |index: usize| vec![(At::Item(index), false)];
        let others = 1..self.machine.core(node).kernel.len();
        self.tests(others.map(|other| (node, TokenId::END, [0, other].map(side))).collect(), work)
    }

    /// A probe ends wherever it may, whatever follows, so it has no conflict to call for a test before
    /// an optional part. It makes those that the parser makes elsewhere, which lose no sentence there.
    pub fn tests_for_open_ends(&self, choices: &Choices) -> Tests {
        let (input, machine, mut tests) = (self.input, self.machine, Tests::default());
        let live = || machine.nodes.ids().filter(|&node| choices.nodes[node].is_some());
        let tried: IndexSet<_> = live().filter_map(|node| machine.layout(node).test).collect();
        for node in live().filter(|_| !tried.is_empty()) {
            let (layout, core) = (machine.layout(node), machine.core(node));
            let wishes = layout.wishes(input, &machine.nodes[node].lookaheads);
            if wishes.iter().any(|wish| wish.1.contains(TokenId::END)) {
                let is_due = |&probe: &StateId| {
                    tried.contains(&probe)
                        && core.verdict(probe).is_none()
                        && !layout.is_rivalled(input, probe, &layout.tested(input, probe))
                };
                let probes = layout.closure.marks(input.rules).map(|(_, mark)| mark.probe);
                tests.extend(probes.filter(is_due).min().map(|probe| (core.clone(), probe)));
            }
        }
        tests
    }

    /// For each state on the way to these contests: the first probe there that only one of two sides
    /// has come through.
    fn tests(&self, mut states: IndexSet<Contest>, work: &mut usize) -> Tests {
        let (rules, mut tests) = (self.input.rules, Tests::default());
        for next in 0..states.len() + MAX_STEPS {
            let Some((node, token, sides)) = states.get_index(next).cloned() else { break };
            *work += STEP_WORK;
            let (layout, core) = (self.machine.layout(node), self.machine.core(node));
            let sides = sides.map(|it| self.risen(node, token, &it));
            // States are merged, so on this way to the contest one side may never come to the token.
            let is_real = |&(at, is_owed): &(At, bool)| {
                !is_owed || matches!(at, At::Item(index) if index < layout.closure.kernel)
            };
            if !sides.iter().all(|side| side.iter().any(is_real)) {
                continue;
            }
            let probes = sides.each_ref().map(|side| {
                let has =
                    |index| [false, true].iter().any(|&it| side.contains(&(At::Item(index), it)));
                let marks = layout.closure.marks(rules).filter(|&(index, _)| has(index));
                marks.map(|(_, mark)| mark.probe).collect::<IndexSet<_>>()
            });
            let own = probes[0].symmetric_difference(&probes[1]).copied();
            if let Some(probe) = own.filter(|&it| core.verdict(it).is_none()).min()
                && layout.test.is_none()
            {
                let first = self.first_rival(node, probe).unwrap_or(probe);
                let known = tests.entry(core.clone()).or_insert(first);
                *known = first.min(*known);
                states.extend(self.overruled(node, first));
            }
            for (from, label, _) in self.machine.edges_into(node) {
                let earlier = sides.each_ref().map(|side| self.earlier(node, side, from, label));
                let places = earlier
                    .each_ref()
                    .map(|side| side.iter().map(|it| it.0).collect::<IndexSet<_>>());
                if places[0] != places[1] && places.iter().all(|it| !it.is_empty()) {
                    // The token no longer matters once all have come to it.
                    let is_owed = earlier.iter().flatten().any(|reading| reading.1);
                    states.insert((from, if is_owed { token } else { TokenId::END }, earlier));
                }
            }
        }
        tests
    }

    /// A test of `probe` drops all other readings with its tokens, so one of those that is preferred from
    /// an earlier place needs its own test. The second side includes the first, so that only they differ.
    fn overruled(&self, node: NodeId, probe: StateId) -> Vec<Contest> {
        let (input, layout) = (self.input, self.machine.layout(node));
        let marks = layout.closure.marked(input.rules, probe);
        let own: Readings = marks.map(|index| (At::Item(index), false)).collect();
        let (tested, mut contests) = (layout.tested(input, probe), Vec::new());
        for (rival, wanted) in layout.wishes(input, &self.machine.nodes[node].lookaheads) {
            for token in wanted.common(&tested).iter() {
                let all = [&own[..], &self.readings(node, token, &[rival])].concat();
                contests.push((node, token, [own.clone(), all]));
            }
        }
        contests
    }

    /// The first probe at `node` that is written before `probe`, and has a rival for one of its tokens.
    fn first_rival(&self, node: NodeId, probe: StateId) -> Option<StateId> {
        let (input, layout) = (self.input, self.machine.layout(node));
        let is_rivalled = |&earlier: &StateId| {
            let shared = layout.tested(input, earlier).common(&layout.tested(input, probe));
            layout.is_rivalled(input, earlier, &shared)
        };
        let marks = layout.closure.marks(input.rules).filter(|(_, mark)| !mark.is_required);
        let untried = |&it: &StateId| it < probe && self.machine.core(node).verdict(it).is_none();
        marks.map(|(_, mark)| mark.probe).filter(untried).filter(is_rivalled).min()
    }
}
