//! The cursor of the *outline*: the generated descent without values, which tells a reader the same
//! steps as a replay of sound input does, several times faster.
//!
//! Each verb says whether to go on. The outline stops at an error, where the stack runs short and when
//! its reader is spent, and leaves it to the tables to find out which it was.

use crate::descent::{Input, Parser};
use crate::recovery::{Leaf, Reader};
use crate::scan::{END, Token};
use crate::table::announce;
use alloc::vec::Vec;
use ll1_tables::{Allowed, ProductionIndex, Shape};

/// The markers that are no productions.
pub const PLACE: u32 = ProductionIndex::PLACE.0;
pub const LIFT: u32 = ProductionIndex::LIFT.0;
pub const LOWER: u32 = ProductionIndex::LOWER.0;

/// The grammar's productions, as constants that make each mark code of its own.
pub trait Shapes {
    const SHAPES: &'static [u64];
}

pub type Outline<I, R, G> = Parser<I, Outlining<R>, G>;

/// How much of the input a rule must match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
}

pub struct Outlining<R> {
    reader: R,
    /// Of the join that has ended last.
    answer: u32,
    /// The markers that wait for the ends of loops.
    deferred: Vec<&'static [u32]>,
    /// The contextual tokens that may come after each open call.
    following: Vec<Allowed>,
    /// The offset after the last token.
    end: usize,
}

impl<'i, I: Input<'i>, R: Reader, G: Shapes> Outline<I, R, G> {
    #[inline]
    pub(crate) fn outline(mut input: I, mut reader: R, max_depth: u32) -> Self {
        if R::IS_LOSSLESS {
            input.start_losslessly(|skipped| reader.pass(skipped.into()));
        }
        let end = input.previous_end();
        Self::new(
            input,
            Outlining { reader, answer: 0, deferred: Vec::new(), following: Vec::new(), end },
            max_depth,
        )
    }

    /// Returns the reader and, if the input was found to start with a `rule`, the offset after that.
    #[inline]
    pub(crate) fn read(
        mut self,
        rule: impl FnOnce(&mut Self) -> bool,
        extent: Extent,
    ) -> (Option<usize>, R) {
        let matches = rule(&mut self) && (extent == Extent::Prefix || self.peek() == END);
        (matches.then_some(self.state.end), self.state.reader)
    }

    /// Consumes the lookahead if it is `token`, as an operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, token: Token) -> bool {
        let Some(leaf) = self.consume(token) else { return stop() };
        self.state.reader.shift(leaf);
        self.skip_after(leaf)
    }

    /// The same for a token that is held back, so that actions which waited for it can run first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn hold(&mut self, token: Token) -> bool {
        let Some(leaf) = self.consume(token) else { return stop() };
        self.state.reader.read(leaf);
        self.skip_after(leaf)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self, token: Token) -> Option<Leaf> {
        if self.peek() != token {
            return None;
        }
        let (at, input) = (self.input.at(), &mut self.input);
        let span = if R::IS_LOSSLESS { input.tile(token) } else { input.advance(token) }.ok()?;
        self.state.end = span.end;
        Some(Leaf { token, span, at, made_up_by: None })
    }

    /// A lossless reader hears of a token before the text after it is passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_after(&mut self, leaf: Leaf) -> bool {
        if R::IS_LOSSLESS {
            let reader = &mut self.state.reader;
            self.input.step_losslessly(leaf.span.end, |skipped| reader.pass(skipped.into()));
        }
        true
    }

    /// Finishes a production, or takes one of the other steps that [`ProductionIndex`] has names for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&mut self, marker: u32) -> bool {
        let (production, reader) = (ProductionIndex(marker), &mut self.state.reader);
        let Some(&shape) = G::SHAPES.get(marker as usize) else {
            announce(reader, production);
            return true;
        };
        reader.finish(production, Shape(shape), self.input.start())
    }

    /// Keeps `markers` for the end of a loop. No markers at all stand for its start.
    #[inline]
    pub fn defer(&mut self, markers: &'static [u32]) -> bool {
        if R::REDUCES {
            self.state.deferred.push(markers);
        }
        true
    }

    /// Runs the markers of a loop that has ended, from its last round to its first.
    #[inline]
    pub fn unwind(&mut self) -> bool {
        while let Some(markers @ [_, ..]) = self.state.deferred.pop() {
            if !markers.iter().all(|&marker| self.mark(marker)) {
                return false;
            }
        }
        true
    }

    /// As [`Parser::allow`].
    #[inline]
    pub fn then(&mut self, takes: Allowed, passes: Allowed) -> bool {
        self.allow(takes, passes);
        true
    }

    /// As [`Parser::follow_by`], up to the next [`Self::after`].
    #[inline]
    pub fn before(&mut self, takes: Allowed, passes: Allowed) -> bool {
        let outer = self.follow_by(takes, passes);
        self.state.following.push(outer);
        true
    }

    #[inline]
    pub fn after(&mut self) -> bool {
        self.state.following.pop().map(|outer| self.restore(outer)).is_some()
    }

    /// Runs `rule` one level deeper.
    #[inline(never)]
    pub fn inner(&mut self, rule: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.down() && rule(self) { self.up() } else { stop() }
    }

    #[inline]
    pub fn down(&mut self) -> bool {
        self.enter().is_ok()
    }

    #[inline]
    pub fn up(&mut self) -> bool {
        self.leave();
        true
    }

    #[inline]
    pub fn give(&mut self, answer: u32) -> bool {
        self.state.answer = answer;
        true
    }

    #[inline]
    pub fn answer(&self) -> u32 {
        self.state.answer
    }
}

/// Says which part of a loop comes next.
#[inline]
pub fn go(next: &mut u32, part: u32) -> bool {
    *next = part;
    true
}

/// Without it, the end of a long chain of conditions would count as rare, and be left slow.
#[cold]
#[inline]
fn stop() -> bool {
    false
}
