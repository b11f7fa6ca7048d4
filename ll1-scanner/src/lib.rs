//! The part of ll1's compiler that makes an automaton of the tokens. Its interface is not stable.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the compiler calls this crate"
)]

pub mod scanner;

use ll1_grammar::{collections, diagnostic, grammar, syntax};
