//! Which states get a function. The others are written out where they are used.

use super::headers::{DEEPEST, headers};
use crate::collections::{IdVec, IndexMap, IndexSet, StateId};
use crate::emit::names::{Namer, Names, camel, snake, word};
use crate::grammar::{Rule, Symbol};
use crate::program::{Call, Op, Program};
use crate::rewrite::Role;
use crate::tables::Compiled;
use proc_macro2::Ident;

/// The most steps in a state that is written out more than once.
const SMALL: usize = 8;

/// rustc refuses a chain of calls that passes one generic function more than 128 times.
const MAX_CLOSURES: usize = 100;

pub(crate) struct Functions {
    pub names: IdVec<StateId, Option<Ident>>,
    /// By the number of their tail cycle.
    pub loops: IndexMap<usize, SharedLoop>,
    pub(super) namer: Namer,
    /// For a state that goes on with a rule, a symbol that it comes after.
    pub(super) before: IdVec<StateId, Option<Symbol>>,
    /// Whether nested parts are closures for the runtime to call, and not just counted in place.
    pub has_closures: bool,
}

/// The function for a tail cycle that several others enter.
pub(crate) struct SharedLoop {
    pub name: Ident,
    pub headers: IndexSet<StateId>,
    /// The names of its enums.
    pub(super) next: Ident,
    pub(super) done: Ident,
}

/// The state whose function serves `state`.
pub(crate) fn served_by(program: &Program, state: StateId) -> StateId {
    if let Role::Operators { all, .. } = program.routines[state].role { all } else { state }
}

impl Functions {
    pub fn new(compiled: &Compiled<'_>, names: &Names<'_>) -> Self {
        let Compiled { grammar, program, rewritten, .. } = compiled;
        let routines = &program.routines;
        let (mut uses, mut is_function) = (routines.map(|_| 0), routines.map(|_| false));
        for (id, routine) in program.parsed().filter(|&(id, _)| served_by(program, id) == id) {
            for (callee, _) in routine.calls().filter(|&(_, call)| call != Call::Loop) {
                let callee = served_by(program, callee);
                uses[callee] += 1;
                is_function[callee] |=
                    is_named(compiled, callee) || program.tail_cycles.are_joined(id.0, callee.0);
            }
            if let Some((tail, _)) = program.shared_ending(grammar, id) {
                uses[tail] -= routine.branches.len() - 1;
            }
        }
        rewritten.entries.iter().for_each(|&entry| is_function[entry] = true);

        for members in &program.tail_cycles.members {
            let entrances: Vec<_> = members
                .iter()
                .map(|&member| StateId(member))
                .filter(|&member| uses[member] > 0 || is_function[member])
                .collect();
            for &entrance in &entrances {
                let routine = &routines[entrance];
                let size: usize = routine.branches.iter().map(|branch| branch.ops.len()).sum();
                let is_small = members.len() == 1
                    && size <= SMALL
                    && routine
                        .calls()
                        .all(|(callee, _)| callee == entrance || is_named(compiled, callee));
                is_function[entrance] |= !routine.goes_by_answer()
                    && (entrances.len() > 1 || uses[entrance] > 1 && !is_small);
            }
        }
        limit_depth(compiled, &mut is_function);

        let mut namer = Namer::avoiding(["p", "min", "part", "goes_on"]);
        let before = symbols_before(compiled);
        let mut functions = routines.map(|_| None);
        // States are numbered rules first, so each rule gets its own name.
        for (id, routine) in
            routines.entries().filter(|&(id, _)| is_function[id] && program.is_parsed[id])
        {
            let suffix = match routine.role {
                Role::Rule if grammar.rules[routine.rule].is_written() => String::new(),
                Role::Rule => format!("_{}_part", word(grammar, Symbol::Rule(routine.rule))),
                Role::Operand => "_operand".into(),
                Role::Operators { .. } | Role::SeparateOperators | Role::LeftOperand => {
                    "_operators".into()
                }
                Role::Level | Role::Chain => "_operator".into(),
                Role::Tail | Role::Rest { .. } | Role::Probe { .. } => {
                    before[id].map_or("_rest".into(), |it| format!("_after_{}", word(grammar, it)))
                }
            };
            let name = match routine.join.filter(|_| routine.starts_join()) {
                Some(join) => snake(&names.joins[&join].0.to_string()),
                None => snake(&grammar.rules[grammar.owner(routine.rule)].name) + &suffix,
            };
            functions[id] = Some(namer.fresh(&name));
        }
        let calls = program.parsed().flat_map(|(_, routine)| routine.calls());
        let has_closures = calls.filter(|&(_, call)| call == Call::Nested).count() <= MAX_CLOSURES;
        let loops = shared_loops(compiled, names, &functions, &mut namer);
        Self { names: functions, loops, namer, before, has_closures }
    }

    /// The index of the loop that the function of `state` enters, and that of its header there.
    pub fn entrance(&self, program: &Program, state: StateId) -> Option<(usize, usize)> {
        let index = self.loops.get_index_of(&program.tail_cycles.of[state.0])?;
        Some((index, self.loops[index].headers.get_index_of(&state)?))
    }
}

fn shared_loops(
    Compiled { grammar, program, .. }: &Compiled<'_>,
    names: &Names<'_>,
    functions: &IdVec<StateId, Option<Ident>>,
    namer: &mut Namer,
) -> IndexMap<usize, SharedLoop> {
    let answers = names.joins.values().map(|(name, _)| name.to_string());
    let mut types = Namer::avoiding(answers.chain(["Next".into(), "Done".into()]));
    let mut loops = IndexMap::default();
    for (number, members) in program.tail_cycles.members.iter().enumerate() {
        let mut entrances: Vec<_> = members.iter().copied().map(StateId).collect();
        entrances.retain(|&member| functions[member].is_some());
        let [first, _, ..] = entrances[..] else { continue };
        let rule = &grammar.rules[grammar.owner(program.routines[first].rule)].name;
        let mut name = |suffix: &str| types.fresh(&(camel(rule) + suffix));
        let shared = SharedLoop {
            name: namer.fresh(&(snake(rule) + "_loop")),
            headers: headers(program, &entrances),
            next: name("Next"),
            done: name("Done"),
        };
        loops.insert(number, shared);
    }
    loops
}

fn symbols_before(
    Compiled { grammar, program, .. }: &Compiled<'_>,
) -> IdVec<StateId, Option<Symbol>> {
    let mut before = program.routines.map(|_| None);
    let branches = program.parsed().flat_map(|(_, routine)| &routine.branches);
    for pair in branches.flat_map(|branch| branch.ops.windows(2)) {
        let symbol = match pair[0] {
            Op::Token(token) | Op::Take(token) => Symbol::Token(token),
            Op::Reduce(production) => Symbol::Rule(grammar.productions[production].rule),
            Op::Call(callee, _) => Symbol::Rule(program.routines[callee].rule),
            _ => continue,
        };
        if let Op::Call(callee, _) = pair[1]
            && !program.routines[callee].role.is_whole()
        {
            before[callee].get_or_insert(symbol);
        }
    }
    before
}

/// Whether `state` has a function wherever it is called from outside its tail cycle.
fn is_named(compiled: &Compiled<'_>, state: StateId) -> bool {
    compiled.grammar.rules.get(state.0).is_some_and(Rule::is_written)
        || compiled.program.routines[state].starts_join()
        || compiled.program.routines[state].is_walked()
        || matches!(
            compiled.program.routines[state].role,
            Role::Operand | Role::Operators { .. } | Role::SeparateOperators
        )
}

fn limit_depth(compiled: &Compiled<'_>, is_function: &mut IdVec<StateId, bool>) {
    let tail_cycles = &compiled.program.tail_cycles;
    let inline_callees = |members: &Vec<usize>| -> Vec<StateId> {
        let is_inline = |&(callee, call): &(StateId, Call)| {
            call != Call::Loop && !is_function[callee] && !is_named(compiled, callee)
        };
        let mut callees = Vec::new();
        for &member in members {
            callees.extend(
                compiled.program.routines[StateId(member)].calls().filter(is_inline).map(|it| it.0),
            );
        }
        callees
    };
    let callees: Vec<_> = tail_cycles.members.iter().map(inline_callees).collect();
    let successors: Vec<Vec<usize>> = callees
        .iter()
        .map(|callees| callees.iter().map(|callee| tail_cycles.of[callee.0]).collect())
        .collect();
    let mut heights = vec![0; callees.len()];
    for tail_cycle in crate::collections::graph::postorder(&successors, 0..callees.len()) {
        for &callee in &callees[tail_cycle] {
            let height = heights[tail_cycles.of[callee.0]]
                + tail_cycles.members[tail_cycles.of[callee.0]].len().min(DEEPEST);
            if height > DEEPEST && !compiled.program.routines[callee].goes_by_answer() {
                is_function[callee] = true;
            } else {
                heights[tail_cycle] = heights[tail_cycle].max(height);
            }
        }
    }
}
