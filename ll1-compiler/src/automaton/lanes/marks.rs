//! Where a test for `#[prefer]` would keep two rivals apart.

use super::{At, Lanes, MAX_STEPS, Readings, STEP_WORK};
use crate::automaton::choices::Clash;
use crate::automaton::rules::Item;
use crate::collections::{IndexMap, IndexSet, NodeId, TokenId};
use std::iter::repeat;

/// Two sides at a state, and the token that they want.
type Contest = (NodeId, TokenId, [Readings; 2]);

impl Lanes<'_> {
    pub fn contests_of_clashes(&self, clashes: &[Clash]) -> IndexSet<Contest> {
        let mut contests = IndexSet::default();
        for Clash { node, rivals, tokens } in clashes {
            for (token, &other) in tokens.iter().take(1).flat_map(|it| repeat(it).zip(&rivals[1..]))
            {
                let sides = [rivals[0], other].map(|it| self.readings(*node, token, &[it]));
                contests.insert((*node, token, sides));
            }
        }
        contests
    }

    /// Those between the items of `node`, which would else have to be a join.
    pub fn contests_of_join(&self, node: NodeId) -> IndexSet<Contest> {
        let side = |index: usize| vec![(At::Item(index), false)];
        let others = 1..self.machine.core(node).kernel.len();
        others.map(|other| (node, TokenId::END, [0, other].map(side))).collect()
    }

    /// For each state on the way to these contests: the first marked item there that only one of two
    /// sides has come through.
    pub fn marks(&self, mut states: IndexSet<Contest>, work: &mut usize) -> IndexMap<NodeId, Item> {
        let (rules, mut marks) = (self.input.rules, IndexMap::<NodeId, Item>::default());
        for next in 0..states.len() + MAX_STEPS {
            let Some((node, token, sides)) = states.get_index(next).cloned() else { break };
            *work += STEP_WORK;
            let (layout, sides) =
                (self.machine.layout(node), sides.map(|it| self.risen(node, token, &it)));
            let items = sides.each_ref().map(|side| {
                let item = |&(at, _): &(At, bool)| {
                    if let At::Item(index) = at { Some(layout.closure.items[index]) } else { None }
                };
                side.iter().filter_map(item).collect::<IndexSet<_>>()
            });
            let is_untried =
                |item: &&Item| self.machine.core(node).verdicts.iter().all(|it| it.0 != **item);
            let own = items[0].symmetric_difference(&items[1]).filter(is_untried);
            let own = own
                .chain(marks.get(&node))
                .filter_map(|&item| Some((rules.mark_at(item)?.probe, item)));
            if let Some((_, item)) = own.min().filter(|_| layout.test.is_none()) {
                marks.insert(node, item);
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
        marks
    }
}
