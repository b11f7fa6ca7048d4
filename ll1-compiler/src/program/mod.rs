//! The checked grammar as a program: what both the emitted functions and the tables carry out.
//!
//! A call is *ending* if only markers follow it. States that reach each other by ending calls form a
//! *tail cycle*, which runs as a loop. Every other recursion passes a call that counts as nesting.

mod dead_ends;
mod useless;

use crate::collections::graph::{self, Components};
use crate::collections::{IdVec, JoinId, ProductionId, RuleId, StateId, TokenId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Helper, Production};
use crate::rewrite::{DETOUR, Lookahead, Rewritten, Role, State, Sym};

/// An alternative with more first tokens than this is not spelled out where it can be the default.
const SPELLED_OUT: usize = 6;
const MAX_COPIED_STEPS: usize = 150_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Token(TokenId),
    Take(TokenId),
    Place,
    Reduce(ProductionId),
    /// Sets the last operand aside, so that a late marker can come to those beneath it.
    Lift,
    /// Brings back the operand that was lifted last.
    Lower,
    /// Ends a join.
    Answer(JoinId, usize),
    /// Starts the branch for an answer.
    Given(JoinId, usize),
    Call(StateId, Call),
    Forbid(TokenSet),
    /// The whole of a branch that could never be finished.
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Plain,
    Nested,
    /// An ending call within a tail cycle.
    Loop,
}

#[derive(Clone)]
pub struct Branch {
    pub first: TokenSet,
    pub ops: Vec<Op>,
}

#[derive(Clone)]
pub struct Routine {
    /// The state of the rewritten grammar that it is, or is a copy of.
    pub origin: StateId,
    /// None, if the state is unreachable.
    pub branches: Vec<Branch>,
    /// The branch for all tokens that start no other.
    pub default: Option<usize>,
    pub is_nullable: bool,
    pub shortest: usize,
    pub rule: RuleId,
    pub role: Role,
    /// As for a [`State`].
    pub join: Option<JoinId>,
    pub starts_join: bool,
    pub goes_by_answer: bool,
}

pub struct Program {
    pub routines: IdVec<StateId, Routine>,
    pub tail_cycles: Components,
    /// Whether attributes settle any conflict.
    has_contests: bool,
    may_have_dead_ends: bool,
}

impl Op {
    /// Whether it only works on the operands that are there.
    fn builds(&self) -> bool {
        matches!(self, Self::Reduce(_) | Self::Lift | Self::Lower)
    }
}

impl Branch {
    pub fn fails(&self) -> bool {
        self.ops == [Op::Fail]
    }

    pub fn calls(&self) -> impl Iterator<Item = (StateId, Call)> {
        self.ops.iter().filter_map(|op| {
            if let Op::Call(callee, call) = op { Some((*callee, *call)) } else { None }
        })
    }
}

impl Routine {
    pub fn calls(&self) -> impl Iterator<Item = (StateId, Call)> {
        self.branches.iter().flat_map(Branch::calls)
    }

    /// Those of `tokens` for which the branch at `index` is taken.
    fn selecting(&self, index: usize, tokens: &TokenSet) -> TokenSet {
        if self.goes_by_answer {
            return tokens.clone();
        }
        if self.default != Some(index) {
            return tokens.common(&self.branches[index].first);
        }
        let others = self.branches.iter().enumerate().filter(|&(other, _)| other != index);
        others.fold(tokens.clone(), |tokens, (_, branch)| tokens.without(&branch.first))
    }
}

impl Program {
    pub fn new(grammar: &Grammar, rewritten: &Rewritten, lookahead: &Lookahead) -> Self {
        let shortest = &lookahead.shortest;
        let routine = |(id, state): (StateId, &State)| {
            let aheads: Vec<_> =
                state.alternatives.iter().map(|alt| lookahead.of(rewritten, alt)).collect();
            let goes_by_answer = state.goes_by_answer();
            let nullable = aheads.iter().position(|ahead| ahead.is_nullable && !goes_by_answer);
            let widest = (0..aheads.len())
                .max_by_key(|&index| aheads[index].first.len())
                .filter(|&index| aheads.len() == 1 || aheads[index].first.len() > SPELLED_OUT);
            let branches = state
                .alternatives
                .iter()
                .zip(aheads)
                .map(|(alt, ahead)| Branch { first: ahead.first, ops: ops(rewritten, alt) })
                .collect();
            Routine {
                origin: id,
                branches,
                default: nullable.or(widest).filter(|_| !goes_by_answer),
                is_nullable: nullable.is_some(),
                shortest: nullable.filter(|_| state.join.is_none()).unwrap_or(shortest[id].1),
                rule: state.rule,
                role: state.role,
                join: state.join,
                starts_join: state.starts_join,
                goes_by_answer,
            }
        };
        let mut routines: IdVec<StateId, Routine> =
            rewritten.states.entries().map(routine).collect();
        for (rule, _) in grammar
            .rules
            .entries()
            .filter(|(_, rule)| rule.helper() == Some(Helper::PossiblyEmptyList))
        {
            start_list_empty(grammar, &mut routines, rule);
        }
        let contested = rewritten.contested();
        let has_contests = !contested.is_empty();
        let may_have_dead_ends = has_contests
            && dead_ends::cut_off(&mut routines, &rewritten.entries, &contested).is_none();
        let mut is_reachable = vec![false; routines.len()];
        for state in
            graph::postorder(&callees(&routines), rewritten.entries.iter().map(|entry| entry.0))
        {
            is_reachable[state] = true;
        }
        routines
            .iter_mut()
            .zip(is_reachable)
            .filter(|(_, is_reachable)| !is_reachable)
            .for_each(|(routine, _)| routine.branches.clear());

        let tail_cycles = find_tail_cycles(&mut routines);
        let mut program = Self { routines, tail_cycles, has_contests, may_have_dead_ends };
        program.count_nesting(rewritten, lookahead);
        program.align_operator_states();
        program
    }

    pub fn is_in_tail_cycle(&self, state: StateId) -> bool {
        self.tail_cycles.is_cyclic[self.tail_cycles.of[state.0]]
    }

    pub fn reachable(&self) -> impl Iterator<Item = (StateId, &Routine)> {
        self.routines.entries().filter(|(_, routine)| !routine.branches.is_empty())
    }

    pub fn diagnostics(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let unmatched = if self.has_contests { self.unmatched(grammar) } else { Vec::new() };
        let gave_up = self.may_have_dead_ends.then(|| {
            let message = format!(
                "the search for alternatives that can never be finished gave up: it takes up to {} cases, and not all joined rules",
                dead_ends::MAX_CONTEXTS
            );
            Diagnostic::warning(grammar.rules[grammar.entries[0]].place, message)
                .note("an error may expect a token that `#[greedy]` leaves no way to finish")
        });
        let warnings =
            unmatched.into_iter().map(|production| useless::warning(grammar, production));
        warnings.chain(gave_up).chain(self.check_size(grammar)).collect()
    }

    /// A tail cycle's loop is written out once for each state at which it is entered.
    fn check_size(&self, grammar: &Grammar) -> Option<Diagnostic> {
        let mut is_entrance = vec![false; self.routines.len()];
        for (callee, call) in self.routines.iter().flat_map(Routine::calls) {
            is_entrance[callee.0] |= call != Call::Loop;
        }
        let mut copied = 0;
        let members = self.tail_cycles.cycles().find(|members| {
            let branches =
                members.iter().flat_map(|&member| &self.routines[StateId(member)].branches);
            let entrances = members.iter().filter(|&&member| is_entrance[member]).count();
            copied += entrances.saturating_sub(1)
                * branches.map(|branch| branch.ops.len()).sum::<usize>();
            copied > MAX_COPIED_STEPS
        })?;
        let rule = &grammar.rules[grammar.owner(self.routines[StateId(members[0])].rule)];
        let message =
            format!("the cycle of rules through `{}` makes the parser too large", rule.name);
        Some(
            Diagnostic::error(rule.place, message)
                .help("use fewer of its rules from outside it, or make it a repeat"),
        )
    }

    /// One function serves all `Operators` states of a rule, so they must count nesting alike.
    fn align_operator_states(&mut self) {
        let is_operators = |routine: &Routine| matches!(routine.role, Role::Operators { .. });
        let calls =
            self.routines.iter().filter(|routine| is_operators(routine)).flat_map(Routine::calls);
        let nested: Vec<_> =
            calls.filter(|&(_, call)| call == Call::Nested).map(|(level, _)| level).collect();
        self.routines
            .iter_mut()
            .filter(|routine| is_operators(routine))
            .for_each(|routine| mark(routine, |level| nested.contains(&level)));
    }

    /// Recursion with text both before and after it is what a reader counts as a level: `( … )`.
    fn count_enclosed(&mut self, id: StateId, recursions: &Components, lookahead: &Lookahead) {
        for index in 0..self.routines[id].branches.len() {
            let (routine, ops) = (&self.routines[id], &self.routines[id].branches[index].ops);
            let needs_text = |op: &Op| match op {
                Op::Call(callee, _) => match &self.routines[*callee] {
                    own if own.join.is_some() || own.goes_by_answer => {
                        !lookahead.shortest[own.origin].0.is_multiple_of(DETOUR)
                    }
                    own => !own.is_nullable,
                },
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
    fn count_nesting(&mut self, rewritten: &Rewritten, lookahead: &Lookahead) {
        let recursions = Components::new(&callees(&self.routines));
        let origins = self.routines.map(|routine| routine.origin);
        for id in self.routines.ids() {
            self.count_enclosed(id, &recursions, lookahead);
            // A right operand is one level, whichever way the search below would cut its cycles.
            let own = |state: StateId| &rewritten.states[origins[state]];
            mark(&mut self.routines[id], |callee| {
                own(callee).rule == own(id).rule
                    && matches!(
                        (rewritten.states[rewritten.root(origins[id])].role, own(callee).role),
                        (Role::Operand | Role::Level, Role::Operand | Role::Operators { .. })
                    )
            });
        }
        // A join that no text must follow is in a list by right recursion, which may be of any length.
        let is_join = self.routines.map(|routine| routine.starts_join);
        let is_exempt = self.routines.map(|routine| routine.starts_join || routine.goes_by_answer);
        let mut successors = vec![Vec::new(); self.tail_cycles.members.len()];
        for (id, routine) in self.routines.entries() {
            let plain =
                routine.calls().filter(|&(callee, call)| call == Call::Plain && !is_join[callee]);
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
                    !is_finished[self.tail_cycles.of[callee.0]] && !is_exempt[callee]
                });
            }
            is_finished[tail_cycle] = true;
        }
    }
}

fn ops(rewritten: &Rewritten, alt: &[Sym]) -> Vec<Op> {
    let mut ops = Vec::new();
    for &sym in alt {
        let op = match sym {
            Sym::Token(token) => Op::Token(token),
            Sym::Take(token) => Op::Take(token),
            Sym::Place => Op::Place,
            Sym::Reduce(production) => Op::Reduce(production),
            Sym::Beneath(production, above) => {
                for _ in 0..above {
                    if ops.pop_if(|last| *last == Op::Lower).is_none() {
                        ops.push(Op::Lift);
                    }
                }
                ops.push(Op::Reduce(production));
                ops.extend(std::iter::repeat_n(Op::Lower, above.into()));
                continue;
            }
            Sym::Call(callee) => Op::Call(callee, Call::Plain),
            Sym::Answer(join, index) => Op::Answer(join, index.into()),
            Sym::Given(join, index) => Op::Given(join, index.into()),
            Sym::Forbid(set) => Op::Forbid(rewritten.set(set).clone()),
            Sym::Yield(_) | Sym::Shield(_) | Sym::Except(_) => continue,
        };
        ops.push(op);
    }
    // The table's one step looks at the token before it runs its markers, and so must the descent.
    let is_marker = |op: &Op| op.builds() || matches!(op, Op::Place | Op::Forbid(_));
    for markers in ops.split_mut(|op| !is_marker(op)) {
        markers.sort_by_key(|op| !matches!(op, Op::Forbid(_)));
    }
    ops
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
        }];
        routines[rule.into()] = Routine { branches, default: Some(0), shortest: 0, ..*routine };
    }
}

fn callees(routines: &[Routine]) -> Vec<Vec<usize>> {
    routines.iter().map(|routine| routine.calls().map(|(callee, _)| callee.0).collect()).collect()
}

fn ending_call(ops: &mut [Op]) -> Option<(StateId, &mut Call)> {
    match ops.iter_mut().rfind(|op| !op.builds())? {
        Op::Call(callee, call) => Some((*callee, call)),
        _ => None,
    }
}

fn find_tail_cycles(routines: &mut [Routine]) -> Components {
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
