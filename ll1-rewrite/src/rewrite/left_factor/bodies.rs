//! The form in which a state is substituted: with the prefixes of its own alternatives shared.
//!
//! ```text
//! A → B #1 | B + A #2    →    A → B A'    A' → #1 | + A #2
//! ```
//!
//! Otherwise a chain of such rules would double the readings at each link. A recursion in the middle
//! of an alternative starts a rest too, so that `N → < a N* < b` does not bring the factoring of its
//! inside along each time.

use super::moves::common_prefix;
use crate::collections::graph::Components;
use crate::collections::{IdVec, IndexMap, StateId};
use crate::rewrite::{Alt, Rewritten, Role, State, Sym, shared_greed};

/// The body of each state. The rests that they call are added to `base`.
pub(super) fn bodies(base: &mut Rewritten) -> IdVec<StateId, Vec<Alt>> {
    let callees: Vec<Vec<_>> =
        base.states.iter().map(|state| state.targets().iter().map(|it| it.0).collect()).collect();
    let (recursions, mut bodies) = (Components::new(&callees), IdVec::default());
    while let Some(State { alternatives, rule, role, .. }) = base.states.get(bodies.len()).cloned()
    {
        let root = base.root(StateId(bodies.len()));
        // Each call of a rest has that after it already.
        let repeated =
            if let Role::Rest { .. } = role { shared_greed(&alternatives).len() } else { 0 };
        let mut lots = IndexMap::<Result<Sym, usize>, Vec<Alt>>::default();
        for (index, alt) in alternatives.into_iter().enumerate() {
            let first = alt.first().copied().filter(|sym| sym.is_solid());
            lots.get_or_default(first.ok_or(index)).push(alt);
        }
        let is_inner = |alt: &Alt, at: usize| {
            alt[at].callee().is_some_and(|callee| recursions.are_joined(root.0, callee.0))
                && alt[at + 1..].iter().any(|sym| sym.is_solid())
        };
        let share = |mut lot: Vec<Alt>| {
            let shared = common_prefix(&lot);
            let length = (1..shared).find(|&at| is_inner(&lot[0], at)).unwrap_or(shared);
            if lot.len() > 1 || length < shared {
                // Readings of one use of a greedy rule are known by their ending alike.
                let greed = shared_greed(&lot).to_vec();
                let rests = lot.iter_mut().map(|alt| alt.split_off(length)).collect();
                lot[0].push(Sym::Call(base.states.push(State::new(
                    rule,
                    Role::Rest { root },
                    rests,
                ))));
                lot[0].extend(greed);
            }
            let mut alt = lot.swap_remove(0);
            alt.truncate(alt.len() - repeated);
            alt
        };
        let body = lots.into_values().map(share).collect();
        bodies.push(body);
    }
    bodies
}
