//! Leaves an automaton to the tables, if its code would outgrow the grammar.
//!
//! An LR automaton can have exponentially many states (Earley, 1968), so no way of writing them as
//! functions keeps the code in step with the rules. Each rule that enters such an automaton keeps its
//! function, which hands over to the walker as any does when the stack runs short.

use super::{Branch, Call, Kind, Op, Program, Routine, nesting};
use crate::collections::TokenSet;
use crate::grammar::Grammar;

/// The most steps and branches in the automaton's functions: this many for each alternative, and this
/// many more. It keeps the output within 1,000 lines and 60 for each alternative.
const SIZE_EACH: usize = 18;
const MORE_SIZE: usize = 60;

impl Routine {
    /// Whether its function only hands over to the walker.
    pub(crate) fn is_walked(&self) -> bool {
        self.kind == Kind::Walked
    }
}

impl Program {
    /// Only for the generated functions: the tables must be made of the whole program.
    pub(super) fn leave_large_automaton_to_walker(&mut self, grammar: &Grammar) {
        let derived = self.parsed().filter(|(_, routine)| routine.is_derived());
        let branches = derived.flat_map(|(_, routine)| &routine.branches);
        let size: usize = branches.map(|branch| 1 + branch.ops.len()).sum();
        if size <= MORE_SIZE + SIZE_EACH * grammar.live_productions().count() {
            return;
        }
        for routine in self.routines.iter_mut() {
            if routine.is_derived() && !routine.branches.is_empty() {
                let first: TokenSet = routine.branches.iter().map(|it| &it.first).collect();
                routine.branches = vec![Branch { first, ops: vec![Op::Fail], test: None }];
                (routine.kind, routine.default, routine.shortest) = (Kind::Walked, Some(0), 0);
            }
            // A loop may have led through the automaton.
            for op in routine.branches.iter_mut().flat_map(|branch| &mut branch.ops) {
                if let Op::Call(_, call @ Call::Loop) = op {
                    *call = Call::Plain;
                }
            }
        }
        self.tail_cycles = nesting::find_tail_cycles(&mut self.routines);
    }
}
