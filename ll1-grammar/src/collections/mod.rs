//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod sorted_set;
mod token_set;

pub use ids::{Id, IdVec, JoinId, ProductionId, RuleId, SetId, StateId, TokenId, TypeId, narrow};
pub use ll1_tables::{IndexMap, IndexSet, Sort};

pub use sorted_set::SortedSet;
pub use token_set::TokenSet;
