//! The form in which a state is substituted: with the prefixes of its own alternatives shared.
//!
//! ```text
//! A → B #1 | B + A #2    →    A → B A'    A' → #1 | + A #2
//! ```
//!
//! Otherwise a chain of such rules would double the readings at each link. A part that would be
//! factored anew at each level of a recursion is a rest too, as `N* < b` is in `N → < a N* < b`.

use super::moves::common_prefix;
use crate::collections::graph::Components;
use crate::collections::{IdVec, IndexMap, StateId, TokenSet};
use crate::rewrite::{Alt, Lookahead, Rewritten, Role, State, Sym, shared_greed};

/// The body of each state. The rests that they call are added to `base`.
pub(super) fn bodies(base: &mut Rewritten) -> IdVec<StateId, Vec<Alt>> {
    let lookahead = Lookahead::new(base);
    let splitter = Splitter {
        recursions: Components::new(&base.successors()),
        trailing: lookahead.trailing(base),
        lookahead,
    };
    let mut bodies = IdVec::default();
    while bodies.len() < base.states.len() {
        bodies.push(splitter.body(base, StateId(bodies.len())));
    }
    bodies
}

struct Splitter {
    recursions: Components,
    lookahead: Lookahead,
    trailing: IdVec<StateId, TokenSet>,
}

impl Splitter {
    fn body(&self, base: &mut Rewritten, state: StateId) -> Vec<Alt> {
        let (State { alternatives, rule, .. }, root) =
            (base.states[state].clone(), base.root(state));
        // Each call of a rest has its greed after it already.
        let repeated = if state == root { 0 } else { shared_greed(&alternatives).len() };
        let mut lots = IndexMap::<Result<Sym, usize>, Vec<Alt>>::default();
        for (index, alt) in alternatives.into_iter().enumerate() {
            let first = alt.first().copied().filter(|sym| sym.is_solid());
            lots.entry(first.ok_or(index)).or_default().push(alt);
        }
        let mut body = Vec::new();
        for mut lot in lots.into_values() {
            let shared = common_prefix(&lot);
            let length =
                (1..shared).find(|&at| self.recurs(base, root, &lot[0][at..])).unwrap_or(shared);
            let mut alt = lot[0][..length].to_vec();
            if lot.len() > 1 || length < shared {
                // Readings of one use of a greedy rule are known by their ending alike.
                let greed = shared_greed(&lot).to_vec();
                let rests = lot.iter_mut().map(|alt| alt.split_off(length)).collect();
                alt.push(Sym::Call(base.states.push(State::new(rule, Role::Rest { root }, rests))));
                alt.extend(greed);
            }
            alt.truncate(alt.len() - repeated);
            body.push(alt);
        }
        body
    }

    /// Whether `part` starts with a recursion in the middle, or with a call that clashes before one.
    fn recurs(&self, base: &Rewritten, root: StateId, part: &[Sym]) -> bool {
        let [first @ Sym::Call(callee), after @ ..] = part else { return false };
        let is_recursion =
            |sym: &Sym| sym.callee().is_some_and(|it| self.recursions.are_joined(root.0, it.0));
        if is_recursion(first) {
            return after.iter().any(|sym| sym.is_solid());
        }
        after.iter().any(is_recursion)
            && self.trailing[*callee].overlaps(&self.lookahead.of(base, after).claimed)
    }
}
