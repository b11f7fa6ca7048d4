//! The ways of sound input: by the outline, with the tables for all that it leaves.

use super::Engine;
use crate::actions::{Evaluator, Unbroken};
use crate::descent::Input;
use crate::error::{Error, Errors};
use crate::outline::{Cursor, Extent, Shapes};
use crate::text::bom_length;
use crate::tree::{Builder, Tree};
use alloc::vec::Vec;

/// The outline's function for an entry rule.
pub type Start<I, R, G> = fn(&mut Cursor<I, R, G>) -> bool;

/// The offset after `rule`, if the outline finds one. Where it does not, only the tables can tell.
#[inline]
pub fn check<'i, I: Input<'i>, G: Shapes>(
    input: I,
    max_depth: u32,
    rule: Start<I, (), G>,
    extent: Extent,
) -> Option<usize> {
    Cursor::new(input, (), max_depth).read(rule, extent).0
}

impl<'a> Engine<'a> {
    /// As [`Self::recover`], for input that has passed the check.
    #[inline]
    pub fn recover_sound<'i, I: Input<'i>, G: Shapes, E: Evaluator>(
        self,
        input: I,
        rule: Start<I, Unbroken<'a, E>, G>,
        evaluator: &'a mut E,
    ) -> (Vec<Error>, bool) {
        match self.evaluating(input, evaluator).read(rule, Extent::Whole) {
            (Some(_), _) => (Vec::new(), true),
            (None, reader) => self.recover(&mut reader.into_resumed()),
        }
    }

    /// As [`Self::prefix`], for input that has passed the check.
    #[inline]
    pub fn prefix_sound<'i, I: Input<'i>, G: Shapes, E: Evaluator>(
        self,
        input: I,
        rule: Start<I, Unbroken<'a, E>, G>,
        evaluator: &'a mut E,
    ) -> Result<usize, Errors> {
        let (end, reader) = self.evaluating(input, evaluator).read(rule, Extent::Prefix);
        end.map_or_else(|| self.prefix(&mut reader.into_resumed()), Ok)
    }

    #[inline]
    fn evaluating<'i, I: Input<'i>, G: Shapes, E: Evaluator>(
        &self,
        input: I,
        evaluator: &'a mut E,
    ) -> Cursor<I, Unbroken<'a, E>, G> {
        let reader = Unbroken::new(self.tables, evaluator, bom_length(self.source.whole()));
        Cursor::new(input, reader, self.tables.max_depth)
    }

    /// As [`Self::tree`]. Building has no effects to undo, so it needs no check.
    #[inline]
    pub fn tree_by<'i, I: Input<'i>, G: Shapes, K: Copy>(
        self,
        input: I,
        rule: Start<I, Builder<'a>, G>,
        kinds: &[K],
    ) -> Tree<'i, K> {
        let (text, builder) = (input.text(), Builder::new(self.tables));
        let cursor = Cursor::new(input, builder, self.tables.max_depth);
        if let (Some(_), builder) = cursor.read(rule, Extent::Whole) {
            return builder.into_tree(text, kinds, Vec::new());
        }
        self.tree(text, kinds)
    }
}
