//! Rules about characters as patterns.
//!
//! ```text
//! Name ::= Letter (Letter | [0-9])*    Letter ::= [a-z]    →    token Name = r"(?&Letter)((?&Letter)|[0-9])*"
//! ```

use super::lexer::PASS;
use super::syntax::{Sequence, Term, terms};
use crate::import::names::{Namer, identifier};
use indexmap::IndexMap;
use ll1_compiler::collections::graph::{self, Components};
use std::collections::HashMap;

/// Rules that use each other can make a pattern exponentially long.
const MAX_LENGTH: usize = 5000;
const MAX_HEIGHT: usize = 60;

#[derive(Clone)]
pub enum Regular {
    /// One character of a set, as it stands between brackets.
    Set(String),
    Text(String),
    Sequence(Vec<Regular>),
    Choice(Vec<Regular>),
    Suffixed(Box<Regular>, char),
    /// The use of a rule, by the name of its fragment.
    Named(String, Box<Regular>),
}

impl Regular {
    fn set(&self) -> Option<String> {
        match self {
            Self::Set(set) if set.starts_with('^') || set.contains("--[") => {
                Some(format!("[{set}]"))
            }
            Self::Set(set) => Some(set.clone()),
            Self::Text(text) if text.chars().count() == 1 => Some(regex::escape(text)),
            Self::Named(_, inner) => inner.set(),
            Self::Choice(all) if !all.is_empty() => all.iter().map(Self::set).collect(),
            _ => None,
        }
    }

    pub fn is_one_character(&self) -> bool {
        self.set().is_some()
    }

    fn choice(mut all: Vec<Self>) -> Self {
        match all.iter().map(Self::set).collect::<Option<String>>() {
            _ if all.len() == 1 => all.remove(0),
            Some(set) if !all.is_empty() && all.iter().all(|it| it.fragments().is_empty()) => {
                Self::Set(set)
            }
            _ => Self::Choice(all),
        }
    }

    fn sequence(mut all: Vec<Self>) -> Self {
        if all.len() == 1 { all.remove(0) } else { Self::Sequence(all) }
    }

    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Text(text) => text.is_empty(),
            Self::Sequence(all) => all.iter().all(Self::is_nullable),
            Self::Choice(all) => all.iter().any(Self::is_nullable),
            Self::Suffixed(item, suffix) => *suffix != '+' || item.is_nullable(),
            Self::Named(_, inner) => inner.is_nullable(),
        }
    }

    /// The same without the empty string, which no token may match.
    pub fn not_empty(&self) -> Option<Self> {
        let choice = |all: Vec<Self>| (!all.is_empty()).then(|| Self::choice(all));
        match self {
            _ if !self.is_nullable() => Some(self.clone()),
            Self::Set(_) | Self::Text(_) => None,
            Self::Sequence(all) => {
                let from = |at: usize| {
                    Some(Self::sequence([&[all[at].not_empty()?], &all[at + 1..]].concat()))
                };
                choice((0..all.len()).filter_map(from).collect())
            }
            Self::Choice(all) => choice(all.iter().filter_map(Self::not_empty).collect()),
            Self::Suffixed(item, '?') | Self::Named(_, item) => item.not_empty(),
            Self::Suffixed(item, _) => Some(Self::Suffixed(item.not_empty()?.into(), '+')),
        }
    }

    /// The fragments that its pattern names.
    pub fn fragments(&self) -> Vec<(&String, &Self)> {
        match self {
            Self::Set(_) | Self::Text(_) => Vec::new(),
            Self::Sequence(all) | Self::Choice(all) => {
                all.iter().flat_map(Self::fragments).collect()
            }
            Self::Suffixed(item, _) => item.fragments(),
            Self::Named(name, inner) => vec![(name, inner)],
        }
    }

    pub fn written_out(&self) -> Self {
        let each = |all: &[Self]| all.iter().map(Self::written_out).collect();
        match self {
            Self::Set(_) | Self::Text(_) => self.clone(),
            Self::Sequence(all) => Self::Sequence(each(all)),
            Self::Choice(all) => Self::choice(each(all)),
            Self::Suffixed(item, suffix) => Self::Suffixed(item.written_out().into(), *suffix),
            Self::Named(_, inner) => inner.written_out(),
        }
    }

    fn height(&self) -> usize {
        match self {
            Self::Set(_) | Self::Text(_) => 0,
            Self::Sequence(all) | Self::Choice(all) => {
                all.iter().map(Self::height).max().unwrap_or(0) + 1
            }
            Self::Suffixed(inner, _) | Self::Named(_, inner) => inner.height() + 1,
        }
    }

    pub fn pattern(&self) -> String {
        let grouped = |part: &Self| format!("({})", part.pattern());
        match self {
            Self::Set(set) => format!("[{set}]"),
            Self::Text(text) => regex::escape(text),
            Self::Sequence(all) => all
                .iter()
                .map(|part| if let Self::Choice(_) = part { grouped(part) } else { part.pattern() })
                .collect(),
            Self::Choice(all) => all.iter().map(Self::pattern).collect::<Vec<_>>().join("|"),
            Self::Named(name, _) => format!("(?&{name})"),
            Self::Suffixed(item, suffix)
                if matches!(**item, Self::Named(..))
                    || item.is_one_character() && !matches!(**item, Self::Choice(_)) =>
            {
                format!("{}{suffix}", item.pattern())
            }
            Self::Suffixed(item, suffix) => format!("{}{suffix}", grouped(item)),
        }
    }
}

/// The rules that a pattern can say, and those of them that should be tokens.
#[derive(Default)]
pub struct Lexicon<'d> {
    regular: HashMap<&'d str, Regular>,
    pub tokens: HashMap<&'d str, Regular>,
    /// The name that each rule has as a fragment.
    pub fragments: HashMap<&'d str, String>,
}

impl<'d> Lexicon<'d> {
    /// `uses` are the rules that each rule names. The file may say of one that it `is_terminal`.
    pub fn new(
        rules: &'d IndexMap<String, (ll1::Span, Vec<Sequence>)>,
        uses: &[Vec<usize>],
        is_terminal: impl Fn(usize) -> bool,
    ) -> Self {
        let (mut lexicon, cycles) = (Self::default(), Components::new(uses));
        let mut namer = Namer::default();
        lexicon.fragments =
            rules.keys().map(|name| (&**name, namer.fresh(&identifier(name)))).collect();
        let has_terminals =
            rules.keys().enumerate().any(|(number, name)| name != PASS && is_terminal(number));
        for number in graph::postorder(uses, 0..uses.len()) {
            let Some((name, (_, alternatives))) = rules.get_index(number) else { continue };
            let regular = lexicon.choice(alternatives).filter(|it| {
                it.height() <= MAX_HEIGHT && it.written_out().pattern().len() <= MAX_LENGTH
            });
            let Some(regular) = regular.filter(|_| !cycles.is_cyclic[cycles.of[number]]) else {
                continue;
            };
            let is_lexical =
                is_terminal(number) || !has_terminals && lexicon.is_lexical(name, alternatives);
            if is_lexical && regular.not_empty().is_some() {
                lexicon.tokens.insert(name, regular.clone());
            }
            lexicon.regular.insert(name, regular);
        }
        lexicon
    }

    /// Whether a rule has a class in it, or spells a word from rules that are classes. By W3C's
    /// habit, one in capitals may also join other tokens.
    fn is_lexical(&self, name: &str, alternatives: &[Sequence]) -> bool {
        let all: Vec<_> = terms(alternatives).flat_map(Term::all).collect();
        let names: Vec<_> = all
            .iter()
            .filter_map(|term| if let Term::Name(name) = term { Some(&**name) } else { None })
            .collect();
        let is_class = |name: &&str| self.tokens.get(name).is_some_and(Regular::is_one_character);
        let is_in_capitals = !name.contains(char::is_lowercase) && name.len() > 1;
        all.iter().any(|term| matches!(term, Term::Class(_)))
            || names.iter().any(is_class)
                && names.iter().all(|name| {
                    self.tokens.contains_key(name) || self.regular[name].is_one_character()
                })
            || is_in_capitals && names.iter().any(|name| self.tokens.contains_key(name))
    }

    fn choice(&self, alternatives: &[Sequence]) -> Option<Regular> {
        let sequence = |sequence: &Sequence| {
            sequence
                .value
                .iter()
                .map(|term| self.term(&term.value))
                .collect::<Option<_>>()
                .map(Regular::sequence)
        };
        alternatives.iter().map(sequence).collect::<Option<_>>().map(Regular::choice)
    }

    pub fn term(&self, term: &Term) -> Option<Regular> {
        Some(match term {
            Term::Name(name) => {
                let inner = self.regular.get(&**name)?.clone();
                Regular::Named(self.fragments[&**name].clone(), inner.into())
            }
            Term::Text(text) => Regular::Text(text.clone()),
            Term::Class(class) => Regular::Set(class[1..class.len() - 1].into()),
            Term::Group(all) => self.choice(all)?,
            Term::Suffixed(item, suffix) => Regular::Suffixed(self.term(item)?.into(), *suffix),
            Term::Except(all, but) => match self.difference(all, but) {
                Some(difference) => difference,
                None => self.term(all)?,
            },
            Term::Prose(_) | Term::Separated(..) | Term::Predicate => return None,
        })
    }

    /// A pattern can leave out only characters from characters.
    pub fn difference(&self, all: &Term, but: &Term) -> Option<Regular> {
        Some(Regular::Set(format!("[{}]--[{}]", self.term(all)?.set()?, self.term(but)?.set()?)))
    }
}
