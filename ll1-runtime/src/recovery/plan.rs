//! Finds every syntax error of an input, and plans how to read on.
//!
//! ```text
//! [1 2, @]    →    insert `,` before `2`; replace `@` by a number
//! ```
//!
//! With its changes applied, any input is a sentence. No action runs here, so a repair is free to
//! reach back before the token at which the error showed.

use super::edits::Edit;
use super::ends::Ends;
use super::habits::Habits;
use super::items::{self, BrokenItem};
use super::message::{self, Culprit};
use super::panic::Resume;
use super::readings::{Overruled, Progress, Reading, Readings, Rulings, Scout};
use super::swayed::Swayed;
use super::trial::{Missing, Trial, Trials};
use super::{fix, panic, repair, unfinished};
use crate::ahead::Ahead;
use crate::error::{Error, ErrorKind, MAX_ERRORS};
use crate::scan::{END, INVALID, Lexeme, Limit, Reindentation, Source, Spot, Token};
use crate::table::{Framed, Stuck};
use crate::text::Span;
use alloc::{format, vec::Vec};
use ll1_tables::{Address, Tables};

/// How many tokens before an error a repair may start.
const REACH_BACK: usize = 8000;

/// Steps that the searches for repairs of several edits share, and what each error adds to them.
const SHARED_STEPS: usize = 1_000_000;
const STEPS_PER_ERROR: usize = 2_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    /// Everything from the next token up to this spot is set aside. It may also be nothing, with the lines
    /// read in another way.
    Junk(Spot),
    /// The same, as a rule with an `error` alternative that starts with this token.
    Broken(Spot, Token),
    Insert(Token),
    /// These tests count the other way, on the way to the next token. It changes no text.
    Overrule(Overruled),
    /// This many required tokens and rules are given up.
    Abandon(usize),
    /// The input ends here, and that is no error.
    Cut,
    /// The same, also for all that looks ahead. It is a plan's only change.
    Truncate,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Amendment {
    /// The spot after the last token before it.
    pub at: Spot,
    pub change: Change,
    /// Its index in [`Plan::errors`].
    pub error: usize,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub amendments: Vec<Amendment>,
    pub errors: Vec<Error>,
}

impl Plan {
    /// Whether it reads some text otherwise than the recursive descent does.
    pub fn overrules(&self) -> bool {
        self.amendments.iter().any(|amendment| matches!(amendment.change, Change::Overrule(_)))
    }
}

pub(crate) struct Planner<'p, 'a> {
    scout: Scout<'p, 'a>,
    /// The state after the last amendment. A failed step spoils the stack, so errors restart here.
    settled: Progress,
    steps: usize,
    brackets: panic::Brackets,
    habits: Habits,
    /// It ends at the first error.
    is_prefix: bool,
    plan: Plan,
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(
        tables: &'p Tables,
        source: &'p mut Source<'a>,
        entry: Address,
        limit: Limit,
    ) -> Self {
        let settled = Progress::new(tables, source, entry);
        Self {
            scout: Scout { tables, source, ahead: Ahead::new(limit) },
            settled,
            steps: SHARED_STEPS,
            brackets: panic::Brackets::Respected,
            habits: Habits::default(),
            is_prefix: false,
            plan: Plan::default(),
        }
    }

    pub fn run(mut self) -> (Plan, Ends) {
        loop {
            if self.is_prefix && !self.plan.errors.is_empty() {
                self.amend(Change::Cut);
                self.amend(Change::Abandon(usize::MAX));
                return (self.plan, Ends::default());
            }
            let first = self.scout.walk(self.settled.clone(), Rulings::default(), usize::MAX);
            if first.stuck.is_none()
                && (first.shared().is_none() || !self.scout.ahead.limit.is_set())
            {
                return (self.plan, Ends { states: Vec::from([first.end]), swayed: Vec::new() });
            }
            let certain =
                first.sound.saturating_sub(REACH_BACK).min(first.shared().unwrap_or(usize::MAX));
            self.settle(&first, certain);
            let Readings { best, may_get_further } =
                self.scout.readings(&self.settled, first.without_first(certain));
            let Reading { stuck, ref rulings, ref end, .. } = best[0];
            let Some(stuck) = stuck else {
                let swayed = self.swayed(&best);
                return (
                    self.plan,
                    Ends { states: best.into_iter().map(|it| it.end).collect(), swayed },
                );
            };
            let culprit = self.scout.source.token(end.cursor);
            if self.plan.errors.len() == MAX_ERRORS {
                self.give_up(&best[0], Error::too_many(culprit.span));
            } else if stuck == Stuck::TooDeep {
                let message = format!(
                    "nested too deeply: the limit is {} levels",
                    self.scout.tables.max_depth
                );
                self.give_up(&best[0], Error::new(ErrorKind::TooDeep, culprit.span, message));
            } else if may_get_further {
                while rulings.0.last().is_some_and(|last| self.settled.cursor.spot() <= last.0) {
                    self.step(rulings);
                }
            } else {
                self.recover(&best, stuck);
            }
        }
    }

    /// The plan that ends the input where the parse first stops. If it cannot end there, the plan
    /// has that error alone: nothing tells where the text that was meant for this parse ends.
    pub fn run_on_prefix(mut self) -> Plan {
        self.scout.source.measure_junk(false);
        let first = self.scout.walk(self.settled.clone(), Rulings::default(), usize::MAX);
        if self.cut(&first, Change::Cut) {
            return self.plan;
        }
        // A test may have failed for the text after a sentence, where the error would then lie.
        let spot = self.scout.readings(&self.settled, first).best[0].end.cursor.spot();
        if self.scout.tables.looks_ahead {
            self.scout.ahead = Ahead::guessing(Limit::NONE, spot, END);
            let short = self.scout.walk(self.settled.clone(), Rulings::default(), usize::MAX);
            if short.end.cursor.spot() == spot && self.cut(&short, Change::Truncate) {
                return self.plan;
            }
        }
        self.scout.source.measure_junk(true);
        self.scout.ahead = Ahead::default();
        Self { is_prefix: true, ..self }.run().0
    }

    /// Ends the input where `reading` stops, if it can end there.
    fn cut(&mut self, reading: &Reading, change: Change) -> bool {
        let start = self.settled.clone();
        self.settle(reading, reading.sound);
        self.amend(change);
        self.scout.ahead = Ahead::default();
        let last = self.scout.walk(self.settled.clone(), Rulings::default(), usize::MAX);
        let can_end = last.stuck.is_none() && reading.stuck != Some(Stuck::TooDeep);
        if !can_end {
            (self.settled, self.plan) = (start, Plan::default());
        }
        can_end
    }

    /// Moves the settled state over the first `tokens` of a `reading` from there.
    fn settle(&mut self, reading: &Reading, tokens: usize) {
        let end = self.scout.retrace(&self.settled, reading, tokens);
        self.settle_at(end, &reading.rulings);
    }

    /// Moves it over one token that is known to parse.
    fn step(&mut self, rulings: &Rulings) {
        let start = Progress { stack: core::mem::take(&mut self.settled.stack), ..self.settled };
        let reading = self.scout.walk(start, rulings.clone(), 1);
        debug_assert!(reading.stuck.is_none());
        self.settle_at(reading.end, rulings);
    }

    fn settle_at(&mut self, end: Progress, rulings: &Rulings) {
        let (passed, error) =
            (self.settled.cursor.spot()..end.cursor.spot(), self.plan.errors.len());
        for &(at, tests) in rulings.0.iter().filter(|ruling| passed.contains(&ruling.0)) {
            self.plan.amendments.push(Amendment { at, change: Change::Overrule(tests), error });
        }
        self.settled = end;
    }

    fn give_up(&mut self, reading: &Reading, error: Error) {
        self.settle(reading, reading.sound);
        self.amend(Change::Junk(self.scout.source.last_spot()));
        self.amend(Change::Abandon(usize::MAX));
        self.plan.errors.push(error);
    }

    fn swayed(&mut self, readings: &[Reading]) -> Vec<Swayed> {
        readings.iter().flat_map(|it| self.scout.swayed(&self.settled, it)).collect()
    }

    /// Handles the error at which all `readings` stop.
    fn recover(&mut self, readings: &[Reading], stuck: Stuck) {
        let tables = self.scout.tables;
        let back = readings.iter().map(|reading| reading.sound).fold(REACH_BACK, usize::min);
        let start = |it: &Reading| self.scout.retrace(&self.settled, it, it.sound - back);
        let starts: Vec<_> = readings.iter().map(start).collect();
        let swayed = self.swayed(readings);
        let mut trials = Trials::new(&mut self.scout);
        let trails: Vec<_> = starts
            .iter()
            .zip(readings)
            .map(|(start, it)| trials.trail(start, &it.rulings, back))
            .collect();
        let ends: Vec<_> = trails.iter().map(|trail| trail[back]).collect();
        let (lexeme, cursor) = (trials.lookahead(ends[0]), trials.cursor(ends[0]));
        let culprit = Culprit { lexeme, cursor, stuck, expected: trials.expected(&ends, &swayed) };
        if let Some((token, opener)) = runaway(&mut trials, &trails[0]) {
            let mut error = message::syntax_error(tables, trials.source, &culprit, None);
            message::blame_runaway(tables, &mut error, token, opener);
            return self.give_up(&readings[0], error);
        }
        self.steps += STEPS_PER_ERROR;
        trials.is_prefix = self.is_prefix;
        let repair = repair::search(&mut trials, &trails, &mut self.habits, &mut self.steps);
        let (reading, first) = repair.as_ref().map_or((0, back), |it| (it.reading, back - it.back));
        let trial = trails[reading][first];
        let before = first.checked_sub(1).map(|index| trials.lookahead(trails[reading][index]));
        let advice = repair.as_ref().and_then(|repair| {
            let start = (before, trials.cursor(trial));
            if repair.is_ending() {
                let pieces = unfinished::pieces(&mut trials, trial, repair);
                return fix::for_ending(tables, trials.source, start, pieces, repair.back == 0);
            }
            fix::advice(tables, trials.source, &culprit, start, repair)
        });
        let mut error = message::syntax_error(tables, trials.source, &culprit, advice);
        if self.is_prefix
            && error.kind != ErrorKind::Unterminated
            && is_cut_short(&mut trials, &trails[0], &culprit)
        {
            error.kind = ErrorKind::UnexpectedEnd;
        }
        let resume =
            repair.is_none().then(|| panic::synchronise(&mut trials, trial, &mut self.brackets));
        let edits = repair.map_or_default(|repair| repair.edits);
        let junk = match (resume, &edits[..]) {
            (Some(Resume { at, abandoned: 0 | usize::MAX }), _) => Some(at),
            (_, [Edit::Delete(_), .., Edit::Delete(last)] | [Edit::Delete(last)]) => {
                Some(last.next)
            }
            _ => None,
        };
        let item = junk.and_then(|end| items::broken(&mut trials, (before, trial), end));

        self.settle(&readings[reading], readings[reading].sound + first - back);
        match (item, resume) {
            (Some(BrokenItem { token, end }), _) => {
                let spot = self.scout.source.after_junk(self.settled.cursor, end);
                self.amend(Change::Broken(spot, token));
            }
            (None, Some(Resume { at, abandoned: usize::MAX })) => {
                self.amend(Change::Junk(Spot { at, ..Spot::default() }));
                self.amend(Change::Abandon(usize::MAX));
            }
            (None, Some(Resume { at, abandoned })) => {
                self.set_aside(at);
                self.amend(Change::Abandon(abandoned));
            }
            (None, None) => edits.into_iter().for_each(|edit| self.make(edit)),
        }
        self.plan.errors.push(error);
    }

    fn make(&mut self, edit: Edit) {
        match edit {
            Edit::Insert(token, tests) => self.insert(token, tests),
            Edit::Delete(lexeme) => self.set_aside(lexeme.next),
            Edit::Keep(_) => self.step(&Rulings::default()),
            Edit::Reindent(Reindentation { lines, .. }) => {
                self.amend(Change::Junk(Spot { lines, ..self.settled.cursor.spot() }));
            }
            Edit::End(abandoned) => self.amend(Change::Abandon(abandoned)),
        }
    }

    /// All up to the position `at`.
    fn set_aside(&mut self, at: usize) {
        let spot = self.scout.source.after_junk(self.settled.cursor, at);
        self.amend(Change::Junk(spot));
    }

    fn insert(&mut self, token: Token, mut tests: Overruled) {
        if tests != Overruled::default() {
            self.amend(Change::Overrule(tests));
        }
        let Progress { walker, stack, .. } = &mut self.settled;
        let result = walker.feed(self.scout.tables, stack, token, &mut Framed, |_| tests.next());
        debug_assert!(result.is_ok());
        self.amend(Change::Insert(token));
    }

    fn amend(&mut self, change: Change) {
        let Progress { walker, stack, cursor } = &mut self.settled;
        let amendment = Amendment { at: cursor.spot(), change, error: self.plan.errors.len() };
        let mut made_up = Missing::default();
        match change {
            Change::Junk(next) if next == cursor.spot() => return,
            Change::Junk(next) => *cursor = cursor.moved_to(next),
            Change::Cut | Change::Truncate => {
                *cursor = cursor.moved_to(self.scout.source.last_spot());
            }
            Change::Broken(next, token) => {
                walker.omit(self.scout.tables, stack, token, &mut Framed);
                *cursor = cursor.moved_to(next);
            }
            Change::Insert(token) => made_up.0.push(token),
            Change::Overrule(_) => {}
            Change::Abandon(count) => {
                walker.abandon_many(count, self.scout.tables, stack, &mut made_up);
            }
        }
        for token in made_up.0 {
            *cursor = self.scout.source.after_made_up(*cursor, token);
        }
        cursor.allowed = stack.allowed(self.scout.tables, walker.pc);
        self.plan.amendments.push(amendment);
    }
}

/// The states before the culprit and before the few tokens that touch it from the left, the nearest first.
fn touching(trials: &Trials<'_, '_>, trail: &[Trial]) -> Vec<Trial> {
    const MOST: usize = 8;
    let mut start = trail.last().map(|&last| trials.lookahead(last).span.end);
    let touches = |trial: &Trial| {
        let Lexeme { span, .. } = trials.lookahead(*trial);
        start.replace(span.start) == Some(span.end) && !span.is_empty()
    };
    trail.iter().rev().copied().take(MOST).take_while(touches).collect()
}

/// An unclosed comment whose opener was scanned as shorter tokens, the last of them the culprit.
fn runaway(trials: &mut Trials<'_, '_>, trail: &[Trial]) -> Option<(Token, Span)> {
    let end = trials.lookahead(*trail.last()?).span.end;
    for trial in touching(trials, trail).into_iter().take(3) {
        let (lexeme, cursor) = (trials.lookahead(trial), trials.cursor(trial));
        if lexeme.token == INVALID || trials.tables.is_layout(lexeme.token) {
            break;
        }
        if let Some(token) = trials.source.runaway(&lexeme, cursor) {
            return Some((token, (lexeme.span.start..end).into()));
        }
    }
    None
}

/// Whether the text ends inside a token that starts with the culprit or just before it, and more text could mend that.
fn is_cut_short(trials: &mut Trials<'_, '_>, trail: &[Trial], culprit: &Culprit) -> bool {
    touching(trials, trail).into_iter().any(|trial| {
        let (lexeme, cursor) = (trials.lookahead(trial), trials.cursor(trial));
        let typed = trials.source.whole().get(lexeme.span.start..).unwrap_or_default();
        if !trials.source.is_cut_short(&lexeme, cursor) {
            return false;
        }
        let mut expected = trials.expected(&[trial], &[]).tokens.into_iter();
        culprit.lexeme.token == INVALID
            || expected.any(|it| {
                it != lexeme.token
                    && trials.source.may_become(trials.tables, typed, it, cursor.modes)
            })
    })
}
