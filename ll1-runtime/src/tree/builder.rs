//! Builds a tree from the steps of a parse. Skipped text goes between nodes, never at their edges.

use super::entries::{Entries, Entry, Form};
use super::{Links, Tree};
use crate::error::Error;
use crate::recovery::{Leaf, Reader};
use crate::scan::{END, INVALID, SKIPPED, Token};
use crate::table::Listener;
use crate::text::Span;
use alloc::{collections::VecDeque, vec::Vec};
use ll1_tables::{NodeKind, ProductionIndex, RuleIndex, Shape, Tables};

pub struct Builder<'b> {
    tables: &'b Tables,
    entries: Vec<Entry>,
    /// Leaves that are read but not placed, each with whether it is an operand.
    held: VecDeque<(Entry, bool)>,
    /// Each operand's first entry; for one without entries, where its first would have been.
    operands: Vec<usize>,
    /// Those that are set aside.
    lifted: Vec<usize>,
    /// The end of the last leaf that is placed, and of the last that is read.
    end: usize,
    covered: usize,
}

impl<'b> Builder<'b> {
    #[must_use]
    pub fn new(tables: &'b Tables) -> Self {
        Self {
            tables,
            entries: Vec::new(),
            held: VecDeque::new(),
            operands: Vec::new(),
            lifted: Vec::new(),
            end: 0,
            covered: 0,
        }
    }

    /// Stretches the entry rule's node over all the text around it.
    pub fn into_tree<'i, K: Copy>(
        mut self,
        text: &'i str,
        kinds: &[K],
        errors: Vec<Error>,
    ) -> Tree<'i, K> {
        self.fill_gap(text.len());
        let root = self.entries.pop();
        self.entries.extend(
            self.held.iter().filter(|(_, is_operand)| !is_operand).map(|&(entry, _)| entry),
        );
        let descendants = self.entries.len();
        self.entries.extend(root.map(|root| Entry::new(Form::Rule, root.kind(), descendants)));
        let (links, entries) = (Links::new(&self.entries), Entries::new(self.entries));
        let mut kinds: Vec<_> = kinds.iter().map(|&kind| (kind, false)).collect();
        for token in self.tables.all_tokens().filter(|&it| !self.tables.literal(it).is_empty()) {
            kinds[NodeKind::of_token(token).index()].1 = true;
        }
        Tree { text, entries, links, kinds, errors }
    }

    /// Text that nobody has told of is one piece of skipped text.
    #[inline]
    fn gap(&self, next: usize) -> Option<Entry> {
        (self.covered < next).then(|| Entry::new(Form::Skipped, NodeKind::SKIPPED, next))
    }

    #[inline]
    fn fill_gap(&mut self, next: usize) {
        if let Some(gap) = self.gap(next) {
            self.held.push_back((gap, false));
        }
    }

    #[inline]
    fn hold(&mut self, token: Token, span: Span, is_operand: bool) {
        self.fill_gap(span.start);
        self.covered = self.covered.max(span.end);
        self.held.push_back((leaf(self.tables, token, span), is_operand));
    }

    #[inline(never)]
    fn place_skipped(&mut self) {
        self.entries.extend(self.held.drain(..).map(|(entry, _)| entry));
    }

    #[inline]
    fn close(&mut self, kind: NodeKind, first: usize) {
        if !kind.is_none() {
            self.entries.push(Entry::new(Form::Rule, kind, self.entries.len() - first));
        }
        self.operands.push(first);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_shape(&mut self, shape: Shape) {
        let (arity, kind) = (shape.arity(), shape.kind());
        if arity == 1 && kind.is_none() {
            return;
        }
        let base = self.operands.len() - arity;
        if let Some(&next) = self.lifted.last() {
            return self.close_beneath(kind, base, next);
        }
        if arity == 0 {
            return self.close(kind, self.entries.len());
        }
        let mut first = self.operands[base];
        if arity > 1 && !self.entries.get(first).is_none_or(|it| it.has_form(Form::Text)) {
            first = self.first_of(first);
            self.operands[base] = first;
        }
        self.operands.truncate(base + 1);
        if !kind.is_none() {
            self.entries.push(Entry::new(Form::Rule, kind, self.entries.len() - first));
        }
    }

    /// Finishes the operands from `base` on, before the lifted ones that start at the entry `next`.
    #[cold]
    fn close_beneath(&mut self, kind: NodeKind, base: usize, next: usize) {
        let is_text = |entry: &Entry| !entry.has_form(Form::Skipped);
        let at = self.entries[..next].iter().rposition(is_text).map_or(0, |last| last + 1);
        if kind.is_none() {
            let first = self.operands.get(base).copied().unwrap_or(next);
            self.operands.truncate(base);
            return self.operands.push(first);
        }
        let later = self.entries.split_off(at);
        let first =
            self.operands.get(base).copied().map_or(at, |first| self.after_skipped(first.min(at)));
        self.operands.truncate(base);
        self.close(kind, first);
        for lifted in &mut self.lifted {
            *lifted += self.entries.len() - at;
        }
        self.entries.extend(later);
    }

    /// The first entry of a production that does not start with text.
    #[cold]
    fn first_of(&mut self, first: usize) -> usize {
        // An outside lexer's token without text still has its place.
        let entry = self.entries[first];
        if entry.has_form(Form::Empty) && entry.kind() != NodeKind::ERROR {
            first
        } else {
            self.after_skipped(first)
        }
    }

    /// For a production that starts with operands without text: moves the skipped text after them to
    /// their front, so that it stays outside the new node. Returns that node's first entry.
    #[cold]
    fn after_skipped(&mut self, first: usize) -> usize {
        let entries = &mut self.entries[first..];
        let empty =
            entries.iter().take_while(|it| !it.is_leaf() || it.has_form(Form::Empty)).count();
        let skipped = entries[empty..].iter().take_while(|it| it.has_form(Form::Skipped)).count();
        if let Some(end) = entries[empty..empty + skipped].last().and_then(|last| last.end()) {
            for leaf in entries[..empty].iter_mut().filter(|entry| entry.is_leaf()) {
                *leaf = Entry::new(Form::Empty, leaf.kind(), end);
            }
            entries[..empty + skipped].rotate_left(empty);
        }
        first + skipped
    }
}

#[inline]
fn leaf(tables: &Tables, token: Token, span: Span) -> Entry {
    let own = if span.start < span.end { Form::Text } else { Form::Empty };
    let (form, kind) = match token {
        SKIPPED => (Form::Skipped, NodeKind::SKIPPED),
        named @ SKIPPED.. => {
            (Form::Skipped, NodeKind(tables.named_skips.0 + u32::from(named - SKIPPED - 1)))
        }
        INVALID | END => (own, NodeKind::ERROR),
        token => (own, NodeKind::of_token(token)),
    };
    Entry::new(form, kind, span.end)
}

impl Listener for Builder<'_> {
    #[inline]
    fn place(&mut self) {
        while let Some((entry, is_operand)) = self.held.pop_front() {
            self.entries.push(entry);
            if is_operand {
                self.end = entry.end().unwrap_or(self.end);
                return self.operands.push(self.entries.len() - 1);
            }
        }
    }

    #[inline]
    fn reduce(&mut self, production: ProductionIndex) {
        self.close_shape(self.tables.shape(production));
    }

    fn lift(&mut self) {
        self.lifted.extend(self.operands.pop());
    }

    fn lower(&mut self) {
        self.operands.extend(self.lifted.pop());
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.entries.push(leaf(self.tables, INVALID, (self.end..self.end).into()));
        self.close(self.tables.rules[rule].kind, self.entries.len() - 1);
    }
}

impl Reader for Builder<'_> {
    const IS_LOSSLESS: bool = true;

    #[inline]
    fn read(&mut self, leaf: Leaf) {
        let token = if leaf.made_up_by.is_some() { INVALID } else { leaf.token };
        self.hold(token, leaf.span, true);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, Leaf { token, span, .. }: Leaf) {
        if !self.held.is_empty() {
            self.place_skipped();
        }
        if let Some(gap) = self.gap(span.start) {
            self.entries.push(gap);
        }
        (self.end, self.covered) = (span.end, span.end);
        self.operands.push(self.entries.len());
        self.entries.push(leaf(self.tables, token, span));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&mut self, _: ProductionIndex, shape: Shape, _: usize) -> bool {
        self.close_shape(shape);
        true
    }

    fn broken_rule(&mut self, rule: RuleIndex, junk: Leaf) {
        self.read(junk);
        self.place();
        let first = self.operands.pop().unwrap_or_default();
        self.close(self.tables.rules[rule].kind, first);
    }

    #[inline]
    fn pass(&mut self, leaf: Leaf) {
        if !leaf.span.is_empty() {
            self.hold(leaf.token, leaf.span, false);
        }
    }
}
