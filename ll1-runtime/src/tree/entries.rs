//! A tree's nodes in postfix order, eight bytes each: on a large input, touching fresh memory is most
//! of a tree's cost. Only a leaf says where it ends; a rule ends where the entry before it does.

use alloc::vec::Vec;
use ll1_tables::NodeKind;

/// The end is noted once in this many entries, so that no search for a leaf goes further.
const STRIDE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A token, or text that recovery set aside.
    Text,
    Skipped,
    /// A leaf without text.
    Empty,
    Rule,
}

/// From the top: a leaf's end or a rule's number of descendants, the kind, and the form.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

#[allow(
    clippy::cast_possible_truncation,
    reason = "each part came from the type that it returns to"
)]
impl Entry {
    const KIND_BITS: u32 = 22;

    #[inline]
    pub fn new(form: Form, kind: NodeKind, number: usize) -> Self {
        Self(((number as u64) << Self::KIND_BITS | u64::from(kind.0)) << 2 | form as u64)
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        NodeKind((self.0 >> 2) as u32 & ((1 << Self::KIND_BITS) - 1))
    }

    #[inline]
    fn number(self) -> usize {
        (self.0 >> (Self::KIND_BITS + 2)) as usize
    }

    #[inline]
    pub fn has_form(self, form: Form) -> bool {
        self.0 % 4 == form as u64
    }

    #[inline]
    pub fn is_leaf(self) -> bool {
        !self.has_form(Form::Rule)
    }

    #[inline]
    pub fn descendants(self) -> usize {
        if self.is_leaf() { 0 } else { self.number() }
    }

    /// That of a leaf.
    #[inline]
    pub fn end(self) -> Option<usize> {
        self.is_leaf().then(|| self.number())
    }
}

#[derive(Clone)]
pub(super) struct Entries {
    pub all: Vec<Entry>,
    /// The end of the text before each stride.
    starts: Vec<usize>,
}

impl Entries {
    pub fn new(all: Vec<Entry>) -> Self {
        let mut starts = Vec::with_capacity(all.len() / STRIDE + 1);
        starts.push(0);
        for stride in all.as_chunks::<STRIDE>().0 {
            starts.push(last_end(stride).unwrap_or(starts[starts.len() - 1]));
        }
        Self { all, starts }
    }

    /// The end of the text before the entry at `index`.
    #[inline]
    pub fn before(&self, index: usize) -> usize {
        last_end(&self.all[index - index % STRIDE..index]).unwrap_or(self.starts[index / STRIDE])
    }

    /// The index of the leaf that has the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<usize> {
        let first = (self.starts.partition_point(|&start| start <= offset) - 1) * STRIDE;
        (first..self.all.len()).find(|&index| self.all[index].end() > Some(offset))
    }
}

#[inline]
fn last_end(entries: &[Entry]) -> Option<usize> {
    entries.iter().rev().find_map(|entry| entry.end())
}
