//! Parses sentences with lalrpop's parser of a file and with the one of its import, and compares them.
//! `check.py` writes the modules and the sentences.

use lalrpop_util::ParseError as Theirs;
use ll1::{ErrorKind, Errors, Refusal};
use std::fmt::{self, Debug};
use std::ops::Range;

#[derive(Debug, PartialEq)]
pub struct TooLarge(String);

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is too large", self.0)
    }
}

impl std::error::Error for TooLarge {}

fn byte(digits: &str) -> Result<u8, TooLarge> {
    digits.parse().map_err(|_| TooLarge(digits.into()))
}

#[derive(Debug)]
#[allow(dead_code, reason = "they are only shown")]
pub struct Fields {
    r#type: String,
    other: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place(usize);

fn location(offset: usize) -> Place {
    Place(offset)
}

#[derive(Debug)]
#[allow(dead_code, reason = "it is only shown")]
pub struct ParseError(u8);

fn parameters() -> u8 {
    7
}

#[derive(Clone, Debug)]
pub enum Word<'t> {
    Name(&'t str),
    Range { low: u8, high: u8 },
    Two(u8, u8),
    Mark(char),
}

pub trait Build {
    type Node;
    fn leaf(&self, text: String) -> Self::Node;
}

impl Build for char {
    type Node = Shown;
    fn leaf(&self, text: String) -> Shown {
        Shown(format!("{self}{text}"))
    }
}

/// Shown without quotes, which would double at each level.
#[derive(Clone)]
pub struct Shown(String);

impl Debug for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

macro_rules! show {
    ($($value:expr),* $(,)?) => {
        crate::Shown(format!("{:?}", [$(&$value as &dyn std::fmt::Debug),*]))
    };
}

/// The words of `text`, which spaces part.
fn words(text: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    text.split_whitespace().map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (word, start..start + word.len())
    })
}

fn word(text: &str, at: usize) -> Result<Word<'_>, TooLarge> {
    let small = u8::try_from(at % 28).unwrap_or(0);
    Ok(match text {
        "name" => Word::Name(text),
        "range" => Word::Range { low: small, high: 9 },
        "second" => Word::Two(1, small),
        "(" | ")" | "+" => Word::Mark(text.chars().next().unwrap_or(' ')),
        _ => return Err(TooLarge(text.into())),
    })
}

/// An error of the user's, as ll1 hands it back.
trait Own: Debug {
    fn is_in(&self, error: &ll1::Error) -> bool;
}

impl Own for TooLarge {
    fn is_in(&self, error: &ll1::Error) -> bool {
        error.refusal() == Some(self)
    }
}

impl Own for &str {
    fn is_in(&self, error: &ll1::Error) -> bool {
        error.message() == *self
    }
}

#[derive(Default)]
struct Tally {
    values: usize,
    errors: usize,
    faults: Vec<String>,
    /// The import has said that some places may differ.
    ignores_places: bool,
}

impl Tally {
    fn compare<T: Debug, E: Own>(
        &mut self,
        text: &str,
        theirs: Result<impl Debug, Theirs<usize, T, E>>,
        ours: Result<impl Debug, Errors>,
    ) {
        let shown = |value: &dyn Debug| {
            format!("{value:?}").replace(|c: char| self.ignores_places && c.is_ascii_digit(), "")
        };
        let agrees = match (&theirs, &ours) {
            (Ok(theirs), Ok(ours)) => shown(theirs) == shown(ours),
            (Err(theirs), Err(ours)) => has_error(ours, theirs),
            _ => false,
        };
        *(if theirs.is_ok() { &mut self.values } else { &mut self.errors }) += 1;
        self.faults.extend((!agrees).then(|| format!("{text:?}\n  {theirs:?}\n  {ours:?}")));
    }
}

/// lalrpop stops at its first error, and ll1 goes on.
fn has_error<T, E: Own>(ours: &Errors, theirs: &Theirs<usize, T, E>) -> bool {
    let first = ours.iter().find(|error| error.kind() != ErrorKind::Refused);
    match theirs {
        // A repair may take back the text that an action would have refused.
        Theirs::User { error } => {
            ours.iter().any(|it| error.is_in(it)) || first.is_some_and(|it| it.fix().is_some())
        }
        Theirs::UnrecognizedEof { .. } => {
            first.is_some_and(|it| it.kind() == ErrorKind::UnexpectedEnd)
        }
        // ll1 marks the character at which a token goes wrong.
        Theirs::InvalidToken { location } => first.is_some_and(|it| {
            matches!(it.kind(), ErrorKind::InvalidToken | ErrorKind::Unterminated)
                && it.span().start >= *location
        }),
        Theirs::UnrecognizedToken { token: (start, _, end), .. }
        | Theirs::ExtraToken { token: (start, _, end) } => {
            first.is_some_and(|it| it.span().range() == (*start..*end))
        }
    }
}

fn levels(tally: &mut Tally, text: &str) {
    let theirs = their_levels::SParser::new().parse("cm", text);
    tally.compare(text, theirs, our_levels::levels::S(text, &mut "cm"));
}

fn lexing(tally: &mut Tally, text: &str) {
    let (mut their_log, mut log) = (Vec::new(), Vec::new());
    let theirs = their_lexing::SParser::new().parse(&mut their_log, text);
    let ours =
        our_lexing::lexing::S(text, &mut our_lexing::Parameters { log: &mut log, input: text });
    tally.compare(text, theirs.map(|it| (it, their_log)), ours.map(|it| (it, log)));
}

fn recovering(tally: &mut Tally, text: &str) {
    let mut errors = Vec::new();
    let theirs = their_recovering::SParser::new().parse(&mut errors, text);
    let theirs = errors.into_iter().next().map_or(theirs, |first| Err(first.error));
    tally.compare(text, theirs, our_recovering::recovering::S(text, &mut Vec::new()));
    let kept =
        our_recovering::recovering::recover::S("a = = = = = = ; b = 1;", &mut Vec::new()).value;
    assert_eq!(kept, Some(vec![None, Some(("b", 1))]));
}

fn external(tally: &mut Tally, text: &str) {
    let (mut their_seen, mut seen) = (Vec::new(), Vec::new());
    let tokens = || words(text).map(|(text, range)| (word(text, range.start), range));
    let triples = tokens().map(|(word, range)| Ok((Place(range.start), word?, Place(range.end))));
    let theirs = their_external::SParser::new().parse(&'#', &mut their_seen, "n", triples);
    let mut given = our_external::Parameters { builder: &'#', seen: &mut seen, name: "n" };
    let ours =
        our_external::external::S(tokens().map(|it| (it.0.map_err(Refusal::of), it.1)), &mut given);
    let theirs = theirs.map_err(|error| error.map_location(|place| place.0));
    tally.compare(text, theirs.map(|it| (it, their_seen)), ours.map(|it| (it, seen)));
}

/// Whether the two agree on all `sentences`, of which enough must have values and enough errors.
fn agree(name: &str, sentences: &str, ignores_places: bool, compare: fn(&mut Tally, &str)) -> bool {
    let mut tally = Tally { ignores_places, ..Tally::default() };
    sentences.split('§').for_each(|text| compare(&mut tally, text));
    let Tally { values, errors, mut faults, .. } = tally;
    println!("{name}: {values} values, {errors} errors, {} faults", faults.len());
    faults.sort_by_key(String::len);
    faults.iter().take(3).for_each(|fault| println!("{fault}"));
    faults.is_empty() && values >= 50 && errors >= 50
}

include!("written.rs");
