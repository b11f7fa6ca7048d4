//! Trial parses from one error. They share their stacks and their tokens, so a trial is cheap to
//! copy, and trials that reach the same state are run once.

use super::expected::Expected;
use super::readings::{Overruled, Progress, Rulings, Scout};
use super::swayed::Swayed;
use crate::ahead::Ahead;
use crate::collections::{IndexMap, IndexSet};
use crate::scan::{Cursor, END, INVALID, Lexeme, Limit, Source, Spot, Token};
use crate::table::{Listener, Stack, Walker};
use alloc::vec::Vec;
use ll1_tables::{Address, Allowed, DEDENT, INDENT, Move, StateIndex, Tables};

/// How many tokens a trial parses before it counts as a success.
const HORIZON: usize = 1000;
/// How many tokens must parse after a change for it to be believed.
const CONVINCING: usize = 3;
/// How many outcomes of the tests before one token are tried.
const MAX_WAYS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub walker: Walker,
    top: usize,
    station: usize,
}

/// A station, a code address and the hash of a stack.
type Identity = (usize, Address, u64);

/// How far a trial gets.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    /// The index of the token that stops it; `usize::MAX` if none does.
    pub reach: usize,
    /// What stops it is an error in its own right.
    pub excused: bool,
}

impl Outcome {
    pub const CLEAR: Self = Self { reach: usize::MAX, excused: true };

    /// Whether a change that ends before the token at `index` has proved itself.
    pub fn convinces(self, index: usize) -> bool {
        self.reach >= index + if self.excused { 0 } else { CONVINCING }
    }
}

/// The tokens that the rules which are open in some trial name in `#[synch]`.
pub(super) struct Synch(IndexSet<Token>);

impl Synch {
    pub fn contains(&self, token: Token) -> bool {
        self.0.contains(&token)
    }
}

/// A place between tokens.
struct Station {
    lookahead: Lexeme,
    /// The number of tokens since the first station, as they were first scanned.
    index: usize,
    after_shift: Option<usize>,
}

#[derive(Clone, Copy)]
struct Frame {
    pc: Address,
    below: usize,
    /// Of the whole stack.
    hash: u64,
}

struct SharedStack<'f> {
    frames: &'f mut Vec<Frame>,
    top: &'f mut usize,
}

impl Stack for SharedStack<'_> {
    fn push(&mut self, pc: Address) {
        let hash = (self.frames[*self.top].hash.rotate_left(23) ^ u64::from(pc.0))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.frames.push(Frame { pc, below: *self.top, hash });
        *self.top = self.frames.len() - 1;
    }

    fn pop(&mut self) -> Address {
        let frame = self.frames[*self.top];
        *self.top = frame.below;
        frame.pc
    }
}

/// Notes the states that are entered on the way to a token.
struct Entered(Vec<StateIndex>);

impl Listener for Entered {
    const REDUCES: bool = false;

    fn expand(&mut self, state: StateIndex, _: Address) {
        self.0.push(state);
    }
}

pub(super) struct Trials<'t, 'a> {
    pub tables: &'t Tables,
    pub source: &'t mut Source<'a>,
    pub limit: Limit,
    ahead: &'t mut Ahead,
    /// Tokens fed so far: the measure that bounds a search.
    pub steps: usize,
    pub horizon: usize,
    /// Whether any text may follow a sentence.
    pub is_prefix: bool,
    /// The token that an invalid culprit was meant to be.
    pub meant: Option<Token>,
    frames: Vec<Frame>,
    /// How many constructs are open at each of the first frames.
    levels: Vec<usize>,
    /// The contextual tokens that may come at each of the first frames.
    allowed: Vec<Allowed>,
    /// Where the tokens start, as they were first scanned. Trials may cut the text in other ways, and
    /// this gives all one measure of how far they get.
    milestones: Vec<usize>,
    stations: IndexMap<Cursor, Station>,
    outcomes: IndexMap<Identity, Outcome>,
}

impl<'t, 'a> Trials<'t, 'a> {
    pub fn new(Scout { tables, source, ahead }: &'t mut Scout<'_, 'a>) -> Self {
        let frames = Vec::from([Frame { pc: Address::NONE, below: 0, hash: 1 }]);
        Self {
            tables,
            source,
            limit: ahead.limit,
            ahead,
            steps: 0,
            horizon: HORIZON,
            is_prefix: false,
            meant: None,
            levels: Vec::from([0]),
            frames,
            allowed: Vec::from([0]),
            milestones: Vec::new(),
            stations: IndexMap::default(),
            outcomes: IndexMap::default(),
        }
    }

    pub fn start(&mut self, progress: &Progress) -> Trial {
        let mut top = 0;
        let mut stack = SharedStack { frames: &mut self.frames, top: &mut top };
        progress.stack.addresses.iter().for_each(|&pc| stack.push(pc));
        Trial { walker: progress.walker, top, station: self.station(progress.cursor) }
    }

    /// The states from `progress` on, over `count` tokens that are known to parse.
    pub fn trail(&mut self, progress: &Progress, rulings: &Rulings, count: usize) -> Vec<Trial> {
        let start = Some(self.start(progress));
        let mut left = 0..count;
        let next = |&trial: &Trial| {
            left.next().and_then(|_| self.shift_by(trial, rulings.at(self.cursor(trial).spot())))
        };
        core::iter::successors(start, next).collect()
    }

    fn station(&mut self, cursor: Cursor) -> usize {
        let entry = self.stations.entry(cursor);
        let station = entry.index();
        entry.or_insert_with(|| {
            let (lookahead, milestones) = (self.source.token(cursor), &mut self.milestones);
            let index = if milestones.last() < Some(&lookahead.at) {
                milestones.push(lookahead.at);
                milestones.len()
            } else {
                milestones.partition_point(|&at| at <= lookahead.at)
            };
            Station { lookahead, index, after_shift: None }
        });
        station
    }

    fn cursor_at(&self, station: usize) -> Cursor {
        self.stations.keys()[station]
    }

    /// Whether each trial must take the same tokens from some place on, whatever it has made of the text before.
    pub fn has_fixed_tokens(&self) -> bool {
        let is_swayed = self.tables.is_contextual() || self.tables.has_indentation;
        !is_swayed && !self.source.has_modes() && !self.is_prefix
    }

    /// The contextual tokens that `trial` could take.
    fn allowed(&mut self, trial: Trial) -> Allowed {
        if !self.tables.is_contextual() {
            return 0;
        }
        for frame in self.frames.iter().take(trial.top + 1).skip(self.allowed.len()) {
            self.allowed.push(self.tables.allowed(frame.pc, self.allowed[frame.below]));
        }
        self.tables.allowed(trial.walker.pc, self.allowed[trial.top])
    }

    /// How many open constructs of `trial` need a literal yet.
    pub fn level(&mut self, trial: Trial) -> usize {
        for frame in self.frames.iter().take(trial.top + 1).skip(self.levels.len()) {
            self.levels.push(
                self.levels[frame.below] + usize::from(owed(self.tables, frame.pc).is_some()),
            );
        }
        self.levels[trial.top] + usize::from(owed(self.tables, trial.walker.pc).is_some())
    }

    /// The literal that the innermost of them needs next.
    pub fn closer(&self, trial: Trial) -> Option<Token> {
        self.addresses(trial).find_map(|pc| owed(self.tables, pc))
    }

    /// Where each open state goes on, the innermost first.
    fn addresses(&self, trial: Trial) -> impl Iterator<Item = Address> {
        let frames = core::iter::successors(Some(trial.top), |&top| Some(self.frames[top].below));
        [trial.walker.pc]
            .into_iter()
            .chain(frames.take_while(|&top| top != 0).map(|top| self.frames[top].pc))
    }

    fn forget_frames_from(&mut self, count: usize) {
        self.levels.truncate(count);
        self.frames.truncate(count);
        self.allowed.truncate(count);
    }

    pub fn lookahead(&self, trial: Trial) -> Lexeme {
        self.stations[trial.station].lookahead
    }

    pub fn cursor(&self, trial: Trial) -> Cursor {
        self.cursor_at(trial.station)
    }

    pub fn index(&self, trial: Trial) -> usize {
        self.stations[trial.station].index
    }

    /// The same for trials that must fare alike.
    pub fn identity(&self, trial: Trial) -> Identity {
        (trial.station, trial.walker.pc, self.frames[trial.top].hash)
    }

    /// `matches` is given a way to look ahead.
    fn feed(
        &mut self,
        mut trial: Trial,
        token: Token,
        listener: &mut impl Listener,
        mut matches: impl FnMut(&mut dyn FnMut() -> bool) -> bool,
    ) -> Option<Trial> {
        self.steps += 1;
        let (count, cursor) = (self.frames.len(), self.cursor(trial));
        let Self { tables, source, ahead, frames, .. } = self;
        let mut stack = SharedStack { frames, top: &mut trial.top };
        let matches = |probe| matches(&mut || ahead.test_in(tables, probe, cursor, source).matches);
        let result = trial.walker.feed(tables, &mut stack, token, listener, matches);
        if result.is_err() {
            self.forget_frames_from(count);
        }
        result.ok().map(|()| trial)
    }

    /// The ways to take a token that is not in the text, and so may pass any test.
    fn ways(
        &mut self,
        trial: Trial,
        token: Token,
        listener: &mut impl Listener,
    ) -> Vec<(Trial, Overruled)> {
        let (mut ways, mut open, mut next) = (Vec::new(), Vec::new(), Some(Overruled::default()));
        for _ in 0..MAX_WAYS {
            let Some(overruled) = next else { break };
            let (mut left, mut tests) = (overruled, 0);
            let fed = self.feed(trial, token, listener, |_| {
                tests += 1;
                left.next()
            });
            ways.extend(fed.map(|trial| (trial, overruled)));
            open.extend((0..tests).rev().filter_map(|test| overruled.and(test)));
            next = open.pop();
        }
        ways
    }

    pub fn accepts(&mut self, trial: Trial, token: Token) -> bool {
        !self.ways(trial, token, &mut ()).is_empty()
    }

    /// What any of `trials` takes, and each of the `swayed` states if that is its own token.
    pub fn expected(&mut self, trials: &[Trial], swayed: &[Swayed]) -> Expected {
        let any = trials.iter().map(|&trial| (None, trial));
        let all: Vec<_> =
            any.chain(swayed.iter().map(|it| (Some(it.token), self.start(&it.end)))).collect();
        let (mut expected, mut entered) = (Expected::default(), Entered(Vec::new()));
        // The end of the input is token 0, and reads best last.
        let tokens = self.tables.all_tokens().skip(1).chain([END]);
        for (token, &(only, trial)) in
            tokens.flat_map(|token| all.iter().map(move |it| (token, it)))
        {
            entered.0.clear();
            if only.is_none_or(|it| it == token)
                && !self.ways(trial, token, &mut entered).is_empty()
            {
                expected.tokens.extend((expected.tokens.last() != Some(&token)).then_some(token));
                for &state in &entered.0 {
                    for label in &self.tables.listed_labels[self.tables.states[state].labels] {
                        if let Err(index) = expected.labels.binary_search(label) {
                            expected.labels.insert(index, *label);
                        }
                    }
                }
            }
        }
        expected.closer = trials.first().and_then(|&trial| self.closer(trial));
        expected
    }

    /// Consumes the lookahead.
    pub fn shift(&mut self, trial: Trial) -> Option<Trial> {
        self.shift_by(trial, Overruled::default())
    }

    fn shift_by(&mut self, trial: Trial, mut overruled: Overruled) -> Option<Trial> {
        let Station { lookahead, after_shift, .. } = self.stations[trial.station];
        let fed = self.feed(trial, lookahead.token, &mut (), |look| overruled.next() != look())?;
        let allowed = self.allowed(fed);
        let station = after_shift
            .filter(|&next| self.cursor_at(next).allowed == allowed)
            .unwrap_or_else(|| {
                let cursor = self.source.after(self.cursor(trial), &lookahead);
                self.station(Cursor { allowed, ..cursor })
            });
        self.stations[trial.station].after_shift = Some(station);
        Some(Trial { station, ..fed })
    }

    pub fn insertions(&mut self, trial: Trial, token: Token) -> Vec<(Trial, Overruled)> {
        let mut ways = self.ways(trial, token, &mut ());
        for (trial, _) in &mut ways {
            *trial = self.after_made_up(*trial, &[token]);
        }
        ways
    }

    /// The first of the insertions.
    pub fn insert(&mut self, trial: Trial, token: Token) -> Option<(Trial, Overruled)> {
        self.insertions(trial, token).into_iter().next()
    }

    /// Lets the scanner know of tokens that the text does not have.
    fn after_made_up(&mut self, trial: Trial, tokens: &[Token]) -> Trial {
        let old = self.cursor(trial);
        let cursor =
            tokens.iter().fold(old, |cursor, &token| self.source.after_made_up(cursor, token));
        let cursor = Cursor { allowed: self.allowed(trial), ..cursor };
        if cursor == old { trial } else { Trial { station: self.station(cursor), ..trial } }
    }

    /// Moves on to position `at`, without parsing or switching modes.
    pub fn skip(&mut self, trial: Trial, at: usize) -> Trial {
        let spot = self.source.after_junk(self.cursor(trial), at);
        self.move_to(trial, spot)
    }

    pub fn move_to(&mut self, trial: Trial, spot: Spot) -> Trial {
        Trial { station: self.station(self.cursor(trial).moved_to(spot)), ..trial }
    }

    /// Whether the lookahead is a token of the layout that no edit can take out.
    pub fn is_at_block_edge(&self, trial: Trial) -> bool {
        let lookahead = self.lookahead(trial);
        self.tables.has_indentation
            && (matches!(lookahead.token, INDENT | DEDENT) || lookahead.is_astray())
    }

    pub fn abandon(&mut self, trial: Trial) -> Option<Trial> {
        let mut made_up = Missing::default();
        self.abandon_for(trial, &mut made_up).map(|trial| self.after_made_up(trial, &made_up.0))
    }

    /// The same without telling the scanner.
    pub fn abandon_for(&mut self, mut trial: Trial, listener: &mut impl Listener) -> Option<Trial> {
        let mut stack = SharedStack { frames: &mut self.frames, top: &mut trial.top };
        trial.walker.abandon(self.tables, &mut stack, listener).then_some(trial)
    }

    /// As [`Walker::omit`].
    pub fn omit(&mut self, mut trial: Trial, token: Token) -> Option<Trial> {
        self.accepts(trial, token).then_some(())?;
        let mut stack = SharedStack { frames: &mut self.frames, top: &mut trial.top };
        trial.walker.omit(self.tables, &mut stack, token, &mut ())?;
        Some(self.after_made_up(trial, &[]))
    }

    pub fn synch(&self, trial: Trial) -> Synch {
        Synch(self.addresses(trial).flat_map(|pc| self.tables.synch_at(pc)).copied().collect())
    }

    /// Parses on without further changes.
    pub fn run(&mut self, mut trial: Trial) -> Outcome {
        let (frames, start) = (self.frames.len(), self.index(trial));
        let mut visited = Vec::new();
        let outcome = loop {
            let (lookahead, index) = (self.lookahead(trial), self.index(trial));
            if index >= start + self.horizon || self.limit.stops(&lookahead) {
                break Outcome::CLEAR;
            }
            if index > start && index % 8 == 0 {
                if let Some(&known) = self.outcomes.get(&self.identity(trial)) {
                    break known;
                }
                visited.push(self.identity(trial));
            }
            match self.shift(trial) {
                Some(_) if lookahead.token == END => break Outcome::CLEAR,
                Some(next) => trial = next,
                None if self.is_prefix && self.accepts(trial, END) => break Outcome::CLEAR,
                None => break Outcome { reach: index, excused: lookahead.token == INVALID },
            }
        };
        for identity in visited {
            self.outcomes.entry(identity).or_insert_with(|| outcome);
        }
        self.forget_frames_from(frames);
        outcome
    }
}

/// The first literal that the code at `pc` needs on its shortest way out, but for those of other rules.
fn owed(tables: &Tables, mut pc: Address) -> Option<Token> {
    const LONGEST: usize = 32;
    for _ in 0..LONGEST {
        let op = tables.code.get(pc.index())?;
        pc = match op.kind {
            Move::Match | Move::Take if op.token == END => return None,
            Move::Match | Move::Take if !tables.literal(op.token).is_empty() => {
                return Some(op.token);
            }
            Move::Jump | Move::Loop | Move::Select if tables.states[op.callee].rule.is_none() => {
                tables.states[op.callee].escape
            }
            Move::Match | Move::Take | Move::Call | Move::Answer => pc.next(),
            _ => return None,
        };
    }
    None
}

/// Collects the tokens that panic mode makes up, since they may switch modes.
#[derive(Default)]
pub(super) struct Missing(pub Vec<Token>);

impl Listener for Missing {
    fn missing_token(&mut self, token: Token) {
        self.0.push(token);
    }
}
