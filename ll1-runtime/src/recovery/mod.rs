//! What takes over at an error. It makes a plan of changes that turn the input into a sentence,
//! by repair or else by panic mode, and words each error. A replay then parses the changed
//! input for whatever is to be built from it.

mod borrowing;
mod counts;
mod edits;
mod ends;
mod expected;
mod fix;
mod habits;
mod items;
mod layout;
mod message;
mod openers;
mod panic;
mod plan;
mod rank;
mod readings;
mod repair;
mod replay;
mod substring;
mod swayed;
mod trial;
mod unfinished;

pub(crate) use ends::Ends;
pub(crate) use openers::Openers;
pub(crate) use plan::{Plan, Planner};
pub(crate) use readings::Progress;
pub(crate) use replay::replay;
pub use replay::{Leaf, Reader};

/// The unit of what a repair costs.
type Bits = f64;
