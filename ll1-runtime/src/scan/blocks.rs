//! Stacks of indented blocks. Equal stacks share one number, so recovery can copy and compare them.

use crate::collections::IndexSet;
use alloc::borrow::Cow;

/// A stack, by its innermost block. The default is the whole input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Block<'a> {
    pub outer: BlockId,
    pub depth: usize,
    pub indentation: Cow<'a, str>,
    /// A wrong indentation that has had its error, and that serves until the right one comes again.
    pub alias: Option<&'a str>,
}

const WHOLE: Block<'static> =
    Block { outer: BlockId(0), depth: 0, indentation: Cow::Borrowed(""), alias: None };

#[derive(Default)]
pub(super) struct Blocks<'a>(IndexSet<Block<'a>>);

impl<'a> Blocks<'a> {
    #[inline]
    pub fn get(&self, id: BlockId) -> &Block<'a> {
        self.0.get_index((id.0 as usize).wrapping_sub(1)).unwrap_or(const { &WHOLE })
    }

    fn add(&mut self, block: Block<'a>) -> BlockId {
        if block == WHOLE {
            return BlockId::default();
        }
        BlockId(u32::try_from(self.0.insert_full(block).0 + 1).unwrap_or_default())
    }

    pub fn push(&mut self, outer: BlockId, indentation: Cow<'a, str>) -> BlockId {
        self.add(Block { outer, depth: self.get(outer).depth + 1, indentation, alias: None })
    }

    pub fn with_alias(&mut self, id: BlockId, alias: Option<&'a str>) -> BlockId {
        let block = self.get(id);
        if block.alias == alias { id } else { self.add(Block { alias, ..block.clone() }) }
    }

    /// The innermost first.
    pub fn open(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        core::iter::successors(Some(id), |&id| {
            Some(self.get(id)).filter(|it| it.depth > 0).map(|it| it.outer)
        })
    }

    /// The block of a line that comes while `innermost` is open: that one, one around it, or a new one.
    /// If there is none, the error has the outermost that is too deep for the line.
    #[inline]
    pub fn find(&mut self, innermost: BlockId, indentation: &'a str) -> Result<BlockId, BlockId> {
        let (mut id, mut too_deep) = (innermost, None);
        loop {
            let block = self.get(id);
            if block.indentation == indentation {
                return Ok(self.with_alias(id, None));
            } else if block.alias == Some(indentation) {
                return Ok(id);
            } else if indentation.starts_with(&*block.indentation) {
                return too_deep.map_or_else(|| Ok(self.push(id, indentation.into())), Err);
            }
            (id, too_deep) = (block.outer, Some(id));
        }
    }
}
