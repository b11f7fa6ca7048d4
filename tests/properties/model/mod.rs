//! Random grammars, as plain BNF for the oracles and as text for the macro.

mod making;
mod sentences;
mod text;

use crate::table::Table;
pub use sentences::{damage, spell};
pub use text::has_span;

pub const TOKENS: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(u8),
    Rule(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Unbound,
    Plain,
    Spanned,
}

pub type Operator = (&'static str, u8);

#[derive(Clone)]
pub struct Production {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub bindings: Vec<Binding>,
    /// The name and the level of its precedence attribute.
    pub operator: Option<Operator>,
    /// With `#[prefer]`: how many of its symbols the text must match.
    pub preferred: Option<usize>,
}

impl Production {
    /// An outer operand, if it is an operator.
    pub fn operand(&self) -> Symbol {
        let is_prefix = matches!(self.operator, Some(("prefix", _)));
        self.symbols[if is_prefix { self.symbols.len() - 1 } else { 0 }]
    }
}

/// Rule 0 is the entry. The rules after the written ones stand for groups, options and repeats.
#[derive(Clone)]
pub struct Model {
    pub productions: Vec<Production>,
    pub written: usize,
    pub has_value: Vec<bool>,
    /// Pairs of a rule and a token.
    pub greedy: Vec<(usize, u8)>,
    /// The rules with `#[inline]`.
    pub inline: Vec<usize>,
    /// Whether its header has `#[lr1]`.
    pub is_lr1: bool,
    pub table: Table,
    names: Vec<String>,
}

pub fn letter(token: u8) -> char {
    char::from(b'a' + token)
}

impl Model {
    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => letter(token).to_ascii_uppercase().into(),
            Symbol::Rule(rule) => self.names[rule].clone(),
        }
    }

    pub fn rules(&self) -> usize {
        self.names.len()
    }

    pub fn productions_of(&self, rule: usize) -> impl Iterator<Item = (usize, &Production)> {
        self.productions.iter().enumerate().filter(move |(_, production)| production.rule == rule)
    }

    pub fn without_attributes(&self) -> Self {
        let mut plain = Self { greedy: Vec::new(), ..self.clone() };
        for production in &mut plain.productions {
            (production.operator, production.preferred) = (None, None);
        }
        plain
    }
}
