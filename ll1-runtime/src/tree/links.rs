//! The ways up and forward in a tree. Most trees are only walked from the root, so these are worked
//! out when they are first needed.

use super::Entry;
use alloc::{vec, vec::Vec};

/// Indices of entries. The first entry is nobody's parent or next sibling, so 0 is none.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub parent: usize,
    pub next: usize,
}

fn links(entries: &[Entry]) -> Vec<Link> {
    let mut links = vec![Link::default(); entries.len()];
    for (parent, entry) in entries.iter().enumerate() {
        let (mut end, mut next) = (parent, 0);
        while end > parent - entry.descendants() {
            let child = end - 1;
            links[child] = Link { parent, next };
            (end, next) = (child - entries[child].descendants(), child);
        }
    }
    links
}

/// Without `std`, no cell can be shared between threads, so there they are worked out at once.
#[derive(Clone)]
pub(super) struct Links(
    #[cfg(feature = "std")] std::sync::OnceLock<Vec<Link>>,
    #[cfg(not(feature = "std"))] Vec<Link>,
);

#[cfg(feature = "std")]
impl Links {
    pub fn new(_: &[Entry]) -> Self {
        Self(std::sync::OnceLock::new())
    }

    pub fn of(&self, entries: &[Entry], index: usize) -> Link {
        self.0.get_or_init(|| links(entries))[index]
    }
}

#[cfg(not(feature = "std"))]
impl Links {
    pub fn new(entries: &[Entry]) -> Self {
        Self(links(entries))
    }

    pub fn of(&self, _: &[Entry], index: usize) -> Link {
        self.0[index]
    }
}
