//! Panic mode: skips to a token of the synch set, and gives up the constructs that cannot take it.
//!
//! ```text
//! f(1 2 3 [;] 4 5); g()    →    f(1); g()
//! ```
//!
//! The synch set is all that an open construct could go on with, plus the `#[synch]` tokens of the
//! open rules. Nothing inside a skipped pair of brackets counts. The end of the input always does.

use super::trial::{Synch, Trial, Trials};
use crate::scan::{Cursor, END, Lines, Token};
use alloc::{vec, vec::Vec};
use ll1_tables::{DEDENT, INDENT, NEWLINE};

/// How many open constructs are tried for one token, innermost first.
const TRIES: usize = 4;
/// How many more tokens are looked at for a better place, once there is one.
const PATIENCE: usize = 8;
/// A place after which this many tokens parse needs no rival.
const AMPLE: usize = 40;

/// Once an opener has run to the end of the input, respecting brackets could take quadratic time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    Respected,
    Ignored,
}

#[derive(Clone, Copy)]
pub(super) struct Resume {
    /// The position after the skipped tokens.
    pub at: usize,
    /// How many required tokens and rules are given up.
    pub abandoned: usize,
}

pub(super) fn synchronise(
    trials: &mut Trials<'_, '_>,
    here: Trial,
    brackets: &mut Brackets,
) -> Resume {
    let (stated, takers) = (trials.synch(here), vec![None; trials.tables.tokens.len()]);
    let exits = core::iter::successors(Some(here), |&trial| trials.abandon(trial)).collect();
    let mut panic = Panic { trials, exits, takers, stated };
    loop {
        match panic.skip(*brackets) {
            Some(resume) => return resume,
            None => *brackets = Brackets::Ignored,
        }
    }
}

struct Panic<'p, 't, 'a> {
    trials: &'p mut Trials<'t, 'a>,
    /// The parser after giving up nothing, one thing, two things, and so on.
    exits: Vec<Trial>,
    /// The first few exits that take each token.
    takers: Vec<Option<Vec<usize>>>,
    stated: Synch,
}

impl Panic<'_, '_, '_> {
    /// `None` if the input ends inside skipped brackets.
    fn skip(&mut self, brackets: Brackets) -> Option<Resume> {
        let allowed =
            self.exits.iter().fold(0, |all, &exit| all | self.trials.cursor(exit).allowed);
        let start = self.trials.cursor(self.exits[0]);
        // Where lines end depends on the brackets that an exit leaves open, so these tokens have no layout.
        let mut cursor = Cursor { allowed, lines: Lines::default(), ..start };
        let (mut depth, mut after_stated, mut patience) = (0_usize, false, PATIENCE);
        let mut best: Option<(usize, Resume)> = None;
        loop {
            let lexeme = self.trials.source.token(cursor);
            if self.trials.limit.stops(&lexeme) {
                return Some(
                    best.map_or(Resume { at: cursor.at, abandoned: 0 }, |(_, resume)| resume),
                );
            }
            let is_stated = depth == 0 && self.stated.contains(lexeme.token);
            let may_end_line = self.trials.tables.has_indentation
                && (cursor.at == start.at || self.trials.source.ends_line(cursor.at, &lexeme));
            let layout = [NEWLINE, INDENT, DEDENT].into_iter().filter(|_| may_end_line);
            let tokens = layout.chain([lexeme.token]).filter(|&token| depth == 0 && token != END);
            for abandoned in tokens.flat_map(|token| self.takers(token)).collect::<Vec<_>>() {
                let own = self.trials.cursor(self.exits[abandoned]);
                if own.modes != cursor.modes
                    || cursor.at > start.at && !own.lines.is_on_line_of(start.lines)
                {
                    continue;
                }
                let trial = self.trials.skip(self.exits[abandoned], cursor.at);
                let (index, outcome) = (self.trials.index(trial), self.trials.run(trial));
                let parsed = (outcome.reach - index).min(AMPLE);
                // An exit may find a token in the skipped text before the culprit, and then stop there again.
                let is_past = outcome.reach > index.max(self.trials.index(self.exits[0]));
                let is_believed =
                    is_past && (is_stated || after_stated || outcome.convinces(index));
                if is_believed && best.is_none_or(|(score, _)| parsed + patience > score) {
                    best = Some((parsed + patience, Resume { at: cursor.at, abandoned }));
                }
            }
            if lexeme.token == END {
                let at_end = Resume { at: cursor.at, abandoned: usize::MAX };
                return best.map(|(_, resume)| resume).or((depth == 0).then_some(at_end));
            }
            if best.is_some() {
                if is_stated || after_stated || patience == 0 {
                    break;
                }
                patience -= 1;
            }
            let text = self.trials.tables.literal(lexeme.token);
            if brackets == Brackets::Respected {
                depth = (depth + text.matches(['(', '[', '{']).count())
                    .saturating_sub(text.matches([')', ']', '}']).count());
            }
            after_stated = is_stated;
            cursor = self.trials.source.after(cursor, &lexeme);
        }
        best.map(|(_, resume)| resume)
    }

    fn takers(&mut self, token: Token) -> Vec<usize> {
        let Self { trials, exits, takers, .. } = self;
        let Some(takers) = takers.get_mut(usize::from(token)) else { return Vec::new() };
        let takers = takers.get_or_insert_with(|| {
            (0..exits.len())
                .filter(|&exit| trials.accepts(exits[exit], token))
                .take(TRIES)
                .collect()
        });
        takers.clone()
    }
}
