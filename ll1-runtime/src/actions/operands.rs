//! The operands that wait for their production.

use super::Rearrangement;
use crate::text::{Span, between};
use ll1_tables::StackIndex;

#[derive(Clone, Copy)]
pub struct Operand {
    /// Without text, it starts at the token after it and ends at the one before.
    pub span: Span,
    /// The position of its first token in the source; for a made-up token, the index of its error.
    pub at: usize,
    /// The stack that has its value, if any.
    pub stack: StackIndex,
}

impl Operand {
    #[must_use]
    pub fn new(span: Span, at: usize, stack: u32) -> Self {
        Self { span, at, stack: StackIndex(stack) }
    }
}

/// The places of a production's operands.
pub struct Operands<'o> {
    pub(super) places: &'o [Operand],
    pub(super) whole: Span,
    /// The position of their first token.
    pub(super) position: usize,
    /// The start of the token after them.
    pub(super) next: usize,
}

impl Operands<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn whole(&self) -> Span {
        self.whole
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn position(&self) -> usize {
        self.position
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn next_start(&self) -> usize {
        self.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn span(&self, operand: usize) -> Span {
        let Span { start, end } = self.places[operand].span;
        between(start, end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn text<'i>(&self, operand: usize, text: &'i str) -> &'i str {
        &text[self.span(operand).range()]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn at(&self, operand: usize) -> usize {
        self.places[operand].at
    }
}

/// The changes that drop the values of `operands`, but for those that `keeps` names.
pub(super) fn discards(
    operands: &[Operand],
    keeps: impl Fn(usize) -> bool + Copy,
) -> impl Iterator<Item = (StackIndex, Rearrangement)> {
    let dropped =
        (0..operands.len()).rev().filter(move |&at| !operands[at].stack.is_none() && !keeps(at));
    dropped.map(move |at| {
        let stack = operands[at].stack;
        let above = (at + 1..operands.len())
            .filter(|&later| keeps(later) && operands[later].stack == stack);
        (stack, Rearrangement::Discard(above.count()))
    })
}
