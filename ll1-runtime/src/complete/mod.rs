//! The tokens that may come at a place in a text.

use crate::recovery::{self, Planner};
use crate::scan::{Source, Token};
use crate::text::is_word_char;
use alloc::vec::Vec;
use ll1_tables::{Address, Tables};

pub(crate) fn complete(
    tables: &Tables,
    source: &mut Source<'_>,
    entry: Address,
    offset: usize,
) -> Vec<Token> {
    let text = source.whole();
    let offset =
        (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0);
    let limit = source.limit_at(tables, offset);
    let (_, ends) = Planner::new(tables, source, entry, limit).run();
    let before = recovery::expected(tables, source, &ends, None).unwrap_or_default();
    let (touched, modes) = (source.token(ends[0].cursor), ends[0].cursor.modes);
    if touched.span.start >= offset {
        return before;
    }

    let typed = &text[touched.span.start..offset];
    let is_word = typed.starts_with(|c: char| !c.is_numeric()) && typed.chars().all(is_word_char);
    let begins = |keyword: &str| {
        let mut letters = keyword.chars().flat_map(char::to_lowercase);
        typed.chars().flat_map(char::to_lowercase).all(|c| letters.next() == Some(c))
    };
    let continues = |token: Token| match tables.literal(token) {
        "" => token == touched.token || source.may_start(token, typed, modes),
        literal => begins(literal),
    };
    let tokens: Vec<Token> = before.iter().copied().filter(|&token| continues(token)).collect();
    if is_word || offset < touched.span.end {
        return tokens;
    }
    recovery::expected(tables, source, &ends, Some(touched.token)).unwrap_or(if tokens.is_empty() {
        before
    } else {
        tokens
    })
}
