//! The part of ll1's compiler that finds and explains conflicts. Its interface is not stable.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the compiler calls this crate"
)]

pub mod check;

use ll1_grammar::{collections, diagnostic, grammar, syntax};
use ll1_rewrite::{program, rewrite};
