//! Keeps sight of an item that is junk from its first token to its last.
//!
//! ```text
//! a = 1⏎ ] ]⏎ b = 2    →    three items, of which the second has its rule's `error` value
//! ```

use super::trial::{Trial, Trials};
use crate::scan::{Lexeme, Token};
use alloc::vec::Vec;

/// Text that stands for a rule with an `error` alternative.
#[derive(Clone, Copy)]
pub(super) struct BrokenItem {
    /// One that the rule starts with.
    pub token: Token,
    /// The position after the text.
    pub end: usize,
}

/// The item that all from `start` up to the position `end` could be, if that is a line of its own or lies between
/// `#[synch]` tokens. The parse must get as far as it does without the text. `before` is the token before it.
pub(super) fn broken(
    trials: &mut Trials<'_, '_>,
    (before, start): (Option<Lexeme>, Trial),
    end: usize,
) -> Option<BrokenItem> {
    if trials.tables.rules.iter().all(|rule| !rule.has_fallback) {
        return None;
    }
    let (synch, mut cursor) = (trials.synch(start), trials.cursor(start));
    let mut junk = Vec::new();
    while cursor.at < end {
        let lexeme = trials.source.visible_token(cursor);
        junk.push(lexeme);
        cursor.at = lexeme.next.max(cursor.at + 1);
    }
    let (without, next) = (trials.skip(start, end), trials.source.visible_token(cursor));
    let is_border = |it: &Lexeme| synch.contains(it.token) || trials.source.ends_line(it.at, it);
    let (first, last) = (*junk.first()?, *junk.last()?);
    let starts = before.is_none_or(|it| is_border(&it) || trials.source.ends_line(it.next, &first));
    let ends = is_border(&last) || is_border(&next) || trials.source.ends_line(end, &next);
    (starts && ends && !junk.iter().all(is_border)).then_some(())?;

    // The border after it may be the item's own, or its list's.
    let shorter = junk.iter().rfind(|it| !is_border(it)).map_or(end, |it| it.next);
    let reach = trials.run(without).reach;
    for token in trials.tables.all_tokens().skip(1) {
        let Some(omitted) = trials.omit(start, token) else { continue };
        for end in [shorter, end] {
            let after = trials.skip(omitted, end);
            if trials.run(after).reach >= reach {
                return Some(BrokenItem { token, end });
            }
        }
    }
    None
}
