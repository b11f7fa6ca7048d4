//! The checked grammar as a program: what both the emitted functions and the tables carry out.

mod dead_ends;
mod escapes;
mod levels;
mod nesting;
mod outlook;
mod routine;
mod tidy;
mod useless;
mod walked;

use crate::collections::graph::{self, Components};
use crate::collections::{IdVec, RuleId, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Helper, Production};
use crate::rewrite::{Lookahead, Rewritten, Role};
use outlook::Outlooks;
use routine::Kind;
pub use routine::{Branch, Call, Op, Routine, Test};

#[derive(Clone)]
pub struct Program {
    pub routines: IdVec<StateId, Routine>,
    pub(crate) tail_cycles: Components,
    /// Whether the parser can come to each routine, and not just a look ahead.
    pub(crate) is_parsed: IdVec<StateId, bool>,
    pub(crate) outlooks: Option<Outlooks>,
    /// Whether attributes settle any conflict.
    has_contests: bool,
    may_have_dead_ends: bool,
}

impl Program {
    pub(crate) fn new(grammar: &Grammar, rewritten: &Rewritten, lookahead: &Lookahead) -> Self {
        let mut routines: IdVec<StateId, Routine> =
            rewritten.states.ids().map(|id| Routine::new(rewritten, lookahead, id)).collect();
        for (rule, _) in grammar
            .rules
            .entries()
            .filter(|(_, rule)| rule.helper() == Some(Helper::PossiblyEmptyList))
        {
            start_list_empty(grammar, &mut routines, rule);
        }
        let contested = rewritten.contested();
        let has_contests = !contested.is_empty();
        let roots = roots(&routines, &rewritten.entries);
        let has_cut = if has_contests {
            dead_ends::cut_off(&mut routines, &roots, rewritten, &contested)
        } else {
            Some(false)
        };
        let may_have_dead_ends = has_cut.is_none();
        let is_used = flags(&routines, in_use(&routines, &rewritten.entries));
        for id in routines.ids().filter(|&id| !is_used[id]) {
            routines[id].branches.clear();
        }
        if has_cut == Some(true) || routines.iter().any(Routine::is_derived) {
            escapes::choose_shortest(&mut routines, rewritten, |it| {
                has_cut == Some(true) || it.is_derived()
            });
        }
        let entries = rewritten.entries.iter().map(|entry| entry.0);
        let is_parsed = flags(&routines, graph::postorder(&callees(&routines), entries));

        levels::separate(grammar, &mut routines, &is_parsed);
        let outlooks = Outlooks::new(grammar, rewritten, lookahead, &routines);
        let tail_cycles = nesting::find_tail_cycles(&mut routines);
        let mut program =
            Self { routines, tail_cycles, is_parsed, outlooks, has_contests, may_have_dead_ends };
        program.count_nesting(rewritten);
        program.align_operator_states();
        program
    }

    pub(crate) fn is_in_tail_cycle(&self, state: StateId) -> bool {
        self.tail_cycles.is_cyclic[self.tail_cycles.of[state.0]]
    }

    /// The states of the tail cycle of `state`, itself among them.
    pub(crate) fn tail_cycle(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.tail_cycles.members[self.tail_cycles.of[state.0]].iter().copied().map(StateId)
    }

    /// The branches of all those.
    pub(crate) fn loop_branches(&self, state: StateId) -> Vec<&Branch> {
        let mut branches = Vec::new();
        for member in self.tail_cycle(state) {
            branches.extend(&self.routines[member].branches);
        }
        branches
    }

    /// The routines that the parser or a look ahead can come to.
    pub fn reachable(&self) -> impl Iterator<Item = (StateId, &Routine)> {
        self.routines.entries().filter(|(_, routine)| !routine.branches.is_empty())
    }

    pub(crate) fn parsed(&self) -> impl Iterator<Item = (StateId, &Routine)> {
        self.routines.entries().filter(|&(id, _)| self.is_parsed[id])
    }

    pub(crate) fn diagnostics(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let unmatched = if self.has_contests { self.unmatched(grammar) } else { Vec::new() };
        let gave_up = self.may_have_dead_ends.then(|| {
            let message = format!(
                "the search for alternatives that can never be finished gave up: it takes up to {} cases, and {} more for each state",
                dead_ends::MAX_CONTEXTS, dead_ends::CONTEXTS_EACH
            );
            Diagnostic::warning(grammar.rules[grammar.entries[0]].place, message)
                .note("an error may expect a token that attributes leave no way to finish")
        });
        let warnings =
            unmatched.into_iter().map(|production| useless::warning(grammar, production));
        warnings.chain(gave_up).collect()
    }
}

/// `x*` is rewritten as an optional `x+`, so that no marker comes before its first token. Where that
/// was not needed, it becomes the one loop that a person would write.
fn start_list_empty(grammar: &Grammar, routines: &mut IdVec<StateId, Routine>, rule: RuleId) {
    let routine = &routines[rule.into()];
    let [some, none] = &routine.branches[..] else { return };
    let ([Op::Call(list, _), pass @ Op::Reduce(_)], [empty @ Op::Reduce(_)]) =
        (&some.ops[..], &none.ops[..])
    else {
        return;
    };
    let [Branch { ops, .. }] = &routines[*list].branches[..] else { return };
    let [item, Op::Reduce(_), call @ Op::Call(tail, _)] = &ops[..] else { return };
    let is_own = grammar
        .productions_of(rule)
        .flat_map(Production::rules)
        .any(|own| StateId::from(own) == *list);
    if let [more, end] = &routines[*tail].branches[..]
        && matches!(&more.ops[..], [next, Op::Reduce(_), again] if next == item && again == call)
        && end.ops.is_empty()
        && routines[*tail].role == Role::Tail
        && is_own
    {
        let branches = vec![Branch {
            first: some.first.clone(),
            ops: vec![empty.clone(), call.clone(), pass.clone()],
            test: None,
        }];
        routines[rule.into()] = Routine { branches, default: Some(0), shortest: 0, ..*routine };
    }
}

fn callees(routines: &[Routine]) -> Vec<Vec<usize>> {
    routines.iter().map(|routine| routine.calls().map(|(callee, _)| callee.0).collect()).collect()
}

/// The routines that calls and tests lead to.
fn in_use(routines: &[Routine], entries: &[StateId]) -> Vec<usize> {
    let mut targets = callees(routines);
    for (targets, routine) in targets.iter_mut().zip(routines) {
        targets.extend(routine.probes().map(|probe| probe.0));
    }
    graph::postorder(&targets, entries.iter().map(|entry| entry.0))
}

/// The entries and the probes: all that any token may follow.
fn roots(routines: &[Routine], entries: &[StateId]) -> Vec<StateId> {
    let mut roots = entries.to_vec();
    for state in in_use(routines, entries) {
        roots.extend(routines[state].probes());
    }
    roots
}

fn flags(routines: &IdVec<StateId, Routine>, states: Vec<usize>) -> IdVec<StateId, bool> {
    let mut flags = routines.map(|_| false);
    for state in states {
        flags[StateId(state)] = true;
    }
    flags
}
