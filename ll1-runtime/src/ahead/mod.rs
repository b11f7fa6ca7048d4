//! Looks ahead: whether the text at some place matches a *probe*. No action runs.
//!
//! The tables are walked as for a parse, on the heap, and with no limit on nesting, so that an answer
//! depends on the place alone. Time stays linear since walks leave notes: where each test ended, and,
//! once in a block of input, where each open state did. A later walk that comes there skips ahead.

use crate::scan::{Cursor, INVALID, Lexeme, Limit, Modes, Source, Token};
use alloc::{collections::BTreeMap, vec::Vec};
use ll1_tables::{Address, Move, StateIndex, Tables};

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
    /// The rest of a state, from an address and with the last answer.
    Rest(Address, Token),
}

/// A goal, and the position and the modes of its first token.
type Key = (usize, Modes, Goal);

#[derive(Clone, Copy)]
struct Note {
    /// Where the goal is reached, if it is, and the last answer then.
    end: Option<(Cursor, Token)>,
    furthest: usize,
}

enum Frame {
    /// Where to go on, the block that the caller was last seen in, and the place to go back to if it is a test.
    Caller(Address, usize, Option<Cursor>),
    /// A goal under way, and the `furthest` from before it.
    Open(Key, usize),
}

/// What the looks at one input have found.
pub struct Ahead {
    /// No token from here on is known.
    pub(crate) limit: Limit,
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
        tables: &Tables<'_>,
        probe: StateIndex,
        cursor: Cursor,
        tokens: Tokens<'_>,
    ) -> Verdict {
        let (lookahead, after) = tokens(cursor);
        if self.notes.last_key_value().is_some_and(|(last, _)| last.0 < lookahead.at) {
            self.notes.clear();
        }
        if let Some(note) = self.notes.get(&(lookahead.at, cursor.modes, Goal::Probe(probe))) {
            return Verdict { matches: note.end.is_some(), furthest: note.furthest };
        }
        let (pc, block) = (Address::NONE, lookahead.at / BLOCK);
        Walk {
            ahead: self,
            tables,
            tokens,
            cursor,
            lookahead,
            after,
            pc,
            block,
            answer: 0,
            furthest: 0,
        }
        .run(probe)
    }

    #[cold]
    pub(crate) fn test_in(
        &mut self,
        tables: &Tables<'_>,
        probe: StateIndex,
        cursor: Cursor,
        source: &mut Source<'_>,
    ) -> Verdict {
        self.test(tables, probe, cursor, &mut |cursor| source.step(cursor))
    }

    /// Whether `input`, which `end` follows, starts with a match of `probe`.
    pub fn matches(
        &mut self,
        tables: &Tables<'_>,
        probe: StateIndex,
        input: &[Lexeme],
        end: Lexeme,
    ) -> bool {
        let cursor = |at: usize| Cursor { at, modes: Modes::default() };
        let mut tokens = |from: Cursor| {
            let lexeme = *input.get(input.partition_point(|it| it.at < from.at)).unwrap_or(&end);
            (lexeme, cursor(lexeme.next))
        };
        self.test(tables, probe, cursor(0), &mut tokens).matches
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
    tables: &'w Tables<'w>,
    tokens: Tokens<'w>,
    /// Before and after the lookahead.
    cursor: Cursor,
    lookahead: Lexeme,
    after: Cursor,
    pc: Address,
    /// The block that the innermost state was last seen in.
    block: usize,
    answer: Token,
    /// Since the innermost goal was opened.
    furthest: usize,
}

impl Walk<'_> {
    fn run(mut self, probe: StateIndex) -> Verdict {
        let mut step = self.select(probe, self.lookahead.token);
        loop {
            let Err(end) = step else {
                step = self.step();
                continue;
            };
            match self.ahead.frames.pop() {
                None => return Verdict { matches: end == End::Matched, furthest: self.furthest },
                Some(Frame::Open(key, before)) => {
                    let end = (end == End::Matched).then_some((self.cursor, self.answer));
                    self.ahead.notes.insert(key, Note { end, furthest: self.furthest });
                    self.furthest = self.furthest.max(before);
                }
                Some(Frame::Caller(.., None)) if end == End::Failed => {}
                Some(Frame::Caller(pc, block, tested)) => {
                    if let Some(cursor) = tested {
                        self.seek(cursor);
                        self.answer = Token::from(end == End::Matched);
                    }
                    (self.pc, self.block, step) = (pc, block, Ok(()));
                }
            }
        }
    }

    fn seek(&mut self, cursor: Cursor) {
        self.cursor = cursor;
        (self.lookahead, self.after) = (self.tokens)(cursor);
        if self.ahead.limit.stops(&self.lookahead) {
            self.lookahead.token = INVALID;
        }
    }

    fn fail(&mut self) -> Result<(), End> {
        self.furthest = self.furthest.max(self.lookahead.at);
        Err(End::Failed)
    }

    fn select(&mut self, state: StateIndex, token: Token) -> Result<(), End> {
        self.pc = self.tables.select(state, token);
        if self.pc.is_none() { self.fail() } else { Ok(()) }
    }

    /// Ends as an earlier walk did from here, or else sees to it that this one is noted.
    fn recall(&mut self, goal: Goal) -> Result<(), End> {
        let key = (self.lookahead.at, self.cursor.modes, goal);
        let Some(&Note { end, furthest }) = self.ahead.notes.get(&key) else {
            self.ahead.frames.push(Frame::Open(key, core::mem::take(&mut self.furthest)));
            return Ok(());
        };
        self.furthest = self.furthest.max(furthest);
        let (cursor, answer) = end.ok_or(End::Failed)?;
        self.seek(cursor);
        self.answer = answer;
        Err(End::Matched)
    }

    fn step(&mut self) -> Result<(), End> {
        let Lexeme { token, at, .. } = self.lookahead;
        if core::mem::replace(&mut self.block, at / BLOCK) != self.block {
            self.recall(Goal::Rest(self.pc, self.answer))?;
        }
        let op = &self.tables.code[self.pc];
        self.pc = self.pc.next();
        if self.tables.listed_tokens[op.forbids].contains(&token) {
            return self.fail();
        }
        match op.kind {
            Move::Call => {
                self.ahead.frames.push(Frame::Caller(self.pc, self.block, None));
                self.select(op.callee, token)
            }
            Move::Loop | Move::Jump => self.select(op.callee, token),
            Move::Return => Err(End::Matched),
            Move::Match | Move::Take if op.token == token => {
                self.seek(self.after);
                Ok(())
            }
            Move::Match | Move::Take | Move::Refuse => self.fail(),
            Move::Answer => {
                self.answer = op.answer();
                Ok(())
            }
            Move::Select => self.select(op.callee, self.answer),
            Move::Test => {
                self.ahead.frames.push(Frame::Caller(self.pc, self.block, Some(self.cursor)));
                self.recall(Goal::Probe(op.callee))?;
                self.select(op.callee, token)
            }
        }
    }
}
