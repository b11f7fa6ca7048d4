//! Builds a tree from the steps of a parse. Skipped text goes between nodes, never at their edges.

use super::{Entry, Links, Tree};
use crate::error::Error;
use crate::recovery::{Leaf, Reader};
use crate::scan::{END, INVALID, SKIPPED, Token};
use crate::table::Listener;
use crate::text::Span;
use alloc::{collections::VecDeque, vec::Vec};
use ll1_tables::{NodeKind, ProductionIndex, RuleIndex, Tables};

pub struct Builder<'b> {
    tables: &'b Tables<'b>,
    entries: Vec<Entry>,
    /// Leaves that are read but not placed, each with whether it is an operand.
    held: VecDeque<(Entry, bool)>,
    /// Each operand's first entry; for one without entries, where its first would have been.
    operands: Vec<usize>,
    /// Those that are set aside.
    lifted: Vec<usize>,
    end: usize,
}

impl<'b> Builder<'b> {
    #[must_use]
    pub fn new(tables: &'b Tables<'b>) -> Self {
        Self {
            tables,
            entries: Vec::new(),
            held: VecDeque::new(),
            operands: Vec::new(),
            lifted: Vec::new(),
            end: 0,
        }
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
        self.entries.extend(root.map(|root| Entry::new(end, descendants, root.kind(), false)));
        Tree {
            text,
            links: Links::new(&self.entries),
            entries: self.entries,
            kinds: kinds.to_vec(),
            errors,
        }
    }

    #[inline]
    fn close(&mut self, rule: RuleIndex, first: usize) {
        let kind = self.tables.rules[rule].kind;
        if !kind.is_none() {
            self.entries.push(Entry::new(self.end, self.entries.len() - first, kind, false));
        }
        self.operands.push(first);
    }

    /// Finishes the operands from `base` on, before the lifted ones that start at the entry `next`.
    #[cold]
    fn close_beneath(&mut self, rule: RuleIndex, base: usize, next: usize) {
        let is_text = |entry: &Entry| !is_skipped(self.tables, entry);
        let at = self.entries[..next].iter().rposition(is_text).map_or(0, |last| last + 1);
        if self.tables.rules[rule].kind.is_none() {
            let first = self.operands.get(base).copied().unwrap_or(next);
            self.operands.truncate(base);
            return self.operands.push(first);
        }
        let (later, end) = (self.entries.split_off(at), self.end);
        self.end = self.entries.last().map_or(0, |last| last.end);
        let first =
            self.operands.get(base).copied().map_or(at, |first| self.after_skipped(first.min(at)));
        self.operands.truncate(base);
        self.close(rule, first);
        for lifted in &mut self.lifted {
            *lifted += self.entries.len() - at;
        }
        self.entries.extend(later);
        self.end = end;
    }

    /// For a production that starts with operands without text: moves the skipped text after them to
    /// their front, so that it stays outside the new node. Returns that node's first entry.
    #[cold]
    fn after_skipped(&mut self, first: usize) -> usize {
        let start = first.checked_sub(1).map_or(0, |before| self.entries[before].end);
        let entries = &mut self.entries[first..];
        let empty = entries.iter().take_while(|entry| entry.end == start).count();
        let skipped =
            entries[empty..].iter().take_while(|entry| is_skipped(self.tables, entry)).count();
        if skipped > 0 {
            let end = entries[empty + skipped - 1].end;
            entries[..empty].iter_mut().for_each(|entry| entry.end = end);
            entries[..empty + skipped].rotate_left(empty);
        }
        first + skipped
    }
}

#[inline]
fn is_skipped(tables: &Tables<'_>, entry: &Entry) -> bool {
    entry.kind() == NodeKind::SKIPPED || entry.kind() >= tables.named_skips
}

#[inline]
fn leaf_entry(tables: &Tables<'_>, token: Token, span: Span) -> Entry {
    let kind = match token {
        SKIPPED => NodeKind::SKIPPED,
        named @ SKIPPED.. => NodeKind(tables.named_skips.0 + u32::from(named - SKIPPED - 1)),
        INVALID | END => NodeKind::ERROR,
        token => NodeKind::of_token(token),
    };
    Entry::new(span.end, 0, kind, true)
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
    fn reduce(&mut self, production: ProductionIndex) {
        let production = &self.tables.productions[production];
        let base = self.operands.len() - production.arity as usize;
        if let Some(&next) = self.lifted.last() {
            return self.close_beneath(production.rule, base, next);
        }
        let mut first = self.operands.get(base).copied().unwrap_or(self.entries.len());
        if self.entries.get(first).is_some_and(|entry| {
            is_skipped(self.tables, entry) || entry.kind() == NodeKind::ERROR || !entry.is_leaf()
        }) && production.arity > 1
        {
            first = self.after_skipped(first);
        }
        self.operands.truncate(base);
        self.close(production.rule, first);
    }

    fn lift(&mut self) {
        self.lifted.extend(self.operands.pop());
    }

    fn lower(&mut self) {
        self.operands.extend(self.lifted.pop());
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.entries.push(leaf_entry(self.tables, INVALID, (self.end..self.end).into()));
        self.close(rule, self.entries.len() - 1);
    }
}

impl Reader for Builder<'_> {
    const IS_LOSSLESS: bool = true;

    #[inline]
    fn read(&mut self, leaf: Leaf) {
        let token = if leaf.made_up_by.is_some() { INVALID } else { leaf.token };
        self.held.push_back((leaf_entry(self.tables, token, leaf.span), true));
    }

    #[inline]
    fn pass(&mut self, leaf: Leaf) {
        if !leaf.span.is_empty() {
            self.held.push_back((leaf_entry(self.tables, leaf.token, leaf.span), false));
        }
    }
}
