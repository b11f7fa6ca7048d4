//! Many forms of Rust, in each position of a grammar that takes one. Two editions compile this.
#![allow(clippy::all, clippy::pedantic, reason = "the forms are odd on purpose")]

mod attributes;
mod bounds;
mod expressions;
mod names;
mod patterns;
mod types;

use std::ops::Range;

/// Each token has its index as its place.
fn brought<T>(
    tokens: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (Result<T, String>, Range<usize>)> {
    tokens.into_iter().enumerate().map(|(at, token)| (Ok(token), at..at + 1))
}
