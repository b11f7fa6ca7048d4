//! Runs a grammar's actions from the tables.

mod evaluation;

use crate::error::Refusal;
use crate::text::{Span, between};
use alloc::vec::Vec;
pub use evaluation::Given;
use evaluation::Operand;
pub(crate) use evaluation::{Actions, Evaluation};
use ll1_tables::{ProductionIndex, RuleIndex, StackIndex};

/// A grammar's actions, over one stack of values for each type.
pub trait Evaluator {
    /// Pops the operands that `production` reads, and pushes its value.
    fn reduce(
        &mut self,
        production: ProductionIndex,
        operands: &Operands<'_>,
    ) -> Result<(), Refusal>;
    /// Pushes the value of a broken `rule`.
    fn fall_back(&mut self, rule: RuleIndex, span: Span) -> Result<(), Refusal>;
    fn rearrange(&mut self, stack: StackIndex, change: Rearrangement);
}

#[derive(Clone, Copy)]
pub enum Rearrangement {
    /// Drops the value that has this many others over it.
    Discard(usize),
    /// Sets the top value aside.
    Lift,
    /// Brings back the value that was lifted last.
    Lower,
}

/// The pending values of one type.
pub struct Values<T> {
    stack: Vec<T>,
    lifted: Vec<T>,
}

impl<T> Default for Values<T> {
    fn default() -> Self {
        Self { stack: Vec::new(), lifted: Vec::new() }
    }
}

impl<T> Values<T> {
    #[inline]
    pub fn push(&mut self, value: T) {
        self.stack.push(value);
    }

    #[inline]
    pub fn pop(&mut self) -> T {
        self.stack.pop().expect("every intact operand has its value")
    }

    /// The entry rule's value.
    #[must_use]
    pub fn into_last(mut self) -> Option<T> {
        self.stack.pop()
    }

    pub fn rearrange(&mut self, change: Rearrangement) {
        let (from, to) = match change {
            Rearrangement::Discard(above) => {
                return drop(self.stack.remove(self.stack.len() - 1 - above));
            }
            Rearrangement::Lift => (&mut self.stack, &mut self.lifted),
            Rearrangement::Lower => (&mut self.lifted, &mut self.stack),
        };
        if let Some(value) = from.pop() {
            to.push(value);
        }
    }
}

/// The places of a production's operands.
pub struct Operands<'o> {
    operands: &'o [Operand],
    whole: Span,
}

impl Operands<'_> {
    #[inline]
    #[must_use]
    pub fn whole(&self) -> Span {
        self.whole
    }

    #[inline]
    #[must_use]
    pub fn span(&self, operand: usize) -> Span {
        between(self.operands[operand].start, self.operands[operand].end)
    }

    #[inline]
    #[must_use]
    pub fn text<'i>(&self, operand: usize, text: &'i str) -> &'i str {
        &text[self.span(operand).range()]
    }

    #[inline]
    #[must_use]
    pub fn at(&self, operand: usize) -> usize {
        self.operands[operand].at
    }
}
