//! The ways of sound input: by the outline, with the tables for all that it leaves.

use super::Engine;
use crate::actions::{Evaluator, Unbroken};
use crate::descent::Input;
use crate::error::{Error, Errors};
use crate::outline::{Extent, Outline, Shapes};
use crate::text::bom_length;
use crate::tree::{Builder, Tree};
use alloc::vec::Vec;

/// The offset after `rule`, if the outline finds one. Where it does not, only the tables can tell.
#[inline]
pub fn check<'i, I: Input<'i>, G: Shapes>(
    input: I,
    max_depth: u32,
    rule: impl FnOnce(&mut Outline<I, (), G>) -> bool,
    extent: Extent,
) -> Option<usize> {
    Outline::outline(input, (), max_depth).read(rule, extent).0
}

impl<'a> Engine<'a> {
    /// As [`Self::recover`], for input that has passed the check.
    #[inline]
    pub fn recover_sound<'i, 'e, I: Input<'i>, G: Shapes, E: Evaluator>(
        self,
        input: I,
        rule: impl FnOnce(&mut Outline<I, Unbroken<'e, E>, G>) -> bool,
        evaluator: &'e mut E,
    ) -> (Vec<Error>, bool)
    where
        'a: 'e,
    {
        match self.run_sound(input, rule, evaluator, Extent::Whole) {
            (Some(_), _) => (Vec::new(), true),
            (None, reader) => self.recover(&mut reader.into_resumed()),
        }
    }

    /// As [`Self::prefix`], for input that has passed the check.
    #[inline]
    pub fn prefix_sound<'i, 'e, I: Input<'i>, G: Shapes, E: Evaluator>(
        self,
        input: I,
        rule: impl FnOnce(&mut Outline<I, Unbroken<'e, E>, G>) -> bool,
        evaluator: &'e mut E,
    ) -> Result<usize, Errors>
    where
        'a: 'e,
    {
        let (end, reader) = self.run_sound(input, rule, evaluator, Extent::Prefix);
        end.map_or_else(|| self.prefix(&mut reader.into_resumed()), Ok)
    }

    #[inline]
    fn run_sound<'i, 'e, I: Input<'i>, G: Shapes, E: Evaluator>(
        &self,
        input: I,
        rule: impl FnOnce(&mut Outline<I, Unbroken<'e, E>, G>) -> bool,
        evaluator: &'e mut E,
        extent: Extent,
    ) -> (Option<usize>, Unbroken<'e, E>)
    where
        'a: 'e,
    {
        let reader = Unbroken::new(self.tables, evaluator, bom_length(self.source.text));
        Outline::outline(input, reader, self.tables.max_depth).read(rule, extent)
    }

    /// As [`Self::tree`]. Building has no effects to undo, so it needs no check.
    #[inline]
    pub fn tree_by<'i, I: Input<'i>, G: Shapes, K: Copy>(
        self,
        input: I,
        rule: impl FnOnce(&mut Outline<I, Builder<'a>, G>) -> bool,
        kinds: &[K],
    ) -> Tree<'i, K> {
        let (text, builder) = (input.text(), Builder::new(self.tables));
        let outline = Outline::outline(input, builder, self.tables.max_depth);
        if let (Some(_), builder) = outline.read(rule, Extent::Whole) {
            return builder.into_tree(text, kinds, Vec::new());
        }
        self.tree(text, kinds)
    }
}
