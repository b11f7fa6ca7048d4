//! The wording of errors.

mod fix;
#[cfg(feature = "miette")]
mod miette;
mod position;
mod render;

use crate::error::MAX_ERRORS;
use crate::evaluate::Unclosed;
use crate::lean::sorted;
use crate::scan::{END, Flaw, INVALID, Lexeme, Modes, Source, Token};
use crate::tables::Tables;
use crate::{Error, ErrorKind, Span};
use alloc::string::String;
use alloc::{format, vec, vec::Vec};
pub(crate) use fix::{is_near, suggest};
#[cfg(feature = "std")]
pub(crate) use position::end_position;
pub use render::is_stderr_coloured;

/// The most characters of the input that a message quotes.
const QUOTED: usize = 32;
/// How many choices a message lists, if there are many more.
const LISTED: usize = 12;

/// What could stand at some place.
#[derive(Default)]
pub(crate) struct Expected {
    pub tokens: Vec<Token>,
    /// The labels of the rules that could start there.
    pub labels: Vec<u32>,
}

impl Expected {
    /// The labels whose tokens are all expected, widest first.
    fn apt_labels<'t>(&self, tables: &Tables<'t>) -> Vec<(&'static str, &'t [u32])> {
        let mut is_expected = vec![false; tables.tokens.len()];
        for &token in &self.tokens {
            is_expected[usize::from(token)] = true;
        }
        let mut labels = Vec::new();
        for &label in &self.labels {
            let (name, set) = tables.labels[label as usize];
            if tables.set(set).iter().all(|&token| is_expected[token as usize]) {
                labels.push((name, tables.set(set)));
            }
        }
        sorted(labels, |(_, tokens)| usize::MAX - tokens.len())
    }

    /// ``an expression, `,` or `]` ``
    fn describe(&self, tables: &Tables<'_>) -> String {
        let (mut names, mut is_covered) = (Vec::new(), vec![false; tables.tokens.len()]);
        for (name, tokens) in self.apt_labels(tables) {
            if tokens.iter().any(|&token| !is_covered[token as usize]) && !names.contains(&name) {
                names.push(name);
            }
            for &token in tokens {
                is_covered[token as usize] = true;
            }
        }
        for &token in self.tokens.iter().filter(|&&token| !is_covered[usize::from(token)]) {
            if !names.contains(&tables.name(token)) {
                names.push(tables.name(token));
            }
        }
        let list = match &names[..] {
            [] => "nothing that the grammar's attributes allow".into(),
            [only] => (*only).into(),
            _ if names.len() > LISTED + LISTED / 2 => {
                format!("{} or one of {} others", names[..LISTED].join(", "), names.len() - LISTED)
            }
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        };
        printable(&list)
    }
}

pub(crate) fn syntax_error(
    tables: &Tables<'_>,
    source: &mut Source<'_>,
    culprit: &Lexeme,
    modes: Modes,
    expected: &Expected,
) -> Error {
    let text = source.text;
    let found = &text[culprit.span.range()];
    let instead = |found: &str| format!("expected {}, found {found}", expected.describe(tables));
    let (kind, message) = match culprit.token {
        END => (ErrorKind::UnexpectedEnd, instead(tables.name(END))),
        INVALID => match source.flaw(culprit, modes) {
            Flaw::Junk => {
                (ErrorKind::InvalidToken, instead(&token_as_found(tables, INVALID, found)))
            }
            Flaw::Reported(message) => (ErrorKind::InvalidToken, printable(&message)),
            Flaw::Malformed(token, at) => {
                let stray: String = text[at..].chars().take(1).collect();
                (
                    ErrorKind::InvalidToken,
                    format!("unexpected {} in this {}", quote(&stray), noun(tables, token)),
                )
            }
            Flaw::Unterminated(token) => {
                (ErrorKind::Unterminated, format!("unterminated {}", noun(tables, token)))
            }
            Flaw::Unfinished(_, message) => (ErrorKind::Unterminated, printable(message)),
        },
        token => (ErrorKind::UnexpectedToken, instead(&token_as_found(tables, token, found))),
    };
    let mut error = Error::new(kind, culprit.span, message);
    // Without this, a slip in a grammar's modes reads "expected `+`, found `+`".
    if culprit.token == INVALID
        && expected.tokens.iter().any(|&token| tables.literal(token) == found)
        && !found.is_empty()
    {
        error.message += ", which is no token in the scanner's current mode";
    }
    error.found = (culprit.token != END).then(|| found.into());
    error.expected = expected.tokens.iter().map(|&token| tables.name(token)).collect();
    if kind == ErrorKind::Unterminated {
        let opener = culprit.span.start + found.chars().next().map_or(0, char::len_utf8);
        error.opener =
            Some((Span::from(culprit.span.start..opener).into(), "it starts here".into()));
    }
    error
}

/// A token by its text, or by its name where that text would show nothing.
fn token_as_found(tables: &Tables<'_>, token: Token, text: &str) -> String {
    match text.chars().next() {
        _ if !text.trim().is_empty() => quote(text),
        _ if token != INVALID => printable(tables.name(token)),
        Some('\n' | '\r') => "the line end".into(),
        Some('\t') => "the tab".into(),
        Some(' ') => "the space".into(),
        Some(_) => quote(text),
        None => "a token that the grammar does not have".into(),
    }
}

/// A token's name without its article.
fn noun(tables: &Tables<'_>, token: Token) -> String {
    let name = tables.name(token);
    printable(name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(name))
}

pub(crate) fn blame_chain(error: &mut Error) {
    error.message += "; this operator cannot be chained";
    error.fix = None;
}

pub(crate) fn blame_runaway(tables: &Tables<'_>, error: &mut Error, token: Token, opener: Span) {
    error.kind = ErrorKind::Unterminated;
    error.message = format!("unterminated {}", noun(tables, token));
    error.opener = Some((opener.into(), "it starts here".into()));
}

/// Marks, for each error that made up closers, the innermost opener.
pub(crate) fn blame_openers(text: &str, errors: &mut [Error], unclosed: &[Unclosed]) {
    for &Unclosed { error, opener } in unclosed {
        let Some(error) = errors.get_mut(error) else { continue };
        if error.opener.is_none()
            && matches!(
                error.kind,
                ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd | ErrorKind::InvalidToken
            )
            && !opener.is_empty()
        {
            error.opener =
                Some((opener.into(), format!("unclosed {}", quote(&text[opener.range()]))));
        }
    }
}

/// Sorts the errors, caps their number, and works out their lines and columns.
#[must_use]
pub fn arrange(text: &str, errors: Vec<Error>) -> Vec<Error> {
    let mut errors = sorted(errors, |error| error.span().start);
    if let Some(excess) = errors.get(MAX_ERRORS).map(Error::span) {
        errors.truncate(MAX_ERRORS);
        errors.push(Error::too_many(excess));
    }
    let places = errors.iter_mut().flat_map(|error| {
        [
            Some(&mut error.place),
            error.opener.as_mut().map(|(place, _)| place),
            error.fix.as_mut().map(|fix| &mut fix.place),
        ]
    });
    position::locate(text, places.flatten().collect());
    errors
}

/// The start of `text`, in backticks.
fn quote(text: &str) -> String {
    let cut = text.char_indices().nth(QUOTED).map_or(text.len(), |(offset, _)| offset);
    format!("`{}{}`", printable(&text[..cut]), if cut < text.len() { "…" } else { "" })
}

/// Whether a terminal would act on `c`, or hide it, instead of showing it.
fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if is_unprintable(c) || c.is_whitespace() && c != ' ' {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// An error that the `ll1` command's textbook parser found.
#[must_use]
pub fn unexpected(span: Span, message: &str) -> Error {
    Error::new(ErrorKind::UnexpectedToken, span, printable(message))
}
