//! The states of the automaton, with their lookaheads.

use super::closure::Core;
use super::layout::{Label, Layout};
use super::rules::Item;
use super::{Input, TooLarge, split};
use crate::collections::{CoreId, IdVec, IndexSet, NodeId, TokenSet};
use std::collections::VecDeque;

/// The most states. A full SQL has fewer than 10,000.
pub(super) const MAX_NODES: usize = 100_000;
/// The most items in all states together.
pub(super) const MAX_ITEMS: usize = 30_000_000;

#[derive(Clone)]
pub(super) struct Node {
    pub core: CoreId,
    /// For each edge of its layout.
    pub targets: Vec<NodeId>,
    /// For each item of its kernel.
    pub lookaheads: Vec<TokenSet>,
}

pub(super) struct Machine {
    pub cores: IndexSet<Core>,
    pub layouts: IdVec<CoreId, Layout>,
    /// Those of the roots come first, in their order.
    pub nodes: IdVec<NodeId, Node>,
    /// The edges into each node, each by its source and its index there.
    pub entrances: IdVec<NodeId, Vec<(NodeId, usize)>>,
    items: usize,
}

impl Machine {
    /// The LR(0) automaton, with states split where their lookaheads would choose otherwise.
    pub fn new(input: &Input<'_>) -> Result<Self, TooLarge> {
        let (cores, layouts, nodes, entrances) = Default::default();
        let mut machine = Self { cores, layouts, nodes, entrances, items: 0 };
        for &(root, _) in input.roots {
            let kernel = vec![Item { form: input.rules[root].forms[0], dot: 0 }];
            machine.cores.insert(Core { kernel, verdicts: Vec::new() });
        }
        while let Some(core) = machine.cores.get_index(machine.layouts.len()) {
            let (layout, size) = (Layout::new(input, core), core.kernel.len());
            let targets = layout.edges.values().map(|edge| {
                let known = machine.cores.get_index_of(&edge.target);
                NodeId(known.unwrap_or_else(|| machine.cores.insert_full(edge.target.clone()).0))
            });
            let targets = targets.collect();
            machine.items += layout.closure.items.len();
            let (core, lookaheads) =
                (machine.layouts.push(layout), vec![TokenSet::default(); size]);
            machine.nodes.push(Node { core, targets, lookaheads });
            if machine.cores.len() > MAX_NODES || machine.items > MAX_ITEMS {
                return Err(TooLarge::States);
            }
        }
        machine.propagate(input, |_, _| true);
        if let Some(nodes) = split::split(input, &machine)? {
            machine.nodes = nodes;
            machine.propagate(input, |_, _| true);
        }
        Ok(machine)
    }

    /// In steps, as factoring counts them.
    pub fn work(&self) -> usize {
        20 * self.items + 100 * self.nodes.len()
    }

    pub fn layout(&self, node: NodeId) -> &Layout {
        &self.layouts[self.nodes[node].core]
    }

    pub fn core(&self, node: NodeId) -> &Core {
        &self.cores[self.nodes[node].core.0]
    }

    pub fn target(&self, node: NodeId, label: Label) -> Option<NodeId> {
        Some(self.nodes[node].targets[self.layout(node).edges.get_index_of(&label)?])
    }

    /// Each edge into `node`: its source, its label, and the source's slot for each item of the kernel.
    pub fn edges_into(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Label, &[usize])> {
        self.entrances[node].iter().filter_map(|&(from, index)| {
            let (label, edge) = self.layout(from).edges.get_index(index)?;
            Some((from, *label, &edge.sources[..]))
        })
    }

    /// Finds the lookaheads, and the entrances, of all that the roots lead to by edges that `is_live`.
    pub fn propagate(&mut self, input: &Input<'_>, is_live: impl Fn(NodeId, &Label) -> bool) {
        for node in self.nodes.iter_mut() {
            node.lookaheads.fill(TokenSet::default());
        }
        self.entrances = self.nodes.map(|_| Vec::new());
        let (mut is_queued, mut is_seen) = (self.nodes.map(|_| false), self.nodes.map(|_| false));
        let mut queue = VecDeque::new();
        for (id, (_, follow)) in self.nodes.ids().zip(input.roots) {
            self.nodes[id].lookaheads[0] = follow.clone();
            queue.push_back(id);
        }
        while let Some(id) = queue.pop_front() {
            is_queued[id] = false;
            let is_new = !std::mem::replace(&mut is_seen[id], true);
            let (layout, own) =
                (&self.layouts[self.nodes[id].core], self.nodes[id].lookaheads.clone());
            let mut values = vec![None; layout.sources.len()];
            for (index, (_, edge)) in
                layout.edges.iter().enumerate().filter(|(_, it)| is_live(id, it.0))
            {
                let (target, mut has_grown) = (self.nodes[id].targets[index], is_new);
                if is_new {
                    self.entrances[target].push((id, index));
                }
                for (known, &slot) in self.nodes[target].lookaheads.iter_mut().zip(&edge.sources) {
                    let source = &layout.sources[slot];
                    if is_new || !source.inherited.is_empty() {
                        has_grown |=
                            known.grow_by(values[slot].get_or_insert_with(|| source.tokens(&own)));
                    }
                }
                if has_grown && !std::mem::replace(&mut is_queued[target], true) {
                    queue.push_back(target);
                }
            }
        }
    }
}
