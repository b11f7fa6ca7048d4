//! The part of ll1's compiler that reads a grammar and makes plain BNF of it. Its interface is not stable.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the compiler calls this crate"
)]

pub mod collections;
pub mod diagnostic;
pub mod grammar;
pub mod syntax;
