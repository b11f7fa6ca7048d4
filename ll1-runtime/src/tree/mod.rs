//! The lossless syntax tree: one flat list in postfix order, so nothing about it recurses.

#[doc(hidden)]
mod builder;
mod entries;
mod links;

use crate::error::Error;
use crate::text::Span;
use alloc::{vec, vec::Vec};
pub use builder::Builder;
use core::fmt;
use entries::{Entries, Entry};
use links::{Link, Links};

/// The syntax tree of a text, by the rules as written. Its leaves join up to the exact text.
///
/// Groups, options and repeats have no nodes of their own. `K` is the grammar's `tree::Kind`.
/// The tree displays as an indented outline.
#[derive(Clone)]
pub struct Tree<'i, K> {
    text: &'i str,
    entries: Entries,
    links: Links,
    /// Each with whether it is a literal.
    kinds: Vec<(K, bool)>,
    errors: Vec<Error>,
}

impl<'i, K: Copy> Tree<'i, K> {
    /// The entry rule's node, which covers the whole text.
    #[must_use]
    pub fn root(&self) -> Node<'_, 'i, K> {
        Node { tree: self, index: self.entries.all.len() - 1 }
    }

    /// The syntax errors, in order. No action runs, so none refuses.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }
}

/// A rule, a token, skipped text or an error in a [`Tree`].
pub struct Node<'t, 'i, K> {
    tree: &'t Tree<'i, K>,
    index: usize,
}

impl<K> Clone for Node<'_, '_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, '_, K> {}

/// Two nodes are equal if they are the same node of the same tree.
impl<K> PartialEq for Node<'_, '_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<K> Eq for Node<'_, '_, K> {}

impl<'t, 'i, K: Copy> Node<'t, 'i, K> {
    fn entry(self) -> Entry {
        self.tree.entries.all[self.index]
    }

    fn first_descendant(self) -> usize {
        self.index - self.entry().descendants()
    }

    /// What it is.
    #[must_use]
    pub fn kind(self) -> K {
        self.tree.kinds[self.entry().kind().index()].0
    }

    /// Whether it is a token that the grammar spells out, such as a keyword or an operator.
    #[must_use]
    pub fn is_literal(self) -> bool {
        self.tree.kinds[self.entry().kind().index()].1
    }

    /// Its place. Below the root, a rule runs from its first token to its last.
    #[must_use]
    pub fn span(self) -> Span {
        let entries = &self.tree.entries;
        Span { start: entries.before(self.first_descendant()), end: entries.before(self.index + 1) }
    }

    /// Its text. An error node without text marks something missing.
    #[must_use]
    pub fn text(self) -> &'i str {
        &self.tree.text[self.span().range()]
    }

    /// Whether it is anything but a rule.
    #[must_use]
    pub fn is_leaf(self) -> bool {
        self.entry().is_leaf()
    }

    fn linked(self, way: fn(Link) -> usize) -> Option<Self> {
        let index = way(self.tree.links.of(&self.tree.entries.all, self.index));
        (index > 0).then_some(Node { index, ..self })
    }

    /// The rule directly above it. The root has none.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        self.linked(|link| link.parent)
    }

    /// The child of its parent that comes after it, which may be skipped text.
    #[must_use]
    pub fn next_sibling(self) -> Option<Self> {
        self.linked(|link| link.next)
    }

    /// The child of its parent that comes before it, which may be skipped text.
    #[must_use]
    pub fn previous_sibling(self) -> Option<Self> {
        let first = self.first_descendant();
        (first > self.parent()?.first_descendant()).then(|| Node { index: first - 1, ..self })
    }

    /// The leaf at any depth whose text has the byte at `offset` of the input.
    #[must_use]
    pub fn leaf_at(self, offset: usize) -> Option<Self> {
        let index = self.tree.entries.leaf_at(offset)?;
        (self.first_descendant()..=self.index).contains(&index).then_some(Node { index, ..self })
    }

    fn children_backwards(self) -> impl Iterator<Item = Self> {
        let before = move |index: usize| {
            (index > self.first_descendant()).then(|| Node { index: index - 1, ..self })
        };
        core::iter::successors(before(self.index), move |child| before(child.first_descendant()))
    }

    /// The nodes directly below it, in order.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t, 'i, K>> + ExactSizeIterator {
        self.children_backwards().collect::<Vec<_>>().into_iter().rev()
    }

    /// The leaves at any depth, in order.
    pub fn leaves(self) -> impl DoubleEndedIterator<Item = Node<'t, 'i, K>> {
        (self.first_descendant()..=self.index)
            .map(move |index| Node { index, ..self })
            .filter(|node| node.is_leaf())
    }

    /// It and all below it, parents first, each with its depth below this node.
    pub fn walk(self) -> impl Iterator<Item = (usize, Node<'t, 'i, K>)> {
        let mut pending = vec![(0, self)];
        core::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.children_backwards().map(|child| (depth + 1, child)));
            Some((depth, node))
        })
    }
}

impl<K: Copy + fmt::Debug> Node<'_, '_, K> {
    fn write_line(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span().range())?;
        if self.is_leaf() { write!(f, " {:?}", self.text()) } else { Ok(()) }
    }

    fn write_outline(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Indenting without end would make the outline of a long left-recursive list quadratic.
        const DEEPEST: usize = 60;
        self.write_line(f)?;
        self.walk().skip(1).try_for_each(|(depth, node)| {
            write!(f, "\n{:1$}", "", 2 * depth.min(DEEPEST))?;
            node.write_line(f)
        })
    }
}

/// One line. With `{:#?}`, an outline of all below it follows.
impl<K: Copy + fmt::Debug> fmt::Debug for Node<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { self.write_outline(f) } else { self.write_line(f) }
    }
}

impl<K: Copy + fmt::Debug> fmt::Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:#?}", self.root())
    }
}

/// The outline, and then a line for each error.
impl<K: Copy + fmt::Debug> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")?;
        self.errors.iter().try_for_each(|error| writeln!(f, "{error:?}"))
    }
}
