//! The rewritten grammar as data, for the table-driven parser.
//!
//! A *state* is a nonterminal of the rewritten grammar, and its alternatives are runs of [`Op`]s.
//! *Rules* and *productions* are those of the grammar as written.

use crate::row::rows;
use crate::{
    Address, Allowed, LabelIndex, List, NodeKind, Position, ProductionIndex, RuleIndex, StackIndex,
    StateIndex, Token,
};
use core::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Call,
    /// A call that only markers follow: a jump, for a walk that ignores them.
    Loop,
    Jump,
    Return,
    /// Consumes the token as an operand.
    Match,
    /// Consumes the token and holds it back, so that actions which waited for it can run first.
    Take,
    /// Notes the answer of a join, which stands in the place of the callee.
    Answer,
    /// Goes on with the callee's alternative for the last answer.
    Select,
    /// Looks ahead, and answers whether the text matches the callee.
    Test,
    /// Ends a look ahead without a match.
    Refuse,
}

rows! {
    /// A move, with all that happens before it. Few and wide steps make a faster walk than many small.
    pub struct Op {
        pub kind: Move,
        pub callee: StateIndex,
        pub token: Token,
        /// The productions to finish first, with the other steps that [`ProductionIndex`] has names for.
        pub markers: List<ProductionIndex>,
        /// The tokens that are an error here: non-associative operators.
        pub forbids: List<Token>,
        /// The call before it was one level of nesting.
        pub leaves: bool,
        /// It is one level of nesting.
        pub enters: bool,
    }

    pub struct State {
        /// Where its row starts in [`Tables::cells`].
        pub row: u32,
        /// The alternative for tokens without a cell, if any.
        pub default: Address,
        /// The shortest alternative, by which panic mode leaves.
        pub escape: Address,
        /// The rule, if the state parses one from its start and cannot be empty.
        pub rule: RuleIndex,
        /// The labels that name what starts here.
        pub labels: List<LabelIndex>,
    }

    /// An entry of the parse table.
    pub struct Cell {
        pub owner: StateIndex,
        pub alternative: Address,
    }

    pub struct Rule {
        /// Helpers have none.
        pub kind: NodeKind,
        /// The value stack of its type, if its value is built.
        pub stack: StackIndex,
        /// Whether it has an `error` alternative.
        pub has_fallback: bool,
        /// Whether it is a repeat of one or more.
        pub is_list: bool,
        /// As [`Production::uses_state`], for its `error` alternative.
        pub fallback_uses_state: bool,
    }

    #[allow(clippy::struct_excessive_bools, reason = "they are independent columns of a table")]
    pub struct Production {
        pub rule: RuleIndex,
        pub arity: u32,
        /// Whether each operand's value is read.
        pub reads: List<bool>,
        /// The operand that is the list so far, which survives if the others are broken.
        pub keeps: Position,
        /// The operands that open and close it.
        pub opener: Position,
        pub closer: Position,
        /// Whether it has an action or builds a value.
        pub computes: bool,
        /// Whether an operand has a value that it does not read.
        pub drops: bool,
        /// Whether its first operand may be a list that has lost every item.
        pub takes_empty: bool,
        /// Whether it leaves the stacks of values as they are.
        pub is_idle: bool,
        pub may_refuse: bool,
        /// Whether its action uses the state, in a grammar where the state can sway a refusal.
        pub uses_state: bool,
    }

    /// What some code does with each contextual token that comes next.
    #[derive(PartialEq, Eq)]
    pub struct Outlook {
        pub takes: Allowed,
        /// It ends before these, and leaves them to its caller.
        pub passes: Allowed,
    }

    /// The `#[synch]` set of the rule that a range of code belongs to.
    pub struct Synch {
        pub start: Address,
        pub end: Address,
        pub tokens: List<Token>,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TokenInfo {
    /// Its spelling in messages.
    pub name: &'static str,
    /// A literal's text; empty for a named token.
    pub text: &'static str,
}

/// A name for messages, and the tokens that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub name: &'static str,
    pub tokens: List<Token>,
    /// It is made of a rule's name, and serves only where a message would be long.
    pub is_implied: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    pub tokens: &'t [TokenInfo],
    /// It starts with two ops for each entry rule: its call, and the end of the input.
    pub code: &'t [Op],
    /// One for each op, if the grammar has contextual tokens.
    pub outlooks: &'t [Outlook],
    pub states: &'t [State],
    /// The parse table, its rows overlaid.
    pub cells: &'t [Cell],
    pub rules: &'t [Rule],
    pub productions: &'t [Production],
    pub labels: &'t [Label],
    pub synchs: &'t [Synch],
    /// The items of each kind of [`List`].
    pub markers: &'t [ProductionIndex],
    pub reads: &'t [bool],
    pub listed_tokens: &'t [Token],
    pub listed_labels: &'t [LabelIndex],
    /// The tokens that stand between or after operands.
    pub operators: List<Token>,
    /// The kind of the first named skip.
    pub named_skips: NodeKind,
    pub max_depth: u32,
    /// Whether the code has any [`Move::Test`].
    pub looks_ahead: bool,
}

impl ProductionIndex {
    /// As a marker: makes the oldest held token an operand.
    pub const PLACE: Self = Self::NONE;
    /// Sets the last operand aside.
    pub const LIFT: Self = Self(Self::NONE.0 - 1);
    /// Brings back the operand that was lifted last.
    pub const LOWER: Self = Self(Self::NONE.0 - 2);
}

impl Outlook {
    /// The tokens that can come next, if `following` ones can after the code.
    #[inline]
    pub fn before(self, following: Allowed) -> Allowed {
        self.takes | self.passes & following
    }
}

impl Op {
    /// That of a [`Move::Answer`].
    #[inline]
    pub fn answer(&self) -> Token {
        Token::try_from(self.callee.0).unwrap_or_default()
    }
}

impl Address {
    /// Where the first entry rule returns to.
    pub const EXIT: Self = Self(1);

    #[inline]
    #[must_use]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl<'t> Tables<'t> {
    /// The alternative that `token` selects, if any.
    #[inline]
    pub fn select(&self, state: StateIndex, token: Token) -> Address {
        let info = &self.states[state];
        match self.cells.get(info.row as usize + usize::from(token)) {
            Some(cell) if cell.owner.0 == state.0 => cell.alternative,
            _ => info.default,
        }
    }

    #[inline]
    pub fn is_contextual(&self) -> bool {
        !self.outlooks.is_empty()
    }

    /// Whether tokens and choices go by the next text alone. The walks of such tables are compiled apart.
    #[inline]
    pub fn is_plain(&self) -> bool {
        !self.looks_ahead && !self.is_contextual()
    }

    /// The contextual tokens that can come at `pc`, if `following` ones can after its state.
    #[inline]
    pub fn allowed(&self, pc: Address, following: Allowed) -> Allowed {
        self.outlooks.get(pc.index()).map_or(0, |outlook| outlook.before(following))
    }

    #[allow(clippy::cast_possible_truncation, reason = "the compiler limits the number of tokens")]
    pub fn all_tokens(&self) -> Range<Token> {
        0..self.tokens.len() as Token
    }

    /// A literal's text; empty for anything else.
    pub fn literal(&self, token: Token) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("", |info| info.text)
    }

    pub fn name(&self, token: Token) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("comment", |info| info.name)
    }

    pub fn synch_at(&self, pc: Address) -> &'t [Token] {
        let synch = self.synchs.iter().find(|synch| (synch.start..synch.end).contains(&pc));
        synch.map_or(&[], |synch| &self.listed_tokens[synch.tokens])
    }
}
