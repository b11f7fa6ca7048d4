//! Gives each byte to one of an outside lexer's tokens, as a tree and recovery need.
//!
//! ```text
//! INDENT 5..9   WORD 5..9    →    INDENT 5..5   WORD 5..9
//! ```
//!
//! A token that a lexer makes up often has the span of a neighbour. It is told from a real one by
//! never having any text to itself. Between two of the same sort, the text goes to the earlier.

use super::Token;
use crate::collections::IndexSet;
use crate::text::Span;
use alloc::vec::Vec;

/// A span for each token, in order and without overlap. None starts before `origin`.
pub(super) fn tiles(tokens: &[Token], spans: &[Span], origin: usize) -> Vec<Span> {
    let mut tiles = spans.to_vec();
    if !tiles.is_sorted_by(|before, after| before.end <= after.start) {
        let real = real_tokens(tokens, spans);
        // Where the next token with any text starts, and the next real one.
        let (mut any_start, mut real_start) = (usize::MAX, usize::MAX);
        for (tile, token) in tiles.iter_mut().zip(tokens).rev() {
            let span = *tile;
            let limit = match (span.is_empty(), real.contains(token)) {
                (true, _) => any_start,
                (false, false) => real_start,
                (false, true) => {
                    real_start = span.start;
                    usize::MAX
                }
            };
            *tile = Span { start: span.start.min(limit), end: span.end.min(limit) };
            any_start = if tile.is_empty() { any_start } else { tile.start };
        }
    }
    let mut covered = origin;
    for tile in &mut tiles {
        *tile = Span { start: tile.start.max(covered), end: tile.end.max(covered) };
        covered = tile.end;
    }
    tiles
}

/// Those that somewhere have text that no neighbour has.
fn real_tokens(tokens: &[Token], spans: &[Span]) -> IndexSet<Token> {
    let with_text: Vec<_> = tokens.iter().zip(spans).filter(|(_, span)| !span.is_empty()).collect();
    let is_before = |at: usize| match with_text.get(at..at.wrapping_add(2)) {
        Some([(_, before), (_, after)]) => before.end <= after.start,
        _ => true,
    };
    let alone = (0..with_text.len()).filter(|&at| is_before(at.wrapping_sub(1)) && is_before(at));
    alone.map(|at| *with_text[at].0).collect()
}
