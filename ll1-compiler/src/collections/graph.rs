//! Graph algorithms over successor lists. None recurses, since grammars may be of any depth.

use super::{IndexSet, TokenSet};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hash::Hash;

/// The nodes reachable from `roots`, each after those that it leads to, cycles aside.
pub fn postorder(successors: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; successors.len()]);
    for root in roots {
        visit(successors, root, &mut seen, &mut order);
    }
    order
}

fn visit(successors: &[Vec<usize>], root: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[root], true) {
        return;
    }
    let mut path = vec![(root, 0)];
    while let Some((node, next)) = path.pop() {
        let Some(&child) = successors[node].get(next) else {
            order.push(node);
            continue;
        };
        path.push((node, next + 1));
        if !std::mem::replace(&mut seen[child], true) {
            path.push((child, 0));
        }
    }
}

/// The predecessors of each node.
pub fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        for &target in targets {
            predecessors[target].push(node);
        }
    }
    predecessors
}

/// Strongly connected components.
#[derive(Clone)]
pub struct Components {
    /// Each comes before those that it leads to.
    pub members: Vec<Vec<usize>>,
    pub of: Vec<usize>,
    pub is_cyclic: Vec<bool>,
}

impl Components {
    pub fn new(successors: &[Vec<usize>]) -> Self {
        let predecessors = reversed(successors);
        let mut components =
            Self { members: Vec::new(), of: vec![0; successors.len()], is_cyclic: Vec::new() };
        let mut seen = vec![false; successors.len()];
        for root in postorder(successors, 0..successors.len()).into_iter().rev() {
            let mut members = Vec::new();
            visit(&predecessors, root, &mut seen, &mut members);
            if !members.is_empty() {
                members.sort_unstable();
                for &member in &members {
                    components.of[member] = components.members.len();
                }
                components.is_cyclic.push(members.len() > 1 || successors[root].contains(&root));
                components.members.push(members);
            }
        }
        components
    }

    pub(crate) fn cycles(&self) -> impl Iterator<Item = &Vec<usize>> {
        self.members
            .iter()
            .zip(&self.is_cyclic)
            .filter_map(|(members, &is_cyclic)| is_cyclic.then_some(members))
    }

    pub(crate) fn cyclic_nodes(&self) -> Vec<usize> {
        let mut nodes = Vec::new();
        for members in self.cycles() {
            nodes.extend(members);
        }
        nodes
    }

    pub fn are_joined(&self, a: usize, b: usize) -> bool {
        self.of[a] == self.of[b]
    }
}

/// A shortest path from `from` to `to`, both included.
pub(crate) fn path(successors: &[Vec<usize>], from: usize, to: usize) -> Vec<usize> {
    let mut parent = vec![None; successors.len()];
    let mut queue = VecDeque::from([from]);
    while let Some(node) = queue.pop_front().filter(|&node| node != to) {
        for &next in &successors[node] {
            if next != from && parent[next].is_none() {
                parent[next] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let mut path: Vec<_> = std::iter::successors(Some(to), |&node| parent[node]).collect();
    path.reverse();
    path
}

/// The immediate dominator of each node that node 0 leads to (Cooper, Harvey and Kennedy, 2001).
pub(crate) fn dominators(successors: &[Vec<usize>]) -> Vec<Option<usize>> {
    let (order, predecessors) = (postorder(successors, [0]), reversed(successors));
    let (mut number, mut parents) = (vec![0; successors.len()], vec![None; successors.len()]);
    order.iter().enumerate().for_each(|(index, &node)| number[node] = index);
    parents[0] = Some(0);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &node in order.iter().rev().skip(1) {
            let meet = |mut a: usize, mut b: usize| {
                while a != b {
                    let lower = if number[a] < number[b] { &mut a } else { &mut b };
                    *lower = parents[*lower].unwrap_or(0);
                }
                a
            };
            let known = predecessors[node].iter().copied().filter(|&it| parents[it].is_some());
            let parent = known.reduce(meet);
            has_changed |= std::mem::replace(&mut parents[node], parent) != parent;
        }
    }
    parents
}

/// The class of each node: those of one class have the same label, and successors of the same
/// classes (Moore, 1956). Classes are numbered in the order of their first nodes.
pub(crate) fn equivalent<L: Hash + Eq>(
    labels: impl Iterator<Item = L>,
    successors: &[Vec<usize>],
) -> Vec<usize> {
    let mut known = IndexSet::default();
    let mut classes: Vec<_> = labels.map(|label| known.insert_full(label).0).collect();
    let mut count = known.len();
    loop {
        let mut known = IndexSet::default();
        let class = |(own, next): (&usize, &Vec<usize>)| {
            known.insert_full((*own, next.iter().map(|&it| classes[it]).collect::<Vec<_>>())).0
        };
        classes = classes.iter().zip(successors).map(class).collect();
        if std::mem::replace(&mut count, known.len()) == count {
            return classes;
        }
    }
}

/// A way to derive `head`, at `cost` plus the costs of `parts`.
pub struct Clause {
    pub head: usize,
    pub cost: usize,
    pub parts: Vec<usize>,
}

/// For each node that can be derived: its least cost, and the clause that gives it (Knuth, 1977).
pub fn cheapest(nodes: usize, clauses: &[Clause]) -> Vec<Option<(usize, usize)>> {
    let mut users = vec![Vec::new(); nodes];
    let mut open: Vec<_> = clauses.iter().map(|clause| (clause.parts.len(), clause.cost)).collect();
    let mut ready = BinaryHeap::new();
    for (index, clause) in clauses.iter().enumerate() {
        clause.parts.iter().for_each(|&part| users[part].push(index));
        if clause.parts.is_empty() {
            ready.push(Reverse((clause.cost, index)));
        }
    }
    let mut best = vec![None; nodes];
    while let Some(Reverse((cost, index))) = ready.pop() {
        let head = clauses[index].head;
        if best[head].is_none() {
            best[head] = Some((cost, index));
            for &user in &users[head] {
                open[user] = (open[user].0 - 1, open[user].1.saturating_add(cost));
                if open[user].0 == 0 {
                    ready.push(Reverse((open[user].1, user)));
                }
            }
        }
    }
    best
}

/// The set of `to` includes that of `from`, but for `except`.
pub(crate) struct Inclusion {
    pub from: usize,
    pub to: usize,
    pub except: TokenSet,
}

/// Grows `sets` until every inclusion holds.
pub(crate) fn propagate(sets: &mut [TokenSet], inclusions: &[Inclusion]) {
    let (mut successors, mut outgoing) =
        (vec![Vec::new(); sets.len()], vec![Vec::new(); sets.len()]);
    for inclusion in inclusions {
        successors[inclusion.from].push(inclusion.to);
        outgoing[inclusion.from].push(inclusion);
    }
    let mut queue: VecDeque<_> = postorder(&successors, 0..sets.len()).into_iter().rev().collect();
    let mut is_queued = vec![true; sets.len()];
    while let Some(node) = queue.pop_front() {
        is_queued[node] = false;
        for inclusion in &outgoing[node] {
            let flowing = sets[node].without(&inclusion.except);
            if sets[inclusion.to].grow_by(&flowing)
                && !std::mem::replace(&mut is_queued[inclusion.to], true)
            {
                queue.push_back(inclusion.to);
            }
        }
    }
}
