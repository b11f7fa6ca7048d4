//! The rewritten grammar as data, for the table-driven parser.
//!
//! A *state* is a nonterminal of the rewritten grammar, and its alternatives are runs of [`Op`]s.
//! *Rules* and *productions* are those of the grammar as written.

use crate::index::indexed;
use crate::stored::{Stored, stored, stored_as};
use crate::{
    Address, Allowed, LabelIndex, List, NodeKind, Position, ProductionIndex, RuleIndex, StackIndex,
    StateIndex, TextIndex, Token,
};
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Call,
    /// A call that only markers follow: a jump, for a walk that ignores them.
    Loop,
    Jump,
    #[default]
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

impl Move {
    const ALL: [Self; 10] = {
        use Move::{Answer, Call, Jump, Loop, Match, Refuse, Return, Select, Take, Test};
        [Call, Loop, Jump, Return, Match, Take, Answer, Select, Test, Refuse]
    };
}

stored_as!(Move: u32, |&it| it as u32, |number| Move::ALL[number as usize]);

indexed! {
    Address -> Vec<Op>,
    StateIndex -> Vec<State>,
    RuleIndex -> Vec<Rule>,
    ProductionIndex -> Vec<Production>,
    LabelIndex -> Vec<Label>,
    TextIndex -> [&'static str],
}

stored! {
    /// A move, with all that happens before it. Few and wide steps make a faster walk than many small.
    #[derive(Copy)]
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

    #[derive(Copy)]
    pub struct State {
        /// Where its row starts in [`Tables::cells`].
        pub row: u32,
        /// The alternative for tokens without a cell, if any.
        pub default: Address,
        /// The shortest alternative, by which panic mode leaves.
        pub escape: Address,
        /// The rule, if the state parses one from its start and cannot be empty.
        pub rule: RuleIndex,
        /// For a probe of operators: the one for those that are left out, which must not match.
        pub veto: StateIndex,
        /// The labels that name what starts here.
        pub labels: List<LabelIndex>,
    }

    /// An entry of the parse table.
    #[derive(Copy)]
    pub struct Cell {
        pub owner: StateIndex,
        pub alternative: Address,
    }

    #[allow(clippy::struct_excessive_bools, reason = "they are independent columns of a table")]
    #[derive(Copy)]
    pub struct Rule {
        /// Helpers have none.
        pub kind: NodeKind,
        /// The value stack of its type, if its value is built.
        pub stack: StackIndex,
        /// Whether it has an `error` alternative.
        pub has_fallback: bool,
        /// Whether it can hold the end of a line, so that recovery never gives it up as a whole.
        pub spans_lines: bool,
        /// Whether it is a repeat of one or more.
        pub is_list: bool,
        /// As [`Production::uses_state`], for its `error` alternative.
        pub fallback_uses_state: bool,
    }

    #[allow(clippy::struct_excessive_bools, reason = "they are independent columns of a table")]
    #[derive(Copy)]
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
    #[derive(Copy, PartialEq, Eq)]
    pub struct Outlook {
        pub takes: Allowed,
        /// It ends before these, and leaves them to its caller.
        pub passes: Allowed,
    }

    /// The `#[synch]` set of the rule that a range of code belongs to.
    #[derive(Copy)]
    pub struct Synch {
        pub start: Address,
        pub end: Address,
        pub tokens: List<Token>,
    }

    #[derive(Copy)]
    pub struct TokenInfo {
        /// Its spelling in messages.
        pub name: TextIndex,
        /// A literal's text; empty for a named token.
        pub text: TextIndex,
    }

    /// A name for messages, and the tokens that it stands for.
    #[derive(Copy)]
    pub struct Label {
        pub name: TextIndex,
        pub tokens: List<Token>,
        /// It is made of a rule's name, and serves only where a message would be long.
        pub is_implied: bool,
    }

    pub struct Tables {
        pub texts: &'static [&'static str],
        pub tokens: Vec<TokenInfo>,
        /// It starts with two ops for each entry rule: its call, and the end of the input.
        pub code: Vec<Op>,
        /// One for each op, if the grammar has contextual tokens.
        pub outlooks: Vec<Outlook>,
        pub states: Vec<State>,
        /// The parse table, its rows overlaid.
        pub cells: Vec<Cell>,
        pub rules: Vec<Rule>,
        pub productions: Vec<Production>,
        pub labels: Vec<Label>,
        pub synchs: Vec<Synch>,
        /// The items of each kind of [`List`].
        pub markers: Vec<ProductionIndex>,
        pub reads: Vec<bool>,
        pub listed_tokens: Vec<Token>,
        pub listed_labels: Vec<LabelIndex>,
        /// The tokens that stand between or after operands.
        pub operators: List<Token>,
        /// The kind of the first named skip.
        pub named_skips: NodeKind,
        pub max_depth: u32,
        /// Whether the code has any [`Move::Test`].
        pub looks_ahead: bool,
        pub has_indentation: bool,
    }
}

impl ProductionIndex {
    /// As a marker: makes the oldest held token an operand.
    pub const PLACE: Self = Self::NONE;
    /// Sets the last operand aside.
    pub const LIFT: Self = Self(Self::NONE.0 - 1);
    /// Brings back the operand that was lifted last.
    pub const LOWER: Self = Self(Self::NONE.0 - 2);
}

/// What a reader of sound input needs of a production, in one number, so that generated code can have it as a constant.
#[derive(Clone, Copy)]
pub struct Shape(pub u64);

impl Shape {
    const BITS: u32 = 20;
    const MASK: u32 = (1 << Self::BITS) - 1;

    #[inline]
    pub fn new(production: &Production, rule: &Rule) -> Self {
        let flags = u64::from(production.computes && !production.is_idle) << 1
            | u64::from(production.drops);
        let numbers = [rule.stack.0.wrapping_add(1), rule.kind.0.wrapping_add(1), production.arity];
        Self(numbers.iter().fold(0, |all, &it| all << Self::BITS | u64::from(it)) << 2 | flags)
    }

    #[inline]
    #[allow(clippy::cast_possible_truncation, reason = "the mask keeps fewer bits")]
    fn number(self, at: u32) -> u32 {
        (self.0 >> (2 + at * Self::BITS)) as u32 & Self::MASK
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.number(0) as usize
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        NodeKind(self.number(1).wrapping_sub(1))
    }

    #[inline]
    pub fn stack(self) -> StackIndex {
        StackIndex(self.number(2).wrapping_sub(1))
    }

    /// Whether the evaluator has work to do for it.
    #[inline]
    pub fn evaluates(self) -> bool {
        self.0 & 2 != 0
    }

    #[inline]
    pub fn drops(self) -> bool {
        self.0 & 1 != 0
    }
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

impl Tables {
    /// From its `texts`, and what [`Stored::store`] wrote, cut into `lines`.
    pub fn from_stored(texts: &'static [&'static str], lines: &[&str]) -> Self {
        Self { texts, ..Self::load(&mut lines.concat().bytes()) }
    }

    #[inline]
    pub fn shape(&self, production: ProductionIndex) -> Shape {
        let production = &self.productions[production];
        Shape::new(production, &self.rules[production.rule])
    }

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
        self.tokens.get(usize::from(token)).map_or("", |info| self.texts[info.text])
    }

    pub fn name(&self, token: Token) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("comment", |info| self.texts[info.name])
    }

    #[inline]
    pub fn is_layout(&self, token: Token) -> bool {
        self.has_indentation && crate::is_layout(token)
    }

    /// Its name in a message.
    pub fn phrase(&self, token: Token) -> &'static str {
        match token {
            crate::NEWLINE if self.has_indentation => "the end of the line",
            crate::INDENT if self.has_indentation => "an indented block",
            crate::DEDENT if self.has_indentation => "the end of the block",
            _ => self.name(token),
        }
    }

    pub fn synch_at(&self, pc: Address) -> &[Token] {
        let synch = self.synchs.iter().find(|synch| (synch.start..synch.end).contains(&pc));
        synch.map_or(&[], |synch| &self.listed_tokens[synch.tokens])
    }
}
