//! What the LR(1) automaton adds to the rewritten grammar.
//!
//! ```text
//! s → J S    J → ( J S₁ | a #1 ① | b #2 ②    S → ① x | ② y
//! ```
//!
//! A *join* `J` parses several rules together, and *answers* which has ended. The state `S` after it
//! goes on by that answer.

use super::Ahead;
use crate::collections::{RuleId, TokenSet};
use crate::grammar::Symbol;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Join {
    /// The operands from before it that some answer holds: each by its symbol, if it has a value.
    pub(crate) given: Vec<Option<Symbol>>,
    pub answers: Vec<Answer>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Answer {
    /// The rule that has ended, and how many of the given operands it holds.
    pub rule: RuleId,
    pub(crate) consumed: usize,
    /// The contextual tokens that what comes after it could take, and those that it could end before.
    pub(crate) takes: TokenSet,
    pub(crate) passes: TokenSet,
}

impl Join {
    /// The given operands that `answer` does not hold. It hands their values back.
    pub(crate) fn returned(&self, answer: usize) -> &[Option<Symbol>] {
        &self.given[..self.given.len() - self.answers[answer].consumed]
    }
}

/// How a state of the automaton chooses. That does not follow from its alternatives, as it does for others.
#[derive(Clone, Default)]
pub struct Selection {
    /// For each alternative.
    pub(crate) tokens: Vec<TokenSet>,
    /// The alternative for all other tokens.
    pub(crate) default: Option<usize>,
    /// For a rest, it errs towards more tokens, and towards being empty.
    pub(crate) ahead: Ahead,
    /// For a rule that needs text: at least the tokens that it may be unable to end before.
    pub(crate) kept: Option<TokenSet>,
}
