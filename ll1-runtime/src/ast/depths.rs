//! The limit on a tree's depth. Dropping, cloning and printing recurse, where the parser only loops.
//!
//! Values do not carry their depth, since they pass through lists and actions. But a node is built after
//! those inside it, and starts no later. So its depth is the length of a subsequence of starts that never
//! rises, which patience sorting finds.
//!
//! A start is an offset into the text. The ranges of the caller's tokens need have no order, so there it is
//! the position of the node's first token.

use crate::error::Refusal;
use crate::text::Span;
use alloc::{format, vec::Vec};

/// The limit, for each level of the grammar's `max_depth`.
const NODES_PER_LEVEL: usize = 10;

/// Cloning keeps copies of each node on the stack, so one counts once more for each so many bytes.
const BYTES_PER_NODE: usize = 192;

/// Most nodes are less deep, and need no branch that is hard to predict.
const SHALLOW: usize = 8;

pub struct Depths {
    /// For each depth from 1: one more than the last start of a node that reaches it, or else 0.
    shallow: [usize; SHALLOW],
    deep: Vec<usize>,
    limit: usize,
}

impl Depths {
    #[inline]
    #[must_use]
    pub fn new(max_depth: u32) -> Self {
        let limit = (max_depth as usize).saturating_mul(NODES_PER_LEVEL).max(SHALLOW);
        Self { shallow: [0; SHALLOW], deep: Vec::new(), limit }
    }

    /// Counts `node`, or refuses it at the end of its `span`.
    #[inline]
    pub fn admit<T>(&mut self, node: T, start: usize, span: Span) -> Result<T, Refusal> {
        if self.add::<T>(start) { Ok(node) } else { Err(self.refusal(span)) }
    }

    /// Counts a `T` that has this `start`, and says whether it is within the limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn add<T>(&mut self, start: usize) -> bool {
        for _ in 0..size_of::<T>() / BYTES_PER_NODE {
            if !self.add_one(start) {
                return false;
            }
        }
        self.add_one(start)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_one(&mut self, start: usize) -> bool {
        if self.shallow[SHALLOW - 1] > start {
            return self.add_deep(start);
        }
        // A binary search, in fewer instructions than the library's.
        let step = |inside: usize, size: usize| {
            inside + size * usize::from(self.shallow[inside + size - 1] > start)
        };
        let inside = step(step(step(0, 4), 2), 1);
        self.shallow[inside] = start + 1;
        true
    }

    #[cold]
    #[inline(never)]
    fn add_deep(&mut self, start: usize) -> bool {
        let inside = self.deep.partition_point(|&it| it > start);
        if SHALLOW + inside >= self.limit {
            return false;
        }
        match self.deep.get_mut(inside) {
            Some(last) => *last = start + 1,
            None => self.deep.push(start + 1),
        }
        true
    }

    #[cold]
    pub(crate) fn refusal(&self, span: Span) -> Refusal {
        let message = format!("nested too deeply: the limit is {} nodes in the tree", self.limit);
        Refusal::too_deep(message).at(span.end..span.end)
    }
}
