//! Nullable, FIRST and FOLLOW of the grammar as written.

use super::{Grammar, Symbol};
use crate::collections::graph::{self, Clause, Components, Inclusion};
use crate::collections::{IdVec, ProductionId, RuleId, TokenId, TokenSet};

/// A grammar's bare alternatives.
#[derive(Clone)]
pub struct Bnf {
    pub rules: IdVec<RuleId, Vec<Vec<Symbol>>>,
    pub entries: Vec<RuleId>,
}

impl Bnf {
    pub fn alternatives(&self) -> Vec<(RuleId, &Vec<Symbol>)> {
        let mut all = Vec::new();
        for (rule, alternatives) in self.rules.entries() {
            all.extend(alternatives.iter().map(|symbols| (rule, symbols)));
        }
        all
    }

    /// The graph in which a rule leads to those that `edges` finds in its alternatives.
    pub(crate) fn graph(&self, edges: &dyn Fn(&[Symbol]) -> Vec<Symbol>) -> Vec<Vec<usize>> {
        let mut successors = vec![Vec::new(); self.rules.len()];
        for (rule, symbols) in self.alternatives() {
            successors[rule.0].extend(edges(symbols).iter().filter_map(|it| Some(it.rule()?.0)));
        }
        successors
    }

    pub fn reachable(&self) -> IdVec<RuleId, bool> {
        let mut is_reachable = self.rules.map(|_| false);
        for rule in graph::postorder(
            &self.graph(&<[Symbol]>::to_vec),
            self.entries.iter().map(|entry| entry.0),
        ) {
            is_reachable[RuleId(rule)] = true;
        }
        is_reachable
    }
}

pub struct Sets {
    /// Whether each rule derives any text.
    pub is_productive: IdVec<RuleId, bool>,
    pub nullable: IdVec<RuleId, bool>,
    pub first: IdVec<RuleId, TokenSet>,
}

impl Grammar {
    pub fn bnf(&self) -> Bnf {
        let alternatives =
            |rule| self.productions_of(rule).map(|production| production.symbols.clone()).collect();
        Bnf { rules: self.rules.ids().map(alternatives).collect(), entries: self.entries.clone() }
    }

    /// For each rule that derives any text: the fewest tokens, and the production that gives them.
    pub(super) fn shortest(&self) -> IdVec<RuleId, Option<(usize, ProductionId)>> {
        let ids = self.productions_in(self.rules.ids());
        let clause = |&id: &ProductionId| {
            let production = &self.productions[id];
            let parts: Vec<_> = production.rules().map(|rule| rule.0).collect();
            Clause { head: production.rule.0, cost: production.symbols.len() - parts.len(), parts }
        };
        let best = graph::cheapest(self.rules.len(), &ids.iter().map(clause).collect::<Vec<_>>());
        best.into_iter().map(|best| best.map(|(length, clause)| (length, ids[clause]))).collect()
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
    pub fn new(bnf: &Bnf) -> Self {
        let clause = |(rule, symbols): (RuleId, &Vec<Symbol>)| {
            let parts: Vec<_> =
                symbols.iter().filter_map(|symbol| symbol.rule()).map(|rule| rule.0).collect();
            Clause { head: rule.0, cost: symbols.len() - parts.len(), parts }
        };
        let shortest = graph::cheapest(
            bnf.rules.len(),
            &bnf.alternatives().into_iter().map(clause).collect::<Vec<_>>(),
        );
        let nullable = shortest.iter().map(|shortest| matches!(shortest, Some((0, _)))).collect();
        let (mut first, mut inclusions) = (bnf.rules.map(|_| TokenSet::default()), Vec::new());
        for (owner, symbols) in bnf.alternatives() {
            for &symbol in corners(&nullable, symbols) {
                match symbol {
                    Symbol::Token(token) => first[owner].insert(token),
                    Symbol::Rule(rule) => inclusions.push(Inclusion {
                        from: rule.0,
                        to: owner.0,
                        except: TokenSet::default(),
                    }),
                }
            }
        }
        graph::propagate(&mut first, &inclusions);
        Self { nullable, first, is_productive: shortest.iter().map(Option::is_some).collect() }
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

    pub fn follow(&self, bnf: &Bnf) -> IdVec<RuleId, TokenSet> {
        let (mut follow, mut inclusions) = (bnf.rules.map(|_| TokenSet::default()), Vec::new());
        bnf.entries.iter().for_each(|&entry| follow[entry].insert(TokenId::END));
        let is_reachable = bnf.reachable();
        for (owner, symbols) in
            bnf.alternatives().into_iter().filter(|&(owner, _)| is_reachable[owner])
        {
            for (position, &symbol) in symbols.iter().enumerate() {
                let (Symbol::Rule(rule), rest) = (symbol, &symbols[position + 1..]) else {
                    continue;
                };
                follow[rule].add(&self.first_of(rest));
                if self.is_nullable(rest) {
                    inclusions.push(Inclusion {
                        from: owner.0,
                        to: rule.0,
                        except: TokenSet::default(),
                    });
                }
            }
        }
        graph::propagate(&mut follow, &inclusions);
        follow
    }

    /// The cycles of rules that can start with each other.
    pub(crate) fn left_cycles(&self, bnf: &Bnf) -> Components {
        Components::new(&bnf.graph(&|symbols| corners(&self.nullable, symbols).to_vec()))
    }

    /// The rules that can start with themselves.
    pub fn left_recursive(&self, bnf: &Bnf) -> Vec<RuleId> {
        self.left_cycles(bnf).cyclic_nodes().into_iter().map(RuleId).collect()
    }
}
