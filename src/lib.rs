//! Write a grammar as a language manual prints it, and get a fast parser with good errors.
#![no_std]

pub use ll1_runtime::{Edit, Error, ErrorKind, Errors, Fix, Node, Recovered, Span, Spanned, Tree};
#[cfg(feature = "std")]
pub use ll1_runtime::{ReadError, read_source};

/// Generates a module with a parser for the grammar inside it.
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__grammar! { $crate $($grammar)* }
    };
}

#[doc(hidden)]
pub use {ll1_macros::grammar_with_runtime as __grammar, ll1_runtime::__private};
