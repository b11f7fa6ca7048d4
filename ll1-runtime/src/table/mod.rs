//! The rewritten grammar as data, for the table-driven parser.
//!
//! A *state* is a nonterminal of the rewritten grammar, and its alternatives are runs of [`Op`]s.
//! *Rules* and *productions* are those of the grammar as written.

mod walker;

use crate::scan::Token;
use core::ops::Range;
pub use walker::Listener;
pub(crate) use walker::{Stack, Stuck, Walker};

/// An absent index.
pub const NONE: u32 = u32::MAX;

/// A move, with all that happens before it. Few and wide steps make a faster walk than many small.
#[derive(Clone, Copy, Debug)]
pub struct Op {
    pub kind: Move,
    /// A token or a state.
    pub operand: u32,
    /// The list of productions to finish first. [`NONE`] in it makes the oldest held token an operand.
    pub markers: u32,
    /// The set of tokens that are an error here: non-associative operators.
    pub forbids: u32,
    /// The call before it was one level of nesting.
    pub leaves: bool,
    /// It is one level of nesting.
    pub enters: bool,
}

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
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// Where its row starts in [`Tables::cells`].
    pub row: u32,
    /// The alternative for tokens without a cell, if any.
    pub default: u32,
    /// The shortest alternative, by which panic mode leaves.
    pub escape: u32,
    /// The rule, if the state parses one from its start and cannot be empty.
    pub rule: u32,
    /// The set of indices into [`Tables::labels`] that name what starts here.
    pub labels: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// Its kind of tree node; helpers have none.
    pub kind: u32,
    /// The value stack of its type, if its value is built.
    pub stack: u32,
    /// Whether it has an `error` alternative.
    pub has_fallback: bool,
    /// Whether it is a repeat of one or more.
    pub is_list: bool,
    /// As [`Production::uses_state`], for its `error` alternative.
    pub fallback_uses_state: bool,
}

#[derive(Clone, Copy, Debug)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent columns of a table")]
pub struct Production {
    pub rule: u32,
    pub arity: u32,
    /// Where its operands' flags start in [`Tables::reads`].
    pub reads: u32,
    /// The operand that is the list so far, which survives if the others are broken.
    pub keeps: u32,
    /// The operands that open and close it.
    pub opener: u32,
    pub closer: u32,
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

#[derive(Clone, Copy, Debug)]
pub struct TokenInfo {
    /// Its spelling in messages.
    pub name: &'static str,
    /// A literal's text; empty for a named token.
    pub text: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    pub tokens: &'t [TokenInfo],
    pub code: &'t [Op],
    pub states: &'t [State],
    /// The parse table, its rows overlaid: each cell holds its state and an alternative.
    pub cells: &'t [[u32; 2]],
    pub rules: &'t [Rule],
    pub productions: &'t [Production],
    /// Whether each operand's value is read.
    pub reads: &'t [bool],
    /// Sets and lists of numbers: a length, then the members.
    pub sets: &'t [u32],
    /// A name for messages, and the set of tokens that it stands for.
    pub labels: &'t [(&'static str, u32)],
    /// A range of code, and the `#[synch]` set of the rule that it belongs to.
    pub synchs: &'t [[u32; 3]],
    pub max_depth: u32,
}

// Generated tables call these, which is shorter than naming the fields.

impl Op {
    #[must_use]
    pub const fn new([kind, operand, markers, forbids, leaves, enters]: [u32; 6]) -> Self {
        let kind = [Move::Call, Move::Loop, Move::Jump, Move::Return, Move::Match, Move::Take]
            [kind as usize];
        Self { kind, operand, markers, forbids, leaves: leaves != 0, enters: enters != 0 }
    }
}

impl State {
    #[must_use]
    pub const fn new([row, default, escape, rule, labels]: [u32; 5]) -> Self {
        Self { row, default, escape, rule, labels }
    }
}

impl Rule {
    #[must_use]
    pub const fn new([kind, stack, has_fallback, is_list, uses_state]: [u32; 5]) -> Self {
        Self {
            kind,
            stack,
            has_fallback: has_fallback != 0,
            is_list: is_list != 0,
            fallback_uses_state: uses_state != 0,
        }
    }
}

impl Production {
    #[must_use]
    pub const fn new(
        [
            rule,
            arity,
            reads,
            keeps,
            opener,
            closer,
            computes,
            drops,
            takes_empty,
            is_idle,
            may_refuse,
            uses_state,
        ]: [u32; 12],
    ) -> Self {
        Self {
            rule,
            arity,
            reads,
            keeps,
            opener,
            closer,
            computes: computes != 0,
            drops: drops != 0,
            takes_empty: takes_empty != 0,
            is_idle: is_idle != 0,
            may_refuse: may_refuse != 0,
            uses_state: uses_state != 0,
        }
    }
}

impl<'t> Tables<'t> {
    /// The alternative that `token` selects, or [`NONE`].
    #[inline]
    pub(crate) fn select(&self, state: u32, token: Token) -> u32 {
        let info = &self.states[state as usize];
        match self.cells.get(info.row as usize + usize::from(token)) {
            Some(&[owner, alternative]) if owner == state => alternative,
            _ => info.default,
        }
    }

    #[inline]
    pub(crate) fn set(&self, set: u32) -> &'t [u32] {
        if set == NONE {
            return &[];
        }
        &self.sets[set as usize + 1..][..self.sets[set as usize] as usize]
    }

    #[allow(clippy::cast_possible_truncation, reason = "the compiler limits the number of tokens")]
    pub(crate) fn all_tokens(&self) -> Range<Token> {
        0..self.tokens.len() as Token
    }

    /// A literal's text; empty for anything else.
    pub(crate) fn literal(&self, token: Token) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("", |info| info.text)
    }

    pub(crate) fn name(&self, token: Token) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("comment", |info| info.name)
    }

    pub(crate) fn synch_at(&self, pc: u32) -> &'t [u32] {
        let range = self.synchs.iter().find(|[start, end, _]| (*start..*end).contains(&pc));
        range.map_or(&[], |&[_, _, set]| self.set(set))
    }
}
