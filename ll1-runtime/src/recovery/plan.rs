//! Finds every syntax error of an input, and plans how to read on.
//!
//! ```text
//! [1 2, @]    →    insert `,` before `2`; replace `@` by a number
//! ```
//!
//! With its changes applied, any input is a sentence. No action runs here, so a repair is free to
//! reach back before the token at which the error showed.

use super::message::{self, Expected};
use super::trial::{Trial, Trials};
use super::{fix, panic, repair};
use crate::error::{Error, ErrorKind, MAX_ERRORS};
use crate::scan::{Cursor, END, INVALID, Lexeme, Source, Token};
use crate::table::{Listener, Stuck, Walker};
use crate::text::Span;
use alloc::{format, vec::Vec};
use ll1_tables::{Address, Tables};

/// How many tokens before an error a repair may start.
pub(crate) const REACH_BACK: usize = 16;

/// Steps that the searches for repairs of several edits share, and what each error adds to them.
const SHARED_STEPS: usize = 1_000_000;
const STEPS_PER_ERROR: usize = 2_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    /// Everything from the next token up to this position is set aside.
    Junk(usize),
    Insert(Token),
    /// This many required tokens and rules are given up.
    Abandon(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Amendment {
    /// The position after the last token before it.
    pub at: usize,
    pub change: Change,
    /// Its index in [`Plan::errors`].
    pub error: usize,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub amendments: Vec<Amendment>,
    pub errors: Vec<Error>,
}

/// The whole state of a parse between two tokens.
#[derive(Clone)]
pub(crate) struct Progress {
    pub walker: Walker,
    pub stack: Vec<Address>,
    pub cursor: Cursor,
}

/// Collects the tokens that panic mode makes up, since they may switch modes.
#[derive(Default)]
pub(super) struct Missing(pub Vec<Token>);

impl Listener for Missing {
    const REDUCES: bool = false;

    fn missing_token(&mut self, token: Token) {
        self.0.push(token);
    }
}

/// Where a parse for completion stops: at the first token that reaches this offset.
#[derive(Clone, Copy)]
pub(crate) struct Limit(pub usize);

impl Limit {
    pub const NONE: Self = Self(usize::MAX);

    #[inline]
    pub(super) fn stops(self, lexeme: &Lexeme) -> bool {
        lexeme.span.end >= self.0 && !(lexeme.span.is_empty() && lexeme.span.start < self.0)
    }
}

pub(crate) struct Planner<'p, 'a> {
    tables: &'p Tables<'p>,
    source: &'p mut Source<'a>,
    limit: Limit,
    /// The state after the last amendment. A failed step spoils the stack, so errors restart here.
    settled: Progress,
    steps: usize,
    brackets: panic::Brackets,
    plan: Plan,
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(
        tables: &'p Tables<'p>,
        source: &'p mut Source<'a>,
        entry: Address,
        limit: Limit,
    ) -> Self {
        let settled =
            Progress { walker: Walker::new(entry), stack: Vec::new(), cursor: Cursor::default() };
        Self {
            tables,
            source,
            limit,
            settled,
            steps: SHARED_STEPS,
            brackets: panic::Brackets::Respected,
            plan: Plan::default(),
        }
    }

    /// The plan, and the state in which the parse ended.
    pub fn run(mut self) -> (Plan, Progress) {
        loop {
            let mut ahead = self.settled.clone();
            let Err((sound, stuck)) =
                walk(self.tables, self.source, &mut ahead, self.limit, usize::MAX)
            else {
                return (self.plan, ahead);
            };
            let culprit = self.source.token(ahead.cursor);
            if self.plan.errors.len() == MAX_ERRORS {
                self.give_up(sound, Error::too_many(culprit.span));
            } else if stuck == Stuck::TooDeep {
                let message =
                    format!("nested too deeply: the limit is {} levels", self.tables.max_depth);
                self.give_up(sound, Error::new(ErrorKind::TooDeep, culprit.span, message));
            } else {
                self.recover(sound, stuck);
            }
        }
    }

    /// Moves the settled state over tokens that are known to parse.
    fn settle(&mut self, tokens: usize) {
        let result = walk(self.tables, self.source, &mut self.settled, self.limit, tokens);
        debug_assert!(result.is_ok());
    }

    fn give_up(&mut self, sound: usize, error: Error) {
        self.settle(sound);
        self.amend(Change::Junk(self.source.end()));
        self.amend(Change::Abandon(usize::MAX));
        self.plan.errors.push(error);
    }

    /// Handles the error that follows `sound` more tokens.
    fn recover(&mut self, sound: usize, stuck: Stuck) {
        let back = sound.min(REACH_BACK);
        self.settle(sound - back);
        let mut trials = Trials::new(self.tables, self.source, self.limit);
        let mut trail = Vec::from([trials.start(&self.settled)]);
        while trail.len() <= back {
            trail.extend(trials.shift(trail[trail.len() - 1]));
        }
        let here = trail[back];
        let expected = trials.expected(here);
        let (culprit, modes) = (trials.lookahead(here), trials.cursor(here).modes);
        let mut error =
            message::syntax_error(self.tables, trials.source, &culprit, modes, &expected);

        if let Some((token, opener)) = runaway(&mut trials, &trail) {
            message::blame_runaway(self.tables, &mut error, token, opener);
            return self.give_up(back, error);
        }
        self.steps += STEPS_PER_ERROR;
        if let Some(repair) = repair::search(&mut trials, &trail, &mut self.steps) {
            let first = back - repair.back;
            let before = first.checked_sub(1).map(|index| trials.lookahead(trail[index]));
            let cursor = trials.cursor(trail[first]);
            fix::suggest(
                self.tables,
                self.source,
                &mut error,
                &expected,
                before,
                cursor,
                &repair.edits,
            );
            self.settle(first);
            for edit in repair.edits {
                self.amend(match edit {
                    repair::Edit::Insert(token) => Change::Insert(token),
                    repair::Edit::Delete(lexeme) => Change::Junk(lexeme.next),
                });
            }
        } else {
            let resume = panic::synchronise(&mut trials, here, &mut self.brackets);
            self.settle(back);
            self.amend(Change::Junk(resume.at));
            self.amend(Change::Abandon(resume.abandoned));
        }
        if stuck == Stuck::Chained {
            message::blame_chain(&mut error);
        }
        self.plan.errors.push(error);
    }

    fn amend(&mut self, change: Change) {
        let Progress { walker, stack, cursor } = &mut self.settled;
        let amendment = Amendment { at: cursor.at, change, error: self.plan.errors.len() };
        let mut made_up = Missing::default();
        match change {
            Change::Junk(next) if next == cursor.at => return,
            Change::Junk(next) => cursor.at = next,
            Change::Insert(token) => {
                let result = walker.feed(self.tables, stack, token, &mut ());
                debug_assert!(result.is_ok());
                made_up.0.push(token);
            }
            Change::Abandon(count) => walker.abandon_many(count, self.tables, stack, &mut made_up),
        }
        for token in made_up.0 {
            cursor.modes = self.source.switch(cursor.modes, token);
        }
        self.plan.amendments.push(amendment);
    }
}

/// Parses up to `count` tokens. An error comes with the number of tokens before it.
fn walk(
    tables: &Tables<'_>,
    source: &mut Source<'_>,
    progress: &mut Progress,
    limit: Limit,
    count: usize,
) -> Result<(), (usize, Stuck)> {
    // Copies stay in registers.
    let (mut walker, mut cursor) = (progress.walker, progress.cursor);
    let mut result = Ok(());
    for sound in 0..count {
        let lexeme = source.token(cursor);
        if limit.stops(&lexeme) {
            break;
        }
        let fed = walker.feed(tables, &mut progress.stack, lexeme.token, &mut ());
        if fed.is_err() || lexeme.token == END {
            result = fed.map_err(|stuck| (sound, stuck));
            break;
        }
        cursor = source.after(cursor, &lexeme);
    }
    (progress.walker, progress.cursor) = (walker, cursor);
    result
}

/// An unclosed comment whose opener was scanned as shorter tokens, the last of them the culprit.
fn runaway(trials: &mut Trials<'_, '_>, trail: &[Trial]) -> Option<(Token, Span)> {
    let culprit = trials.lookahead(*trail.last()?).span;
    let mut start = culprit.end;
    for &trial in trail.iter().rev().take(3) {
        let (lexeme, modes) = (trials.lookahead(trial), trials.cursor(trial).modes);
        if lexeme.span.end != start || matches!(lexeme.token, END | INVALID) {
            break;
        }
        start = lexeme.span.start;
        if let Some(token) = trials.source.runaway(&lexeme, modes) {
            return Some((token, (start..culprit.end).into()));
        }
    }
    None
}

/// The tokens that may come after `progress`.
pub(crate) fn expected(
    tables: &Tables<'_>,
    source: &mut Source<'_>,
    progress: &Progress,
) -> Expected {
    let mut trials = Trials::new(tables, source, Limit::NONE);
    let trial = trials.start(progress);
    trials.expected(trial)
}
