//! The table-driven predictive parser: one token in, the steps that it causes out.

use super::{Move, NONE, Op, Tables};
use crate::scan::{END, Token};
use alloc::vec::Vec;

/// The code starts with an entry rule's call, and here is the end of the input after it.
const EXIT: u32 = 1;

/// Hears the steps of a walk. Operands and reductions come in the postfix order of the written tree.
pub trait Listener {
    /// Whether reductions matter. Without them, a right-recursive list needs no stack.
    const REDUCES: bool = true;

    /// The alternative at `pc` was chosen for `state`.
    fn expand(&mut self, _state: u32, _pc: u32) {}
    /// The oldest token that was read becomes an operand.
    fn place(&mut self) {}
    fn reduce(&mut self, _production: u32) {}
    /// Panic mode gave up on a token, which counts as read.
    fn missing_token(&mut self, _token: Token) {}
    /// Panic mode gave up on a whole rule, which becomes an operand.
    fn missing_rule(&mut self, _rule: u32) {}
}

impl Listener for () {
    const REDUCES: bool = false;
}

/// Return addresses.
pub(crate) trait Stack {
    fn push(&mut self, pc: u32);
    /// Never called on an empty stack: entry code ends in a token, not in a return.
    fn pop(&mut self) -> u32;
}

impl Stack for Vec<u32> {
    #[inline]
    fn push(&mut self, pc: u32) {
        Vec::push(self, pc);
    }

    #[inline]
    fn pop(&mut self) -> u32 {
        Vec::pop(self).unwrap_or(NONE)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stuck {
    Unexpected,
    /// A second operator of a nonassociative level.
    Chained,
    TooDeep,
}

/// The parser's position between two tokens, apart from its stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walker {
    pub pc: u32,
    depth: u32,
}

impl Walker {
    pub fn new(entry: u32) -> Self {
        Self { pc: entry, depth: 0 }
    }

    /// A walk of the alternative at `pc` alone, at this depth of nesting, and its stack.
    pub fn inside(pc: u32, depth: u32) -> (Self, Vec<u32>) {
        (Self { pc, depth }, Vec::from([EXIT]))
    }

    /// Whether such a walk is over. The last token was not consumed.
    pub fn has_returned(self) -> bool {
        self.pc == EXIT + 1
    }

    /// Runs until `token` is consumed. After an error, the walker and its stack are of no use.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feed<L: Listener>(
        &mut self,
        tables: &Tables<'_>,
        stack: &mut impl Stack,
        token: Token,
        listener: &mut L,
    ) -> Result<(), Stuck> {
        loop {
            let op = &tables.code[self.pc as usize];
            if op.forbids != NONE && is_forbidden(tables, op, token) {
                return Err(Stuck::Chained);
            }
            self.begin(tables, op, listener);
            // Comparisons are predicted far better than the jump table of a `match`.
            if op.kind < Move::Return {
                if returns::<L>(op.kind) {
                    stack.push(self.pc);
                }
                if self.depth > tables.max_depth && op.enters {
                    return Err(Stuck::TooDeep);
                }
                self.pc = tables.select(op.operand, token);
                if self.pc == NONE {
                    return Err(Stuck::Unexpected);
                }
                listener.expand(op.operand, self.pc);
            } else if op.kind == Move::Return {
                self.pc = stack.pop();
            } else if op.operand == u32::from(token) {
                if op.kind == Move::Match {
                    listener.place();
                }
                return Ok(());
            } else {
                return Err(Stuck::Unexpected);
            }
        }
    }

    /// Does what comes before the move of `op`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Listener>(&mut self, tables: &Tables<'_>, op: &Op, listener: &mut L) {
        self.pc += 1;
        self.depth = self.depth + u32::from(op.enters) - u32::from(op.leaves);
        if L::REDUCES {
            for &marker in tables.set(op.markers) {
                if marker == NONE { listener.place() } else { listener.reduce(marker) }
            }
        }
    }

    /// Abandons up to `count` times.
    pub fn abandon_many(
        &mut self,
        count: usize,
        tables: &Tables<'_>,
        stack: &mut impl Stack,
        listener: &mut impl Listener,
    ) {
        for _ in 0..count {
            if !self.abandon(tables, stack, listener) {
                break;
            }
        }
    }

    /// Gives up on the next token or rule that the parser requires, and says whether there was one.
    pub fn abandon<L: Listener>(
        &mut self,
        tables: &Tables<'_>,
        stack: &mut impl Stack,
        listener: &mut L,
    ) -> bool {
        loop {
            let op = &tables.code[self.pc as usize];
            if (op.kind, op.operand) == (Move::Take, END.into()) {
                return false;
            }
            self.begin(tables, op, listener);
            match op.kind {
                Move::Match | Move::Take => {
                    listener.missing_token(Token::try_from(op.operand).unwrap_or(END));
                    if op.kind == Move::Match {
                        listener.place();
                    }
                    return true;
                }
                Move::Call | Move::Loop | Move::Jump => {
                    if returns::<L>(op.kind) {
                        stack.push(self.pc);
                    }
                    let info = tables.states[op.operand as usize];
                    if info.rule != NONE {
                        listener.missing_rule(info.rule);
                        self.pc = stack.pop();
                        return true;
                    }
                    self.pc = info.escape;
                    listener.expand(op.operand, self.pc);
                }
                Move::Return => self.pc = stack.pop(),
            }
        }
    }
}

#[inline]
fn returns<L: Listener>(call: Move) -> bool {
    call == Move::Call || L::REDUCES && call == Move::Loop
}

#[cold]
fn is_forbidden(tables: &Tables<'_>, op: &Op, token: Token) -> bool {
    tables.set(op.forbids).contains(&token.into())
}
