//! Looks ahead: whether the text at some place matches a *probe*. No action runs.
//!
//! The tables are walked as for a parse, on the heap, and with no limit on nesting, so that an answer
//! depends on the place alone. Time stays linear since walks leave notes: where each test ended, and,
//! once in a block of input, where each open state did. A later walk that comes there skips ahead.

use crate::scan::{Cursor, END, INVALID, Lexeme, Limit, Modes, Source, Spot, Token};
use crate::text::Span;
use alloc::{collections::BTreeMap, vec::Vec};
use ll1_tables::{Address, Allowed, Move, StateIndex, Tables};

/// How many positions of the input make a block.
const BLOCK: usize = 16;

/// Gives the token at a cursor, and the cursor after it.
pub(crate) type Tokens<'t> = &'t mut dyn FnMut(Cursor) -> (Lexeme, Cursor);

#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub matches: bool,
    /// The position of the last token that some reading could not take, or else 0.
    pub furthest: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Goal {
    Probe(StateIndex),
    /// The rest of a state, from an address and with the last answer, before some contextual tokens.
    Rest(Address, Token, Allowed),
}

/// A token: where it starts, and the scanner's state after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    at: usize,
    token: Token,
    modes: Modes,
    after: Spot,
}

impl Place {
    pub fn new(token: Token, at: usize, after: Cursor) -> Self {
        Self { at, token, modes: after.modes, after: after.spot() }
    }
}

impl From<(Lexeme, Cursor)> for Place {
    fn from((lexeme, after): (Lexeme, Cursor)) -> Self {
        Self::new(lexeme.token, lexeme.at, after)
    }
}

/// A goal, with its first token.
type Key = (Place, Goal);

/// Where a probe can end, the text has matched it, so any token may be found there.
const ANY: Allowed = Allowed::MAX;

#[derive(Clone, Copy)]
struct Note {
    /// Where the goal is reached, if it is, and the last answer then.
    end: Option<(Place, Token)>,
    furthest: usize,
}

enum Frame {
    /// `tested` is the place to go back to, if it has made a test and not a call.
    Caller { pc: Address, block: usize, following: Allowed, tested: Option<Place> },
    /// A goal under way, and the `furthest` from before it.
    Open(Key, usize),
}

/// What the looks at one input have found.
pub struct Ahead {
    /// No token from here on is known.
    pub(crate) limit: Limit,
    /// A tree keeps near places together in memory; on long looks a hash table takes twice the time.
    notes: BTreeMap<Key, Note>,
    frames: Vec<Frame>,
}

impl Default for Ahead {
    fn default() -> Self {
        Self::new(Limit::NONE)
    }
}

impl Ahead {
    pub(crate) const fn new(limit: Limit) -> Self {
        Self { limit, notes: BTreeMap::new(), frames: Vec::new() }
    }

    pub(crate) fn test(
        &mut self,
        tables: &Tables,
        probe: StateIndex,
        place: Place,
        tokens: Tokens<'_>,
    ) -> Verdict {
        if self.notes.last_key_value().is_some_and(|((last, _), _)| last.at < place.at) {
            self.notes.clear();
        }
        if let Some(note) = self.notes.get(&(place, Goal::Probe(probe))) {
            return Verdict { matches: note.end.is_some(), furthest: note.furthest };
        }
        let (pc, block) = (Address::NONE, place.at / BLOCK);
        Walk {
            ahead: self,
            tables,
            tokens,
            place,
            pc,
            block,
            following: ANY,
            answer: 0,
            furthest: 0,
        }
        .run(probe)
    }

    #[cold]
    pub(crate) fn test_in(
        &mut self,
        tables: &Tables,
        probe: StateIndex,
        cursor: Cursor,
        source: &mut Source<'_>,
    ) -> Verdict {
        self.test(tables, probe, source.step(cursor).into(), &mut |cursor| source.step(cursor))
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
    block: usize,
    following: Allowed,
    answer: Token,
    /// Since the innermost goal was opened.
    furthest: usize,
}

impl Walk<'_> {
    fn run(mut self, probe: StateIndex) -> Verdict {
        let mut step = self.select(probe, self.place.token);
        loop {
            let Err(end) = step else {
                step = self.step();
                continue;
            };
            match self.ahead.frames.pop() {
                None => return Verdict { matches: end == End::Matched, furthest: self.furthest },
                Some(Frame::Open(key, before)) => {
                    let end = (end == End::Matched).then_some((self.place, self.answer));
                    self.ahead.notes.insert(key, Note { end, furthest: self.furthest });
                    self.furthest = self.furthest.max(before);
                }
                Some(Frame::Caller { tested: None, .. }) if end == End::Failed => {}
                Some(Frame::Caller { pc, block, following, tested }) => {
                    if let Some(place) = tested {
                        (self.place, self.answer) = (place, Token::from(end == End::Matched));
                    }
                    (self.pc, self.block, self.following, step) = (pc, block, following, Ok(()));
                }
            }
        }
    }

    fn advance(&mut self) {
        let Place { modes, after: Spot { at, lines }, .. } = self.place;
        let allowed = self.tables.allowed(self.pc, self.following);
        let (lexeme, after) = (self.tokens)(Cursor { allowed, modes, at, lines });
        let token = if self.ahead.limit.stops(&lexeme) { INVALID } else { lexeme.token };
        self.place = (Lexeme { token, ..lexeme }, after).into();
    }

    fn call(&mut self, following: Allowed, tested: Option<Place>) {
        let (pc, block, following) =
            (self.pc, self.block, core::mem::replace(&mut self.following, following));
        self.ahead.frames.push(Frame::Caller { pc, block, following, tested });
    }

    fn fail(&mut self) -> Result<(), End> {
        self.furthest = self.furthest.max(self.place.at);
        Err(End::Failed)
    }

    fn select(&mut self, state: StateIndex, token: Token) -> Result<(), End> {
        self.pc = self.tables.select(state, token);
        if self.pc.is_none() { self.fail() } else { Ok(()) }
    }

    /// Ends as an earlier walk did from here, or else sees to it that this one is noted.
    fn recall(&mut self, goal: Goal) -> Result<(), End> {
        let key = (self.place, goal);
        let Some(&Note { end, furthest }) = self.ahead.notes.get(&key) else {
            self.ahead.frames.push(Frame::Open(key, core::mem::take(&mut self.furthest)));
            return Ok(());
        };
        self.furthest = self.furthest.max(furthest);
        (self.place, self.answer) = end.ok_or(End::Failed)?;
        Err(End::Matched)
    }

    fn step(&mut self) -> Result<(), End> {
        let Place { token, at, .. } = self.place;
        if core::mem::replace(&mut self.block, at / BLOCK) != self.block {
            self.recall(Goal::Rest(self.pc, self.answer, self.following))?;
        }
        let op = &self.tables.code[self.pc];
        self.pc = self.pc.next();
        if self.tables.listed_tokens[op.forbids].contains(&token) {
            return self.fail();
        }
        match op.kind {
            Move::Call => {
                self.call(self.tables.allowed(self.pc, self.following), None);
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
            Move::Test => {
                self.call(ANY, Some(self.place));
                self.recall(Goal::Probe(op.callee))?;
                self.select(op.callee, token)
            }
        }
    }
}
