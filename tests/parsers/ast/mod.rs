//! The types that rules declare with `struct` and `enum`.

mod depth;
mod meeting;
mod options;
mod types;
