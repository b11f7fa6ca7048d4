//! Looks ahead: whether the text at some place matches a *probe*. No action runs.
//!
//! The tables are walked as for a parse, on the heap, and with no limit on nesting, so that an answer
//! depends on the place alone. Time stays linear since walks leave notes: where each test ended, and,
//! once in a block of input, where each open state did. A later walk that comes there skips ahead.

mod notes;

use crate::collections::IndexSet;
use crate::scan::{Cursor, END, INVALID, Lexeme, Limit, Source, Spot, Token};
use crate::text::Span;
use alloc::vec::Vec;
use ll1_tables::{Address, Allowed, Move, StateIndex, Tables};
pub(crate) use notes::Place;
use notes::{Goal, Key, Note, Notes, number};

/// How many positions of the input make a block.
const BLOCK: usize = 32;

/// Gives the token at a cursor, and the cursor after it.
pub(crate) type Tokens<'t> = &'t mut dyn FnMut(Cursor) -> (Lexeme, Cursor);

#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub matches: bool,
    /// The position of the token after the match. Without one, of the last that some reading could not take.
    pub furthest: usize,
}

/// A token that stands in for the one after a spot. Nothing is known after it.
#[derive(Clone, Copy)]
struct Guess {
    spot: Spot,
    token: Token,
}

impl Guess {
    const BEYOND: usize = usize::MAX / 2;

    fn step(self, cursor: Cursor, source: &mut Source<'_>) -> (Lexeme, Cursor) {
        let (token, at) = match cursor.at {
            Self::BEYOND => (INVALID, Self::BEYOND),
            _ if cursor.spot() == self.spot => (self.token, source.token(cursor).at),
            _ => return source.step(cursor),
        };
        let lexeme = Lexeme { token, span: Span::default(), at, next: Self::BEYOND };
        (lexeme, Cursor { at: Self::BEYOND, ..cursor })
    }
}

/// Where a probe can end, the text has matched it, so any token may be found there.
const ANY: Allowed = Allowed::MAX;

/// A state that waits for a call or a test.
struct Caller {
    pc: Address,
    /// An index into the walk's sets of contextual tokens.
    following: u32,
    /// The low bits of its block, which is enough to see that another has come.
    block: u32,
    /// How many goals it has under way.
    goals: u32,
}

/// A goal under way, and the `furthest` from before it.
struct Open(Key, usize);

/// What the looks at one input have found.
pub struct Ahead {
    /// No token from here on is known.
    pub(crate) limit: Limit,
    guess: Option<Guess>,
    notes: Notes,
    callers: Vec<Caller>,
    open: Vec<Open>,
    followings: IndexSet<Allowed>,
}

impl Default for Ahead {
    fn default() -> Self {
        Self::new(Limit::NONE)
    }
}

impl Ahead {
    pub(crate) fn new(limit: Limit) -> Self {
        Self {
            limit,
            guess: None,
            notes: Notes::default(),
            callers: Vec::new(),
            open: Vec::new(),
            followings: IndexSet::default(),
        }
    }

    pub(crate) fn guessing(limit: Limit, spot: Spot, token: Token) -> Self {
        Self { guess: Some(Guess { spot, token }), ..Self::new(limit) }
    }

    pub(crate) fn guesses_at(&self, cursor: Cursor) -> bool {
        self.guess.is_some_and(|guess| guess.spot == cursor.spot())
    }

    pub(crate) fn test(
        &mut self,
        tables: &Tables,
        probe: StateIndex,
        place: Place,
        tokens: Tokens<'_>,
    ) -> Verdict {
        self.notes.pass(place.at);
        let key = self.notes.key(place, Goal::Probe(probe));
        if let Some(note) = self.notes.get(key) {
            let furthest = note.end.map_or(note.furthest, |(place, _)| place.at);
            return Verdict { matches: note.end.is_some(), furthest };
        }
        let (pc, block) = (Address::NONE, block_of(place.at));
        let walk = Walk {
            ahead: self,
            tables,
            tokens,
            place,
            pc,
            block,
            following: ANY,
            goals: 0,
            answer: 0,
            furthest: 0,
        };
        let verdict = walk.run(probe);
        // The parse that follows a deep look needs the room for its own stacks.
        self.callers.shrink_to(BLOCK);
        self.open.shrink_to(BLOCK);
        verdict
    }

    #[cold]
    pub(crate) fn test_in(
        &mut self,
        tables: &Tables,
        probe: StateIndex,
        cursor: Cursor,
        source: &mut Source<'_>,
    ) -> Verdict {
        let (first, guess) = (source.step(cursor), self.guess);
        self.test(tables, probe, first.into(), &mut |cursor| match guess {
            Some(guess) => guess.step(cursor, source),
            None => source.step(cursor),
        })
    }

    /// Whether the tokens that are `left` of an input start with a match of `probe`.
    pub fn matches(&mut self, tables: &Tables, probe: StateIndex, left: &[Lexeme]) -> bool {
        // Positions count up to a fixed end, so that the notes hold as fewer tokens are left.
        let (first, cursor) =
            (usize::MAX / 2 - left.len(), |at| Cursor { at, ..Cursor::default() });
        let mut tokens = |Cursor { at, .. }| {
            let (token, next) = left.get(at - first).map_or((END, at), |it| (it.token, at + 1));
            (Lexeme { token, span: Span::default(), at, next }, cursor(next))
        };
        self.test(tables, probe, tokens(cursor(first)).into(), &mut tokens).matches
    }
}

/// How the innermost state has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Matched,
    Failed,
}

struct Walk<'w> {
    ahead: &'w mut Ahead,
    tables: &'w Tables,
    tokens: Tokens<'w>,
    /// That of the lookahead.
    place: Place,
    pc: Address,
    /// The block that the innermost state was last seen in.
    block: u32,
    following: Allowed,
    /// How many goals that state has under way.
    goals: u32,
    answer: Token,
    /// Since the innermost goal was opened.
    furthest: usize,
}

#[allow(clippy::cast_possible_truncation, reason = "blocks are only compared, to save notes")]
fn block_of(at: usize) -> u32 {
    (at / BLOCK) as u32
}

impl Walk<'_> {
    fn run(mut self, probe: StateIndex) -> Verdict {
        let mut step = self.select(probe, self.place.form.token);
        loop {
            let Err(end) = step else {
                step = self.step();
                continue;
            };
            let tested = self.close_goals(end);
            let Some(Caller { pc, following, block, goals }) = self.ahead.callers.pop() else {
                let matches = end == End::Matched;
                return Verdict {
                    matches,
                    furthest: if matches { self.place.at } else { self.furthest },
                };
            };
            (self.pc, self.block, self.goals) = (pc, block, goals);
            self.following =
                self.ahead.followings.get_index(following as usize).map_or(ANY, |&it| it);
            if let Some(place) = tested {
                (self.place, self.answer) = (place, Token::from(end == End::Matched));
            }
            if tested.is_some() || end == End::Matched {
                step = Ok(());
            }
        }
    }

    /// Notes the `end` of the innermost state. If that was a probe, returns the place of its test.
    fn close_goals(&mut self, end: End) -> Option<Place> {
        let (Ahead { notes, open, .. }, mut tested) = (&mut *self.ahead, None);
        for Open(key, before) in open.drain(open.len() - self.goals as usize..).rev() {
            tested = notes.is_of_probe(key).then(|| notes.place(key));
            // A short rest is as quickly walked again, and there is one at each closing bracket.
            if tested.is_some() || self.furthest.max(self.place.at) > key.at + BLOCK {
                let end = (end == End::Matched).then_some((self.place, self.answer));
                notes.insert(key, &Note { end, furthest: self.furthest });
            }
            self.furthest = self.furthest.max(before);
        }
        tested
    }

    fn advance(&mut self) {
        let (lexeme, after) =
            (self.tokens)(self.place.after(self.tables.allowed(self.pc, self.following)));
        let token = if self.ahead.limit.stops(&lexeme) { INVALID } else { lexeme.token };
        self.place = (Lexeme { token, ..lexeme }, after).into();
    }

    fn call(&mut self, following: Allowed) {
        let outer = core::mem::replace(&mut self.following, following);
        let following = if self.tables.is_contextual() {
            number(self.ahead.followings.insert_full(outer).0)
        } else {
            0
        };
        let goals = core::mem::take(&mut self.goals);
        self.ahead.callers.push(Caller { pc: self.pc, following, block: self.block, goals });
    }

    fn fail(&mut self) -> Result<(), End> {
        self.furthest = self.furthest.max(self.place.at);
        Err(End::Failed)
    }

    fn select(&mut self, state: StateIndex, token: Token) -> Result<(), End> {
        self.pc = self.tables.select(state, token);
        if self.pc.is_none() { self.fail() } else { Ok(()) }
    }

    /// What an earlier walk has found for `goal` from here. Without that, the goal to begin.
    fn recall(&mut self, goal: Goal) -> Result<Note, Open> {
        let key = self.ahead.notes.key(self.place, goal);
        let note = self
            .ahead
            .notes
            .get(key)
            .ok_or_else(|| Open(key, core::mem::take(&mut self.furthest)))?;
        self.furthest = self.furthest.max(note.furthest);
        Ok(note)
    }

    fn begin(&mut self, open: Open) {
        self.ahead.open.push(open);
        self.goals += 1;
    }

    fn step(&mut self) -> Result<(), End> {
        let (token, block) = (self.place.form.token, block_of(self.place.at));
        if core::mem::replace(&mut self.block, block) != block {
            match self.recall(Goal::Rest(self.pc, self.answer, self.following)) {
                Ok(note) => {
                    (self.place, self.answer) = note.end.ok_or(End::Failed)?;
                    return Err(End::Matched);
                }
                Err(open) => self.begin(open),
            }
        }
        let op = &self.tables.code[self.pc];
        self.pc = self.pc.next();
        if self.tables.listed_tokens[op.forbids].contains(&token) {
            return self.fail();
        }
        match op.kind {
            Move::Call => {
                self.call(self.tables.allowed(self.pc, self.following));
                self.select(op.callee, token)
            }
            Move::Loop | Move::Jump => self.select(op.callee, token),
            Move::Return => Err(End::Matched),
            Move::Match | Move::Take if op.token == token => {
                self.advance();
                Ok(())
            }
            Move::Match | Move::Take | Move::Refuse => self.fail(),
            Move::Answer => {
                self.answer = op.answer();
                Ok(())
            }
            Move::Select => self.select(op.callee, self.answer),
            Move::Test => match self.recall(Goal::Probe(op.callee)) {
                Ok(note) => {
                    self.answer = Token::from(note.end.is_some());
                    Ok(())
                }
                Err(open) => {
                    self.call(ANY);
                    self.begin(open);
                    self.select(op.callee, token)
                }
            },
        }
    }
}
