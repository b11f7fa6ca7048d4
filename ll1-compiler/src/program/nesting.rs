//! Which calls are loops, and which count as nesting.
//!
//! A call is *ending* if only markers follow it. States that reach each other by ending calls form a
//! *tail cycle*, which runs as a loop. Every other recursion of factored states passes a call that
//! counts as nesting.

use super::{Call, Op, Program, Routine, callees};
use crate::collections::StateId;
use crate::collections::graph::{self, Components};
use crate::rewrite::{Rewritten, Role};

impl Program {
    /// One function serves all `Operators` states of a rule, so they must count nesting alike.
    pub(super) fn align_operator_states(&mut self) {
        let is_operators = |routine: &Routine| matches!(routine.role, Role::Operators { .. });
        let mut nested = Vec::new();
        for routine in self.routines.iter().filter(|routine| is_operators(routine)) {
            nested
                .extend(routine.calls().filter(|it| it.1 == Call::Nested).map(|(level, _)| level));
        }
        self.routines
            .iter_mut()
            .filter(|routine| is_operators(routine))
            .for_each(|routine| mark(routine, |level| nested.contains(&level)));
    }

    /// Recursion with text both before and after it is what a reader counts as a level: `( … )`.
    fn count_enclosed(&mut self, id: StateId, recursions: &Components) {
        for index in 0..self.routines[id].branches.len() {
            let (routine, ops) = (&self.routines[id], &self.routines[id].branches[index].ops);
            let needs_text = |op: &Op| match op {
                Op::Call(callee, _) => !self.routines[*callee].is_nullable,
                _ => matches!(op, Op::Token(_) | Op::Take(_)),
            };
            let start = if matches!(routine.role, Role::Rest { .. }) {
                Some(0)
            } else {
                ops.iter().position(|op| matches!(op, Op::Token(_)))
            };
            let enclosed = start
                .zip(ops.iter().rposition(needs_text))
                .filter(|(start, end)| start < end)
                .map_or(0..0, |(start, end)| start..end);
            for op in &mut self.routines[id].branches[index].ops[enclosed] {
                if let Op::Call(callee, call) = op
                    && recursions.are_joined(id.0, callee.0)
                {
                    *call = Call::Nested;
                }
            }
        }
    }

    /// Cuts every cycle of calls by a call that counts.
    pub(super) fn count_nesting(&mut self, rewritten: &Rewritten) {
        let recursions = Components::new(&callees(&self.routines));
        let origins = self.routines.map(|routine| routine.origin);
        // The automaton has marked its own levels. Any other recursion in it is a list, of any length.
        let is_derived = self.routines.map(Routine::is_derived);
        for id in self.routines.ids().filter(|&id| !is_derived[id]) {
            self.count_enclosed(id, &recursions);
            // A right operand is one level, whichever way the search below would cut its cycles.
            let own = |state: StateId| &rewritten.states[origins[state]];
            mark(&mut self.routines[id], |callee| {
                own(callee).rule == own(id).rule
                    && matches!(
                        (rewritten.states[rewritten.root(origins[id])].role, own(callee).role),
                        (
                            Role::Operand | Role::Level,
                            Role::Operand | Role::Operators { .. } | Role::SeparateOperators
                        )
                    )
            });
        }
        let mut successors = vec![Vec::new(); self.tail_cycles.members.len()];
        for (id, routine) in self.routines.entries() {
            let plain = routine.calls().filter(|&(_, call)| call == Call::Plain && !is_derived[id]);
            successors[self.tail_cycles.of[id.0]]
                .extend(plain.map(|(callee, _)| self.tail_cycles.of[callee.0]));
        }
        let roots = rewritten
            .entries
            .iter()
            .map(|entry| self.tail_cycles.of[entry.0])
            .chain(0..successors.len());

        // In postorder, a callee that is not finished yet is still open: the call closes a cycle.
        let mut is_finished = vec![false; successors.len()];
        for tail_cycle in graph::postorder(&successors, roots) {
            for &member in &self.tail_cycles.members[tail_cycle] {
                mark(&mut self.routines[StateId(member)], |callee| {
                    !is_finished[self.tail_cycles.of[callee.0]] && !is_derived[StateId(member)]
                });
            }
            is_finished[tail_cycle] = true;
        }
    }
}

fn ending_call(ops: &mut [Op]) -> Option<(StateId, &mut Call)> {
    match ops.iter_mut().rfind(|op| !op.builds())? {
        Op::Call(callee, call) => Some((*callee, call)),
        _ => None,
    }
}

pub(super) fn find_tail_cycles(routines: &mut [Routine]) -> Components {
    let endings = |routine: &mut Routine| {
        routine
            .branches
            .iter_mut()
            .filter_map(|branch| ending_call(&mut branch.ops))
            .map(|(callee, _)| callee.0)
            .collect()
    };
    let tail_cycles = Components::new(&routines.iter_mut().map(endings).collect::<Vec<_>>());
    for (caller, routine) in routines.iter_mut().enumerate() {
        for (callee, call) in
            routine.branches.iter_mut().filter_map(|branch| ending_call(&mut branch.ops))
        {
            if tail_cycles.are_joined(caller, callee.0) {
                *call = Call::Loop;
            }
        }
    }
    tail_cycles
}

fn mark(routine: &mut Routine, mut is_nested: impl FnMut(StateId) -> bool) {
    for op in routine.branches.iter_mut().flat_map(|branch| &mut branch.ops) {
        if let Op::Call(callee, call @ Call::Plain) = op
            && is_nested(*callee)
        {
            *call = Call::Nested;
        }
    }
}
