//! The syntax that the manuals' notations share, over their tokens.

use super::lexer::{Token, scan};
use crate::import::document::MAX_NESTING;
use ll1::Spanned;

const MAX_COUNT: usize = 100;

pub type Sequence = Spanned<Vec<Spanned<Term>>>;

#[derive(Clone)]
pub enum Term {
    Name(String),
    Text(String),
    Class(String),
    Prose(String),
    Group(Vec<Sequence>),
    Suffixed(Box<Term>, char),
    Separated(Box<Term>, Box<Term>),
    Except(Box<Term>, Box<Term>),
    /// A condition on what follows, or a cut, as a PEG has them.
    Predicate,
}

pub struct Definition {
    pub name: Spanned<String>,
    pub alternatives: Vec<Sequence>,
}

ll1::grammar! {
    #[max_depth(40)]
    pub mod ebnf;

    lexer Token = scan {
        skip Token::Comment(_) | Token::Remark | Token::Terminals | Token::Doubt(_);
        #[label("a rule")]
        token HEAD: String = Token::Head(_);
        #[label("a name")]
        token NAME: String = Token::Name(_);
        #[label("a string")]
        token TEXT: String = Token::Text(_);
        #[label("a class of characters")]
        token CLASS: String = Token::Class(_);
        #[label("a special sequence")]
        token PROSE: String = Token::Prose(_);
        #[label("a number")]
        token NUMBER: usize = Token::Number(_);
        "|" = Token::Mark("|"); "," = Token::Mark(","); ";" = Token::Mark(";"); "." = Token::Mark(".");
        "(" = Token::Mark("("); ")" = Token::Mark(")"); "[" = Token::Mark("["); "]" = Token::Mark("]");
        "{" = Token::Mark("{"); "}" = Token::Mark("}"); "?" = Token::Mark("?"); "*" = Token::Mark("*");
        "+" = Token::Mark("+"); "-" = Token::Mark("-"); "…" = Token::Mark("…"); "&" = Token::Mark("&");
        "~" = Token::Mark("~");
    }

    pub file: Vec<Definition> = definition*;

    definition: Definition = name:@HEAD alternatives:choice ";"? => { Definition { name, alternatives } };

    choice: Vec<Sequence> = sequence ++ "|";

    sequence: Sequence = terms:@item*;

    item: Spanned<Term> = term:@term ","? => { term };

    #[label("a symbol")]
    #[greedy(NAME, TEXT, CLASS, PROSE, "(", "[", "{", "…")]
    term: Term = factor
               | all:factor "-" but:factor? => { except(all, but) }
               | count:NUMBER "*" term:factor =>? { repeated(count, term) }
               | separator:primary "." item:primary "+" => { Term::Separated(item.into(), separator.into()) }
               | ("&" factor | "~") => { Term::Predicate };

    factor: Term = term:primary suffixes:("?" | "*" | "+")* =>? { suffixed(term, &suffixes) };

    primary: Term = name:NAME                   => { Term::Name(name) }
                  | text:TEXT                   => { Term::Text(text) }
                  | first:TEXT "…" last:TEXT    =>? { range(&first, &last) }
                  | class:CLASS                 => { Term::Class(class) }
                  | text:PROSE                  => { Term::Prose(text) }
                  | "…"                         => { Term::Prose("…".into()) }
                  | "(" all:choice ")"          => { Term::Group(all) }
                  | "[" all:choice "]"          => { Term::Suffixed(Term::Group(all).into(), '?') }
                  | "{" all:choice "}"          => { Term::Suffixed(Term::Group(all).into(), '*') };
}

/// ISO 14977 writes one or more as `{a}-`: any number, except none.
fn except(all: Term, but: Option<Term>) -> Term {
    match (all, but) {
        // Leaving one letter out of another would mean nothing.
        (Term::Text(first), Some(Term::Text(last))) if range(&first, &last).is_ok() => {
            range(&first, &last).unwrap_or(Term::Text(first))
        }
        (all, Some(but)) => Term::Except(all.into(), but.into()),
        (Term::Suffixed(item, '*'), None) => Term::Suffixed(item, '+'),
        (all, None) => Term::Except(all.into(), Term::Text(String::new()).into()),
    }
}

fn repeated(count: usize, term: Term) -> Result<Term, String> {
    if count.saturating_mul(term.size()) > MAX_COUNT * MAX_COUNT || count > MAX_COUNT {
        return Err(format!("a count may be {MAX_COUNT} at most, and less for a large item"));
    }
    let terms = vec![Spanned { value: term, span: ll1::Span::default() }; count];
    Ok(Term::Group(vec![Spanned { value: terms, span: ll1::Span::default() }]))
}

fn suffixed(term: Term, suffixes: &[&str]) -> Result<Term, &'static str> {
    let suffixes = Some(suffixes)
        .filter(|all| all.len() < MAX_NESTING / 8)
        .ok_or("these are too many suffixes")?;
    Ok(suffixes.concat().chars().fold(term, |term, suffix| Term::Suffixed(term.into(), suffix)))
}

pub fn range(first: &str, last: &str) -> Result<Term, &'static str> {
    match [first, last].map(str::parse::<char>) {
        [Ok(low), Ok(high)] if low <= high => {
            Ok(Term::Class(format!("[{}-{}]", regex::escape(first), regex::escape(last))))
        }
        _ => Err("a range runs from one character to a later one"),
    }
}

impl Term {
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Group(all) => terms(all).collect(),
            Self::Suffixed(item, _) => vec![item],
            Self::Separated(first, second) | Self::Except(first, second) => vec![first, second],
            _ => Vec::new(),
        }
    }

    /// It, and all inside it.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.parts().into_iter().flat_map(Self::all)).collect()
    }

    fn size(&self) -> usize {
        self.all().len()
    }
}

pub fn terms(alternatives: &[Sequence]) -> impl Iterator<Item = &Term> {
    alternatives.iter().flat_map(|sequence| &sequence.value).map(|term| &term.value)
}
