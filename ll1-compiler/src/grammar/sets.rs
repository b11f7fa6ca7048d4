//! Nullable, FIRST and FOLLOW of the grammar as written.

use super::{Grammar, Symbol};
use crate::graph::{self, Clause, Inclusion};
use crate::ids::{IdVec, ProductionId, RuleId, TokenId};
use crate::set::TokenSet;

pub struct Sets {
    pub nullable: IdVec<RuleId, bool>,
    pub first: IdVec<RuleId, TokenSet>,
}

impl Grammar {
    /// For each rule that derives any text: the fewest tokens, and the production that gives them.
    pub fn shortest(&self) -> IdVec<RuleId, Option<(usize, ProductionId)>> {
        let ids: Vec<ProductionId> =
            self.rules.iter().flat_map(|rule| rule.productions.clone()).collect();
        let clause = |&id: &ProductionId| {
            let production = &self.productions[id];
            let parts: Vec<_> = production.rules().map(|rule| rule.0).collect();
            Clause { head: production.rule.0, cost: production.symbols.len() - parts.len(), parts }
        };
        let best = graph::cheapest(self.rules.len(), &ids.iter().map(clause).collect::<Vec<_>>());
        best.into_iter().map(|best| best.map(|(length, clause)| (length, ids[clause]))).collect()
    }

    pub fn nullable(&self) -> IdVec<RuleId, bool> {
        self.shortest().map(|shortest| matches!(shortest, Some((0, _))))
    }
}

/// The symbols that can come first in `symbols`.
pub(super) fn corners<'s>(nullable: &IdVec<RuleId, bool>, symbols: &'s [Symbol]) -> &'s [Symbol] {
    let solid = symbols.iter().position(|symbol| !is_nullable(nullable, *symbol));
    &symbols[..solid.map_or(symbols.len(), |solid| solid + 1)]
}

pub(super) fn is_nullable(nullable: &IdVec<RuleId, bool>, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Rule(rule) if nullable[rule])
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = grammar.nullable();
        let (mut first, mut inclusions) = (grammar.rules.map(|_| TokenSet::default()), Vec::new());
        for production in grammar.rules.ids().flat_map(|rule| grammar.productions_of(rule)) {
            for &symbol in corners(&nullable, &production.symbols) {
                match symbol {
                    Symbol::Token(token) => first[production.rule].insert(token),
                    Symbol::Rule(rule) => inclusions.push(Inclusion {
                        from: rule.0,
                        to: production.rule.0,
                        except: TokenSet::default(),
                    }),
                }
            }
        }
        graph::propagate(&mut first, &inclusions);
        Self { nullable, first }
    }

    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| is_nullable(&self.nullable, symbol))
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        for &symbol in corners(&self.nullable, symbols) {
            match symbol {
                Symbol::Token(token) => first.insert(token),
                Symbol::Rule(rule) => first.add(&self.first[rule]),
            }
        }
        first
    }

    pub fn follow(&self, grammar: &Grammar) -> IdVec<RuleId, TokenSet> {
        let (mut follow, mut inclusions) = (grammar.rules.map(|_| TokenSet::default()), Vec::new());
        grammar.entries.iter().for_each(|&entry| follow[entry].insert(TokenId::END));
        for (_, production) in grammar.live_productions() {
            for (position, &symbol) in production.symbols.iter().enumerate() {
                let (Symbol::Rule(rule), rest) = (symbol, &production.symbols[position + 1..])
                else {
                    continue;
                };
                follow[rule].add(&self.first_of(rest));
                if self.is_nullable(rest) {
                    inclusions.push(Inclusion {
                        from: production.rule.0,
                        to: rule.0,
                        except: TokenSet::default(),
                    });
                }
            }
        }
        graph::propagate(&mut follow, &inclusions);
        follow
    }
}
