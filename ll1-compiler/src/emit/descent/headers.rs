//! The states that the loop of a tail cycle comes back to. The others are written out inside them.

use crate::collections::{IndexMap, IndexSet, StateId};
use crate::program::{Call, Program};
use std::collections::VecDeque;

/// How deep states are written inside each other. It bounds the emitter's recursion, and rustc's.
pub(crate) const DEEPEST: usize = 16;

/// The entrances, then each state that their tail cycle calls twice or that would lie too deep, as first met.
pub(crate) fn headers(program: &Program, entrances: &[StateId]) -> IndexSet<StateId> {
    let onward = |state: StateId| {
        program.routines[state]
            .calls()
            .filter(|&(_, call)| call == Call::Loop)
            .map(|(callee, _)| callee)
    };
    let mut uses = IndexMap::<StateId, usize>::default();
    for member in program.tail_cycle(entrances[0]) {
        for callee in onward(member) {
            *uses.entry(callee).or_default() += 1;
        }
    }
    let mut headers: IndexSet<_> = entrances.iter().copied().collect();
    for index in 0.. {
        let Some(&header) = headers.get_index(index) else { break };
        let mut inside = VecDeque::from([(header, 0)]);
        while let Some((state, depth)) = inside.pop_front() {
            for callee in onward(state) {
                if headers.contains(&callee) || uses[&callee] > 1 || depth == DEEPEST {
                    headers.insert(callee);
                } else {
                    inside.push_back((callee, depth + 1));
                }
            }
        }
    }
    headers
}
