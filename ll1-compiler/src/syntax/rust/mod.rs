//! Users' Rust, as tokens. syn says where a piece ends and what it is, but rustc gets the user's own
//! tokens, with their spans and their `macro_rules!` fragments.

mod elision;
mod prelude;
mod reading;
mod structure;
mod substitution;
mod tokens;
mod types;
mod wildcard;

pub(crate) use elision::with_lifetimes;
pub use prelude::{Library, prelude_macro};
pub(super) use reading::{MAX_TYPE_DEPTH, length};
pub(crate) use structure::{Structure, bounds, predicates, structure};
pub use substitution::substituted;
pub(crate) use substitution::{enclosed, with_path_heads, without_inner_attributes};
pub(crate) use tokens::{all_tokens, free_names, is_free, may_use};
pub use tokens::{is_punct, is_word, levels};
pub(super) use types::could_be_type;
pub(crate) use types::{PRIMITIVES, binds_lifetime, has_lifetime_bound, is_tuple, type_name};
pub(crate) use wildcard::{bind_wildcard, split_guard};
