//! Users' Rust, as tokens. syn says where a piece ends and what it is, but rustc gets the user's own
//! tokens, with their spans and their `macro_rules!` fragments.

mod reading;
mod substitution;
mod tokens;
mod types;
mod wildcard;

pub(super) use reading::{MAX_TYPE_DEPTH, length};
pub(super) use substitution::enclosed;
pub use substitution::{Substitution, rebuilt, substituted, with_path_heads};
pub use tokens::{MAX_DEPTH, all_tokens, is_punct, is_word, levels, may_use, starts_lifetime};
pub(super) use types::could_be_type;
pub(crate) use types::{binds_lifetime, has_lifetime_bound, is_tuple, signature_length, type_name};
pub(crate) use wildcard::bind_wildcard;
