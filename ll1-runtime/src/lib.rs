//! The runtime of ll1 parsers. Most programs use it through the `ll1` crate.
//!
//! Sound input only meets the small cursor that generated functions call. Errors, recovery, trees
//! and completion come from a second, table-driven parser that walks the same grammar.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// A hidden module has items that are public only for the sake of `__private`.
mod complete;
#[doc(hidden)]
mod engine;
mod error;
#[doc(hidden)]
mod evaluate;
#[cfg(feature = "std")]
mod file;
#[doc(hidden)]
mod handover;
mod lag;
mod lean;
#[doc(hidden)]
mod parser;
mod recovery;
#[doc(hidden)]
mod refusal;
#[doc(hidden)]
mod replay;
#[doc(hidden)]
mod report;
#[doc(hidden)]
mod scan;
mod span;
#[doc(hidden)]
mod tables;
mod tree;
#[doc(hidden)]
mod walk;

pub use error::{Edit, Error, ErrorKind, Errors, Fix, Recovered};
#[cfg(feature = "std")]
pub use file::{ReadError, read_source, read_source_verbatim};
pub use span::{Span, Spanned};
pub use tree::{Node, Tree};

/// What generated code and the `ll1` command call. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::engine::Engine;
    pub use crate::evaluate::{Evaluator, Given, Operands, Values};
    #[cfg(feature = "std")]
    pub use crate::file::{read_from, with_line_feeds};
    pub use crate::handover::{Call, Handover};
    pub use crate::parser::{Input, Parser, Returned, Signature, Step, Stop, between, pushed};
    pub use crate::refusal::{Refusal, Settle, Verdict};
    pub use crate::replay::{Leaf, Reader};
    pub use crate::report::{arrange, is_stderr_coloured, unexpected};
    pub use crate::scan::automaton::{Automaton, Extension, NO_MATCH, Pattern};
    pub use crate::scan::outside::{Lexed, LexedInput};
    pub use crate::scan::text::{Scanner, TextInput};
    pub use crate::scan::word::{
        Word, char_width, keyword, run_any, run_ascii, run_range, run_table,
    };
    pub use crate::scan::{END, INVALID, Lexeme, Match, SKIPPED, Source, Token, UNKNOWN};
    pub use crate::tables::{NONE, Op, Production, Rule, State, Tables, TokenInfo};
    pub use crate::tree::Builder;
    pub use crate::walk::Listener;
    pub use crate::{Errors, Recovered, Span, Spanned, Tree};
    pub use alloc::vec::Vec;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u32, usize};
    pub use core::result::Result::{self, Err, Ok};
}
