//! The table-driven predictive parser: one token in, the steps that it causes out.

use crate::scan::{END, Token};
use crate::tables::{NONE, Op, Tables};
use alloc::vec::Vec;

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

    /// Runs until `token` is consumed. After an error, the walker and its stack are of no use.
    #[inline]
    pub fn feed<L: Listener>(
        &mut self,
        tables: &Tables<'_>,
        stack: &mut impl Stack,
        token: Token,
        listener: &mut L,
    ) -> Result<(), Stuck> {
        let mut pc = self.pc;
        loop {
            let op = tables.code[pc as usize];
            pc += 1;
            match op {
                Op::Match(wanted) | Op::Take(wanted) => {
                    if wanted != token {
                        return Err(Stuck::Unexpected);
                    }
                    if matches!(op, Op::Match(_)) {
                        listener.place();
                    }
                    self.pc = pc;
                    return Ok(());
                }
                Op::Call(state) | Op::Loop(state) | Op::Jump(state) => {
                    if returns::<L>(op) {
                        stack.push(pc);
                    }
                    pc = tables.select(state, token);
                    if pc == NONE {
                        return Err(Stuck::Unexpected);
                    }
                    listener.expand(state, pc);
                }
                Op::Return => pc = stack.pop(),
                Op::Place => listener.place(),
                Op::Reduce(production) => listener.reduce(production),
                Op::Enter if self.depth >= tables.max_depth => return Err(Stuck::TooDeep),
                Op::Enter => self.depth += 1,
                Op::Leave => self.depth -= 1,
                Op::Forbid(set) if tables.set(set).contains(&token.into()) => {
                    return Err(Stuck::Unexpected);
                }
                Op::Forbid(_) => {}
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
            let op = tables.code[self.pc as usize];
            if op == Op::Take(END) {
                return false;
            }
            self.pc += 1;
            match op {
                Op::Match(token) | Op::Take(token) => {
                    listener.missing_token(token);
                    if matches!(op, Op::Match(_)) {
                        listener.place();
                    }
                    return true;
                }
                Op::Call(state) | Op::Loop(state) | Op::Jump(state) => {
                    if returns::<L>(op) {
                        stack.push(self.pc);
                    }
                    let info = tables.states[state as usize];
                    if info.rule != NONE {
                        listener.missing_rule(info.rule);
                        self.pc = stack.pop();
                        return true;
                    }
                    self.pc = info.escape;
                    listener.expand(state, self.pc);
                }
                Op::Return => self.pc = stack.pop(),
                Op::Place => listener.place(),
                Op::Reduce(production) => listener.reduce(production),
                Op::Enter => self.depth += 1,
                Op::Leave => self.depth -= 1,
                Op::Forbid(_) => {}
            }
        }
    }
}

#[inline]
fn returns<L: Listener>(call: Op) -> bool {
    matches!(call, Op::Call(_)) || L::REDUCES && matches!(call, Op::Loop(_))
}
