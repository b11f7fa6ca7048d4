//! What the runtime asks of a direct-coded scanner, which is a faster way to what the automaton finds.

use super::swar::run_spaces;
use super::{END, Match, SKIPPED, Shortcuts, Source, Token};
use ll1_tables::Automaton;

/// A generated scanner.
pub trait Scanner {
    const AUTOMATON: &'static Automaton<'static>;
    /// The only token that a byte can start, `SKIPPED` for a byte that is skipped whatever follows
    /// it, or else `UNKNOWN`.
    const FIRST: &'static [Token; 256];
    /// Whether any token or skipped text starts with an `UNKNOWN` byte.
    const SCANS: bool;
    /// Whether any action needs a span.
    const SPANS: bool;

    /// The longest match at `at`, or `UNKNOWN`.
    fn longest(text: &str, at: usize, mode: u32) -> Match;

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
