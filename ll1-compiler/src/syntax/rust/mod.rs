//! Users' Rust, as tokens. syn says where a piece ends and what it is, but rustc gets the user's own
//! tokens, with their spans and their `macro_rules!` fragments.

mod prelude;
mod reading;
mod substitution;
mod tokens;
mod types;
mod wildcard;

pub use prelude::{Library, prelude_macro};
pub(super) use reading::{MAX_TYPE_DEPTH, length};
pub use substitution::substituted;
pub(crate) use substitution::{enclosed, rebuilt, with_path_heads, without_inner_attributes};
pub(crate) use tokens::{MAX_DEPTH, all_tokens, may_use, starts_lifetime};
pub use tokens::{is_punct, is_word, levels};
pub(super) use types::could_be_type;
pub(crate) use types::{binds_lifetime, has_lifetime_bound, is_tuple, signature_length, type_name};
pub(crate) use wildcard::{bind_wildcard, split_guard};
