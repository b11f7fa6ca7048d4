//! Runs the actions of sound input, up to the first that refuses. No operand is broken until then.
//!
//! It makes the same calls of the evaluator as [`Evaluation`](super::Evaluation) does. So a replay can
//! take over from it at any step, by leaving out as many calls as were made.

use super::operands::{Operand, discards};
use super::{Evaluator, Operands, Rearrangement};
use crate::descent::{Refused, add};
use crate::error::Refusal;
use crate::recovery::{Leaf, Reader};
use crate::table::Listener;
use crate::text::{Span, between};
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use ll1_tables::{ProductionIndex, RuleIndex, Shape, StackIndex, Tables};

pub struct Unbroken<'u, E: ?Sized> {
    tables: &'u Tables,
    evaluator: &'u mut E,
    calls: usize,
    pub(crate) refused: Option<Box<Refused>>,
    held: VecDeque<Operand>,
    operands: Vec<Operand>,
    /// Those that are set aside, each with the `previous_end` that was.
    lifted: Vec<(Operand, usize)>,
    /// The end of the text before the first operand.
    origin: usize,
    previous_end: usize,
    /// The position of the token that was placed last.
    previous_at: usize,
}

impl<'u, E: Evaluator + ?Sized> Unbroken<'u, E> {
    pub(crate) fn new(tables: &'u Tables, evaluator: &'u mut E, origin: usize) -> Self {
        let (held, operands, lifted) = Default::default();
        Self {
            tables,
            evaluator,
            calls: 0,
            refused: None,
            held,
            operands,
            lifted,
            origin,
            previous_end: origin,
            previous_at: 0,
        }
    }

    /// Starts in the middle of a parse.
    pub(crate) fn receive(&mut self, operands: &[Operand], held: &[Operand], placed_end: usize) {
        self.operands.extend(operands);
        self.held.extend(held);
        self.previous_end = placed_end;
    }

    pub(crate) fn into_resumed(self) -> Resumed<'u, E> {
        Resumed { evaluator: self.evaluator, done: self.calls, refused: self.refused }
    }

    fn rearrange(&mut self, stack: StackIndex, change: Rearrangement) {
        if !stack.is_none() && self.refused.is_none() {
            self.calls += 1;
            self.evaluator.rearrange(stack, change);
        }
    }

    #[cold]
    fn refuse(&mut self, refused: Refused) -> bool {
        self.refused = Some(Box::new(refused));
        false
    }

    #[inline(never)]
    fn drop_unread(&mut self, number: ProductionIndex, first: usize) {
        let reads = &self.tables.reads[self.tables.productions[number].reads];
        for (stack, change) in discards(&self.operands[first..], |at| reads[at]) {
            self.calls += 1;
            self.evaluator.rearrange(stack, change);
        }
    }

    #[inline]
    fn waiting(&self) -> Option<&Operand> {
        self.lifted.last().map(|(operand, _)| operand).or(self.held.front())
    }

    #[inline]
    fn next_start(&self, unread: usize) -> usize {
        self.waiting().map_or(unread, |next| next.span.start)
    }
}

impl<E: Evaluator + ?Sized> Listener for Unbroken<'_, E> {
    fn place(&mut self) {
        if let Some(token) = self.held.pop_front() {
            (self.previous_end, self.previous_at) = (token.span.end, token.at);
            self.operands.push(Operand { stack: StackIndex::NONE, ..token });
        }
    }

    fn reduce(&mut self, number: ProductionIndex) {
        // The walker goes on to the next token.
        if self.refused.is_none() {
            self.finish(number, self.tables.shape(number), self.previous_end);
        }
    }

    fn lift(&mut self) {
        let Some(operand) = self.operands.pop() else { return };
        self.rearrange(operand.stack, Rearrangement::Lift);
        self.lifted.push((operand, self.previous_end));
        self.previous_end = self.operands.last().map_or(self.origin, |last| last.span.end);
    }

    fn lower(&mut self) {
        let Some((operand, previous_end)) = self.lifted.pop() else { return };
        self.rearrange(operand.stack, Rearrangement::Lower);
        self.operands.push(operand);
        self.previous_end = previous_end;
    }
}

impl<E: Evaluator + ?Sized> Reader for Unbroken<'_, E> {
    fn read(&mut self, Leaf { span, at, .. }: Leaf) {
        self.held.push_back(Operand { span, at, stack: StackIndex::NONE });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&mut self, number: ProductionIndex, shape: Shape, next: usize) -> bool {
        let first = self.operands.len() - shape.arity();
        if shape.drops() {
            self.drop_unread(number, first);
        }
        let operands = &self.operands[first..];
        let (start, position) = if shape.arity() == 0 {
            (self.next_start(next), self.waiting().map_or(self.previous_at + 1, |it| it.at))
        } else {
            (operands[0].span.start, operands[0].at)
        };
        if shape.evaluates() {
            let (whole, next) = (between(start, self.previous_end), self.next_start(next));
            self.calls += 1;
            if let Err(why) =
                self.evaluator.reduce(number, &Operands { places: operands, whole, position, next })
            {
                return self.refuse(Refused { production: number, whole, why });
            }
        }
        let (end, stack) = (self.previous_end, shape.stack());
        if shape.arity() == 0 {
            add(&mut self.operands, Operand { span: Span { start, end }, at: position, stack });
        } else {
            let own = &mut self.operands[first];
            (own.span.end, own.stack) = (end, stack);
            self.operands.truncate(first + 1);
        }
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, Leaf { span, at, .. }: Leaf) {
        (self.previous_end, self.previous_at) = (span.end, at);
        add(&mut self.operands, Operand { span, at, stack: StackIndex::NONE });
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.refused.is_some()
    }
}

/// An evaluator for a replay from the start, whose first calls have been made.
pub(crate) struct Resumed<'r, E: ?Sized> {
    evaluator: &'r mut E,
    done: usize,
    /// What the last of those gave.
    refused: Option<Box<Refused>>,
}

impl<E: Evaluator + ?Sized> Evaluator for Resumed<'_, E> {
    fn reduce(&mut self, number: ProductionIndex, operands: &Operands<'_>) -> Result<(), Refusal> {
        let Some(left) = self.done.checked_sub(1) else {
            return self.evaluator.reduce(number, operands);
        };
        self.done = left;
        self.refused.take_if(|_| left == 0).map_or(Ok(()), |refused| Err(refused.why))
    }

    fn fall_back(&mut self, rule: RuleIndex, span: Span) -> Result<(), Refusal> {
        self.evaluator.fall_back(rule, span)
    }

    fn rearrange(&mut self, stack: StackIndex, change: Rearrangement) {
        match self.done.checked_sub(1) {
            Some(left) => self.done = left,
            None => self.evaluator.rearrange(stack, change),
        }
    }
}
