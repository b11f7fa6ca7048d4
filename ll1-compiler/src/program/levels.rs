//! Which rules keep one function for all levels of their operators.
//!
//! That function is the loop over every level, told to skip those below some `min`. It serves only
//! where each loop that the parser comes to is just that; elsewhere each loop stands on its own.

use super::{Branch, Op, Routine};
use crate::collections::{IdVec, IndexSet, StateId};
use crate::grammar::Grammar;
use crate::rewrite::Role;

pub(super) fn separate(
    grammar: &Grammar,
    routines: &mut IdVec<StateId, Routine>,
    is_parsed: &IdVec<StateId, bool>,
) {
    let unfit = |id: StateId| {
        let Role::Operators { from, all } = routines[id].role else { return None };
        let (own, whole) = (&routines[id].branches, &routines[all].branches);
        let is_same = |(own, other): (&Branch, &Branch)| {
            own.first == other.first && round(own, id) == round(other, all)
        };
        // The function could not tell which of its contextual operators may come next.
        let is_plain = |it: &Branch| it.test.is_none() && grammar.allowed(&it.first) == 0;
        let is_served = is_parsed[all]
            && routines[id].default.is_some_and(|end| end > 0 && end + 1 == own.len())
            && from + own.len() == whole.len()
            && own.iter().zip(&whole[from..]).all(is_same)
            && own.iter().all(is_plain);
        (!is_served).then_some(all)
    };
    let unfit: IndexSet<_> = routines.ids().filter(|&id| is_parsed[id]).filter_map(unfit).collect();
    for routine in routines.iter_mut() {
        if matches!(routine.role, Role::Operators { all, .. } if unfit.contains(&all)) {
            routine.role = Role::SeparateOperators;
        }
    }
}

/// The steps of a branch of `state` before it starts over, and whether it does.
fn round(branch: &Branch, state: StateId) -> (&[Op], bool) {
    match &branch.ops[..] {
        [steps @ .., Op::Call(next, _)] if *next == state => (steps, true),
        steps => (steps, false),
    }
}
