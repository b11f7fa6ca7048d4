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
//!
//! The solution for a context is the union of those for its single tokens. Calls are solved for
//! those, since a context that is still growing would pass through ever new sets.

use super::{Op, Routine};
use crate::collections::graph;
use crate::collections::{IdVec, IndexMap, IndexSet, StateId, TokenId, TokenSet};
use crate::rewrite::Rewritten;

/// The most pairs of a state and a context: this many for each state besides its open one, and this many more.
pub(super) const CONTEXTS_EACH: usize = 8;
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

    /// The contexts of one token and one answer each that it is the union of.
    fn atoms(&self) -> Vec<Self> {
        match self {
            Self::Open => vec![Self::Open],
            Self::Only(tokens) => tokens.iter().map(|it| Self::Only(TokenSet::only(it))).collect(),
            Self::ByAnswer(all) => {
                let atoms = all
                    .iter()
                    .enumerate()
                    .flat_map(|(answer, own)| own.atoms().into_iter().map(move |it| (answer, it)));
                let alone = |(answer, atom): (usize, Self)| {
                    let mut all = vec![Self::none(); all.len()];
                    all[answer] = atom;
                    Self::ByAnswer(all)
                };
                atoms.map(alone).collect()
            }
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

type Case = (StateId, Next);

/// A state in a context.
struct Node {
    starts: Next,
    /// The same for each branch.
    by_branch: Vec<Next>,
    /// For each live branch, the case of each of its calls.
    calls: Vec<Option<Vec<Case>>>,
    /// Their nodes, once it is known to be used.
    callees: Vec<Option<Vec<usize>>>,
    callers: IndexSet<usize>,
    is_queued: bool,
}

struct Solver<'s> {
    routines: &'s IdVec<StateId, Routine>,
    rewritten: &'s Rewritten,
    contested: &'s TokenSet,
    nodes: IndexMap<Case, Node>,
    queue: Vec<usize>,
    /// The nodes that would solve a call for a further token, if all else leaves it in doubt.
    doubtful: IndexSet<usize>,
}

/// Leaves `routines` as they are, and returns `None`, if there are too many contexts. Otherwise it
/// says whether it has cut any branch.
pub(super) fn cut_off(
    routines: &mut IdVec<StateId, Routine>,
    entries: &[StateId],
    rewritten: &Rewritten,
    contested: &TokenSet,
) -> Option<bool> {
    let (nodes, queue, doubtful) = Default::default();
    let mut solver = Solver { routines, rewritten, contested, nodes, queue, doubtful };
    let mut used: IndexSet<_> =
        entries.iter().map(|&entry| solver.node(entry, Next::Open)).collect();
    for index in 0.. {
        let Some(&node) = used.get_index(index) else { break };
        while let Some((next, may_ask)) = solver.next() {
            solver.evaluate(next, may_ask);
            if solver.nodes.len() > (1 + CONTEXTS_EACH) * routines.len() + MAX_CONTEXTS {
                return None;
            }
        }
        for calls in std::mem::take(&mut solver.nodes[node].calls) {
            let callees = calls
                .map(|it| it.into_iter().map(|(state, next)| solver.node(state, next)).collect());
            used.extend(callees.iter().flatten());
            solver.nodes[node].callees.push(callees);
        }
    }
    let nodes = solver.nodes;
    Some(specialise(routines, &nodes, &used))
}

impl Solver<'_> {
    fn node(&mut self, state: StateId, context: Next) -> usize {
        let entry = self.nodes.entry((state, context));
        let index = entry.index();
        entry.or_insert_with(|| {
            self.queue.push(index);
            let (by_branch, calls, callees, callers) = Default::default();
            Node { starts: Next::none(), by_branch, calls, callees, callers, is_queued: true }
        });
        index
    }

    /// The node to evaluate next, and whether it may ask for further tokens.
    fn next(&mut self) -> Option<(usize, bool)> {
        self.queue.pop().map(|it| (it, false)).or_else(|| Some((self.doubtful.pop()?, true)))
    }

    fn evaluate(&mut self, node: usize, may_ask: bool) {
        let Some(((state, context), _)) = self.nodes.get_index(node) else { return };
        let (routine, context) = (&self.routines[*state], context.clone());
        self.nodes[node].is_queued = false;
        let (mut starts, mut callees, mut by_branch) = (Next::none(), Vec::new(), Vec::new());
        for (index, branch) in routine.branches.iter().enumerate() {
            let (next, called) = self.sequence((node, may_ask), &branch.ops, context.clone());
            let next = next.narrowed(|tokens| routine.selecting(index, tokens));
            callees.push((!next.is_none()).then_some(called));
            starts.grow_by(&next);
            by_branch.push(next);
        }
        self.nodes[node].calls = callees;
        let own = &mut self.nodes[node];
        own.by_branch.resize(by_branch.len(), Next::none());
        let mut has_grown = own.starts.grow_by(&starts);
        for (known, found) in
            own.by_branch.iter_mut().zip(&by_branch).filter(|_| routine.goes_by_answer())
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

    /// What `ops` can start with if `next` follows them, and the cases of their calls.
    fn sequence(&mut self, caller: (usize, bool), ops: &[Op], mut next: Next) -> (Next, Vec<Case>) {
        let mut callees = Vec::new();
        for op in ops.iter().rev() {
            next = match op {
                _ if next.is_none() => break,
                Op::Token(token) | Op::Take(token) => self.exactly(*token),
                Op::Forbid(forbidden) => next.narrowed(|tokens| tokens.without(forbidden)),
                Op::Call(state, _) => {
                    let kept = self.rewritten.states[*state]
                        .selection
                        .as_ref()
                        .and_then(|it| it.kept.as_ref());
                    if matches!((&next, kept), (Next::Only(tokens), Some(kept)) if !tokens.without(kept).is_empty())
                    {
                        next = Next::Open;
                    }
                    let starts = self.call(caller, *state, &next);
                    callees.push((*state, next));
                    starts
                }
                Op::Answer(_, index) => match next {
                    Next::ByAnswer(mut all) => all.swap_remove(*index),
                    other => other,
                },
                Op::Fail => Next::none(),
                _ => next,
            };
        }
        callees.reverse();
        (next, callees)
    }

    /// One token of `next` mostly shows that `state` is open, so the others are asked for one at a time.
    fn call(&mut self, (caller, may_ask): (usize, bool), state: StateId, next: &Next) -> Next {
        let routine = &self.routines[state];
        let answers = if routine.goes_by_answer() { routine.branches.len() } else { 0 };
        let (mut starts, mut by_answer) = (Next::none(), vec![Next::none(); answers]);
        let (atoms, mut unasked, mut has_any) = (next.atoms(), None, false);
        for atom in atoms {
            let case = (state, atom);
            let Some(callee) = self.nodes.get_mut(&case) else {
                unasked.get_or_insert(case.1);
                continue;
            };
            has_any = true;
            callee.callers.insert(caller);
            starts.grow_by(&callee.starts);
            for (all, own) in by_answer.iter_mut().zip(&callee.by_branch) {
                all.grow_by(own);
            }
            if by_answer.iter().chain([&starts]).all(|it| *it == Next::Open) {
                return Next::Open;
            }
        }
        if let Some(atom) = unasked {
            if may_ask || !has_any {
                let callee = self.node(state, atom);
                self.nodes[callee].callers.insert(caller);
            }
            self.doubtful.insert(caller);
        }
        if starts.is_none() || by_answer.iter().all(|it| *it == Next::Open) {
            starts
        } else {
            Next::ByAnswer(by_answer)
        }
    }

    fn exactly(&self, token: TokenId) -> Next {
        if self.contested.contains(token) { Next::Only(TokenSet::only(token)) } else { Next::Open }
    }
}

/// Gives each node that is used a state with only its live branches, and says whether any has others.
fn specialise(
    routines: &mut IdVec<StateId, Routine>,
    nodes: &IndexMap<Case, Node>,
    used: &IndexSet<usize>,
) -> bool {
    if used.iter().all(|&node| !nodes[node].callees.contains(&None)) {
        return false;
    }
    let state = |node: usize| nodes.get_index(node).map_or(StateId(0), |it| it.0.0);
    let label = |&node: &usize| {
        (state(node), nodes[node].callees.iter().map(Option::is_some).collect::<Vec<_>>())
    };
    let callees = |&node: &usize| {
        nodes[node]
            .callees
            .iter()
            .flatten()
            .flatten()
            .filter_map(|it| used.get_index_of(it))
            .collect()
    };
    let classes =
        graph::equivalent(used.iter().map(label), &used.iter().map(callees).collect::<Vec<_>>());

    // The entries come first, and so keep their numbers.
    let (original, mut is_taken) = (routines.clone(), routines.map(|_| false));
    let (mut versions, mut states) = (Vec::<(usize, StateId)>::new(), IndexMap::default());
    for (&node, class) in used.iter().zip(classes) {
        if class == versions.len() {
            let is_copy = std::mem::replace(&mut is_taken[state(node)], true);
            versions.push((
                node,
                if is_copy { routines.push(original[state(node)].clone()) } else { state(node) },
            ));
        }
        states.insert(node, versions[class].1);
    }
    for (node, version) in versions {
        let routine = &mut routines[version];
        for (index, live) in nodes[node].callees.iter().enumerate() {
            let Some(callees) = live else {
                routine.branches[index].ops = vec![Op::Fail];
                routine.is_nullable &=
                    routine.default.take_if(|&mut default| default == index).is_none();
                continue;
            };
            routine.branches[index].redirect(callees.iter().map(|callee| states[callee]));
        }
    }
    true
}
