//! Containers and graph algorithms.

pub mod graph;
mod ids;
mod token_set;

pub use ids::{Id, IdVec, JoinId, ProductionId, RuleId, SetId, StateId, TokenId, TypeId, narrow};
pub use token_set::TokenSet;
