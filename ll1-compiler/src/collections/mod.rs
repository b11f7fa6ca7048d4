//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod token_set;

pub(crate) use ids::{AstId, CoreId, FormId, JoinId, NameId, NodeId, SetId, TypeId};
pub use ids::{IdVec, ProductionId, RuleId, StateId, TokenId, narrow};
pub use token_set::TokenSet;

/// The macro runs unoptimised, where the standard hasher is slow.
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub(crate) type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
