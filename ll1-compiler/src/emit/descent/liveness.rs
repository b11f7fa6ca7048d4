//! What the code to come needs of each operand, found by going backwards. Nothing else is kept.

use super::functions::served_by;
use crate::collections::{IdVec, ProductionId, StateId};
use crate::emit::needs::{needs_next, needs_span};
use crate::grammar::{Grammar, Symbol, Type};
use crate::program::{Op, Program};
use crate::rewrite::Rewritten;
use crate::tables::Compiled;
use std::collections::VecDeque;

/// What a variable holds of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Value,
    Start,
    End,
    /// The end of the token before it.
    Gap,
}

pub(crate) const PARTS: [Part; 4] = [Part::Value, Part::Start, Part::End, Part::Gap];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Live {
    parts: [bool; 4],
    /// A production that reads the value, and its position there.
    pub(super) reader: Option<(ProductionId, usize)>,
    /// What it is, if it is read or is a state's result. The answer of a join has none.
    pub(super) symbol: Option<Symbol>,
}

impl Live {
    const VALUE: Self = Self { parts: [true, false, false, false], reader: None, symbol: None };

    fn value_of(symbol: Option<Symbol>) -> Self {
        Self { parts: [symbol.is_some(), false, false, false], reader: None, symbol }
    }

    pub(super) fn has(self, part: Part) -> bool {
        self.parts[part as usize]
    }

    pub(super) fn without(mut self, part: Part) -> Self {
        self.parts[part as usize] = false;
        self
    }

    pub(super) fn add(&mut self, part: Part, is_needed: bool) {
        self.parts[part as usize] |= is_needed;
    }

    fn join(&mut self, other: Self) {
        for part in PARTS {
            self.add(part, other.has(part));
        }
        self.reader = self.reader.or(other.reader);
        self.symbol = self.symbol.or(other.symbol);
    }
}

/// The operands and the held tokens at some point.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Pending<T> {
    pub(super) operands: Vec<T>,
    pub(super) held: VecDeque<T>,
}

impl<T> Pending<T> {
    pub(super) fn all(&self) -> impl Iterator<Item = &T> {
        self.operands.iter().chain(&self.held)
    }
}

pub(crate) struct Liveness<'n> {
    grammar: &'n Grammar,
    rewritten: &'n Rewritten,
    program: &'n Program,
    /// What each state needs of what it is given.
    inputs: IdVec<StateId, Option<Pending<Live>>>,
}

impl<'n> Liveness<'n> {
    pub(super) fn new(&Compiled { grammar, rewritten, program, .. }: &Compiled<'n>) -> Self {
        let inputs = program.routines.map(|routine| routine.role.is_whole().then(Pending::default));
        let mut callers = program.routines.map(|_| Vec::new());
        let mut queue: VecDeque<_> = program
            .parsed()
            .map(|(id, _)| id)
            .filter(|&id| inputs[id].is_none() && served_by(program, id) == id)
            .collect();
        for &caller in &queue {
            program.routines[caller]
                .calls()
                .for_each(|(callee, _)| callers[served_by(program, callee)].push(caller));
        }
        let mut needs = Self { grammar, rewritten, program, inputs };
        while let Some(id) = queue.pop_back() {
            let (mut joined, rule) = (needs.inputs[id].clone(), program.routines[id].rule);
            let result =
                Live::value_of(grammar.rules[rule].has_value().then_some(Symbol::Rule(rule)));
            for (_, found) in program.routines[id]
                .branches
                .iter()
                .filter_map(|branch| needs.trace(&branch.ops, result))
            {
                let Pending { operands, held } = joined.get_or_insert_with(|| found.clone());
                operands
                    .iter_mut()
                    .chain(held)
                    .zip(found.all())
                    .for_each(|(need, &more)| need.join(more));
            }
            if joined != needs.inputs[id] {
                needs.inputs[id] = joined;
                callers[id].iter().for_each(|&caller| queue.push_front(caller));
            }
        }
        needs
    }

    pub(super) fn inputs(&self, state: StateId) -> Pending<Live> {
        self.inputs[served_by(self.program, state)].clone().unwrap_or_default()
    }

    /// The need for what each op makes, and for what the first is given. `None` if they never come to an end.
    pub(super) fn of(&self, ops: &[Op]) -> Option<(Vec<Live>, Pending<Live>)> {
        self.trace(ops, Live::VALUE)
    }

    fn trace(&self, ops: &[Op], result: Live) -> Option<(Vec<Live>, Pending<Live>)> {
        let (mut pending, mut made) = (
            Pending { operands: vec![result], held: VecDeque::new() },
            vec![Live::default(); ops.len()],
        );
        for (op, made) in ops.iter().zip(&mut made).rev() {
            *made = match op {
                Op::Forbid(_) => continue,
                Op::Fail | Op::Refuse => return None,
                Op::Take(_) => pending.held.pop_back()?,
                Op::Lift => pending.held.pop_front()?,
                _ => pending.operands.pop()?,
            };
            let (base, mut starts) = (pending.operands.len(), made.has(Part::Start));
            match op {
                Op::Place | Op::Lower => {
                    pending.held.push_front(*made);
                    continue;
                }
                Op::Lift => {
                    pending.operands.push(*made);
                    continue;
                }
                Op::Answer(join, index) => {
                    let join = self.rewritten.join(*join);
                    let rule = join.answers[*index].rule;
                    let own = self.grammar.rules[rule].has_value().then_some(Symbol::Rule(rule));
                    let values = join.returned(*index).iter().copied().chain([own]);
                    pending.operands.extend(values.map(Live::value_of));
                    continue;
                }
                Op::Given(join, index) => {
                    let join = self.rewritten.join(*join);
                    let returned = join.returned(*index);
                    // The answer brings these values; all places are still known from before the join.
                    let first = base.checked_sub(returned.len())?;
                    for (need, _) in pending.operands[first..]
                        .iter_mut()
                        .zip(returned)
                        .filter(|(_, symbol)| symbol.is_some())
                    {
                        *need = need.without(Part::Value);
                    }
                    pending.operands.resize(base + join.answers[*index].consumed, Live::default());
                    pending.operands.push(Live::VALUE);
                }
                Op::Call(callee, _) if self.program.routines[*callee].starts_join() => {
                    let given = &self.inputs[*callee].as_ref()?.operands;
                    for (need, &more) in pending.operands.iter_mut().rev().zip(given.iter().rev()) {
                        need.join(more);
                    }
                    continue;
                }
                Op::Call(callee, _) => {
                    let given = self.inputs[served_by(self.program, *callee)].as_ref()?;
                    pending.operands.extend(&given.operands);
                    pending.held.clone_from(&given.held);
                }
                Op::Reduce(id) => {
                    let production = &self.grammar.productions[*id];
                    pending.operands.resize(base + production.symbols.len(), Live::default());
                    for (position, is_spanned) in self.grammar.operands(production) {
                        let has_value =
                            *self.grammar.type_of(production.symbols[position]) != Type::UNIT;
                        // A value that is handed on is best named by whoever reads it in the end.
                        let reader = made
                            .reader
                            .filter(|_| self.grammar.passes_on(production).is_some())
                            .or(Some((*id, position)));
                        pending.operands[base + position] = Live {
                            parts: [has_value, is_spanned, is_spanned, false],
                            reader,
                            symbol: Some(production.symbols[position]),
                        };
                    }
                    starts |= needs_span(production);
                    if let Some(next) = pending.held.front_mut() {
                        next.add(Part::Gap, needs_span(production) || made.has(Part::End));
                        next.add(Part::Start, needs_next(production));
                    }
                }
                _ => continue,
            }
            if let Some(first) = pending.operands.get_mut(base).or(pending.held.front_mut()) {
                first.add(Part::Start, starts);
                first.add(Part::Gap, made.has(Part::Gap));
            }
        }
        Some((made, pending))
    }
}
