//! What generated syntax trees call.

mod arena;
mod depths;
mod fields;

pub use arena::{Allocator, ArenaVec, Bump, place, place_all};
pub use depths::Depths;
pub use fields::{Field, Lacking, clone_box, other_variant};
