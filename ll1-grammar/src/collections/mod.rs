//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod ordered;
mod sorted_set;
mod token_set;

pub use ids::{Id, IdVec, JoinId, ProductionId, RuleId, SetId, StateId, TokenId, TypeId, narrow};
pub use ll1_tables::Sort;
pub use ordered::{IndexMap, IndexSet};
pub use sorted_set::SortedSet;
pub use token_set::TokenSet;
