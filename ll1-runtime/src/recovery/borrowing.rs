//! Which repairs make a line go on with the one before it, though it need not and does not look so.
//!
//! ```text
//! f(a,⏎g(b)⏎h(c)    a `)` after `g(b)` borrows that line for the call of `f`
//! ```

use super::edits::{Edit, Repair};
use super::layout::indentation;
use super::trial::{Trial, Trials};
use crate::scan::END;
use alloc::vec::Vec;

/// A line that is no deeper than the one before it, and that can stand by itself if that one is unfinished.
pub(super) struct FreshLine {
    /// The position of its first token.
    first: usize,
    /// The state after that token, then.
    state: Trial,
}

/// The lines after those `repairs` that end only what their own line has opened.
pub(super) fn fresh_lines(
    trials: &mut Trials<'_, '_>,
    trails: &[Vec<Trial>],
    repairs: &[Repair],
) -> Vec<FreshLine> {
    let mut fresh = |repair: &Repair| {
        let (text, trail) = (trials.source.text?, &trails[repair.reading]);
        let next = trials.source.visible_token(trials.cursor(repair.after));
        let depth = indentation(text, next.span.start).filter(|_| next.token != END)?;
        let own = |&trial: &Trial| {
            let span = Some(trials.lookahead(trial).span).filter(|it| !it.is_empty())?;
            Some((trial, indentation(text, span.start)?))
        };
        let (start, own_depth) = trail.iter().rev().skip(repair.back + 1).find_map(own)?;
        (depth <= own_depth && trials.level(repair.after) >= trials.level(start)).then_some(())?;
        Some(FreshLine { first: next.at, state: past(trials, repair.after, next.at)? })
    };
    repairs.iter().filter(|it| it.is_ending()).filter_map(&mut fresh).collect()
}

/// Whether `repair` reads any of `lines` in a way that no ending does.
pub(super) fn borrows(trials: &mut Trials<'_, '_>, lines: &[FreshLine], repair: &Repair) -> bool {
    let moves_a_line = matches!(repair.edits[..], [Edit::Reindent(_)]);
    !moves_a_line
        && lines.iter().any(|&FreshLine { first, .. }| {
            let is_before = trials.cursor(repair.after).at <= first;
            let state = is_before.then(|| past(trials, repair.after, first)).flatten();
            !state.is_some_and(|state| {
                lines.iter().any(|it| trials.identity(it.state) == trials.identity(state))
            })
        })
}

/// The state after the token at the position `at`.
fn past(trials: &mut Trials<'_, '_>, mut trial: Trial, at: usize) -> Option<Trial> {
    while trials.cursor(trial).at <= at && trials.lookahead(trial).token != END {
        trial = trials.shift(trial)?;
    }
    Some(trial)
}
