//! The wording of syntax errors.

use super::expected::{Expected, Needed};
use crate::error::{Error, ErrorKind, Fix};
use crate::scan::{Cursor, END, Flaw, INVALID, Lexeme, Loss, Source, Token};
use crate::table::Stuck;
use crate::text::{Span, printable};
use alloc::{format, string::String};
use ll1_tables::{INDENT, Tables};

/// The most characters of the input that a message quotes.
const QUOTED: usize = 32;
/// The bytes that a message should keep within.
const WIDTH: usize = 100;

/// The token at which a parse has stopped.
pub(super) struct Culprit {
    pub lexeme: Lexeme,
    pub cursor: Cursor,
    pub stuck: Stuck,
    pub expected: Expected,
}

/// What a message says of the repair.
pub(super) struct Advice {
    pub fix: Fix,
    pub needed: Needed,
    /// What the message asks about a misspelt word.
    pub question: Option<String>,
}

pub(super) fn syntax_error(
    tables: &Tables,
    source: &mut Source<'_>,
    Culprit { lexeme, cursor, stuck, expected }: &Culprit,
    advice: Option<Advice>,
) -> Error {
    // A token of the layout that has no text is shown by the one after it.
    let is_unseen = tables.has_indentation && lexeme.span.is_empty();
    let shown = if is_unseen { source.visible_token(*cursor) } else { *lexeme };
    let (found, mut span) = (source.part(shown.span), shown.span);
    let advice = advice.filter(|_| *stuck != Stuck::Chained);
    let flaw = (lexeme.token == INVALID).then(|| source.flaw(lexeme, *cursor));
    let is_whole = !lexeme.span.is_empty()
        && !found.is_empty()
        && !matches!(flaw, Some(Flaw::Unterminated(_) | Flaw::Unfinished(..)));
    // A fix elsewhere says that the culprit was meant as it is.
    let is_at_fault = advice.as_ref().is_none_or(|it| it.fix.place.span == span);
    let mut rest = (is_whole && is_at_fault)
        .then(|| why_not(tables, source, lexeme, *cursor, expected))
        .flatten()
        .unwrap_or_default();
    rest.extend(advice.as_ref().and_then(|it| it.question.as_deref()));
    rest.extend((*stuck == Stuck::Chained).then_some("; this operator cannot be chained"));
    let instead = |found: &str| {
        let room = WIDTH.saturating_sub("expected , found ".len() + found.len() + rest.len());
        let needed = advice.as_ref().map_or_default(|it| it.needed);
        let short = expected.describe(tables, needed, room);
        let is_cut = || short.len() > room || short != expected.describe(tables, needed, WIDTH);
        if needed.is_asked_about && needed.token.is_none() && is_cut() {
            return format!("unexpected {found}");
        }
        format!("expected {short}, found {found}")
    };
    let mut reported = None;
    let (kind, message) = match flaw {
        None if shown.token == END => (ErrorKind::UnexpectedEnd, instead(tables.name(END))),
        None if is_unseen && lexeme.token == INDENT => {
            (ErrorKind::UnexpectedToken, "unexpected indent".into())
        }
        None if is_unseen && expected.tokens == [INDENT] => {
            (ErrorKind::UnexpectedToken, instead(&token_as_found(tables, shown.token, found)))
        }
        Some(Flaw::Astray) => {
            let own = source.whole()[..span.start].rsplit(['\n', '\r']).next().unwrap_or_default();
            let mixes = own.contains('\t') != source.intended(cursor.lines).contains('\t');
            let reason = if mixes { ": a tab is not the same as spaces" } else { "" };
            (ErrorKind::InvalidToken, format!("this line matches no open block{reason}"))
        }
        None => (ErrorKind::UnexpectedToken, instead(&token_as_found(tables, lexeme.token, found))),
        Some(Flaw::Junk) => {
            (ErrorKind::InvalidToken, instead(&token_as_found(tables, INVALID, found)))
        }
        Some(Flaw::Reported(fault)) => {
            let own = reported.insert(fault.into_error(source.text, span));
            span = own.span();
            (ErrorKind::InvalidToken, core::mem::take(&mut own.message))
        }
        Some(Flaw::Malformed(token, stray)) => {
            span = stray;
            let message =
                format!("unexpected {} in this {}", quote(source.part(stray)), noun(tables, token));
            (ErrorKind::InvalidToken, message)
        }
        Some(Flaw::Unterminated(token)) => {
            (ErrorKind::Unterminated, format!("unterminated {}", noun(tables, token)))
        }
        Some(Flaw::Unfinished(_, message)) => (ErrorKind::Unterminated, printable(message)),
    };
    let mut error = Error::new(kind, span, message + &rest);
    error.cause = reported.map_or_default(|own| own.cause);
    let spelling = Some(tables.literal(lexeme.token)).filter(|text| !text.is_empty());
    let found_text = source.text.map(|_| found).or(spelling);
    error.found = found_text.filter(|_| shown.token != END).map(String::from);
    error.expected = expected.tokens.iter().map(|&token| tables.name(token)).collect();
    error.marks.fix = advice.map(|advice| advice.fix);
    if kind == ErrorKind::Unterminated {
        let opener = span.start + found.chars().next().map_or(0, char::len_utf8);
        error.marks.opener = Some((Span::from(span.start..opener).into(), "it starts here".into()));
    }
    error
}

/// Why the culprit is not an expected token that matches its text too. Without this, a message could
/// read "expected `+`, found `+`".
fn why_not(
    tables: &Tables,
    source: &Source<'_>,
    culprit: &Lexeme,
    cursor: Cursor,
    expected: &Expected,
) -> Option<String> {
    let found = source.part(culprit.span);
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
pub(super) fn token_as_found(tables: &Tables, token: Token, text: &str) -> String {
    match text.chars().next() {
        _ if tables.is_layout(token) => tables.phrase(token).into(),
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
fn noun(tables: &Tables, token: Token) -> String {
    let name = tables.name(token);
    printable(name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(name))
}

pub(crate) fn blame_runaway(tables: &Tables, error: &mut Error, token: Token, opener: Span) {
    error.kind = ErrorKind::Unterminated;
    error.message = format!("unterminated {}", noun(tables, token));
    error.marks.opener = Some((opener.into(), "it starts here".into()));
}

/// Marks the `opener` of a closer that `error` has made up, unless it has one.
pub(super) fn blame_opener(source: &Source<'_>, error: &mut Error, opener: Span) {
    if error.marks.opener.is_none()
        && matches!(
            error.kind,
            ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd | ErrorKind::InvalidToken
        )
        && !opener.is_empty()
    {
        let named = |_| format!("unclosed {}", quote(source.part(opener)));
        error.marks.opener = Some((opener.into(), source.text.map_or("unclosed".into(), named)));
    }
}

/// The start of `text`, in backticks.
fn quote(text: &str) -> String {
    let cut = text.char_indices().nth(QUOTED).map_or(text.len(), |(offset, _)| offset);
    format!("`{}{}`", printable(&text[..cut]), if cut < text.len() { "…" } else { "" })
}
