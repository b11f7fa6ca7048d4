//! The wording of syntax errors.

use crate::error::{Error, ErrorKind};
use crate::scan::{Cursor, END, Flaw, INVALID, Lexeme, Loss, Source, Token};
use crate::text::{Span, printable};
use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use ll1_tables::{LabelIndex, Tables};

/// The most characters of the input that a message quotes.
const QUOTED: usize = 32;
/// How many choices a message lists, if there are many more.
const LISTED: usize = 12;

/// What could stand at some place.
#[derive(Default)]
pub(crate) struct Expected {
    pub tokens: Vec<Token>,
    /// The labels of the rules that could start there.
    pub labels: Vec<LabelIndex>,
}

impl Expected {
    /// The labels whose tokens are all expected, widest first.
    pub(super) fn apt_labels<'t>(&self, tables: &Tables<'t>) -> Vec<(&'static str, &'t [Token])> {
        let mut is_expected = vec![false; tables.tokens.len()];
        for &token in &self.tokens {
            is_expected[usize::from(token)] = true;
        }
        let mut labels = Vec::new();
        for &label in &self.labels {
            let label = tables.labels[label];
            let tokens = &tables.listed_tokens[label.tokens];
            if tokens.iter().all(|&token| is_expected[usize::from(token)]) {
                labels.push((label.name, tokens));
            }
        }
        labels.sort_by_key(|(_, tokens)| core::cmp::Reverse(tokens.len()));
        labels
    }

    /// ``an expression, `,` or `]` ``
    fn describe(&self, tables: &Tables<'_>) -> String {
        let (mut names, mut is_covered) = (Vec::new(), vec![false; tables.tokens.len()]);
        for (name, tokens) in self.apt_labels(tables) {
            if tokens.iter().any(|&token| !is_covered[usize::from(token)]) && !names.contains(&name)
            {
                names.push(name);
            }
            for &token in tokens {
                is_covered[usize::from(token)] = true;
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
    cursor: Cursor,
    expected: &Expected,
) -> Error {
    let text = source.text;
    let found = &text[culprit.span.range()];
    let instead = |found: &str| format!("expected {}, found {found}", expected.describe(tables));
    let (kind, message) = match culprit.token {
        END => (ErrorKind::UnexpectedEnd, instead(tables.name(END))),
        INVALID => match source.flaw(culprit, cursor) {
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
    if !found.is_empty() && kind != ErrorKind::Unterminated {
        error.message.extend(why_not(tables, source, culprit, cursor, expected));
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

/// Why the culprit is not an expected token that matches its text too. Without this, a message could
/// read "expected `+`, found `+`".
fn why_not(
    tables: &Tables<'_>,
    source: &Source<'_>,
    culprit: &Lexeme,
    cursor: Cursor,
    expected: &Expected,
) -> Option<String> {
    let found = &source.text[culprit.span.range()];
    let losses = source.losses(found, cursor.modes);
    let Some(&(token, loss)) = losses.iter().find(|loss| expected.tokens.contains(&loss.0)) else {
        let is_closer = |&token: &Token| tables.literal(token) == ">" && found.starts_with('>');
        let is_fused =
            !tables.literal(culprit.token).is_empty() && expected.tokens.iter().any(is_closer);
        return is_fused.then(|| ", which is read as one token".into());
    };
    Some(match (loss, tables.literal(culprit.token)) {
        (Loss::Mode, _) => ", which is no token in the scanner's current mode".into(),
        (Loss::Condition, _) => format!(
            ", which is not {} here, because of the text around it",
            printable(tables.name(token))
        ),
        (Loss::Tie, "") => format!(", which is read as {}", printable(tables.name(culprit.token))),
        (Loss::Tie, _) => ", which is reserved".into(),
    })
}

/// A token by its text, or by its name where that text would show nothing.
pub(super) fn token_as_found(tables: &Tables<'_>, token: Token, text: &str) -> String {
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

/// A closer that recovery made up.
pub(crate) struct Unclosed {
    pub error: usize,
    pub opener: Span,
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

/// The start of `text`, in backticks.
fn quote(text: &str) -> String {
    let cut = text.char_indices().nth(QUOTED).map_or(text.len(), |(offset, _)| offset);
    format!("`{}{}`", printable(&text[..cut]), if cut < text.len() { "…" } else { "" })
}
