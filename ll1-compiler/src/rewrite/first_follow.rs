//! Nullable, FIRST and FOLLOW of a rewritten grammar, which has no left recursion.

use super::{Alt, Rewritten, Role, Sym, shared_greed, test_of};
use crate::collections::graph::{self, Inclusion};
use crate::collections::{IdVec, StateId, TokenId, TokenSet};

/// What lies ahead in a sequence of symbols.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Ahead {
    pub first: TokenSet,
    pub is_nullable: bool,
    /// The tokens of `first` that what comes before does not keep for itself.
    pub claimed: TokenSet,
    /// Where it is empty: the tokens that cannot come next, and those that it does not claim.
    pub barred: TokenSet,
    pub yielded: TokenSet,
}

pub struct Lookahead {
    pub states: IdVec<StateId, Ahead>,
    /// A state ranks above all that it can start with.
    pub rank: IdVec<StateId, usize>,
    /// As [`Rewritten::shortest`] gives them.
    pub shortest: IdVec<StateId, (usize, usize)>,
}

impl Lookahead {
    pub fn new(rewritten: &Rewritten) -> Self {
        let shortest = rewritten.shortest();
        let corners = |alt: &Vec<Sym>| {
            let needs_text =
                |callee: StateId| shortest[callee].0 > 0 && !rewritten.states[callee].starts_join;
            let end =
                alt.iter().position(|sym| sym.is_solid() && sym.callee().is_none_or(needs_text));
            alt[..end.map_or(alt.len(), |end| end + 1)]
                .iter()
                .filter_map(|sym| sym.callee())
                .map(|callee| callee.0)
                .collect::<Vec<_>>()
        };
        let corners: Vec<Vec<usize>> = rewritten
            .states
            .iter()
            .map(|state| {
                state
                    .alternatives
                    .iter()
                    .filter(|_| !state.goes_by_answer())
                    .flat_map(corners)
                    .collect()
            })
            .collect();
        let mut lookahead = Self {
            states: rewritten.states.map(|_| Ahead::default()),
            rank: rewritten.states.map(|_| 0),
            shortest,
        };
        for id in graph::postorder(&corners, 0..corners.len()).into_iter().map(StateId) {
            let state = &rewritten.states[id];
            // The answers of the join before it have stood for all of it.
            let mut whole = if state.goes_by_answer() {
                Ahead { is_nullable: true, ..Ahead::default() }
            } else {
                lookahead.of_any(rewritten, &state.alternatives)
            };
            // A rest goes on with its caller's rule. Any other state settles only its own conflicts.
            if !matches!(rewritten.states[id].role, Role::Rest { .. }) {
                (whole.claimed, whole.yielded) = (whole.first.clone(), whole.barred.clone());
            }
            lookahead.states[id] = whole;
            lookahead.rank[id] = corners[id.0]
                .iter()
                .map(|&corner| lookahead.rank[StateId(corner)] + 1)
                .max()
                .unwrap_or(0);
        }
        lookahead
    }

    pub(super) fn of_any(&self, rewritten: &Rewritten, alternatives: &[Alt]) -> Ahead {
        let mut whole = Ahead::default();
        for ahead in alternatives.iter().map(|alt| self.of(rewritten, alt)) {
            whole.first.add(&ahead.first);
            whole.claimed.add(&ahead.claimed);
            if ahead.is_nullable {
                (whole.is_nullable, whole.barred, whole.yielded) =
                    (true, ahead.barred, ahead.yielded);
            }
        }
        whole
    }

    /// The fewest tokens that `symbols` derive.
    pub fn length(&self, symbols: &[Sym]) -> usize {
        let length =
            |sym: &Sym| sym.callee().map_or(sym.length(), |callee| self.shortest[callee].0);
        symbols.iter().map(length).fold(0, usize::saturating_add)
    }

    pub fn of(&self, rewritten: &Rewritten, symbols: &[Sym]) -> Ahead {
        let (mut ahead, mut shielded) = (Ahead::default(), TokenSet::default());
        for &sym in symbols {
            let inner = match sym {
                Sym::Token(token) | Sym::Take(token) => {
                    if !ahead.barred.contains(token) {
                        ahead.first.insert(token);
                    }
                    if !ahead.yielded.contains(token) {
                        ahead.claimed.insert(token);
                    }
                    return ahead;
                }
                Sym::Call(state) => &self.states[state],
                Sym::Answer(join, index) => &rewritten.join(join).answers[usize::from(index)].ahead,
                Sym::Yield(set) => {
                    ahead.yielded.add(&rewritten.set(set).without(&shielded));
                    continue;
                }
                Sym::Shield(set) => {
                    shielded.add(rewritten.set(set));
                    continue;
                }
                Sym::Except(set) | Sym::Forbid(set) => {
                    ahead.barred.add(rewritten.set(set));
                    ahead.yielded.add(rewritten.set(set));
                    continue;
                }
                _ => continue,
            };
            ahead.first.add(&inner.first.without(&ahead.barred));
            ahead.claimed.add(&inner.claimed.without(&ahead.yielded));
            if !shielded.is_empty() {
                ahead.claimed.add(&inner.first.common(&shielded).without(&ahead.yielded));
            }
            if !inner.is_nullable {
                return ahead;
            }
            ahead.barred.add(&inner.barred);
            ahead.yielded.add(&inner.yielded.without(&shielded));
            ahead.yielded.add(&inner.barred);
        }
        Ahead { is_nullable: true, ..ahead }
    }

    /// Each call in `state`, with what lies ahead of its return.
    fn calls(&self, rewritten: &Rewritten, state: StateId) -> Vec<(StateId, Ahead)> {
        let mut calls = Vec::new();
        for alt in &rewritten.states[state].alternatives {
            for (at, sym) in alt.iter().enumerate() {
                calls.extend(sym.callee().map(|it| (it, self.of(rewritten, &alt[at + 1..]))));
            }
        }
        calls
    }

    /// The tokens that may follow each state, but for those that an attribute gives to it.
    pub fn follow(&self, rewritten: &Rewritten) -> IdVec<StateId, TokenSet> {
        let (mut follow, mut inclusions) =
            (rewritten.states.map(|_| TokenSet::default()), Vec::new());
        rewritten.entries.iter().for_each(|&entry| follow[entry].insert(TokenId::END));
        for caller in rewritten.reachable() {
            for (callee, ahead) in self.calls(rewritten, caller) {
                follow[callee].add(&ahead.claimed);
                inclusions.extend(ahead.is_nullable.then_some(Inclusion {
                    from: caller.0,
                    to: callee.0,
                    except: ahead.yielded,
                }));
            }
        }
        graph::propagate(&mut follow, &inclusions);
        follow
    }

    /// The tokens with which each state may go on at a point where it may also end. It is in
    /// conflict exactly where one of them follows it.
    pub(super) fn trailing(&self, rewritten: &Rewritten) -> IdVec<StateId, TokenSet> {
        let (mut trailing, mut inclusions) =
            (rewritten.states.map(|_| TokenSet::default()), Vec::new());
        for (caller, state) in rewritten.states.entries() {
            if self.states[caller].is_nullable && !state.goes_by_answer() {
                let (mut first, mut empty) = (TokenSet::default(), 0);
                for alt in state.alternatives.iter().filter(|alt| test_of(alt).is_none()) {
                    match self.of(rewritten, alt) {
                        Ahead { is_nullable: true, .. } => empty += 1,
                        ahead => first.add(&ahead.first),
                    }
                }
                // Greed settles the choice against one empty alternative, but not that between two.
                let greed = if empty == 1 { shared_greed(&state.alternatives) } else { &[] };
                let kept = rewritten.tokens_of(greed, Sym::yielded);
                trailing[caller] = first.without(&self.states[caller].barred).without(&kept);
            }
            let at_end =
                self.calls(rewritten, caller).into_iter().filter(|(_, ahead)| ahead.is_nullable);
            inclusions.extend(at_end.map(|(callee, ahead)| Inclusion {
                from: callee.0,
                to: caller.0,
                except: ahead.yielded,
            }));
        }
        graph::propagate(&mut trailing, &inclusions);
        trailing
    }

    /// The tokens that select an alternative of a state that `follow` follows.
    pub fn select(&self, rewritten: &Rewritten, alt: &[Sym], follow: &TokenSet) -> TokenSet {
        let Ahead { mut first, is_nullable, barred, .. } = self.of(rewritten, alt);
        if is_nullable {
            first.add(&follow.without(&barred));
        }
        first
    }
}
