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
    pub(crate) claimed: TokenSet,
    /// Where it is empty: the tokens that cannot come next, and those that it does not claim.
    pub(crate) barred: TokenSet,
    pub(crate) yielded: TokenSet,
}

pub struct Lookahead {
    pub states: IdVec<StateId, Ahead>,
    /// A state ranks above all that it can start with.
    pub(crate) rank: IdVec<StateId, usize>,
    /// As [`Rewritten::shortest`] gives them.
    pub(crate) shortest: IdVec<StateId, (usize, usize)>,
}

impl Lookahead {
    pub(crate) fn new(rewritten: &Rewritten) -> Self {
        let shortest = rewritten.shortest();
        let corners = |alt: &Vec<Sym>| {
            let needs_text = |callee: StateId| match &rewritten.states[callee].selection {
                Some(selection) => !selection.ahead.is_nullable,
                None => shortest[callee].0 > 0,
            };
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
                    .filter(|_| state.selection.is_none())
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
            let mut whole = match &state.selection {
                Some(selection) => selection.ahead.clone(),
                None => lookahead.of_any(rewritten, &state.alternatives),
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
    pub(crate) fn length(&self, symbols: &[Sym]) -> usize {
        let length =
            |sym: &Sym| sym.callee().map_or(sym.length(), |callee| self.shortest[callee].0);
        symbols.iter().map(length).fold(0, usize::saturating_add)
    }

    pub(crate) fn of(&self, rewritten: &Rewritten, symbols: &[Sym]) -> Ahead {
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
    pub(crate) fn calls(&self, rewritten: &Rewritten, state: StateId) -> Vec<(StateId, Ahead)> {
        let mut calls = Vec::new();
        for alt in &rewritten.states[state].alternatives {
            for (at, sym) in alt.iter().enumerate() {
                calls.extend(sym.callee().map(|it| (it, self.of(rewritten, &alt[at + 1..]))));
            }
        }
        calls
    }

    /// The tokens that may follow each state, but for those that an attribute gives to it.
    pub(crate) fn follow(&self, rewritten: &Rewritten) -> IdVec<StateId, TokenSet> {
        let mut follow = rewritten.states.map(|_| TokenSet::default());
        rewritten.entries.iter().for_each(|&entry| follow[entry].insert(TokenId::END));
        self.grown_follow(rewritten, follow, &rewritten.reachable())
    }

    /// `follow`, with what the calls in `callers` add to it.
    pub(crate) fn grown_follow(
        &self,
        rewritten: &Rewritten,
        mut follow: IdVec<StateId, TokenSet>,
        callers: &[StateId],
    ) -> IdVec<StateId, TokenSet> {
        let mut inclusions = Vec::new();
        for &caller in callers {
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
    pub(crate) fn trailing(&self, rewritten: &Rewritten) -> IdVec<StateId, TokenSet> {
        let (mut trailing, mut inclusions) =
            (rewritten.states.map(|_| TokenSet::default()), Vec::new());
        for (caller, state) in rewritten.states.entries() {
            if self.states[caller].is_nullable {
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

    /// The tokens that select each alternative of `state`, if `follow` follows it.
    pub fn selects(
        &self,
        rewritten: &Rewritten,
        state: StateId,
        follow: &TokenSet,
    ) -> Vec<TokenSet> {
        let state = &rewritten.states[state];
        if let Some(selection) = &state.selection {
            return selection.tokens.clone();
        }
        let select = |alt: &Alt| {
            let Ahead { mut first, is_nullable, barred, .. } = self.of(rewritten, alt);
            if is_nullable {
                first.add(&follow.without(&barred));
            }
            first
        };
        state.alternatives.iter().map(select).collect()
    }

    /// The LL(1) check: pairs of alternatives of `state`, with the tokens that select both.
    pub(crate) fn overlaps(
        &self,
        rewritten: &Rewritten,
        state: StateId,
        follow: &TokenSet,
    ) -> Vec<([usize; 2], TokenSet)> {
        /// How many pairs are looked into.
        const MAX_PAIRS: usize = 64;
        let alternatives = &rewritten.states[state].alternatives;
        let mut selects = self.selects(rewritten, state, follow);
        for (select, alt) in selects.iter_mut().zip(alternatives) {
            if test_of(alt).is_some() {
                *select = TokenSet::default();
            }
        }
        let (mut seen, mut pairs) = (TokenSet::default(), Vec::new());
        for (second, select) in selects.iter().enumerate() {
            if seen.overlaps(select) && pairs.len() < MAX_PAIRS {
                let rivals = (0..second).filter(|&first| selects[first].overlaps(select));
                pairs.extend(rivals.map(|first| ([first, second], selects[first].common(select))));
            }
            seen.add(select);
        }
        // Two empty readings are ambiguous even where attributes leave them no token to share.
        let mut empty =
            (0..selects.len()).filter(|&it| self.of(rewritten, &alternatives[it]).is_nullable);
        if let (Some(first), Some(second)) = (empty.next(), empty.next())
            && !selects[first].overlaps(&selects[second])
        {
            pairs.push(([first, second], TokenSet::default()));
        }
        pairs
    }
}
