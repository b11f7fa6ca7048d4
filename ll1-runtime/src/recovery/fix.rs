//! A repair as advice and as an edit of the text.

use super::edits::Repair;
use super::expected::{Expected, Needed, Words, list};
use super::habits::is_mark;
use super::message::{Advice, Culprit, token_as_found};
use super::unfinished::{self, Piece};
use crate::error::{Edit, Fix};
use crate::scan::{Cursor, END, INVALID, Lexeme, Lines, Modes, Reindentation, Source, Token};
use crate::text::{Span, is_near, printable};
use alloc::{format, string::String, vec::Vec};
use ll1_tables::Tables;

/// What to say of `repair`, which starts at `cursor`, after the token `before`.
pub(super) fn advice(
    tables: &Tables,
    source: &mut Source<'_>,
    culprit: &Culprit,
    (mut before, mut cursor): (Option<Lexeme>, Cursor),
    repair: &Repair,
) -> Option<Advice> {
    if let [super::edits::Edit::Reindent(other), ref more @ ..] = repair.edits[..] {
        let fix =
            reindentation(source, cursor, other).filter(|_| repair.is_clear && more.is_empty())?;
        return Some(Advice { fix, needed: Needed::default(), question: None });
    }
    let sites: Vec<_> = repair.sites().collect();
    let (removed, first, _) = sites.first().filter(|_| repair.is_clear)?;
    if removed.iter().any(|old| must_stay(tables, source, old, cursor))
        || changes_meaning(tables, repair, before)
    {
        return None;
    }
    let (span, is_at_error) = (extent(source, removed, cursor), repair.back == 0);
    let inserted: Vec<_> = sites.iter().flat_map(|site| &site.1).copied().collect();
    // That would make up a whole construct.
    if inserted.len() > 1 && inserted.iter().any(|&token| tables.literal(token).is_empty()) {
        return None;
    }
    let labels = culprit.expected.apt_labels(tables, Words::Labels);
    let name = |&token: &Token| {
        let is_vague = is_at_error && inserted.len() == 1 && tables.literal(token).is_empty();
        let label = labels.iter().find(|(_, tokens)| is_vague && tokens.contains(&token));
        let own = if tables.is_layout(token) { "a line end" } else { tables.name(token) };
        printable(label.map_or(own, |&(label, _)| label))
    };
    let names: Vec<_> = inserted.iter().map(name).collect();
    let new = if sites.len() > 1 { list(&names, "and") } else { names.join(", then ") };
    let old =
        token_as_found(tables, removed.first().map_or(INVALID, |it| it.token), source.part(span));
    let mut question = None;
    let advice = match (&removed[..], &inserted[..]) {
        ([word], &[keyword])
            if tables.literal(word.token).is_empty()
                && is_near(source.part(span), tables.literal(keyword)) =>
        {
            let subject = if is_at_error { String::new() } else { format!("for {old}, ") };
            question = Some(format!("; {subject}did you mean {new}?"));
            format!("did you mean {new}?")
        }
        ([], _) => format!("insert {new}"),
        (_, []) => format!("remove {old}"),
        _ => format!("replace {old} with {new}"),
    };

    // After the last line there is none to put a token on.
    let has_line = !cursor.lines.is_before_line() || source.visible_token(cursor).token != END;
    let is_spelled_out = source.text.is_some()
        && has_line
        && inserted.iter().all(|&token| !tables.literal(token).is_empty())
        && removed.iter().all(|lexeme| !lexeme.span.is_empty());
    let mut edits = Vec::new();
    for (removed, inserted, kept) in sites.iter().filter(|_| is_spelled_out) {
        let span = extent(source, removed, cursor);
        edits.push(edit(tables, source, (before, cursor), span, inserted));
        (before, cursor.at) = (*kept, kept.map_or(cursor.at, |last| last.next));
        cursor.lines = Lines::default();
    }
    let needed = Needed {
        token: first.first().copied().filter(|_| is_at_error),
        is_asked_about: question.is_some(),
    };
    Some(Advice { fix: Fix { advice, place: span.into(), edits }, needed, question })
}

/// What to say of a line that lacks `pieces` at `cursor`, after the token `before`.
pub(super) fn for_ending(
    tables: &Tables,
    source: &mut Source<'_>,
    (before, cursor): (Option<Lexeme>, Cursor),
    pieces: Vec<Piece>,
    is_at_error: bool,
) -> Option<Advice> {
    const MOST_NAMED: usize = 6;
    let pieces = unfinished::spelt_out(tables, pieces);
    let literal = |piece: &Piece| match *piece {
        Piece::Token(token) if !tables.literal(token).is_empty() => Some(token),
        _ => None,
    };
    let name = |piece: &Piece| match *piece {
        Piece::Token(token) => printable(tables.phrase(token)),
        Piece::Rule(state) => {
            let labels = tables.listed_labels[tables.states[state].labels].to_vec();
            let tokens = unfinished::starters(tables, state).collect();
            Expected { tokens, labels, closer: None }.as_a_whole(tables)
        }
    };
    let mut names: Vec<_> = pieces.iter().take(MOST_NAMED).map(name).collect();
    names
        .extend((pieces.len() > MOST_NAMED).then(|| format!("{} more", pieces.len() - MOST_NAMED)));
    let span = extent(source, &[], cursor);
    let is_in_line = source.text.is_some() && !cursor.lines.is_before_line();
    let literals = pieces.iter().map(literal).collect::<Option<Vec<_>>>().filter(|_| is_in_line);
    let edits =
        Vec::from_iter(literals.map(|it| edit(tables, source, (before, cursor), span, &it)));
    let needed =
        Needed { token: literal(pieces.first()?).filter(|_| is_at_error), is_asked_about: false };
    let advice = format!("insert {}", names.join(", then "));
    Some(Advice { fix: Fix { advice, place: span.into(), edits }, needed, question: None })
}

/// The edit that puts the literals `tokens` at `span`, which lies at or after `cursor` and the token `before`.
fn edit(
    tables: &Tables,
    source: &mut Source<'_>,
    (before, cursor): (Option<Lexeme>, Cursor),
    span: Span,
    tokens: &[Token],
) -> Edit {
    let text = source.whole();
    let left = match before {
        Some(before) if before.span.end == span.start => &text[before.span.range()],
        // The token before a repair is unknown if another repair ended there.
        None if source.offset(cursor.at) == span.start => {
            &text[text.floor_char_boundary(span.start.saturating_sub(1))..span.start]
        }
        _ => "",
    };
    Edit { span, text: spell(tables, source, left, tokens, &text[span.end..], cursor.modes) }
}

/// The fix that gives the line after `cursor` the `other` indentation.
fn reindentation(source: &mut Source<'_>, cursor: Cursor, other: Reindentation) -> Option<Fix> {
    let (first, text) = (source.indentation_after(cursor)?, source.intended(other.lines));
    let (own, mut edits) =
        (source.part(first), Vec::from([Edit { span: first, text: text.clone() }]));
    let mut cursor = Cursor { lines: other.lines, ..cursor };
    let mut goes_on = other.lasts;
    while goes_on {
        let lexeme;
        (lexeme, cursor) = source.step(cursor);
        match source.indentation_after(cursor) {
            Some(span) if source.part(span) == own => edits.push(Edit { span, text: text.clone() }),
            next => {
                goes_on =
                    lexeme.token != END && next.is_none_or(|it| source.part(it).starts_with(own));
            }
        }
    }
    let lines = if edits.len() > 1 { "these lines" } else { "this line" };
    let advice = match (text.len(), text.matches('\t').count()) {
        (0, _) => format!("remove the indentation of {lines}"),
        (1, tabs) => format!("indent {lines} by a {}", ["space", "tab"][tabs]),
        (spaces, 0) => format!("indent {lines} by {spaces} spaces"),
        (all, tabs) if all == tabs => format!("indent {lines} by {tabs} tabs"),
        _ => format!("indent {lines} like the rest of the block"),
    };
    Some(Fix { advice, place: Span::from(first.end..first.end).into(), edits })
}

/// The text of `removed`, or else the empty one at `cursor`, past the indentation of a line.
fn extent(source: &mut Source<'_>, removed: &[Lexeme], cursor: Cursor) -> Span {
    if let Some((first, last)) = removed.first().zip(removed.last()) {
        return (first.span.start..last.span.end).into();
    }
    let at =
        if cursor.lines.is_before_line() { source.visible_token(cursor).at } else { cursor.at };
    (source.offset(at)..source.offset(at)).into()
}

/// Whether it would be poor advice to remove `old`: no text, a damaged string, or a sign that belongs to
/// the text after it in some other language, as the `!` of `!=` and `!done` does.
fn must_stay(tables: &Tables, source: &mut Source<'_>, old: &Lexeme, cursor: Cursor) -> bool {
    if old.token != INVALID {
        return false;
    }
    let (own, next) =
        (source.part(old.span), source.visible_token(Cursor { at: old.next, ..cursor }));
    let is_sign = own.starts_with(['!', '~', '-', '<', '>', '^', '¬', '−']);
    let is_last =
        next.span.is_empty() || tables.literal(next.token).starts_with([',', ';', ')', ']', '}']);
    own.is_empty() || is_sign && !is_last || source.flaw(old, cursor).meant().is_some()
}

/// A keyword that parsed where it stands was meant, as the `goto` of `goto done` is.
fn changes_meaning(tables: &Tables, repair: &Repair, before: Option<Lexeme>) -> bool {
    let is_keyword = |token| !tables.literal(token).is_empty() && !is_mark(tables, token);
    let is_doubled = |token| before.is_some_and(|before| before.token == token);
    matches!(repair.edits[..], [super::edits::Edit::Delete(old)] if repair.back == 1 && is_keyword(old.token) && !is_doubled(old.token))
}

/// The text of `tokens`, with a space wherever two neighbours would scan as one.
fn spell(
    tables: &Tables,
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
