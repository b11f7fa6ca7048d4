//! The repair for a line that is still being typed: *end here*.
//!
//! ```text
//! x = f(g(1,⏎y = 2    →    x = f(g(1, _))⏎y = 2
//! ```
//!
//! Such a line lacks any number of tokens, all at its end, so the best single edit would borrow the next line.
//! This gives up all that is open there, one part after another, until the text after it fits.

use super::edits::{Edit, Repair};
use super::trial::{Trial, Trials};
use crate::scan::{END, Token};
use crate::table::{Listener, Walker};
use alloc::vec::Vec;
use ll1_tables::{DEDENT, INDENT, NEWLINE, RuleIndex, StateIndex, Tables};

/// How many tokens and rules a line may lack. The end of the input may lack any number.
const MOST_MISSING: usize = 24;

/// The ways to end what is open at `nothing`.
pub(super) fn endings(trials: &mut Trials<'_, '_>, nothing: &Repair) -> Vec<Repair> {
    let is_last = trials.source.visible_token(trials.cursor(nothing.after)).token == END;
    let exits = core::iter::successors(Some(nothing.after), |&exit| trials.abandon(exit));
    let exits = exits.enumerate().skip(1).take(if is_last { usize::MAX } else { MOST_MISSING });
    exits.map(|(abandoned, exit)| nothing.and(Edit::End(abandoned), exit)).collect()
}

/// What a line lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Token(Token),
    /// A rule that can start in several ways, by its state.
    Rule(StateIndex),
}

/// What [`pieces`] gives, but for the tokens of the layout, which nobody types.
pub(super) fn typed_pieces(
    trials: &mut Trials<'_, '_>,
    start: Trial,
    repair: &Repair,
) -> Vec<Piece> {
    let mut pieces = pieces(trials, start, repair);
    pieces.retain(|it| !matches!(*it, Piece::Token(token) if trials.tables.is_layout(token)));
    pieces
}

/// All that an ending `repair` makes up after `start`.
pub(super) fn pieces(trials: &mut Trials<'_, '_>, mut start: Trial, repair: &Repair) -> Vec<Piece> {
    let mut pieces = Pieces { tables: trials.tables, all: Vec::new() };
    for edit in &repair.edits {
        match *edit {
            Edit::End(abandoned) => {
                for _ in 0..abandoned {
                    start = trials.abandon_for(start, &mut pieces).unwrap_or(start);
                }
            }
            Edit::Insert(token, _) => pieces.missing_token(token),
            _ => {}
        }
    }
    pieces.all
}

struct Pieces<'p> {
    tables: &'p Tables,
    all: Vec<Piece>,
}

impl Listener for Pieces<'_> {
    const REDUCES: bool = false;

    fn missing_token(&mut self, token: Token) {
        self.all.push(Piece::Token(token));
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        let state = self.tables.states.iter().position(|it| it.rule == rule);
        self.all.extend(state.map(|state| Piece::Rule(StateIndex::new(state))));
    }
}

/// `pieces`, with the shortest text of each rule that leaves no choice of how it starts, as `{}` for a block.
pub(super) fn spelt_out(tables: &Tables, mut pieces: Vec<Piece>) -> Vec<Piece> {
    let mut at = 0;
    // The shortest text of a rule can be of any length.
    for _ in 0..pieces.len() + 4 * MOST_MISSING {
        match pieces.get(at) {
            Some(&Piece::Rule(state)) if starters(tables, state).count() == 1 => {
                let (mut walker, mut stack) = Walker::inside(tables.states[state].escape, 0, 0);
                let mut inner = Pieces { tables, all: Vec::new() };
                walker.abandon_many(usize::MAX, tables, &mut stack, &mut inner);
                pieces.splice(at..=at, inner.all);
            }
            _ => at += 1,
        }
    }
    if tables.has_indentation { with_whole_blocks(pieces) } else { pieces }
}

/// Each indented block is only its INDENT, and the ends of lines and blocks at the very end go without saying.
fn with_whole_blocks(pieces: Vec<Piece>) -> Vec<Piece> {
    let (mut outer, mut depth) = (Vec::new(), 0);
    for piece in pieces {
        match (piece, depth) {
            (Piece::Token(INDENT), 0) => {
                outer.pop_if(|last| *last == Piece::Token(NEWLINE));
                outer.push(piece);
                depth = 1;
            }
            (_, 0) => outer.push(piece),
            (Piece::Token(INDENT), _) => depth += 1,
            (Piece::Token(DEDENT), _) => depth -= 1,
            _ => {}
        }
    }
    while outer.pop_if(|last| matches!(last, Piece::Token(NEWLINE | DEDENT))).is_some() {}
    outer
}

/// The tokens that a state which cannot be empty starts with.
pub(super) fn starters(tables: &Tables, state: StateIndex) -> impl Iterator<Item = Token> {
    tables.all_tokens().skip(1).filter(move |&token| {
        let (mut walker, mut stack) = Walker::inside(tables.select(state, token), 0, 0);
        !walker.pc.is_none() && walker.feed(tables, &mut stack, token, &mut (), |_| true).is_ok()
    })
}
