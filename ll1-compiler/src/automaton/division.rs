//! Which states stay as factoring has left them, and which the automaton takes over.
//!
//! A *root* is one of the latter that one of the former calls. The automaton calls a factored state
//! in turn wherever that cannot clash with what follows it.

use super::rules::Rules;
use super::sets::Sets;
use crate::collections::{IdVec, IndexMap, IndexSet, NameId, StateId, TokenId, TokenSet, graph};
use crate::rewrite::{Lookahead, Rewritten, Role};

pub(super) struct Division<'d> {
    rewritten: &'d Rewritten,
    lookahead: Lookahead,
    rules: &'d Rules,
    callers: Vec<Vec<usize>>,
    /// For each name: the tokens that may follow it anywhere, and those of them that it must leave.
    follow: IdVec<NameId, TokenSet>,
    claimed: IdVec<NameId, TokenSet>,
    /// Whether none of the latter could go on with it.
    is_closed: IdVec<StateId, bool>,
    pub is_plain: IdVec<StateId, bool>,
    /// The entries, and the probes that the automaton tries.
    pub starts: IndexSet<StateId>,
}

pub(super) struct Root {
    pub follow: TokenSet,
    /// Those of them that it keeps if it can.
    pub kept: TokenSet,
    /// The factored states that call it, each with the tokens after the call.
    callers: Vec<(StateId, TokenSet)>,
}

impl<'d> Division<'d> {
    pub fn new(rewritten: &'d Rewritten, rules: &'d Rules) -> Self {
        let (lookahead, sets) = (Lookahead::new(rewritten), Sets::new(rules));
        let entries: Vec<_> = rewritten
            .entries
            .iter()
            .map(|it| (NameId(it.0), TokenSet::only(TokenId::END)))
            .collect();
        let [follow, claimed] = [false, true].map(|it| sets.follow(rules, &entries, it));
        let trailing = lookahead.trailing(rewritten);
        let callees: Vec<Vec<usize>> = (rewritten.states.iter())
            .map(|state| state.targets().iter().map(|it| it.0).collect())
            .collect();
        let mut division = Self {
            is_closed: claimed.iter().zip(trailing.iter()).map(|(a, b)| !a.overlaps(b)).collect(),
            is_plain: rewritten.states.map(|_| true),
            starts: rewritten.entries.iter().copied().collect(),
            callers: graph::reversed(&callees),
            rewritten,
            lookahead,
            rules,
            follow,
            claimed,
        };
        let unsettled =
            rewritten.states.entries().filter(|(_, it)| !it.is_factored || it.failure.is_some());
        division.take_over(unsettled.map(|(id, _)| id).collect());
        division
    }

    pub fn role(&self, state: StateId) -> Role {
        self.rewritten.states[state].role
    }

    /// Whether the automaton may call `state` as it is.
    pub fn is_callable(&self, state: StateId) -> bool {
        self.is_plain[state] && self.is_closed[state]
    }

    /// Only what is given no operand can be a root, so any other takes its callers along.
    fn take_over(&mut self, mut pending: Vec<StateId>) {
        while let Some(state) = pending.pop() {
            let role = self.rewritten.states[state].role;
            if !std::mem::take(&mut self.is_plain[state])
                || role.is_whole()
                || matches!(role, Role::Probe { .. })
            {
                continue;
            }
            pending.extend(self.callers[state.0].iter().copied().map(StateId));
            // One function serves all levels.
            if let Role::Operators { all, .. } = role {
                let is_peer = |id: &StateId| matches!(self.rewritten.states[*id].role, Role::Operators { all: own, .. } if own == all);
                pending.extend(self.rewritten.states.ids().filter(is_peer));
            }
        }
    }

    /// Takes over the callers that bring `tokens` after `root`, and says whether it has any.
    pub fn open_callers(&mut self, root: &Root, tokens: &TokenSet) -> bool {
        let is_any = tokens.overlaps(&root.kept);
        let callers = root.callers.iter().filter(|(_, after)| is_any || after.overlaps(tokens));
        let callers: Vec<_> = callers.map(|caller| caller.0).collect();
        let has_any = !callers.is_empty();
        self.take_over(callers);
        has_any
    }

    /// Takes over all that have conflicts.
    pub fn roots(&mut self) -> IndexMap<StateId, Root> {
        loop {
            let (plain, roots, seeds) = self.reach();
            let follow = self.lookahead.grown_follow(self.rewritten, seeds, &plain);
            let is_faulty = |state: &StateId| {
                !self.lookahead.overlaps(self.rewritten, *state, &follow[*state]).is_empty()
            };
            let faulty: Vec<_> = plain.iter().copied().filter(is_faulty).collect();
            if faulty.is_empty() {
                return self.with_follow(&roots, &plain, &follow);
            }
            self.take_over(faulty);
        }
    }

    /// The factored states that may be used, the roots, and what follows each besides factored calls.
    fn reach(&self) -> (Vec<StateId>, Vec<StateId>, IdVec<StateId, TokenSet>) {
        let mut seeds = self.rewritten.states.map(|_| TokenSet::default());
        self.rewritten.entries.iter().for_each(|&entry| seeds[entry].insert(TokenId::END));
        let (mut states, mut names) = (self.starts.clone(), IndexSet::default());
        let (mut next_state, mut next_name) = (0, 0);
        loop {
            if let Some(&state) = states.get_index(next_state) {
                next_state += 1;
                if self.is_plain[state] {
                    states.extend(self.rewritten.states[state].targets());
                } else {
                    names.insert(NameId(state.0));
                }
            } else if let Some(&name) = names.get_index(next_name) {
                next_name += 1;
                let parts =
                    self.rules[name].forms.iter().flat_map(|&it| &self.rules.forms[it].parts);
                names.extend(parts.filter_map(|part| part.name()));
                if self.is_callable(StateId(name.0)) {
                    states.insert(StateId(name.0));
                    seeds[StateId(name.0)].add(&self.claimed[name]);
                }
            } else {
                let (plain, roots) = states.into_iter().partition(|&state| self.is_plain[state]);
                return (plain, roots, seeds);
            }
        }
    }

    fn with_follow(
        &self,
        roots: &[StateId],
        plain: &[StateId],
        follow: &IdVec<StateId, TokenSet>,
    ) -> IndexMap<StateId, Root> {
        let contested = self.rewritten.contested();
        let root = |&state: &StateId| {
            let (own, any) = match self.rewritten.states[state].role {
                Role::Probe { like: Some(like) } => {
                    (self.claimed[NameId(like.0)].clone(), self.follow[NameId(like.0)].clone())
                }
                // The end stands for any text, since a probe ends by default.
                Role::Probe { like: None } => (follow[state].clone(), TokenSet::only(TokenId::END)),
                _ => (
                    follow[state].clone(),
                    self.follow[self.rules.name_of(state)].common(&contested),
                ),
            };
            let (kept, mut follow) = (any.without(&own), own);
            follow.add(&kept);
            // A probe may come to a state that nothing else follows.
            if follow.is_empty() {
                follow.insert(TokenId::END);
            }
            (state, Root { follow, kept, callers: Vec::new() })
        };
        let mut roots: IndexMap<_, _> = roots.iter().map(root).collect();
        for &caller in plain {
            for (callee, mut ahead) in self.lookahead.calls(self.rewritten, caller) {
                let Some(root) = roots.get_mut(&callee) else { continue };
                if ahead.is_nullable {
                    ahead.first.add(&follow[caller]);
                }
                root.callers.push((caller, ahead.first));
            }
        }
        roots
    }
}
