//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod ordered;
mod token_set;

pub use ids::{Id, IdVec, JoinId, ProductionId, RuleId, SetId, StateId, TokenId, TypeId, narrow};
pub use ordered::{IndexMap, IndexSet};
pub use token_set::TokenSet;
