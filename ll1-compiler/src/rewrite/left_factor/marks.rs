//! Which reading of a group is to be chosen by a test.
//!
//! ```text
//! prefer(Q) ( p ) => e | ( e )    →    if(Q) ( p ) => e | ( e )
//! ```
//!
//! A mark is *contested* if a reading without it starts alike, or if the state could end there instead.

use super::moves::{Context, lead};
use crate::collections::{IdVec, StateId, TokenSet};
use crate::rewrite::{Alt, Lookahead, Rewritten, Sym};
use std::collections::BTreeSet;

/// The probes of the preferred alternatives that some symbols start with.
#[derive(Clone, Default)]
pub(super) struct Marks {
    always: BTreeSet<StateId>,
    sometimes: BTreeSet<StateId>,
}

/// Those of each state, unless the grammar has none.
pub(super) fn of_states(base: &Rewritten, lookahead: &Lookahead) -> Option<IdVec<StateId, Marks>> {
    let mut symbols = base.states.iter().flat_map(|state| &state.alternatives).flatten();
    symbols.find(|sym| matches!(sym, Sym::Prefer(_)))?;
    let (mut marks, mut order) =
        (base.states.map(|_| Marks::default()), base.states.ids().collect::<Vec<_>>());
    order.sort_by_key(|&state| lookahead.rank[state]);
    for state in order {
        let each =
            base.states[state].alternatives.iter().map(|alt| Marks::of(alt, &marks, lookahead));
        let either = |a: Marks, b: Marks| Marks {
            always: a.always.into_iter().filter(|it| b.always.contains(it)).collect(),
            sometimes: a.sometimes.into_iter().chain(b.sometimes).collect(),
        };
        marks[state] = each.reduce(either).unwrap_or_default();
    }
    Some(marks)
}

impl Marks {
    fn of(alt: &[Sym], states: &IdVec<StateId, Self>, lookahead: &Lookahead) -> Self {
        let (mut marks, mut is_first) = (Self::default(), true);
        for &sym in alt {
            match sym {
                Sym::Prefer(probe) => {
                    marks.always.extend(is_first.then_some(probe));
                    marks.sometimes.insert(probe);
                }
                Sym::Call(state) => {
                    marks.always.extend(states[state].always.iter().filter(|_| is_first));
                    marks.sometimes.extend(&states[state].sometimes);
                    if !lookahead.states[state].is_nullable {
                        break;
                    }
                    is_first = false;
                }
                _ if sym.is_solid() => break,
                _ => {}
            }
        }
        marks
    }
}

/// The readings of a group by the mark that is tested first.
pub(super) struct Parting {
    pub probe: StateId,
    pub with: Vec<Alt>,
    /// They have it only by some alternatives of their first rule.
    pub undecided: Vec<Alt>,
    pub without: Vec<Alt>,
}

fn front(alt: &[Sym]) -> &[Sym] {
    &alt[..lead(alt).unwrap_or(alt.len())]
}

/// Takes the symbols that `is_dropped` out of the front of each reading.
pub(super) fn strip(readings: &mut [Alt], is_dropped: impl Fn(Sym) -> bool) {
    for alt in readings {
        alt.extract_if(..front(alt).len(), |sym| is_dropped(*sym)).for_each(drop);
    }
}

pub(super) fn is_mark(sym: Sym) -> bool {
    matches!(sym, Sym::Prefer(_))
}

/// The test that a reading has brought along from a loop of operators.
pub(super) fn test_in(alt: &[Sym]) -> Option<StateId> {
    front(alt).iter().find_map(|&sym| if let Sym::If(probe) = sym { Some(probe) } else { None })
}

/// The readings of `group` by the first such test.
pub(super) fn given_test(group: &[Alt]) -> Option<Parting> {
    let probe = group.iter().find_map(|alt| test_in(alt))?;
    let (mut with, without): (Vec<_>, _) =
        group.iter().cloned().partition(|alt| front(alt).contains(&Sym::If(probe)));
    strip(&mut with, |sym| sym == Sym::If(probe));
    Some(Parting { probe, with, undecided: Vec::new(), without })
}

impl Context<'_> {
    /// `ending` has the tokens before which the state could end instead.
    pub fn contest(&self, group: &[Alt], ending: &TokenSet) -> Option<Parting> {
        let states = self.marks?;
        let marks: Vec<_> =
            group.iter().map(|alt| Marks::of(alt, states, self.lookahead)).collect();
        let first = |probe: StateId| &self.lookahead.states[probe].first;
        let mut contested = Vec::new();
        for (alt, own) in group.iter().zip(&marks) {
            let is_rivalled = |probe: &&StateId| !marks.iter().all(|it| it.always.contains(probe));
            contested.extend(own.always.iter().filter(is_rivalled));
            if !self.ahead(alt).is_nullable {
                contested.extend(own.sometimes.iter().filter(|&&it| first(it).overlaps(ending)));
            }
        }
        let contested: StateId = contested.into_iter().min()?;

        // A rival may hide an alternative that is written earlier.
        let (owners, rivals): (Vec<_>, Vec<_>) =
            marks.iter().partition(|own| own.sometimes.contains(&contested));
        let is_rival = |probe: &&StateId| {
            first(**probe).overlaps(first(contested))
                && owners.iter().all(|own| !own.sometimes.contains(probe))
        };
        let earliest = |own: &&Marks| own.sometimes.iter().filter(is_rival).min().copied();
        let probe = rivals.iter().filter_map(earliest).fold(contested, Ord::min);
        let mut parting =
            Parting { probe, with: Vec::new(), undecided: Vec::new(), without: Vec::new() };
        for (alt, own) in group.iter().cloned().zip(marks) {
            if own.always.contains(&probe) {
                parting.with.push(alt);
            } else if own.sometimes.contains(&probe) {
                parting.undecided.push(alt);
            } else {
                parting.without.push(alt);
            }
        }
        strip(&mut parting.with, |sym| sym == Sym::Prefer(probe));
        Some(parting)
    }
}
