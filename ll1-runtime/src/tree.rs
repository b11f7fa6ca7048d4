//! The lossless syntax tree: one flat list in postfix order, so nothing about it recurses.

use crate::replay::{Leaf, Reader};
use crate::scan::{END, INVALID, SKIPPED, Token};
use crate::tables::{NONE, Tables};
use crate::walk::Listener;
use crate::{Error, Span};
use alloc::{collections::VecDeque, vec, vec::Vec};
use core::fmt;

/// Kinds are numbered so: these two, the tokens from 1 on, then the rules.
const SKIPPED_KIND: u32 = 0;
const ERROR_KIND: u32 = 1;

#[derive(Clone, Copy)]
struct Entry {
    /// The end of its text, which starts where that of the entry before its first descendant ends.
    end: usize,
    descendants: usize,
    kind: u32,
    is_leaf: bool,
}

/// The syntax tree of a text, by the rules as written. Its leaves join up to the exact text.
///
/// Groups, options and repeats have no nodes of their own. `K` is the grammar's `tree::Kind`.
/// The tree displays as an indented outline.
#[derive(Clone)]
pub struct Tree<'i, K> {
    text: &'i str,
    entries: Vec<Entry>,
    kinds: Vec<K>,
    errors: Vec<Error>,
}

impl<'i, K: Copy> Tree<'i, K> {
    /// The entry rule's node, which covers the whole text.
    #[must_use]
    pub fn root(&self) -> Node<'_, 'i, K> {
        Node { tree: self, index: self.entries.len() - 1 }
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

impl<'t, 'i, K: Copy> Node<'t, 'i, K> {
    fn entry(self) -> Entry {
        self.tree.entries[self.index]
    }

    fn first_descendant(self) -> usize {
        self.index - self.entry().descendants
    }

    /// What it is.
    #[must_use]
    pub fn kind(self) -> K {
        self.tree.kinds[self.entry().kind as usize]
    }

    /// Its place. Below the root, a rule runs from its first token to its last.
    #[must_use]
    pub fn span(self) -> Span {
        let start = self
            .first_descendant()
            .checked_sub(1)
            .map_or(0, |before| self.tree.entries[before].end);
        Span { start, end: self.entry().end }
    }

    /// Its text. An error node without text marks something missing.
    #[must_use]
    pub fn text(self) -> &'i str {
        &self.tree.text[self.span().range()]
    }

    /// Whether it is anything but a rule.
    #[must_use]
    pub fn is_leaf(self) -> bool {
        self.entry().is_leaf
    }

    fn children_backwards(self) -> impl Iterator<Item = Self> {
        let before = move |index: usize| {
            (index > self.first_descendant()).then(|| Node { index: index - 1, ..self })
        };
        core::iter::successors(before(self.index), move |child| before(child.first_descendant()))
    }

    /// The nodes directly below it, in order.
    #[must_use]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t, 'i, K>> + ExactSizeIterator {
        self.children_backwards().collect::<Vec<_>>().into_iter().rev()
    }

    /// The leaves at any depth, in order.
    #[must_use]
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

impl<K: Copy + fmt::Debug> fmt::Debug for Node<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span().range())?;
        if self.is_leaf() { write!(f, " {:?}", self.text()) } else { Ok(()) }
    }
}

impl<K: Copy + fmt::Debug> fmt::Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Indenting without end would make the outline of a long left-recursive list quadratic.
        const DEEPEST: usize = 60;
        self.root()
            .walk()
            .try_for_each(|(depth, node)| writeln!(f, "{:1$}{node:?}", "", 2 * depth.min(DEEPEST)))
    }
}

impl<K: Copy + fmt::Debug> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[doc(hidden)]
pub struct Builder<'b> {
    tables: &'b Tables<'b>,
    entries: Vec<Entry>,
    /// Leaves that are read but not placed, each with whether it is an operand.
    held: VecDeque<(Entry, bool)>,
    /// Each operand's first entry; for one without entries, where its first would have been.
    operands: Vec<usize>,
    end: usize,
}

impl<'b> Builder<'b> {
    #[must_use]
    pub fn new(tables: &'b Tables<'b>) -> Self {
        Self { tables, entries: Vec::new(), held: VecDeque::new(), operands: Vec::new(), end: 0 }
    }

    /// Stretches the entry rule's node over all the text around it.
    pub fn finish<'i, K: Copy>(
        mut self,
        text: &'i str,
        kinds: &[K],
        errors: Vec<Error>,
    ) -> Tree<'i, K> {
        let root = self.entries.pop();
        self.entries.extend(
            self.held.iter().filter(|(_, is_operand)| !is_operand).map(|&(entry, _)| entry),
        );
        let (descendants, end) =
            (self.entries.len(), self.entries.last().map_or(0, |last| last.end));
        self.entries.extend(root.map(|root| Entry { end, descendants, ..root }));
        Tree { text, entries: self.entries, kinds: kinds.to_vec(), errors }
    }

    #[inline]
    fn close(&mut self, rule: u32, first: usize) {
        let kind = self.tables.rules[rule as usize].kind;
        if kind != NONE {
            self.entries.push(Entry {
                end: self.end,
                descendants: self.entries.len() - first,
                kind,
                is_leaf: false,
            });
        }
        self.operands.push(first);
    }

    /// For a production that starts with operands without text: moves the skipped text after them to
    /// their front, so that it stays outside the new node. Returns that node's first entry.
    #[cold]
    fn after_skipped(&mut self, first: usize) -> usize {
        let start = first.checked_sub(1).map_or(0, |before| self.entries[before].end);
        let entries = &mut self.entries[first..];
        let empty = entries.iter().take_while(|entry| entry.end == start).count();
        let skipped =
            entries[empty..].iter().take_while(|entry| entry.kind == SKIPPED_KIND).count();
        if skipped > 0 {
            let end = entries[empty + skipped - 1].end;
            entries[..empty].iter_mut().for_each(|entry| entry.end = end);
            entries[..empty + skipped].rotate_left(empty);
        }
        first + skipped
    }
}

#[inline]
fn leaf_entry(token: Token, span: Span) -> Entry {
    let kind = match token {
        SKIPPED => SKIPPED_KIND,
        INVALID | END => ERROR_KIND,
        token => u32::from(token) + 1,
    };
    Entry { end: span.end, descendants: 0, kind, is_leaf: true }
}

impl Listener for Builder<'_> {
    #[inline]
    fn place(&mut self) {
        while let Some((entry, is_operand)) = self.held.pop_front() {
            self.entries.push(entry);
            if is_operand {
                self.end = entry.end;
                return self.operands.push(self.entries.len() - 1);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, production: u32) {
        let production = &self.tables.productions[production as usize];
        let base = self.operands.len() - production.arity as usize;
        let mut first = self.operands.get(base).copied().unwrap_or(self.entries.len());
        if self.entries.get(first).is_some_and(|entry| entry.kind <= ERROR_KIND || !entry.is_leaf)
            && production.arity > 1
        {
            first = self.after_skipped(first);
        }
        self.operands.truncate(base);
        self.close(production.rule, first);
    }

    fn missing_rule(&mut self, rule: u32) {
        self.entries.push(leaf_entry(INVALID, (self.end..self.end).into()));
        self.close(rule, self.entries.len() - 1);
    }
}

impl Reader for Builder<'_> {
    const IS_LOSSLESS: bool = true;

    #[inline]
    fn read(&mut self, leaf: Leaf) {
        let token = if leaf.made_up_by.is_some() { INVALID } else { leaf.token };
        self.held.push_back((leaf_entry(token, leaf.span), true));
    }

    #[inline]
    fn pass(&mut self, leaf: Leaf) {
        if !leaf.span.is_empty() {
            self.held.push_back((leaf_entry(leaf.token, leaf.span), false));
        }
    }
}
