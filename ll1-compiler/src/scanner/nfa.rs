//! Patterns as one nondeterministic automaton, by Thompson's construction.
//!
//! The ways out of a split are in the order in which the `regex` crate prefers them.

use super::regex::{self, Fault};
use crate::collections::graph;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Pattern, PatternText};
use crate::syntax::Literal;
use indexmap::IndexSet;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

const MAX_NODES_PER_PATTERN: usize = 10_000;
const MAX_NODES: usize = 300_000;

/// Ranges of characters, both ends included.
pub(super) type CharSet = Vec<(char, char)>;

pub(super) enum Node {
    Char {
        set: usize,
        next: usize,
    },
    Split(Vec<usize>),
    /// `\A`
    Anchor(usize),
    Accept,
}

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub node: usize,
    /// It has a lazy repeat, and so takes the match that it prefers, not the longest.
    pub is_lazy: bool,
}

#[derive(Default)]
pub(super) struct Nfa {
    /// Each with its pattern.
    pub nodes: Vec<(usize, Node)>,
    pub sets: IndexSet<CharSet>,
    /// A faulty pattern has none.
    pub starts: Vec<Option<Start>>,
}

impl Nfa {
    /// `None` if the patterns together are too large.
    pub fn new(patterns: &[Pattern], diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut nfa = Self::default();
        for (index, pattern) in patterns.iter().enumerate() {
            let first = nfa.nodes.len();
            let builder = Builder { nfa: &mut nfa, pattern: index, first, is_lazy: false };
            let start = builder.pattern(&pattern.text).map_err(|Fault { message, help }| {
                diagnostics.push(Diagnostic::error(pattern.place, message).help(help));
            });
            nfa.starts.push(start.ok());
            if nfa.nodes.len() > MAX_NODES {
                let message = format!(
                    "the tokens are too large: up to here, they have more than {MAX_NODES} parts"
                );
                let error = Diagnostic::error(pattern.place, message)
                    .note("each character, class, choice and repeat is a part, as is each token")
                    .help("match many words with one pattern, and look them up in an action");
                diagnostics.push(error);
                return None;
            }
        }
        Some(nfa)
    }
}

struct Builder<'n> {
    nfa: &'n mut Nfa,
    pattern: usize,
    /// The pattern's first node, which is the one that accepts.
    first: usize,
    is_lazy: bool,
}

impl Builder<'_> {
    fn pattern(mut self, text: &PatternText) -> Result<Start, Fault> {
        let accept = self.add(Node::Accept)?;
        let node = match text {
            PatternText::Literal(literal) => self.literal(literal, accept)?,
            PatternText::Regex(text) => {
                let node = self.regex(&regex::parse(text)?, accept)?;
                self.validate(node)?;
                node
            }
        };
        Ok(Start { node, is_lazy: self.is_lazy })
    }

    fn validate(&self, start: usize) -> Result<(), Fault> {
        let nodes = || self.nfa.nodes[self.first..].iter().map(|(_, node)| node);
        let without_text = |node: &Node| match node {
            Node::Split(ways) => ways.iter().map(|way| way - self.first).collect(),
            Node::Anchor(next) => vec![next - self.first],
            Node::Char { .. } | Node::Accept => Vec::new(),
        };
        let moves: Vec<_> = nodes().map(without_text).collect();
        if graph::postorder(&moves, [start - self.first]).contains(&0) {
            return Err(Fault {
                message: "this pattern matches the empty string".into(),
                help: "make it match at least one character, as `+` does and `*` does not",
            });
        }
        let after_text = nodes().filter_map(|node| match node {
            Node::Char { next, .. } => Some(next - self.first),
            _ => None,
        });
        let is_anchor =
            |node: usize| matches!(self.nfa.nodes[self.first + node].1, Node::Anchor(_));
        if graph::postorder(&moves, after_text).into_iter().any(is_anchor) {
            return Err(Fault {
                message: r"`\A` comes after text in this pattern".into(),
                help: "it matches the start of the input: put it first in the pattern or in a branch",
            });
        }
        Ok(())
    }

    fn add(&mut self, node: Node) -> Result<usize, Fault> {
        if self.nfa.nodes.len() - self.first >= MAX_NODES_PER_PATTERN {
            return Err(Fault {
                message: format!(
                    "this pattern is too large: it has more than {MAX_NODES_PER_PATTERN} parts"
                ),
                help: "use smaller counts in `{…}`, or match the rest in a `with` function",
            });
        }
        self.nfa.nodes.push((self.pattern, node));
        Ok(self.nfa.nodes.len() - 1)
    }

    fn chars(&mut self, set: CharSet, next: usize) -> Result<usize, Fault> {
        let (set, _) = self.nfa.sets.insert_full(set);
        self.add(Node::Char { set, next })
    }

    fn literal(&mut self, literal: &Literal, next: usize) -> Result<usize, Fault> {
        literal.text.chars().rev().try_fold(next, |next, c| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
            if literal.ignores_case {
                class.case_fold_simple();
            }
            // Unicode would also take the Kelvin sign for a `k`.
            self.chars(
                ranges(&class).filter(|range| !c.is_ascii() || range.0.is_ascii()).collect(),
                next,
            )
        })
    }

    fn regex(&mut self, hir: &Hir, next: usize) -> Result<usize, Fault> {
        match hir.kind() {
            HirKind::Empty => self.add(Node::Split(vec![next])),
            HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0)
                .chars()
                .rev()
                .try_fold(next, |next, c| self.chars(vec![(c, c)], next)),
            HirKind::Class(Class::Unicode(class)) => self.chars(ranges(class).collect(), next),
            HirKind::Class(Class::Bytes(class)) => self.chars(
                class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
                next,
            ),
            // Parsing lets no other assertion through.
            HirKind::Look(_) => self.add(Node::Anchor(next)),
            HirKind::Capture(capture) => self.regex(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.regex(part, next))
            }
            HirKind::Alternation(choices) => {
                let starts = choices
                    .iter()
                    .map(|choice| self.regex(choice, next))
                    .collect::<Result<_, _>>()?;
                self.add(Node::Split(starts))
            }
            HirKind::Repetition(repeat) => self.repetition(repeat, next),
        }
    }

    fn repetition(&mut self, repeat: &Repetition, next: usize) -> Result<usize, Fault> {
        self.is_lazy |= !repeat.greedy;
        let or_leave =
            |once| Node::Split(if repeat.greedy { vec![once, next] } else { vec![next, once] });
        let (mut start, mut required) = (next, repeat.min);
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let once = self.regex(&repeat.sub, start)?;
                start = self.add(or_leave(once))?;
            }
        } else {
            let again = self.add(Node::Split(Vec::new()))?;
            start = self.regex(&repeat.sub, again)?;
            self.nfa.nodes[again].1 = or_leave(start);
            // Where `x` can be empty, `x*` keeps its order of preference only as `(x+)?`.
            match required.checked_sub(1) {
                Some(rest) => required = rest,
                None if repeat.sub.properties().minimum_len() > Some(0) => start = again,
                None => start = self.add(or_leave(start))?,
            }
        }
        (0..required).try_fold(start, |next, _| self.regex(&repeat.sub, next))
    }
}

fn ranges(class: &ClassUnicode) -> impl Iterator<Item = (char, char)> {
    class.iter().map(|range| (range.start(), range.end()))
}
