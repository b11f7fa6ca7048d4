//! The table-driven predictive parser: one token in, the steps that it causes out.

use alloc::vec::Vec;
use ll1_tables::{
    Address, Allowed, END, Move, Op, ProductionIndex, RuleIndex, StateIndex, Tables, Token,
};

/// Hears the steps of a walk. Operands and reductions come in the postfix order of the written tree.
pub trait Listener {
    /// Whether reductions matter. Without them, a right-recursive list needs no stack.
    const REDUCES: bool = true;

    /// The alternative at `pc` was chosen for `state`.
    fn expand(&mut self, _state: StateIndex, _pc: Address) {}
    /// The oldest token that was read becomes an operand.
    fn place(&mut self) {}
    fn reduce(&mut self, _production: ProductionIndex) {}
    /// The last operand is set aside, while helpers are finished beneath it.
    fn lift(&mut self) {}
    /// The operand that was lifted last comes back.
    fn lower(&mut self) {}
    /// Panic mode gave up on a token, which counts as read.
    fn missing_token(&mut self, _token: Token) {}
    /// Panic mode gave up on a whole rule, which becomes an operand.
    fn missing_rule(&mut self, _rule: RuleIndex) {}
}

/// Tells `listener` of the step that `marker` stands for.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn announce(listener: &mut impl Listener, marker: ProductionIndex) {
    if marker < ProductionIndex::LOWER {
        listener.reduce(marker);
    } else if marker == ProductionIndex::PLACE {
        listener.place();
    } else if marker == ProductionIndex::LIFT {
        listener.lift();
    } else {
        listener.lower();
    }
}

impl Listener for () {
    const REDUCES: bool = false;
}

/// Hears nothing, but keeps on the stack each rule that is open.
#[derive(Default)]
pub(crate) struct Framed;

impl Listener for Framed {}

/// Return addresses.
pub(crate) trait Stack {
    fn push(&mut self, pc: Address);
    /// Never called on an empty stack: entry code ends in a token, not in a return.
    fn pop(&mut self) -> Address;
}

#[derive(Clone, Default)]
pub(crate) struct Returns {
    pub addresses: Vec<Address>,
    /// The contextual tokens that may come at each address. Only so many of them are `current`.
    allowed: Vec<Allowed>,
    current: usize,
}

impl Returns {
    /// The contextual tokens that a walker at `pc` could take.
    #[inline]
    pub fn allowed(&mut self, tables: &Tables, pc: Address) -> Allowed {
        if tables.is_contextual() { tables.allowed(pc, self.following(tables)) } else { 0 }
    }

    fn following(&mut self, tables: &Tables) -> Allowed {
        self.allowed.truncate(core::mem::replace(&mut self.current, self.addresses.len()));
        let mut following = self.allowed.last().copied().unwrap_or(0);
        for &pc in &self.addresses[self.allowed.len()..] {
            following = tables.allowed(pc, following);
            self.allowed.push(following);
        }
        following
    }
}

impl Stack for Returns {
    #[inline]
    fn push(&mut self, pc: Address) {
        self.addresses.push(pc);
    }

    #[inline]
    fn pop(&mut self) -> Address {
        let pc = self.addresses.pop().unwrap_or(Address::NONE);
        self.current = self.current.min(self.addresses.len());
        pc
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
    pub pc: Address,
    depth: u32,
    /// Of the join or the test that has ended last.
    pub answer: Token,
}

impl Walker {
    pub fn new(entry: Address) -> Self {
        Self { pc: entry, depth: 0, answer: 0 }
    }

    /// A walk of the alternative at `pc` alone, at this depth of nesting, and its stack.
    pub fn inside(pc: Address, depth: u32, following: Allowed) -> (Self, Returns) {
        let stack =
            Returns { addresses: [Address::EXIT].into(), allowed: [following].into(), current: 1 };
        (Self { pc, depth, answer: 0 }, stack)
    }

    /// Whether such a walk is over. The last token was not consumed.
    pub fn has_returned(self) -> bool {
        self.pc == Address::EXIT.next()
    }

    /// Runs until `token` is consumed. After an error, the walker and its stack are of no use.
    /// `matches` says whether the text from `token` on matches a probe.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feed<L: Listener>(
        &mut self,
        tables: &Tables,
        stack: &mut impl Stack,
        token: Token,
        listener: &mut L,
        mut matches: impl FnMut(StateIndex) -> bool,
    ) -> Result<(), Stuck> {
        loop {
            let op = &tables.code[self.pc];
            if !op.forbids.is_empty() && is_forbidden(tables, op, token) {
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
                self.pc = tables.select(op.callee, token);
                if self.pc.is_none() {
                    return Err(Stuck::Unexpected);
                }
                listener.expand(op.callee, self.pc);
            } else if op.kind == Move::Return {
                self.pc = stack.pop();
            } else if op.token == token {
                if op.kind == Move::Match {
                    listener.place();
                }
                return Ok(());
            } else if op.kind == Move::Test {
                self.answer = Token::from(matches(op.callee));
            } else if matches!(op.kind, Move::Answer | Move::Select) {
                self.pass_answer(tables, op, listener);
                if self.pc.is_none() {
                    return Err(Stuck::Unexpected);
                }
            } else {
                return Err(Stuck::Unexpected);
            }
        }
    }

    /// Carries out an `Answer` or a `Select`.
    #[inline]
    fn pass_answer(&mut self, tables: &Tables, op: &Op, listener: &mut impl Listener) {
        if op.kind == Move::Answer {
            self.answer = op.answer();
        } else {
            self.pc = tables.select(op.callee, self.answer);
            listener.expand(op.callee, self.pc);
        }
    }

    /// Does what comes before the move of `op`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Listener>(&mut self, tables: &Tables, op: &Op, listener: &mut L) {
        self.pc = self.pc.next();
        self.depth = self.depth + u32::from(op.enters) - u32::from(op.leaves);
        if L::REDUCES && !op.markers.is_empty() {
            for &marker in &tables.markers[op.markers] {
                announce(listener, marker);
            }
        }
    }

    /// Goes on as for `token`, up to the call of a rule that has an `error` alternative, and gives up that rule
    /// as a whole. Without one, the walker and its stack are of no use.
    pub fn omit<L: Listener>(
        &mut self,
        tables: &Tables,
        stack: &mut impl Stack,
        token: Token,
        listener: &mut L,
    ) -> Option<RuleIndex> {
        loop {
            let op =
                tables.code.get(self.pc.index()).filter(|op| !is_forbidden(tables, op, token))?;
            self.begin(tables, op, listener);
            match op.kind {
                Move::Call | Move::Loop | Move::Jump => {
                    if returns::<L>(op.kind) {
                        stack.push(self.pc);
                    }
                    let rule = tables.states[op.callee].rule;
                    if tables.rules.get(rule.index()).is_some_and(|it| it.has_fallback) {
                        self.pc = stack.pop();
                        return Some(rule);
                    }
                    self.pc = tables.select(op.callee, token);
                    listener.expand(op.callee, self.pc);
                }
                Move::Return => self.pc = stack.pop(),
                Move::Answer | Move::Select => self.pass_answer(tables, op, listener),
                Move::Match | Move::Take | Move::Test | Move::Refuse => return None,
            }
        }
    }

    /// Abandons up to `count` times.
    pub fn abandon_many(
        &mut self,
        count: usize,
        tables: &Tables,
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
        tables: &Tables,
        stack: &mut impl Stack,
        listener: &mut L,
    ) -> bool {
        loop {
            let op = &tables.code[self.pc];
            if (op.kind, op.token) == (Move::Take, END) {
                return false;
            }
            self.begin(tables, op, listener);
            match op.kind {
                Move::Match | Move::Take => {
                    listener.missing_token(op.token);
                    if op.kind == Move::Match {
                        listener.place();
                    }
                    return true;
                }
                Move::Call | Move::Loop | Move::Jump => {
                    if returns::<L>(op.kind) {
                        stack.push(self.pc);
                    }
                    let info = tables.states[op.callee];
                    if tables.rules.get(info.rule.index()).is_some_and(|rule| !rule.spans_lines) {
                        listener.missing_rule(info.rule);
                        self.pc = stack.pop();
                        return true;
                    }
                    self.pc = info.escape;
                    listener.expand(op.callee, self.pc);
                }
                Move::Return => self.pc = stack.pop(),
                // An escape leads to no test, and so into no probe.
                _ => self.pass_answer(tables, op, listener),
            }
        }
    }
}

#[inline]
fn returns<L: Listener>(call: Move) -> bool {
    call == Move::Call || L::REDUCES && call == Move::Loop
}

#[cold]
fn is_forbidden(tables: &Tables, op: &Op, token: Token) -> bool {
    tables.listed_tokens[op.forbids].contains(&token)
}
