//! Patterns as one nondeterministic automaton, by Thompson's construction.
//!
//! The ways out of a split are in the order in which the `regex` crate prefers them.

use super::regex::{CARET, FOLLOWED, Fault, NOT_FOLLOWED, NOT_PRECEDED, PRECEDED, Reader, fault};
use crate::collections::{IndexSet, graph};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Grammar, PatternText};
use crate::syntax::Literal;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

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
    /// Goes on only if a condition holds, or only if it does not.
    Look {
        condition: usize,
        holds: bool,
        next: usize,
    },
    Accept,
    /// Ends the pattern of a condition.
    Holds,
}

/// It holds where some text matches a pattern of its own.
pub(super) struct Condition {
    pattern: Hir,
    pub start: usize,
    /// That text starts so many characters back.
    pub back: usize,
}

impl Node {
    /// The nodes that it may lead to without text.
    fn onward(&self) -> &[usize] {
        match self {
            Self::Split(ways) => ways,
            Self::Anchor(next) | Self::Look { next, .. } => std::slice::from_ref(next),
            Self::Char { .. } | Self::Accept | Self::Holds => &[],
        }
    }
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
    pub conditions: Vec<Condition>,
    /// A faulty pattern has none.
    pub starts: Vec<Option<Start>>,
}

impl Nfa {
    /// `None` if the patterns together are too large.
    pub fn new(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let (mut nfa, mut reader) = (Self::default(), Reader::new(grammar, diagnostics));
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let (first, place) = (nfa.nodes.len(), pattern.place);
            let builder = Builder {
                nfa: &mut nfa,
                pattern: index,
                place,
                first,
                is_lazy: false,
                is_in_condition: false,
                looks_back: Vec::new(),
            };
            let start = builder
                .pattern(&pattern.text, &mut reader)
                .map_err(|fault| diagnostics.extend(fault.map(|it| *it)));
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
        diagnostics.extend(reader.unused().filter(|_| !nfa.starts.iter().any(Option::is_none)));
        Some(nfa)
    }

    /// The sets that a first character of `pattern` is from.
    pub fn first_sets(&self, pattern: usize) -> Vec<usize> {
        let mut met: IndexSet<_> = self.starts[pattern].iter().map(|start| start.node).collect();
        let mut sets = Vec::new();
        for index in 0.. {
            let Some((_, node)) = met.get_index(index).map(|&id| &self.nodes[id]) else { break };
            met.extend(node.onward().iter().copied());
            sets.extend(if let Node::Char { set, .. } = node { Some(*set) } else { None });
        }
        sets
    }
}

struct Builder<'n> {
    nfa: &'n mut Nfa,
    pattern: usize,
    place: Place,
    /// The pattern's first node, which is the one that accepts.
    first: usize,
    is_lazy: bool,
    is_in_condition: bool,
    /// The nodes of its own `(?<=…)` and `(?<!…)`.
    looks_back: Vec<usize>,
}

impl Builder<'_> {
    fn pattern(mut self, text: &PatternText, reader: &mut Reader<'_>) -> Result<Start, Fault> {
        let accept = self.add(Node::Accept)?;
        let node = match text {
            PatternText::Literal(literal) => self.literal(literal, accept)?,
            PatternText::Regex(text) => {
                let node = self.regex(&reader.read(text, self.place)?, accept)?;
                self.validate(node)?;
                node
            }
        };
        Ok(Start { node, is_lazy: self.is_lazy })
    }

    fn validate(&self, start: usize) -> Result<(), Fault> {
        let nodes: Vec<_> = self.nfa.nodes[self.first..].iter().map(|(_, node)| node).collect();
        let moves: Vec<_> = nodes
            .iter()
            .map(|node| node.onward().iter().map(|next| next - self.first).collect())
            .collect();
        let without_text = |from: Vec<usize>| {
            graph::postorder(&moves, from.into_iter().map(|node| node - self.first))
        };
        let refuse = |message, help| Err(fault(self.place, message, help));
        if without_text(vec![start]).contains(&0) {
            return refuse(
                "this pattern matches the empty string",
                "make it match at least one character, as `+` does and `*` does not",
            );
        }
        let after_chars = nodes
            .iter()
            .filter_map(|node| if let Node::Char { next, .. } = node { Some(*next) } else { None });
        let after_text = without_text(after_chars.collect());
        if self.looks_back.iter().any(|node| after_text.contains(&(node - self.first))) {
            return refuse(
                "this pattern looks back after text of its own",
                "`(?<=…)` and `(?<!…)` are about the text before a token: put them first in the pattern or in a branch",
            );
        }
        let after_text: Vec<_> = after_text.into_iter().map(|node| nodes[node]).collect();
        if after_text.iter().any(|node| matches!(node, Node::Anchor(_))) {
            return refuse(
                r"`\A` comes after text in this pattern",
                "it matches the start of the input: put it first in the pattern or in a branch",
            );
        }
        let after_looks = after_text
            .iter()
            .filter_map(|node| if let Node::Look { next, .. } = node { Some(*next) } else { None });
        if without_text(after_looks.collect())
            .into_iter()
            .any(|node| matches!(nodes[node], Node::Char { .. }))
        {
            return refuse(
                "this pattern has a condition in its middle",
                "a condition stands at the start or the end of a pattern or of a branch; to match up to a closer, use a lazy repeat such as `.*?`",
            );
        }
        Ok(())
    }

    fn look(
        &mut self,
        pattern: &Hir,
        back: usize,
        holds: bool,
        next: usize,
    ) -> Result<usize, Fault> {
        let is_known = |it: &Condition| it.pattern == *pattern && it.back == back;
        let condition = if let Some(known) = self.nfa.conditions.iter().position(is_known) {
            known
        } else {
            let around = (self.is_lazy, std::mem::replace(&mut self.is_in_condition, true));
            let start = self.add(Node::Holds).and_then(|end| self.regex(pattern, end))?;
            (self.is_lazy, self.is_in_condition) = around;
            self.nfa.conditions.push(Condition { pattern: pattern.clone(), start, back });
            self.nfa.conditions.len() - 1
        };
        self.add(Node::Look { condition, holds, next })
    }

    fn look_back(&mut self, pattern: &Hir, holds: bool, next: usize) -> Result<usize, Fault> {
        let Some(back) = fixed_length(pattern) else {
            return Err(fault(
                self.place,
                "a condition that looks back needs a fixed length",
                "give each length a condition of its own: `(?:(?<=a)|(?<=bc))`, or `(?<!a)(?<!bc)`",
            ));
        };
        let node = self.look(pattern, back, holds, next)?;
        self.looks_back.extend((!self.is_in_condition).then_some(node));
        Ok(node)
    }

    /// An assertion, as conditions on the characters before and after it.
    fn assertion(&mut self, look: Look, next: usize) -> Result<usize, Fault> {
        let (class, is_behind) = match look {
            Look::Start if !self.is_in_condition => return self.add(Node::Anchor(next)),
            Look::Start | Look::End => ("(?s:.)", look == Look::Start),
            Look::StartLF | Look::EndLF => (r"[^\n]", look == Look::StartLF),
            Look::WordUnicode | Look::WordUnicodeNegate => (r"\w", false),
            Look::WordAscii | Look::WordAsciiNegate => ("[0-9A-Z_a-z]", false),
            _ => {
                let help = r"a pattern may have `\A`, `(?m)^`, `$`, `(?m)$`, `\b`, `\B`, `(?=…)`, `(?!…)`, `(?<=…)` and `(?<!…)`";
                return Err(fault(self.place, "this kind of assertion is not supported", help));
            }
        };
        let class = regex_syntax::parse(class).map_err(|_| None)?;
        let differs = match look {
            Look::WordUnicode | Look::WordAscii => true,
            Look::WordUnicodeNegate | Look::WordAsciiNegate => false,
            _ => return self.look(&class, is_behind.into(), false, next),
        };
        let mut ways = Vec::new();
        for after_word in [true, false] {
            let ahead = self.look(&class, 0, after_word != differs, next)?;
            ways.push(self.look(&class, 1, after_word, ahead)?);
        }
        self.add(Node::Split(ways))
    }

    fn add(&mut self, node: Node) -> Result<usize, Fault> {
        if self.nfa.nodes.len() - self.first >= MAX_NODES_PER_PATTERN {
            let message = format!(
                "this pattern is too large: it has more than {MAX_NODES_PER_PATTERN} parts"
            );
            return Err(fault(
                self.place,
                message,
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
            HirKind::Look(look) => self.assertion(*look, next),
            HirKind::Capture(capture) => match capture.name.as_deref() {
                Some(name @ (FOLLOWED | NOT_FOLLOWED)) => {
                    self.look(&capture.sub, 0, name == FOLLOWED, next)
                }
                Some(name @ (PRECEDED | NOT_PRECEDED)) => {
                    self.look_back(&capture.sub, name == PRECEDED, next)
                }
                // Who writes it means the start of the token, where every pattern starts.
                Some(CARET) if *capture.sub.kind() == HirKind::Look(Look::Start) => Err(fault(
                    self.place,
                    "a pattern cannot have a plain `^`",
                    r"leave it out; `(?m)^` matches the start of a line, and `\A` that of the input",
                )),
                _ => self.regex(&capture.sub, next),
            },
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

/// How many characters each match has, if all have as many.
fn fixed_length(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(bytes) => Some(String::from_utf8_lossy(&bytes.0).chars().count()),
        HirKind::Class(_) => Some(1),
        HirKind::Capture(capture) => match capture.name.as_deref() {
            Some(FOLLOWED | NOT_FOLLOWED | PRECEDED | NOT_PRECEDED) => Some(0),
            _ => fixed_length(&capture.sub),
        },
        HirKind::Concat(parts) => {
            parts.iter().try_fold(0_usize, |sum, it| Some(sum.saturating_add(fixed_length(it)?)))
        }
        HirKind::Alternation(choices) => {
            choices.iter().map(fixed_length).reduce(|a, b| a.filter(|_| a == b))?
        }
        HirKind::Repetition(repeat) => {
            let once = fixed_length(&repeat.sub)?;
            (once == 0 || repeat.max == Some(repeat.min))
                .then(|| once.saturating_mul(repeat.min as usize))
        }
    }
}

fn ranges(class: &ClassUnicode) -> impl Iterator<Item = (char, char)> {
    class.iter().map(|range| (range.start(), range.end()))
}
