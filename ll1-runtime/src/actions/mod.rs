//! Runs a grammar's actions from the tables.

mod evaluation;
mod operands;
mod unbroken;

use crate::ast::{Allocator, ArenaVec};
use crate::descent::add;
use crate::error::Refusal;
use crate::text::Span;
use alloc::vec::Vec;
pub(crate) use evaluation::Evaluation;
use ll1_tables::{ProductionIndex, RuleIndex, StackIndex};
pub use operands::{Operand, Operands};
pub use unbroken::Unbroken;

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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        add(&mut self.stack, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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

/// The value comes first, since it may be made of others from the same stack.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(value: T, values: &mut Values<T>) {
    values.push(value);
}

/// Adds `item` to the last of the `lists`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn append<T>(item: T, lists: &mut Values<Vec<T>>) {
    if let Some(list) = lists.stack.last_mut() {
        add(list, item);
    }
}

/// The same for lists in an arena.
#[inline]
pub fn append_in<T, A: Allocator>(item: T, lists: &mut Values<ArenaVec<T, A>>) {
    if let Some(list) = lists.stack.last_mut() {
        list.push(item);
    }
}
