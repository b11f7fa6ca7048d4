//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod token_set;

pub use ids::{
    CoreId, FormId, Id, IdVec, JoinId, NameId, NodeId, ProductionId, RuleId, SetId, StateId,
    TokenId, TypeId, narrow,
};
pub use token_set::TokenSet;

/// The macro runs unoptimised, where the standard hasher is slow.
pub type IndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
