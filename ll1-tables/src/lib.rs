//! The tables that ll1's compiler writes and its runtime reads. The interface is not stable.
//!
//! This is a package of its own so that the macro need not build the runtime.

#![no_std]
#![allow(
    missing_docs,
    clippy::must_use_candidate,
    reason = "only the compiler and the runtime call this crate"
)]

extern crate alloc;

mod index;
mod parser;
mod row;
mod scanner;
mod stored;

pub use index::{
    Address, CharClass, ConditionIndex, DfaState, LabelIndex, List, Mode, NodeKind, PatternIndex,
    Position, ProductionIndex, RuleIndex, StackIndex, StateIndex, TextIndex,
};
pub use parser::{
    Cell, Label, Move, Op, Outlook, Production, Rule, Shape, State, Synch, Tables, TokenInfo,
};
pub use row::Pack;
pub use scanner::{
    Automaton, ClassRange, Condition, DfaRow, Edge, Extension, Indentation, Keyword, Pattern,
    Switch, Tie, keyword_slot, keyword_word,
};
pub use stored::Stored;

/// An index into the grammar's tokens, or one of the constants below. It is a bare number, since
/// generated code matches on it and has a table of it for each byte.
pub type Token = u16;

pub const END: Token = 0;
/// With indentation, the tokens of the *layout*, which no pattern matches.
pub const NEWLINE: Token = 1;
pub const INDENT: Token = 2;
pub const DEDENT: Token = 3;
/// A quick scan could not tell; a more thorough one must.
pub const UNKNOWN: Token = 61_000;
/// Text that is no token.
pub const INVALID: Token = UNKNOWN + 1;
/// Text between tokens. The numbers above it are those of the skips that have names.
pub const SKIPPED: Token = UNKNOWN + 2;

/// Whether `token` is one of the layout, if its grammar has indentation.
#[inline]
pub const fn is_layout(token: Token) -> bool {
    matches!(token, NEWLINE..=DEDENT)
}

/// A set of contextual tokens: a bit each, in the order of their patterns.
pub type Allowed = u128;

/// The number of an absent index. An `Option` would make the walker's rows twice as wide.
pub const NONE: u32 = u32::MAX;

/// The compiler's limits keep all indices in range.
fn narrow(index: usize) -> u32 {
    u32::try_from(index).unwrap_or(NONE)
}
