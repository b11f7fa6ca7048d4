//! Cuts off the branches that can never be finished, so that no expected set leads into one.
//!
//! ```text
//! s → t a | b    t → a t | ε  (greedy on a)    →    s → fail | b
//! ```
//!
//! Attributes give *contested* tokens to the one of two readings that goes on. A state is in danger
//! only where nothing but such tokens may follow it. For each such *context*, the least solution of
//! "can start with this token, and finish" tells its live branches. A state whose live branches
//! differ between contexts gets a copy for each. The parser's sentences stay the same.

use super::{Op, Routine};
use crate::collections::graph::{self, Clause};
use crate::collections::{IdVec, IndexMap, StateId, TokenId, TokenSet};
use crate::rewrite::{DETOUR, Role};

/// The most pairs of a state and a context, besides one for each state.
pub(super) const MAX_CONTEXTS: usize = 20_000;

/// The tokens that may come next.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Next {
    /// One of them is not contested, so whatever comes before can end.
    Open,
    Only(TokenSet),
    /// After a join: those for each of its answers.
    ByAnswer(Vec<Self>),
}

impl Next {
    fn none() -> Self {
        Self::Only(TokenSet::default())
    }

    fn is_none(&self) -> bool {
        matches!(self, Self::Only(tokens) if tokens.is_empty())
    }

    fn narrowed(self, narrow: impl FnOnce(&TokenSet) -> TokenSet) -> Self {
        match self {
            Self::Only(tokens) => Self::Only(narrow(&tokens)),
            other => other,
        }
    }

    /// Says whether that added anything.
    fn grow_by(&mut self, other: &Self) -> bool {
        match (&mut *self, other) {
            (Self::Open, _) => false,
            (Self::Only(own), Self::Only(other)) => own.grow_by(other),
            _ => {
                *self = Self::Open;
                true
            }
        }
    }
}

/// A state in a context.
struct Node {
    starts: Next,
    /// The same for each branch.
    by_branch: Vec<Next>,
    /// For each live branch, the node of each of its calls.
    callees: Vec<Option<Vec<usize>>>,
    callers: Vec<usize>,
    is_queued: bool,
}

struct Solver<'s> {
    routines: &'s IdVec<StateId, Routine>,
    contested: &'s TokenSet,
    nodes: IndexMap<(StateId, Next), Node>,
    queue: Vec<usize>,
}

/// Leaves `routines` as they are, and returns `None`, if there are too many contexts, or if
/// the first of several answers of a join is a dead end.
pub(super) fn cut_off(
    routines: &mut IdVec<StateId, Routine>,
    entries: &[StateId],
    contested: &TokenSet,
) -> Option<()> {
    let mut solver = Solver { routines, contested, nodes: IndexMap::default(), queue: Vec::new() };
    let roots: Vec<_> = entries.iter().map(|&entry| solver.node(entry, Next::Open)).collect();
    while let Some(node) = solver.queue.pop() {
        solver.evaluate(node);
        if solver.nodes.len() > routines.len() + MAX_CONTEXTS {
            return None;
        }
    }
    let nodes = solver.nodes;
    // Panic mode leaves a join by its first answer, and could go round and round by the others.
    let has_no_way_out = |((state, _), node): (&(StateId, Next), &Node)| {
        routines[*state].goes_by_answer
            && node.callees.first() == Some(&None)
            && node.callees.iter().flatten().count() > 1
    };
    if nodes.iter().any(has_no_way_out) {
        return None;
    }
    specialise(routines, &nodes, &roots);
    Some(())
}

impl Solver<'_> {
    fn node(&mut self, state: StateId, context: Next) -> usize {
        let entry = self.nodes.entry((state, context));
        let index = entry.index();
        entry.or_insert_with(|| {
            self.queue.push(index);
            Node {
                starts: Next::none(),
                by_branch: Vec::new(),
                callees: Vec::new(),
                callers: Vec::new(),
                is_queued: true,
            }
        });
        index
    }

    fn evaluate(&mut self, node: usize) {
        let Some(((state, context), _)) = self.nodes.get_index(node) else { return };
        let (routine, context) = (&self.routines[*state], context.clone());
        self.nodes[node].is_queued = false;
        let (mut starts, mut callees, mut by_branch) = (Next::none(), Vec::new(), Vec::new());
        for (index, branch) in routine.branches.iter().enumerate() {
            let (next, called) = self.sequence(node, &branch.ops, context.clone());
            let next = next.narrowed(|tokens| routine.selecting(index, tokens));
            callees.push((!next.is_none()).then_some(called));
            starts.grow_by(&next);
            by_branch.push(next);
        }
        self.nodes[node].callees = callees;
        // The answers only ever gain tokens, though a context that is new starts with none.
        let own = &mut self.nodes[node];
        own.by_branch.resize(by_branch.len(), Next::none());
        let mut has_grown = own.starts.grow_by(&starts);
        for (known, found) in
            own.by_branch.iter_mut().zip(&by_branch).filter(|_| routine.goes_by_answer)
        {
            has_grown |= known.grow_by(found);
        }
        if has_grown {
            for caller in std::mem::take(&mut self.nodes[node].callers) {
                if !std::mem::replace(&mut self.nodes[caller].is_queued, true) {
                    self.queue.push(caller);
                }
            }
        }
    }

    /// What `ops` can start with if `next` follows them, and the nodes that they call.
    fn sequence(&mut self, caller: usize, ops: &[Op], mut next: Next) -> (Next, Vec<usize>) {
        let mut callees = Vec::new();
        for op in ops.iter().rev() {
            next = match op {
                _ if next.is_none() => break,
                Op::Token(token) | Op::Take(token) => self.exactly(*token),
                Op::Forbid(forbidden) => next.narrowed(|tokens| tokens.without(forbidden)),
                Op::Call(state, _) => {
                    let callee = self.node(*state, next);
                    callees.push(callee);
                    self.nodes[callee].callers.push(caller);
                    let Node { starts, by_branch, .. } = &self.nodes[callee];
                    if self.routines[*state].goes_by_answer && !starts.is_none() {
                        Next::ByAnswer(by_branch.clone())
                    } else {
                        starts.clone()
                    }
                }
                Op::Answer(_, index) => match next {
                    Next::ByAnswer(mut all) => all.swap_remove(*index),
                    other => other,
                },
                _ => next,
            };
        }
        callees.reverse();
        (next, callees)
    }

    fn exactly(&self, token: TokenId) -> Next {
        if self.contested.contains(token) {
            Next::Only([token].into_iter().collect())
        } else {
            Next::Open
        }
    }
}

/// Gives each node that is used a state with only its live branches.
fn specialise(
    routines: &mut IdVec<StateId, Routine>,
    nodes: &IndexMap<(StateId, Next), Node>,
    roots: &[usize],
) {
    let callees: Vec<Vec<usize>> = nodes
        .values()
        .map(|node| node.callees.iter().flatten().flatten().copied().collect())
        .collect();
    let mut used = graph::postorder(&callees, roots.iter().copied());
    // The entries come first, and so keep their numbers.
    used.sort_unstable();
    let mut callers = vec![Vec::new(); nodes.len()];
    for &node in &used {
        callees[node].iter().for_each(|&callee| callers[callee].push(node));
    }
    let with_dead_branch = used.iter().copied().filter(|&node| nodes[node].callees.contains(&None));
    let mut is_altered = vec![false; nodes.len()];
    for node in graph::postorder(&callers, with_dead_branch) {
        is_altered[node] = true;
    }
    if !is_altered.contains(&true) {
        return;
    }

    let original = routines.clone();
    let mut states: Vec<_> = nodes.keys().map(|key| key.0).collect();
    // What a state's number stands for: `None` for the state as it is, or else one altered node.
    let mut holders = original.map(|_| None);
    for &node in &used {
        let version = is_altered[node].then_some(node);
        if *holders[states[node]].get_or_insert(version) != version {
            states[node] = routines.push(original[states[node]].clone());
        }
    }
    for &node in &used {
        let routine = &mut routines[states[node]];
        for (index, live) in nodes[node].callees.iter().enumerate() {
            let Some(callees) = live else {
                routine.branches[index].ops = vec![Op::Fail];
                routine.is_nullable &=
                    routine.default.take_if(|&mut default| default == index).is_none();
                continue;
            };
            let calls = routine.branches[index].ops.iter_mut().filter_map(|op| match op {
                Op::Call(callee, _) => Some(callee),
                _ => None,
            });
            calls.zip(callees).for_each(|(call, &callee)| *call = states[callee]);
        }
    }
    part_operators(routines, original.len());
    choose_shortest(routines);
}

/// One function can no longer serve all levels of a rule's operators, so each becomes a plain loop.
fn part_operators(routines: &mut IdVec<StateId, Routine>, originals: usize) {
    let has_copy: Vec<_> = routines.iter().skip(originals).map(|copy| copy.rule).collect();
    for routine in routines.iter_mut() {
        if matches!(routine.role, Role::Operators { .. }) && has_copy.contains(&routine.rule) {
            routine.role = Role::Tail;
        }
    }
}

fn choose_shortest(routines: &mut IdVec<StateId, Routine>) {
    let (mut clauses, mut indices) = (Vec::new(), Vec::new());
    for (head, routine) in routines.iter().enumerate() {
        for (index, branch) in
            routine.branches.iter().enumerate().filter(|(_, branch)| !branch.fails())
        {
            let length = |op: &Op| match op {
                Op::Token(_) | Op::Take(_) => 1,
                Op::Answer(_, 1..) | Op::Given(_, 1..) => DETOUR,
                _ => 0,
            };
            let cost = branch.ops.iter().map(length).sum();
            clauses.push(Clause {
                head,
                cost,
                parts: branch.calls().map(|(callee, _)| callee.0).collect(),
            });
            indices.push(index);
        }
    }
    let best = graph::cheapest(routines.len(), &clauses);
    for (routine, best) in routines.iter_mut().zip(best) {
        routine.shortest = best.map_or(0, |(_, clause)| indices[clause]);
    }
}
