//! The ways by which panic mode leaves the routines of the automaton.
//!
//! It takes a routine's shortest branch whatever the token. The way out after a join depends on its
//! answer, and another answer may lead round a loop for ever. So each call on a shortest way names
//! the answer that it needs, and gets a copy of the join if that join's own way gives another.

use super::{Op, Program, Routine};
use crate::collections::graph::{self, Clause};
use crate::collections::{IdVec, IndexMap, IndexSet, StateId};
use crate::rewrite::Rewritten;
use std::borrow::Cow;

/// To leave a routine with this answer, which is 0 outside a join. One that goes by an answer itself
/// also has the branch that it is entered at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    routine: StateId,
    branch: Option<usize>,
    answer: usize,
}

struct Ways {
    goals: IndexSet<Goal>,
    /// For each goal that can be reached: its length, its branch, and the goal of each call there.
    best: Vec<Option<(usize, usize, Vec<usize>)>>,
}

impl Ways {
    fn new(routines: &IdVec<StateId, Routine>, rewritten: &Rewritten) -> Self {
        let answers =
            |id: StateId| routines[id].join.map_or(1, |it| rewritten.join(it).answers.len());
        let (mut goals, mut clauses, mut branches) = (IndexSet::default(), Vec::new(), Vec::new());
        for (id, routine) in routines.entries() {
            for (index, branch) in routine.branches.iter().enumerate().filter(|it| !it.1.fails()) {
                let calls: Vec<_> = branch.calls().map(|call| call.0).collect();
                let select = calls.last().filter(|&&it| routines[it].goes_by_answer());
                let cost =
                    branch.ops.iter().filter(|op| matches!(op, Op::Token(_) | Op::Take(_))).count();
                let own = match branch.ops.last() {
                    Some(&Op::Answer(_, answer)) => answer..answer + 1,
                    _ => 0..answers(id),
                };
                let given = 0..select.map_or(1, |&it| routines[it].branches.len());
                for (answer, given) in own.flat_map(|own| given.clone().map(move |it| (own, it))) {
                    let mut goal = |routine, branch, answer| {
                        goals.insert_full(Goal { routine, branch, answer }).0
                    };
                    let head = goal(id, routine.goes_by_answer().then_some(index), answer);
                    let part = |&callee: &StateId| match &routines[callee] {
                        own if own.starts_join() => goal(callee, None, given),
                        own if own.goes_by_answer() => goal(callee, Some(given), answer),
                        own => goal(callee, None, if own.join.is_some() { answer } else { 0 }),
                    };
                    clauses.push(Clause { head, cost, parts: calls.iter().map(part).collect() });
                    branches.push(index);
                }
            }
        }
        let way = |(length, clause): (usize, usize)| {
            (length, branches[clause], clauses[clause].parts.clone())
        };
        let best =
            graph::cheapest(goals.len(), &clauses).into_iter().map(|it| it.map(way)).collect();
        Self { goals, best }
    }

    /// The index of the goal that each routine has unless a caller needs another.
    fn usual(&self) -> IndexMap<(StateId, Option<usize>), usize> {
        let mut usual = IndexMap::default();
        for (index, goal) in self.goals.iter().enumerate() {
            let Some((length, ..)) = &self.best[index] else { continue };
            let known = usual.entry((goal.routine, goal.branch)).or_insert(index);
            if self.best[*known].as_ref().is_some_and(|known| known.0 > *length) {
                *known = index;
            }
        }
        usual
    }
}

/// Sets the shortest branch of each routine that `is_stale`.
pub(super) fn choose_shortest(
    routines: &mut IdVec<StateId, Routine>,
    rewritten: &Rewritten,
    is_stale: impl Fn(&Routine) -> bool,
) {
    let ways = Ways::new(routines, rewritten);
    for ((id, _), goal) in ways.usual() {
        if let Some((_, branch, _)) = ways.best[goal].as_ref().filter(|_| is_stale(&routines[id])) {
            routines[id].shortest = *branch;
        }
    }
}

impl Program {
    /// The same program with the copies that panic mode needs, which only the tables hold.
    #[must_use]
    pub fn with_escapes(&self, rewritten: &Rewritten) -> Cow<'_, Self> {
        if self.routines.iter().all(|routine| routine.join.is_none()) {
            return Cow::Borrowed(self);
        }
        let mut program = self.clone();
        let ways = Ways::new(&self.routines, rewritten);
        let mut versions: IndexMap<usize, StateId> =
            ways.usual().into_iter().map(|((id, _), goal)| (goal, id)).collect();
        for next in 0.. {
            let Some((&goal, &id)) = versions.get_index(next) else { break };
            let Some((_, branch, parts)) = &ways.best[goal] else { continue };
            if !program.routines[id].is_derived() {
                continue;
            }
            let mut version = |&part: &usize| {
                *versions.entry(part).or_insert_with(|| {
                    let original = ways.goals[part].routine;
                    program.is_parsed.push(false);
                    program.outlooks.iter_mut().for_each(|outlooks| outlooks.copy(original));
                    program.routines.push(self.routines[original].clone())
                })
            };
            let callees: Vec<_> = parts.iter().map(&mut version).collect();
            program.routines[id].shortest = *branch;
            program.routines[id].branches[*branch].redirect(callees);
        }
        Cow::Owned(program)
    }
}
