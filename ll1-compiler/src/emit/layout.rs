//! Which states get a function. The others are written out where they are used.

use super::names::{Namer, snake};
use crate::Compiled;
use crate::grammar::Rule;
use crate::ids::{IdVec, StateId};
use crate::lean::Gather;
use crate::program::{Call, Program};
use crate::rewrite::Role;
use proc_macro2::Ident;

/// The most steps in a state that is written out more than once.
const SMALL: usize = 8;
/// How deep states are written inside each other. It bounds the emitter's recursion, and rustc's.
pub(super) const DEEPEST: usize = 16;

/// rustc refuses a chain of calls that passes one generic function more than 128 times.
const MAX_CLOSURES: usize = 100;

pub(super) struct Layout {
    pub functions: IdVec<StateId, Option<Ident>>,
    pub namer: Namer,
    /// Whether nested parts are closures for the runtime to call, and not just counted in place.
    pub has_closures: bool,
}

/// The state whose function serves `state`.
pub(super) fn served_by(program: &Program, state: StateId) -> StateId {
    if let Role::Operators { all, .. } = program.routines[state].role { all } else { state }
}

impl Layout {
    pub fn new(compiled: &Compiled<'_>) -> Self {
        let Compiled { grammar, program, rewritten, .. } = compiled;
        let routines = &program.routines;
        let (mut uses, mut is_function) = (routines.map(|_| 0), routines.map(|_| false));
        for (id, routine) in program.reachable().filter(|&(id, _)| served_by(program, id) == id) {
            for (callee, call) in routine.calls().filter(|&(_, call)| call != Call::Loop) {
                let callee = served_by(program, callee);
                uses[callee] += 1;
                is_function[callee] |= is_named(compiled, callee)
                    || call == Call::Nested && program.knots.are_joined(id.0, callee.0);
            }
        }
        rewritten.entries.iter().for_each(|&entry| is_function[entry] = true);

        for members in &program.knots.members {
            let entrances: Vec<_> = members
                .iter()
                .map(|&member| StateId(member))
                .filter(|&member| uses[member] > 0 || is_function[member])
                .gather();
            for &entrance in &entrances {
                let routine = &routines[entrance];
                let size: usize = routine.branches.iter().map(|branch| branch.ops.len()).sum();
                let is_small = members.len() == 1
                    && size <= SMALL
                    && routine
                        .calls()
                        .all(|(callee, _)| callee == entrance || is_named(compiled, callee));
                is_function[entrance] |= entrances.len() > 1 || uses[entrance] > 1 && !is_small;
            }
        }
        limit_depth(compiled, &mut is_function);

        let mut namer = Namer::avoiding(["p", "min"]);
        let mut functions = routines.map(|_| None);
        // States are numbered rules first, so each rule gets its own name.
        for (id, routine) in routines.entries().filter(|&(id, _)| is_function[id]) {
            let suffix = match routine.role {
                Role::Rule if grammar.rules[routine.rule].is_written() => "",
                Role::Rule => "_part",
                Role::Operand => "_operand",
                Role::Operators { .. } => "_operators",
                Role::Level | Role::Chain => "_operator",
                Role::Tail | Role::Rest { .. } => "_rest",
            };
            functions[id] = Some(
                namer.fresh(&(snake(&grammar.rules[grammar.owner(routine.rule)].name) + suffix)),
            );
        }
        let calls = program.reachable().flat_map(|(_, routine)| routine.calls());
        let has_closures = calls.filter(|&(_, call)| call == Call::Nested).count() <= MAX_CLOSURES;
        Self { functions, namer, has_closures }
    }
}

/// Whether `state` has a function wherever it is called from outside its knot.
fn is_named(compiled: &Compiled<'_>, state: StateId) -> bool {
    compiled.grammar.rules.get(state.0).is_some_and(Rule::is_written)
        || matches!(compiled.program.routines[state].role, Role::Operand | Role::Operators { .. })
}

fn limit_depth(compiled: &Compiled<'_>, is_function: &mut IdVec<StateId, bool>) {
    let knots = &compiled.program.knots;
    let inline_callees = |members: &Vec<usize>| -> Vec<StateId> {
        let calls =
            members.iter().flat_map(|&member| compiled.program.routines[StateId(member)].calls());
        calls
            .filter(|&(callee, call)| {
                call != Call::Loop && !is_function[callee] && !is_named(compiled, callee)
            })
            .map(|(callee, _)| callee)
            .gather()
    };
    let callees: Vec<_> = knots.members.iter().map(inline_callees).gather();
    let successors: Vec<Vec<usize>> = callees
        .iter()
        .map(|callees| callees.iter().map(|callee| knots.of[callee.0]).gather())
        .gather();
    let mut heights = vec![0; callees.len()];
    for knot in crate::graph::postorder(&successors, 0..callees.len()) {
        for &callee in &callees[knot] {
            let height =
                heights[knots.of[callee.0]] + knots.members[knots.of[callee.0]].len().min(DEEPEST);
            if height > DEEPEST {
                is_function[callee] = true;
            } else {
                heights[knot] = heights[knot].max(height);
            }
        }
    }
}
