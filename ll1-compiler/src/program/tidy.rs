//! The program as a person would write it. Factoring substitutes all alternatives of a rule, though
//! the choice needs only some; the others become a call again.
//!
//! ```text
//! field → NAME … | NIL #1 operators #3 | TRUE #2 operators #3    →    field → NAME … | exp #3
//! ```
//!
//! Every input still causes the same steps at the same depth, so the tables need no such change.

use super::{Branch, Call, Kind, Op, Program, Routine, callees, flags};
use crate::collections::{IndexSet, RuleId, StateId, TokenSet, graph};
use crate::grammar::{Grammar, Rule};
use crate::rewrite::{Rewritten, Role};
use std::cmp::Reverse;

/// The most rules, one at the start of the other, that become one call.
const DEEPEST: usize = 40;
/// The most steps that are compared.
const LONGEST: usize = 200;

impl Program {
    #[must_use]
    pub(crate) fn tidied(&self, grammar: &Grammar, rewritten: &Rewritten) -> Self {
        let mut tidy = self.clone();
        for (id, routine) in self.parsed() {
            let is_function = |state: &StateId| {
                *state != id
                    && grammar.rules.get(state.0).is_some_and(Rule::is_written)
                    && self.is_parsed[*state]
            };
            let absorbed = rewritten.states[routine.origin].absorbed.iter().copied();
            let mut rules: Vec<_> = absorbed.filter(is_function).collect();
            rules.sort_unstable();
            rules.dedup();
            let own = &mut tidy.routines[id];
            if !rules.is_empty() && !routine.is_derived() && routine.probes().next().is_none() {
                self.restore_calls(own, &rules);
            }
            own.branches.iter_mut().for_each(|branch| self.pass_forwarders(&mut branch.ops));
        }
        tidy.leave_large_automaton_to_walker(grammar);
        let entries = rewritten.entries.iter().map(|entry| entry.0);
        tidy.is_parsed = flags(&tidy.routines, graph::postorder(&callees(&tidy.routines), entries));
        for members in &mut tidy.tail_cycles.members {
            members.retain(|&member| tidy.is_parsed[StateId(member)]);
        }
        tidy
    }

    fn restore_calls(&self, routine: &mut Routine, rules: &[StateId]) {
        let (branches, default) = (std::mem::take(&mut routine.branches), routine.default.take());
        let mut restored = Vec::new();
        for (index, mut branch) in branches.into_iter().enumerate() {
            let start = branch.ops.iter().take_while(|op| op.builds() || **op == Op::Place).count();
            let ops = self.flattened(&branch.ops);
            let lengths = rules.iter().filter(|_| Some(index) != default);
            let lengths = lengths.filter_map(|&rule| {
                Some((self.spelt_out(rule, &branch.first, &ops[start..])?, rule))
            });
            // Of rules that are spelt alike, the outermost has the most markers.
            if let Some((length, rule)) =
                lengths.max_by_key(|&(length, rule)| (length, Reverse(rule)))
            {
                branch.ops =
                    [&ops[..start], &[Op::Call(rule, Call::Plain)], &ops[start + length..]]
                        .concat();
                if let Some(&twin) =
                    restored.iter().find(|&&at: &&usize| routine.branches[at].ops == branch.ops)
                {
                    routine.branches[twin].first.add(&branch.first);
                    continue;
                }
                restored.push(routine.branches.len());
            }
            if Some(index) == default {
                routine.default = Some(routine.branches.len());
            }
            routine.branches.push(branch);
        }
    }

    /// `ops` with the steps of each rest that makes no choice in the place of its call.
    fn flattened<'o>(&'o self, ops: impl IntoIterator<Item = &'o Op>) -> Vec<Op> {
        let (mut pending, mut flat): (Vec<_>, _) = (ops.into_iter().collect(), Vec::new());
        pending.reverse();
        while let Some(op) = pending.pop() {
            if let Op::Call(callee, Call::Plain) = *op
                && let Routine { role: Role::Rest { .. }, kind: Kind::Factored, branches, .. } =
                    &self.routines[callee]
                && let [only] = &branches[..]
                && !self.is_in_tail_cycle(callee)
                && flat.len() + pending.len() < LONGEST
            {
                pending.extend(only.ops.iter().rev());
            } else {
                flat.push(op.clone());
            }
        }
        flat
    }

    /// How many of `ops` are just what a call of `rule` would take before one of the tokens `first`.
    fn spelt_out(&self, rule: StateId, first: &TokenSet, ops: &[Op]) -> Option<usize> {
        let token = first.iter().next()?;
        let (mut chosen, mut callee) = (Vec::<&Branch>::new(), rule);
        while chosen.len() < DEEPEST {
            let routine = Some(&self.routines[callee])
                .filter(|it| !it.is_derived() && it.probes().next().is_none())?;
            let own = routine.branches.iter().find(|it| it.first.contains(token))?;
            chosen.push(own);
            // A dead end has lost the steps that would come after the call.
            let lead = own.ops.first().filter(|&op| *op != Op::Fail)?;
            if ops.first().is_some_and(|op| self.are_alike(op, lead)) {
                let rests = chosen.iter().rev().flat_map(|it| &it.ops[1..]);
                let (rests, own) = (self.flattened(rests), &ops[1..]);
                let is_same = rests.len() <= own.len()
                    && chosen.iter().all(|it| first.without(&it.first).is_empty())
                    && !ops[..=rests.len()].iter().any(|op| matches!(op, Op::Call(_, Call::Loop)))
                    && own.iter().zip(&rests).all(|(a, b)| self.are_alike(a, b));
                return is_same.then_some(rests.len() + 1);
            }
            let Op::Call(next, Call::Plain | Call::Loop) = *lead else { return None };
            callee = next;
        }
        None
    }

    /// Whether two steps do the same. Each rule that is factored has rests of its own.
    fn are_alike(&self, a: &Op, b: &Op) -> bool {
        let (mut pending, mut assumed) = (vec![(a, b)], IndexSet::default());
        while let Some((a, b)) = pending.pop() {
            let (&Op::Call(own, own_call), &Op::Call(other, other_call)) = (a, b) else {
                if a == b {
                    continue;
                }
                return false;
            };
            if (own_call == Call::Nested) != (other_call == Call::Nested) {
                return false;
            }
            if own == other || !assumed.insert((own, other)) {
                continue;
            }
            let (own, other) = (&self.routines[own], &self.routines[other]);
            let is_rest =
                |it: &Routine| matches!(it.role, Role::Rest { .. }) && it.probes().next().is_none();
            let pairs = || own.branches.iter().zip(&other.branches);
            if !(is_rest(own) && is_rest(other))
                || (own.default, own.branches.len()) != (other.default, other.branches.len())
                || pairs().any(|(a, b)| a.first != b.first || a.ops.len() != b.ops.len())
            {
                return false;
            }
            pending.extend(pairs().flat_map(|(a, b)| a.ops.iter().zip(&b.ops)));
        }
        true
    }

    /// Leaves out the tails that only finish a production and go round their cycle.
    fn pass_forwarders(&self, ops: &mut Vec<Op>) {
        let mut at = 0;
        while let Some(op) = ops.get(at) {
            if let Op::Call(callee, call @ (Call::Plain | Call::Loop)) = *op
                && let Routine { role: Role::Tail, branches, .. } = &self.routines[callee]
                && let [only] = &branches[..]
                && let [markers @ .., Op::Call(next, Call::Loop)] = &only.ops[..]
                && markers.iter().all(|op| matches!(op, Op::Reduce(_)))
            {
                ops.splice(at..=at, markers.iter().cloned().chain([Op::Call(*next, call)]));
            } else {
                at += 1;
            }
        }
    }

    /// The loop of a left-recursive rule, if each branch of `state` finishes one rule and then calls it.
    pub(crate) fn shared_ending(
        &self,
        grammar: &Grammar,
        state: StateId,
    ) -> Option<(StateId, RuleId)> {
        let routine = &self.routines[state];
        let mut endings = routine.branches.iter().map(|branch| match branch.ops[..] {
            [.., Op::Reduce(last), Op::Call(tail, Call::Plain)] => {
                Some((tail, grammar.productions[last].rule))
            }
            _ => None,
        });
        let first = endings.next()??;
        // What may come next is worked out from the rest of each branch.
        (self.outlooks.is_none()
            && routine.branches.len() > 1
            && !routine.goes_by_answer()
            && self.routines[first.0].role == Role::Tail
            && endings.all(|ending| ending == Some(first)))
        .then_some(first)
    }
}
