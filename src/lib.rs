//! Write a grammar as a language manual prints it, and get a fast parser with good errors.
//!
//! [`grammar!`] removes left recursion, left-factors, checks that the result is LL(1), and emits a
//! module with a recursive-descent parser. A conflict is a compile error.
//!
//! ```
//! ll1::grammar! {
//!     mod calc;
//!
//!     skip r"\s+";
//!     token NUM = r"[0-9]+";
//!
//!     pub expr: i64 = a:expr "-" b:atom => { a - b }
//!                   | atom;
//!     atom: i64     = n:NUM =>? { n.parse() }
//!                   | "(" expr ")";
//! }
//!
//! assert_eq!(calc::expr("9 - 4 - 2"), Ok(3));
//!
//! let recovered = calc::recover::expr("9 - (4 - 2");
//! assert_eq!(recovered.value, Some(7));
//! assert_eq!(recovered.errors[0].to_string(), "1:11: expected `)` or `-`, found end of input");
//! ```
//!
//! The [manual] starts with a [tutorial](manual::tutorial).
//!
//! # Features
//!
//! - `std`, the default: reading files, and colour. Without it, the crate is `no_std` and needs `alloc`.
//! - `serde`: [`Span`] and [`Spanned`] can be serialised.
//! - `bumpalo`: generated trees can lie in an arena.
//! - `miette`: [`Error`] and [`Errors`] are miette diagnostics.
#![no_std]

#[cfg(feature = "bumpalo")]
pub use ll1_runtime::bumpalo;
pub use ll1_runtime::{
    Edit, Error, ErrorKind, Errors, Fix, Node, Recovered, Refusal, Span, Spanned, Suggestion, Tree,
};
#[cfg(feature = "std")]
pub use ll1_runtime::{ReadError, read_source, read_source_verbatim};

/// Generates a module with a parser for the grammar inside it.
///
/// For each entry rule `pub r: T = …;` the module has these functions:
///
/// | Function | Returns |
/// |---|---|
/// | `r(src)` | the `T`, or all [`Errors`] of the input |
/// | `recover::r(src)` | [`Recovered<T>`]: what could be parsed, and the errors |
/// | `prefix::r(src)` | the `T` at the start of the input, and the offset after it |
/// | `tree::r(src)` | a lossless [`Tree`] of the rules as written |
/// | `complete::r(src, offset)` | the tokens that may come at that offset |
/// | `suggest::r(src, offset)` | the same, each as a [`Suggestion`] |
///
/// The [reference](manual::grammar) has the whole syntax.
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__expand! { [$crate::__expand] [$crate] grammar { $($grammar)* } }
    };
}

/// Declares tokens, skips and rules that grammars take in with `use`, also from other files and crates.
///
/// ```
/// ll1::rules! {
///     sums;
///     sum: i64 = a:sum "+" b:atom => { a + b } | atom;
/// }
///
/// ll1::grammar! {
///     mod digits;
///     use sums;
///     token DIGIT = "[0-9]";
///     pub all: Vec<i64> = sum ++ ",";
///     atom: i64 = digit:DIGIT =>? { digit.parse() };
/// }
///
/// assert_eq!(digits::all("1+2,4"), Ok(vec![3, 4]));
/// ```
///
/// The [reference](manual::grammar#shared-rules) has the details.
#[macro_export]
macro_rules! rules {
    ($($rules:tt)*) => {
        $crate::__expand! { [$crate::__expand] [$crate] rules { $($rules)* } }
    };
}

#[doc(hidden)]
pub use {ll1_macros::expand as __expand, ll1_runtime::__private};

/// The manual. This module is only in the documentation.
#[cfg(all(doc, not(doctest)))]
#[allow(
    rustdoc::redundant_explicit_links,
    reason = "the pages link to files, which become these targets"
)]
pub mod manual {
    #[doc = ll1_macros::manual_page!("coming-from.md")]
    pub mod coming_from {}
    #[doc = ll1_macros::manual_page!("command.md")]
    pub mod command {}
    #[doc = ll1_macros::manual_page!("conflicts.md")]
    pub mod conflicts {}
    #[doc = ll1_macros::manual_page!("errors.md")]
    pub mod errors {}
    #[doc = ll1_macros::manual_page!("grammar.md")]
    pub mod grammar {}
    #[doc = ll1_macros::manual_page!("levels.md")]
    pub mod levels {}
    #[doc = ll1_macros::manual_page!("performance.md")]
    pub mod performance {}
    #[doc = ll1_macros::manual_page!("choices.md")]
    pub mod choices {}
    #[doc = ll1_macros::manual_page!("editor.md")]
    pub mod editor {}
    #[doc = ll1_macros::manual_page!("functions.md")]
    pub mod functions {}
    #[doc = ll1_macros::manual_page!("reuse.md")]
    pub mod reuse {}
    #[doc = ll1_macros::manual_page!("tokens.md")]
    pub mod tokens {}
    #[doc = ll1_macros::manual_page!("tutorial.md")]
    pub mod tutorial {}
    #[doc = ll1_macros::manual_page!("types.md")]
    pub mod types {}
    #[doc = ll1_macros::manual_page!("upgrading.md")]
    pub mod upgrading {}
}
