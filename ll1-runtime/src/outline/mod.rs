//! The cursor of the *outline*: the generated descent without values, which tells a reader the same
//! steps as a replay of sound input does, several times faster.
//!
//! Each verb says whether to go on. The outline stops at an error, where the stack runs short and at a
//! refusal, and leaves it to the tables to find out which it was.

mod cursor;

use crate::descent::StoredTables;
use crate::scan::Token;
pub use cursor::{Cursor, Extent};
use ll1_tables::{Allowed, ProductionIndex};

/// The markers that are no productions.
pub const PLACE: u32 = ProductionIndex::PLACE.0;
pub const LIFT: u32 = ProductionIndex::LIFT.0;
pub const LOWER: u32 = ProductionIndex::LOWER.0;

/// The grammar's productions, as constants that make each mark code of its own.
pub trait Shapes {
    const SHAPES: &'static [u64];
}

/// What the outline's functions call. rustc checks them far faster against a trait than against the
/// one type that has it.
pub trait Outline {
    fn peek(&self) -> Token;
    /// Whether the stack's budget is used up.
    fn is_deep(&self) -> bool;
    /// Whether the text from the lookahead on matches `probe`.
    fn looks_like(&mut self, tables: &'static StoredTables, probe: u32) -> bool;

    /// Consumes the lookahead if it is `token`, as an operand.
    fn eat(&mut self, token: Token) -> bool;
    /// The same for a token that is held back, so that actions which waited for it can run first.
    fn hold(&mut self, token: Token) -> bool;
    /// Finishes a production, or takes one of the steps that have names.
    fn mark(&mut self, marker: u32) -> bool;
    /// Keeps `markers` for the end of a loop. No markers at all stand for its start.
    fn defer(&mut self, markers: &'static [u32]) -> bool;
    /// Runs the markers of a loop that has ended, from its last round to its first.
    fn unwind(&mut self) -> bool;

    /// Says which contextual tokens may come after the next token.
    fn then(&mut self, takes: Allowed, passes: Allowed) -> bool;
    /// The same for a call, up to the next [`Self::after`].
    fn before(&mut self, takes: Allowed, passes: Allowed) -> bool;
    fn after(&mut self) -> bool;

    /// Runs `rule` one level deeper.
    fn inner(&mut self, rule: impl FnOnce(&mut Self) -> bool) -> bool;
    fn down(&mut self) -> bool;
    fn up(&mut self) -> bool;

    /// Ends a join.
    fn give(&mut self, answer: u32) -> bool;
    fn answer(&self) -> u32;
}

/// Says which part of a loop comes next.
#[inline]
pub fn go(next: &mut u32, part: u32) -> bool {
    *next = part;
    true
}

/// Stands in for an entry rule in a build that has no outline.
#[must_use]
pub fn give_up<P>(_: &mut P) -> bool {
    false
}

pub enum NoShapes {}

impl Shapes for NoShapes {
    const SHAPES: &'static [u64] = &[];
}
