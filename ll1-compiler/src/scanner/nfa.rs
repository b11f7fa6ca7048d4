//! Patterns as one nondeterministic automaton, by Thompson's construction.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Pattern, PatternText};
use crate::lean::Gather;
use crate::syntax::Literal;
use indexmap::IndexSet;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

const MAX_NODES_PER_PATTERN: usize = 10_000;
const MAX_NODES: usize = 300_000;

/// Ranges of characters, both ends included.
pub(super) type CharSet = Vec<(char, char)>;

pub(super) enum Node {
    Char { set: usize, next: usize },
    Split(Vec<usize>),
    Accept,
}

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub node: usize,
    /// It has a lazy repeat, and so ends at its first match.
    pub is_lazy: bool,
    /// It starts with `\A`.
    pub is_anchored: bool,
}

#[derive(Default)]
pub(super) struct Nfa {
    /// Each with its pattern.
    pub nodes: Vec<(usize, Node)>,
    pub sets: IndexSet<CharSet>,
    /// A faulty pattern has none.
    pub starts: Vec<Option<Start>>,
}

/// An error's message and help.
type Fault = (String, &'static str);

impl Nfa {
    pub fn new(patterns: &[Pattern], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut nfa = Self::default();
        for (index, pattern) in patterns.iter().enumerate() {
            let limit = MAX_NODES.min(nfa.nodes.len() + MAX_NODES_PER_PATTERN);
            let start = Builder { nfa: &mut nfa, pattern: index, limit, is_lazy: false }
                .pattern(&pattern.text);
            nfa.starts.push(
                start
                    .map_err(|(message, help)| {
                        diagnostics.push(Diagnostic::error(pattern.place, message).help(help));
                    })
                    .ok(),
            );
        }
        nfa
    }
}

struct Builder<'n> {
    nfa: &'n mut Nfa,
    pattern: usize,
    limit: usize,
    is_lazy: bool,
}

impl Builder<'_> {
    fn pattern(mut self, text: &PatternText) -> Result<Start, Fault> {
        let accept = self.add(Node::Accept)?;
        let (node, is_anchored) = match text {
            PatternText::Literal(literal) => (self.literal(literal, accept)?, false),
            PatternText::Regex(regex) => {
                let rest = regex.strip_prefix(r"\A");
                let hir = parse(rest.unwrap_or(regex))?;
                let node = self.regex(&hir, accept)?;
                if hir.properties().minimum_len() == Some(0) {
                    return Err((
                        "this pattern matches the empty string".into(),
                        "make it match at least one character, as `+` does and `*` does not",
                    ));
                }
                (node, rest.is_some())
            }
        };
        Ok(Start { node, is_lazy: self.is_lazy, is_anchored })
    }

    fn add(&mut self, node: Node) -> Result<usize, Fault> {
        if self.nfa.nodes.len() >= self.limit {
            return Err((
                "this pattern is too large".into(),
                "use smaller counts in `{…}`, or match the rest in a `with` function",
            ));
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
                ranges(&class).filter(|range| !c.is_ascii() || range.0.is_ascii()).gather(),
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
            HirKind::Class(Class::Unicode(class)) => self.chars(ranges(class).gather(), next),
            HirKind::Class(Class::Bytes(class)) => self.chars(
                class.iter().map(|range| (range.start().into(), range.end().into())).gather(),
                next,
            ),
            HirKind::Look(_) => Err((
                r"a pattern cannot have `^`, `$` or `\b`".into(),
                r"the longest match already ends a word; a leading `\A` matches the start of the input",
            )),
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
            HirKind::Repetition(repeat) => {
                self.is_lazy |= !repeat.greedy;
                let (mut start, mut required) = (next, repeat.min);
                if let Some(max) = repeat.max {
                    for _ in repeat.min..max {
                        let once = self.regex(&repeat.sub, start)?;
                        start = self.add(Node::Split(vec![once, next]))?;
                    }
                } else {
                    let again = self.add(Node::Split(Vec::new()))?;
                    let once = self.regex(&repeat.sub, again)?;
                    self.nfa.nodes[again].1 = Node::Split(vec![once, next]);
                    (start, required) =
                        required.checked_sub(1).map_or((again, 0), |rest| (once, rest));
                }
                (0..required).try_fold(start, |next, _| self.regex(&repeat.sub, next))
            }
        }
    }
}

fn ranges(class: &ClassUnicode) -> impl Iterator<Item = (char, char)> {
    class.iter().map(|range| (range.start(), range.end()))
}

fn parse(regex: &str) -> Result<Hir, Fault> {
    regex_syntax::ParserBuilder::new().nest_limit(100).build().parse(regex).map_err(|error| {
        let (cause, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        let place = span.map_or(String::new(), |span| format!(", at its character {}", regex[..span.start.offset].chars().count() + 1));
        (format!("bad pattern: {cause}{place}"), "patterns have the syntax of the `regex` crate; `\\` before punctuation makes it literal")
    })
}
