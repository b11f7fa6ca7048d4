//! What the runtime asks of a direct-coded scanner, which is a faster way to what the automaton finds.

use super::swar::run_spaces;
use super::{END, Match, SKIPPED, STRIDE, Shortcuts, Source, Token, UNKNOWN};
use crate::text::bom_length;
use ll1_tables::{Allowed, Automaton};

/// A generated scanner.
pub trait Scanner {
    const AUTOMATON: &'static Automaton<'static>;
    /// The only token that a byte can start, `SKIPPED` for a byte that is skipped whatever follows
    /// it, or else `UNKNOWN`.
    const FIRST: &'static [Token; 256];
    /// Whether any token or skipped text starts with an `UNKNOWN` byte.
    const SCANS: bool;
    /// Whether each run of bytes that `FIRST` skips is one whole piece of unnamed skipped text.
    const BLANKS_ARE_ONE: bool;
    /// Whether any action needs a span.
    const SPANS: bool;

    /// The longest match at `at`, or `UNKNOWN`.
    fn longest(text: &str, at: usize, mode: u32, allowed: Allowed) -> Match;

    /// The end of `token` at `start`. For a token that `FIRST` cannot tell, that is `scanned`.
    fn finish(token: Token, text: &str, start: usize, scanned: usize) -> Option<usize>;

    #[must_use]
    fn source(text: &str) -> Source<'_> {
        Source::text(
            text,
            Self::AUTOMATON,
            Some(Shortcuts { longest: Self::longest, first: Self::FIRST }),
        )
    }
}

/// What the code of a condition gives in the place of a token, with the offset where it has stopped.
pub const HOLDS: Token = 1;
pub const FAILS: Token = 0;

/// Whether the text from `at` on meets a `condition`. `None` if that took far, so that the automaton
/// must note it.
#[inline]
pub fn ahead(_: &str, at: usize, condition: impl FnOnce(usize) -> Match) -> Option<bool> {
    let (verdict, end) = condition(at);
    (verdict != UNKNOWN && end - at <= 2 * STRIDE + 4).then_some(verdict == HOLDS)
}

/// The same for the text that starts so many characters `back`.
#[inline]
pub fn behind(
    text: &str,
    at: usize,
    back: u32,
    condition: impl FnOnce(usize) -> Match,
) -> Option<bool> {
    earlier(text, at, back).map_or(Some(false), |at| ahead(text, at, condition))
}

/// The offset so many characters `back` from `at`, if that is in the input.
#[inline]
pub(super) fn earlier(text: &str, at: usize, back: u32) -> Option<usize> {
    let Some(between) = back.checked_sub(1) else { return Some(at) };
    let (offset, _) = text.get(..at)?.char_indices().nth_back(between as usize)?;
    (offset >= bom_length(text)).then_some(offset)
}

#[inline]
pub(crate) fn first(table: &[Token; 256], text: &str, at: usize) -> Token {
    text.as_bytes().get(at).map_or_else(end_of_input, |&byte| table[usize::from(byte)])
}

/// Passes blanks, and tells what it can from the first byte after them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn glance(table: &[Token; 256], text: &str, mut at: usize) -> (Token, usize) {
    let mut token = first(table, text, at);
    while token == SKIPPED {
        at += 1;
        if table[usize::from(b' ')] == SKIPPED {
            at = run_spaces(text.as_bytes(), at);
        }
        token = first(table, text, at);
    }
    (token, at)
}

#[cold]
#[inline]
fn end_of_input() -> Token {
    END
}
