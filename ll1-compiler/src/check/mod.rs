//! The LL(1) check: no two alternatives of a state may share a token of their SELECT sets.

mod ambiguity;
mod blame;
mod cause;
mod counterexample;
mod cure;
mod derivation;
mod findings;
mod help;
mod lost_sentence;
mod message;
mod parse_tree;
mod report;
mod shape;
mod trial;

use crate::collections::{IdVec, StateId, TokenSet};
use crate::rewrite::{DETOUR, Lookahead, Rewritten, test_of};

/// How many pairs of alternatives of one state are looked into.
const MAX_PAIRS: usize = 64;

pub struct Checked {
    pub lookahead: Lookahead,
    pub follow: IdVec<StateId, TokenSet>,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone)]
pub struct Conflict {
    pub state: StateId,
    pub alternatives: [usize; 2],
    pub tokens: TokenSet,
}

impl Checked {
    pub fn new(rewritten: &Rewritten) -> Self {
        let lookahead = Lookahead::new(rewritten);
        let follow = lookahead.follow(rewritten);
        let mut conflicts = Vec::new();
        for state in rewritten.reachable() {
            let alternatives = &rewritten.states[state].alternatives;
            if rewritten.states[state].goes_by_answer() {
                continue;
            }
            // Panic mode could not be sure to leave a join that attributes deny its first answer.
            if rewritten.states[state].starts_join && lookahead.shortest[state].0 >= DETOUR {
                conflicts.push(Conflict {
                    state,
                    alternatives: [0, 0],
                    tokens: TokenSet::default(),
                });
            }
            let selects: Vec<_> = alternatives
                .iter()
                .map(|alt| match test_of(alt) {
                    Some(_) => TokenSet::default(),
                    None => lookahead.select(rewritten, alt, &follow[state]),
                })
                .collect();
            let is_nullable =
                |index: usize| lookahead.of(rewritten, &alternatives[index]).is_nullable;
            let (mut seen, limit) = (TokenSet::default(), conflicts.len() + MAX_PAIRS);
            for (second, select) in selects.iter().enumerate() {
                if seen.overlaps(select) && conflicts.len() < limit {
                    let rivals = (0..second).filter(|&first| selects[first].overlaps(select));
                    conflicts.extend(rivals.map(|first| Conflict {
                        state,
                        alternatives: [first, second],
                        tokens: selects[first].common(select),
                    }));
                }
                seen.add(select);
            }
            // Two empty readings are ambiguous even where attributes leave them no token to share.
            if let [first, second, ..] =
                (0..alternatives.len()).filter(|&index| is_nullable(index)).collect::<Vec<_>>()[..]
                && !selects[first].overlaps(&selects[second])
            {
                conflicts.push(Conflict {
                    state,
                    alternatives: [first, second],
                    tokens: TokenSet::default(),
                });
            }
        }
        Self { lookahead, follow, conflicts }
    }
}
