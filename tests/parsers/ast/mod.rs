//! The types that rules declare with `struct` and `enum`.

#[cfg(feature = "bumpalo")]
mod arena;
mod depth;
mod meeting;
mod options;
mod types;
