//! Places in a text, and facts about its characters.

mod span;

use alloc::{string::String, vec::Vec};
pub use span::{Span, Spanned, between, next_offset};

/// The length of the byte-order mark that `text` starts with.
#[inline]
pub(crate) fn bom_length(text: &str) -> usize {
    if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 }
}

pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether a terminal would act on `c`, or hide it, instead of showing it.
#[must_use]
pub fn is_unprintable(c: char) -> bool {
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

/// Whether `word` is `keyword` but for letter case and one slip: a letter added, dropped, changed,
/// or swapped with the next. Among short words, only a swap counts.
pub(crate) fn is_near(word: &str, keyword: &str) -> bool {
    if word.len().abs_diff(keyword.len()) > 4
        || keyword.is_empty()
        || !word.chars().chain(keyword.chars()).all(is_word_char)
    {
        return false;
    }
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let (word, keyword) = (lower(word), lower(keyword));
    let prefix = word.iter().zip(&keyword).take_while(|(a, b)| a == b).count();
    let suffix = word[prefix..]
        .iter()
        .rev()
        .zip(keyword[prefix..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    match (&word[prefix..word.len() - suffix], &keyword[prefix..keyword.len() - suffix]) {
        ([], []) => true,
        ([a, b], [c, d]) => a == d && b == c,
        ([] | [_], [] | [_]) => word.len().max(keyword.len()) >= 3,
        _ => false,
    }
}

/// The length of the LF, CRLF or CR at `at`.
#[inline]
pub(crate) fn line_end_length(text: &str, at: usize) -> Option<usize> {
    match text.as_bytes().get(at..)? {
        [b'\r', b'\n', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}

pub(crate) fn is_line_start(text: &str, at: usize) -> bool {
    at <= bom_length(text) || matches!(text.as_bytes()[at - 1], b'\n' | b'\r')
}

/// Whether `literal` starts with `typed`, in any letter case.
pub(crate) fn begins_with(literal: &str, typed: &str) -> bool {
    let mut letters = literal.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|c| letters.next() == Some(c))
}
