//! The descent's own cursor, with a reader beside it.

use super::{Outline, Shapes};
use crate::descent::{Input, Parser, StoredTables};
use crate::recovery::{Leaf, Reader};
use crate::scan::{END, Token};
use crate::table::announce;
use alloc::vec::Vec;
use ll1_tables::{Allowed, ProductionIndex, Shape};

/// How much of the input a rule must match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
}

pub struct Cursor<I, R, G> {
    parser: Parser<I, (), G>,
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

impl<'i, I: Input<'i>, R: Reader, G: Shapes> Cursor<I, R, G> {
    #[inline]
    pub(crate) fn new(mut input: I, mut reader: R, max_depth: u32) -> Self {
        if R::IS_LOSSLESS {
            input.start_losslessly(|skipped| reader.pass(skipped.into()));
        }
        let (end, parser) = (input.previous_end(), Parser::new(input, (), max_depth));
        Self { parser, reader, answer: 0, deferred: Vec::new(), following: Vec::new(), end }
    }

    /// Returns the offset after `rule`, if the input was found to match it, and the reader.
    #[inline]
    pub(crate) fn read(
        mut self,
        rule: fn(&mut Self) -> bool,
        extent: Extent,
    ) -> (Option<usize>, R) {
        let matches = rule(&mut self) && (extent == Extent::Prefix || self.peek() == END);
        (matches.then_some(self.end), self.reader)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self, token: Token) -> Option<Leaf> {
        if self.peek() != token {
            return None;
        }
        let (at, input) = (self.parser.input.at(), &mut self.parser.input);
        let span = if R::IS_LOSSLESS { input.tile(token) } else { input.advance(token) }.ok()?;
        self.end = span.end;
        Some(Leaf { token, span, at, made_up_by: None })
    }

    /// A lossless reader hears of a token before the text after it is passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_after(&mut self, leaf: Leaf) -> bool {
        if R::IS_LOSSLESS {
            let reader = &mut self.reader;
            self.parser.input.step_losslessly(leaf.span.end, |skipped| reader.pass(skipped.into()));
        }
        true
    }
}

impl<'i, I: Input<'i>, R: Reader, G: Shapes> Outline for Cursor<I, R, G> {
    #[inline]
    fn peek(&self) -> Token {
        self.parser.peek()
    }

    #[inline]
    fn is_deep(&self) -> bool {
        self.parser.is_deep()
    }

    fn looks_like(&mut self, tables: &'static StoredTables, probe: u32) -> bool {
        self.parser.looks_like(tables, probe)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eat(&mut self, token: Token) -> bool {
        let Some(leaf) = self.consume(token) else { return stop() };
        self.reader.shift(leaf);
        self.skip_after(leaf)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, token: Token) -> bool {
        let Some(leaf) = self.consume(token) else { return stop() };
        self.reader.read(leaf);
        self.skip_after(leaf)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mark(&mut self, marker: u32) -> bool {
        let Some(&shape) = G::SHAPES.get(marker as usize) else {
            announce(&mut self.reader, ProductionIndex(marker));
            return true;
        };
        self.reader.finish(ProductionIndex(marker), Shape(shape), self.parser.start())
    }

    #[inline]
    fn defer(&mut self, markers: &'static [u32]) -> bool {
        if R::REDUCES {
            self.deferred.push(markers);
        }
        true
    }

    #[inline]
    fn unwind(&mut self) -> bool {
        while let Some(markers @ [_, ..]) = self.deferred.pop() {
            if !markers.iter().all(|&marker| self.mark(marker)) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn then(&mut self, takes: Allowed, passes: Allowed) -> bool {
        self.parser.allow(takes, passes);
        true
    }

    #[inline]
    fn before(&mut self, takes: Allowed, passes: Allowed) -> bool {
        self.following.push(self.parser.follow_by(takes, passes));
        true
    }

    #[inline]
    fn after(&mut self) -> bool {
        self.following.pop().map(|outer| self.parser.restore(outer)).is_some()
    }

    #[inline(never)]
    fn inner(&mut self, rule: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.down() && rule(self) { self.up() } else { stop() }
    }

    #[inline]
    fn down(&mut self) -> bool {
        self.parser.enter().is_ok()
    }

    #[inline]
    fn up(&mut self) -> bool {
        self.parser.leave();
        true
    }

    #[inline]
    fn give(&mut self, answer: u32) -> bool {
        self.answer = answer;
        true
    }

    #[inline]
    fn answer(&self) -> u32 {
        self.answer
    }
}

/// Without it, the end of a long chain of conditions would count as rare, and be left slow.
#[cold]
#[inline]
fn stop() -> bool {
    false
}
