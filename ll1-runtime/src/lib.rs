//! The runtime of ll1 parsers. Most programs use it through the `ll1` crate.
//!
//! Sound input only meets the small cursors that generated functions call. Errors, recovery and
//! completion come from a second, table-driven parser that walks the same grammar.
//!
//! Each module uses only those on the lines below its own:
//!
//! ```text
//! entry                      what generated entry functions call
//! actions   tree   complete  the three readers of a parse
//! outline                    the cursor of the descent without values, which serves those readers
//! recovery                   what takes over at an error: plan, repair, panic mode, messages
//! descent   table            the cursor that rule functions call; the walker of the tables
//! ahead                      looks ahead by the tables, for `#[prefer]`
//! scan      file   ast       tokens, modes and outside lexers; reading files; generated trees
//! error                      the public errors, and their drawing
//! text      collections      spans and characters; hash tables
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// A hidden module has items that are public only for the sake of `__private`.
#[doc(hidden)]
mod actions;
#[doc(hidden)]
mod ahead;
#[doc(hidden)]
mod ast;
mod collections;
mod complete;
#[doc(hidden)]
mod descent;
#[doc(hidden)]
mod entry;
mod error;
#[cfg(feature = "std")]
mod file;
#[doc(hidden)]
mod outline;
#[doc(hidden)]
mod recovery;
#[doc(hidden)]
mod scan;
#[doc(hidden)]
mod table;
mod text;
mod tree;

#[cfg(feature = "bumpalo")]
pub use bumpalo;
pub use complete::Suggestion;
pub use error::{Edit, Error, ErrorKind, Errors, Fix, Recovered, Refusal};
#[cfg(feature = "std")]
pub use file::{ReadError, read_source, read_source_verbatim};
pub use text::{Span, Spanned};
pub use tree::{Node, Tree};

/// What generated code and the `ll1` command call. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::__need_bumpalo as need_bumpalo;
    pub use crate::actions::{
        Evaluator, Operand, Operands, Rearrangement, Unbroken, Values, append, append_in, push,
    };
    pub use crate::ahead::Ahead;
    pub use crate::ast::{
        Allocator, ArenaVec, Bump, Depths, Field, Lacking, clone_box, other_variant, place,
        place_all,
    };
    pub use crate::descent::{
        Input, LexedInput, Parser, Returned, Settle, Signature, Step, Stop, StoredTables,
        TextInput, Verdict, list_in, list_of,
    };
    pub use crate::entry::{Call, Engine, Handover, check};
    pub use crate::error::{arrange, is_stderr_coloured, unexpected};
    #[cfg(feature = "std")]
    pub use crate::file::{read_from, with_line_feeds};
    pub use crate::outline::{
        Cursor, Extent, LIFT, LOWER, NoShapes, Outline, PLACE, Shapes, give_up, go,
    };
    pub use crate::recovery::{Leaf, Reader};
    pub use crate::scan::swar::{
        Keywords, Word, byte_set, char_width, run_any, run_ascii, run_range, run_table,
    };
    pub use crate::scan::{
        FAILS, HOLDS, Lexed, Lexeme, Match, NO_MATCH, Reach, Scanner, Source, ahead, behind,
    };
    pub use crate::table::Listener;
    pub use crate::text::{between, is_unprintable, next_offset};
    pub use crate::tree::Builder;
    pub use crate::{Errors, Recovered, Refusal, Span, Spanned, Suggestion, Tree};
    pub use alloc::{boxed::Box, string::String, vec::Vec};
    pub use alloc::{format as format_macro, vec as vec_macro};
    pub use core::convert::Into;
    pub use core::iter::IntoIterator;
    pub use core::marker::{PhantomData, Sized};
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u32, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use ll1_tables::*;
}
