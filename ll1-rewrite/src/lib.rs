//! The part of ll1's compiler that rewrites the rules towards LL(1). Its interface is not stable.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the compiler calls this crate"
)]

pub mod program;
pub mod rewrite;

use ll1_grammar::{collections, diagnostic, grammar, syntax};
