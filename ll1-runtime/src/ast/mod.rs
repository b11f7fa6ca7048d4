//! What generated syntax trees call.

mod depths;
mod fields;

pub use depths::Depths;
pub use fields::{Field, Lacking, clone_box, other_variant};
