//! A repair as advice and as an edit of the text.

use super::message::{Expected, token_as_found};
use super::repair::Edit as Step;
use crate::error::{Edit, Error, Fix};
use crate::scan::{Cursor, INVALID, Lexeme, Modes, Source, Token};
use crate::text::{Span, is_near, printable};
use alloc::{format, string::String, vec::Vec};
use ll1_tables::Tables;

/// Gives `error` the fix that `steps` make at `cursor`, after the token `before`.
pub(crate) fn suggest(
    tables: &Tables<'_>,
    source: &mut Source<'_>,
    error: &mut Error,
    expected: &Expected,
    before: Option<Lexeme>,
    cursor: Cursor,
    steps: &[Step],
) {
    let text = source.text;
    let (mut deleted, mut inserted) = (Vec::new(), Vec::new());
    for &step in steps {
        match step {
            Step::Delete(lexeme) => deleted.push(lexeme),
            Step::Insert(token, _) => inserted.push(token),
        }
    }
    // Removing a damaged string would be poor advice, and so would removing no text.
    if deleted.first().is_some_and(|first| {
        first.token == INVALID
            && (first.span.is_empty() || source.flaw(first, cursor).meant().is_some())
    }) {
        return;
    }
    let span: Span = match (deleted.first(), deleted.last()) {
        (Some(first), Some(last)) => first.span.start..last.span.end,
        _ => source.offset(cursor.at)..source.offset(cursor.at),
    }
    .into();

    let is_at_error = source.token(cursor).span == error.span();
    let labels =
        if is_at_error && inserted.len() == 1 { expected.apt_labels(tables) } else { Vec::new() };
    let name = |token: Token| {
        let label = labels
            .iter()
            .find(|(_, tokens)| tables.literal(token).is_empty() && tokens.contains(&token));
        printable(label.map_or(tables.name(token), |&(label, _)| label))
    };
    let new = inserted.iter().map(|&token| name(token)).collect::<Vec<_>>().join(" ");
    let old = token_as_found(
        tables,
        deleted.first().map_or(INVALID, |first| first.token),
        &text[span.range()],
    );
    let advice = match (&deleted[..], &inserted[..]) {
        ([word], &[keyword])
            if tables.literal(word.token).is_empty()
                && is_near(&text[span.range()], tables.literal(keyword)) =>
        {
            let question = format!("did you mean {new}?");
            let subject = if is_at_error { String::new() } else { format!("for {old}, ") };
            error.message = format!("{}; {subject}{question}", error.message);
            question
        }
        ([], _) => format!("insert {new}"),
        (_, []) => format!("remove {old}"),
        _ => format!("replace {old} with {new}"),
    };

    let is_spelled_out = inserted.iter().all(|&token| !tables.literal(token).is_empty())
        && deleted.iter().all(|lexeme| !lexeme.span.is_empty());
    let left = match before {
        Some(before) if before.span.end == span.start => &text[before.span.range()],
        // The token before a repair is unknown if another repair ended there.
        None if source.offset(cursor.at) == span.start => text[..span.start]
            .char_indices()
            .next_back()
            .map_or("", |(at, _)| &text[at..span.start]),
        _ => "",
    };
    let edit = is_spelled_out.then(|| Edit {
        span,
        text: spell(tables, source, left, &inserted, &text[span.end..], cursor.modes),
    });
    error.fix = Some(Fix { advice, place: span.into(), edits: edit.into_iter().collect() });
}

/// The text of `tokens`, with a space wherever two neighbours would scan as one.
fn spell(
    tables: &Tables<'_>,
    source: &mut Source<'_>,
    left: &str,
    tokens: &[Token],
    right: &str,
    mut modes: Modes,
) -> String {
    let (mut text, mut left, mut left_modes) = (String::new(), left, modes);
    for &token in tokens {
        if source.fuses(left, tables.literal(token), left_modes) {
            text.push(' ');
        }
        left = tables.literal(token);
        text.push_str(left);
        (left_modes, modes) = (modes, source.switch(modes, token));
    }
    if source.fuses(left, right, left_modes) {
        text.push(' ');
    }
    text
}
