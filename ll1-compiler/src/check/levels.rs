//! The cure for a grammar with a table of levels: a level for each of two rivals that has none.

use super::cause::Cause;
use super::counterexample::Counterexample;
use crate::collections::{ProductionId, TokenSet};
use crate::grammar::{Associativity, Grammar, Level, Prec, Symbol};

pub(super) struct Levels {
    /// They get a row after all others.
    tokens: TokenSet,
    associativity: Associativity,
    /// It gets a row before all others, by `#[prec]`.
    production: Option<ProductionId>,
}

impl Levels {
    /// `None` unless one reading ends where the other goes on with `tokens`, and a level is missing.
    pub fn new(
        grammar: &Grammar,
        cause: Cause,
        case: &Counterexample,
        tokens: &TokenSet,
    ) -> Option<Self> {
        let associativity = match cause {
            Cause::Operators(_) if grammar.has_levels => Associativity::Left,
            Cause::Dangling(_) if grammar.has_levels => Associativity::Right,
            _ => return None,
        };
        let tokens: TokenSet =
            tokens.iter().filter(|&it| grammar.tokens[it].level.is_none()).collect();
        let id = grammar.written(case.node(1).production);
        let last = grammar.productions[id].symbols.iter().rev().find_map(|symbol| match *symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        });
        let has_level = match grammar.productions[id].prec {
            Prec::Stated(level) => level.is_some(),
            Prec::OfLastToken => {
                last.is_some_and(|it| grammar.tokens[it].level.is_some() || tokens.contains(it))
            }
        };
        (!has_level || !tokens.is_empty()).then_some(Self {
            tokens,
            associativity,
            production: (!has_level).then_some(id),
        })
    }

    pub fn apply(&self, grammar: &mut Grammar) {
        for token in self.tokens.iter() {
            grammar.tokens[token].level =
                Some(Level { height: u32::MAX, associativity: self.associativity });
        }
        if let Some(id) = self.production {
            let lowest = Level { height: 0, associativity: Associativity::Unstated };
            grammar.productions[id].prec = Prec::Stated(Some(lowest));
        }
    }

    pub fn help(&self, grammar: &Grammar) -> String {
        let mut lines = vec!["levels decide only where both have one; a later row of `#[precedence(…)]` binds tighter:".to_owned()];
        if !self.tokens.is_empty() {
            let names: Vec<_> = self.tokens.iter().map(|token| grammar.quoted(token)).collect();
            lines.push(format!(
                "add the row `{}({})` at its end",
                self.associativity.name(),
                names.join(", ")
            ));
        }
        lines.extend(self.production.map(|id| {
            let production = &grammar.productions[id];
            format!(
                "add the row `level(LOWEST)` at its start, and put `#[prec(LOWEST)]` before `{}` (line {})",
                grammar.show_all(&production.symbols),
                production.place.line()
            )
        }));
        lines.join("\n")
    }
}
