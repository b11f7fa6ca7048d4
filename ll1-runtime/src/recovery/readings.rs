//! The readings of an input that get furthest.
//!
//! ```text
//! (a, b c) => d    as a tuple, and as the lambda that the text did not match
//! ```
//!
//! A test that fails late may have failed for the very mistake that is sought. So where the parse stops,
//! each test that got as far is *overruled* in turn, and the parse is tried again from there. For those that
//! passed just before it, see `swayed.rs`.

use crate::ahead::Ahead;
use crate::scan::{Cursor, END, Source, Spot};
use crate::table::{Framed, Listener, Returns, Stuck, Walker};
use alloc::vec::Vec;
use ll1_tables::{Address, Tables};

/// The most readings that are tried at once.
const MAX_READINGS: usize = 16;
/// The fewest tokens between two checkpoints.
const STRIDE: usize = 512;

/// The whole state of a parse between two tokens.
#[derive(Clone)]
pub(crate) struct Progress {
    pub walker: Walker,
    pub stack: Returns,
    pub cursor: Cursor,
}

impl Progress {
    pub fn new(tables: &Tables, source: &mut Source<'_>, entry: Address) -> Self {
        let cursor = Cursor { allowed: tables.allowed(entry, 0), ..source.start() };
        Self { walker: Walker::new(entry), stack: Returns::default(), cursor }
    }
}

/// Of the tests on the way to one token, those that count the other way: a bit each, the first lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Overruled(u64);

impl Overruled {
    /// Says it for the next test.
    pub fn next(&mut self) -> bool {
        let is_overruled = self.0 & 1 == 1;
        self.0 >>= 1;
        is_overruled
    }

    /// With one more test, if that comes after all of its own.
    pub fn and(self, test: u32) -> Option<Self> {
        1_u64.checked_shl(test).filter(|&bit| bit > self.0).map(|bit| Self(self.0 | bit))
    }
}

/// The tests that are overruled, by the spots before their tokens.
#[derive(Clone, Default)]
pub(super) struct Rulings(pub Vec<(Spot, Overruled)>);

impl Rulings {
    #[inline]
    pub fn at(&self, at: Spot) -> Overruled {
        self.0.iter().find(|ruling| ruling.0 == at).map_or_else(Overruled::default, |it| it.1)
    }

    /// Those at the spot of `doubt`, and its own test too.
    pub fn turning(&self, doubt: Doubt) -> Self {
        let own = Overruled(self.at(doubt.at).0 | 1_u64.unbounded_shl(doubt.test));
        Self(Vec::from([(doubt.at, own)]))
    }

    fn and(&self, doubt: Doubt) -> Option<Self> {
        let own = self.at(doubt.at).and(doubt.test)?;
        let earlier = self.0.iter().copied().filter(|ruling| ruling.0 != doubt.at);
        let is_last = self.0.last().is_none_or(|last| last.0 <= doubt.at);
        is_last.then(|| Self(earlier.chain([(doubt.at, own)]).collect()))
    }
}

/// A test that was decided after its first token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Doubt {
    furthest: usize,
    at: Spot,
    /// How many others came before it on the way to its token.
    test: u32,
    /// How many tokens were parsed before it.
    pub sound: usize,
}

pub(super) struct Reading {
    pub rulings: Rulings,
    /// After an error, only its cursor is of use.
    pub end: Progress,
    /// How many tokens it has parsed, and the position of the next.
    pub sound: usize,
    reach: usize,
    pub stuck: Option<Stuck>,
    /// The few failed tests that got furthest, and at least as far as the reading; the likeliest last.
    doubts: Vec<Doubt>,
    /// The last few tests whose match ends where the reading does, in order.
    pub passes: Vec<Doubt>,
    /// States on its way, each after so many tokens, so that no long stretch need be walked again.
    checkpoints: Vec<(usize, Progress)>,
}

impl Reading {
    /// The same reading, from after its first `tokens` on.
    pub fn without_first(mut self, tokens: usize) -> Self {
        self.checkpoints.retain(|it| it.0 >= tokens);
        self.checkpoints.iter_mut().for_each(|it| it.0 -= tokens);
        self.doubts.iter_mut().chain(&mut self.passes).for_each(|it| it.sound -= tokens);
        Self { sound: self.sound - tokens, ..self }
    }

    /// How many tokens it shares with all other readings that will be tried, unless there are none.
    pub fn shared(&self) -> Option<usize> {
        self.doubts.iter().chain(&self.passes).map(|doubt| doubt.sound).min()
    }

    /// Whether it gets as far as `other`, or may if a test is overruled.
    pub fn may_reach(&self, other: &Self) -> bool {
        self.reach >= other.reach || self.doubts.iter().any(|it| it.furthest >= other.reach)
    }
}

/// Walks one input by the tables, without actions.
pub(super) struct Scout<'s, 'a> {
    pub tables: &'s Tables,
    pub source: &'s mut Source<'a>,
    pub ahead: Ahead,
}

impl Scout<'_, '_> {
    /// Parses up to `count` tokens.
    pub fn walk(&mut self, start: Progress, rulings: Rulings, count: usize) -> Reading {
        if self.ahead.limit.is_set() {
            // Suggestions name all the rules that are open.
            self.walk_as::<Framed, false>(start, rulings, count)
        } else if self.tables.is_plain() {
            self.walk_as::<(), true>(start, rulings, count)
        } else {
            self.walk_as::<(), false>(start, rulings, count)
        }
    }

    /// The state after so many `tokens` of a `reading` from `start`.
    pub fn retrace(&mut self, start: &Progress, reading: &Reading, tokens: usize) -> Progress {
        let nearest = reading.checkpoints.iter().rfind(|it| it.0 <= tokens);
        let (passed, start) = nearest.map_or((0, start), |it| (it.0, &it.1));
        let again = self.walk(start.clone(), reading.rulings.clone(), tokens - passed);
        debug_assert!(again.stuck.is_none());
        again.end
    }

    fn walk_as<L: Listener + Default, const PLAIN: bool>(
        &mut self,
        mut end: Progress,
        rulings: Rulings,
        count: usize,
    ) -> Reading {
        let Self { tables, source, ahead } = self;
        // Copies stay in registers.
        let (mut walker, mut cursor, limit) = (end.walker, end.cursor, ahead.limit);
        let ([mut doubts, mut passes], mut sound, mut stuck) =
            (<[Vec<Doubt>; 2]>::default(), 0, None);
        let (mut checkpoints, mut due) = (Vec::new(), STRIDE);
        let reach = loop {
            cursor.allowed = if PLAIN { 0 } else { end.stack.allowed(tables, walker.pc) };
            if sound == due {
                checkpoints.push((sound, Progress { walker, stack: end.stack.clone(), cursor }));
                // The copies of a deep stack stay small beside the text.
                due += STRIDE.max(16 * end.stack.addresses.len());
            }
            let lexeme = source.token(cursor);
            if sound == count || limit.stops(&lexeme) || !PLAIN && ahead.guesses_at(cursor) {
                break lexeme.at;
            }
            let mut test = 0;
            let mut matches = |probe| {
                let is_overruled =
                    rulings.at(cursor.spot()).0.checked_shr(test).is_some_and(|bits| bits & 1 == 1);
                let verdict = ahead.test_in(tables, probe, cursor, source);
                let note = |all: &mut Vec<Doubt>, furthest| {
                    while all.pop_if(|last| last.furthest < lexeme.at).is_some() {}
                    if !is_overruled && furthest > lexeme.at {
                        all.push(Doubt { furthest, at: cursor.spot(), test, sound });
                    }
                };
                note(if verdict.matches { &mut passes } else { &mut doubts }, verdict.furthest);
                let veto = tables.states[probe].veto;
                if verdict.matches && !veto.is_none() {
                    // It has passed only since that one has failed.
                    let furthest = ahead.test_in(tables, veto, cursor, source).furthest;
                    note(&mut doubts, if furthest > verdict.furthest { furthest } else { 0 });
                }
                test += 1;
                is_overruled != verdict.matches
            };
            stuck = walker
                .feed(tables, &mut end.stack, lexeme.token, &mut L::default(), |probe| {
                    !PLAIN && matches(probe)
                })
                .err();
            if stuck.is_some() || lexeme.token == END {
                break lexeme.at;
            }
            (cursor, sound) = (source.after(cursor, &lexeme), sound + 1);
        };
        (end.walker, end.cursor) = (walker, cursor);
        doubts.retain(|doubt| doubt.furthest >= reach);
        doubts.sort_unstable();
        doubts.drain(..doubts.len().saturating_sub(MAX_READINGS));
        passes.retain(|pass| pass.furthest == reach);
        passes.drain(..passes.len().saturating_sub(MAX_READINGS));
        Reading { rulings, end, sound, reach, stuck, doubts, passes, checkpoints }
    }

    /// The readings from `start` that get furthest, of which there is at least one. The `first` overrules nothing.
    pub fn readings(&mut self, start: &Progress, first: Reading) -> Readings {
        let is_open = !self.has_taken_all(&first) && first.stuck != Some(Stuck::TooDeep);
        let (mut best, mut open) = (Vec::new(), Vec::<(Doubt, Rulings)>::new());
        let (mut reach, mut tried, mut next) = (first.reach, 0, Some(first));
        loop {
            if let Some(reading) = next.take() {
                open.extend(
                    reading.doubts.iter().filter_map(|&it| Some((it, reading.rulings.and(it)?))),
                );
                open.sort_by_key(|it| it.0);
                if reading.reach > reach {
                    (best, reach) = (Vec::new(), reading.reach);
                }
                best.extend((reading.reach == reach).then_some(reading));
            }
            let Some((doubt, rulings)) = open.pop().filter(|it| it.0.furthest >= reach && is_open)
            else {
                return Readings { best, may_get_further: false };
            };
            tried += 1;
            if tried == MAX_READINGS {
                let may_get_further = doubt.furthest > reach && !best[0].rulings.0.is_empty();
                return Readings { best, may_get_further };
            }
            // A probe may fail where its alternative would not; the parser proper goes by the probe.
            let reading = self.walk(start.clone(), rulings, usize::MAX);
            next = (reading.reach <= doubt.furthest && !self.has_taken_all(&reading))
                .then_some(reading);
        }
    }

    fn has_taken_all(&mut self, reading: &Reading) -> bool {
        let cursor = reading.end.cursor;
        reading.stuck.is_none()
            && !self.ahead.guesses_at(cursor)
            && !self.ahead.limit.stops(&self.source.token(cursor))
    }
}

pub(super) struct Readings {
    pub best: Vec<Reading>,
    /// The search has stopped at its limit, and can go on after the tests that the first has overruled.
    pub may_get_further: bool,
}
