//! Names for actions: the rule's, and as many words of the alternative as tell it from the others.
//!
//! ```text
//! stat = "while" … | "for" Name "=" … | "for" namelist "in" …    →    stat_while, stat_for_name, stat_for_namelist
//! ```

use super::{Namer, snake, text_of};
use crate::collections::{IdVec, IndexMap, ProductionId, RuleId};
use crate::emit::needs::has_function;
use crate::grammar::{Grammar, Symbol};
use proc_macro2::Ident;

const MOST_WORDS: usize = 3;

/// The name of each production that has a function.
pub(super) fn action_names(grammar: &Grammar) -> IdVec<ProductionId, Option<Ident>> {
    let (mut names, mut namer) = (grammar.productions.map(|_| None), Namer::default());
    let mut by_owner = IndexMap::<RuleId, Vec<ProductionId>>::default();
    for (id, production) in grammar.productions.entries() {
        if production.action().is_some() || has_function(grammar, production) {
            by_owner.entry(grammar.owner(production.rule)).or_default().push(id);
        }
    }
    for (owner, productions) in by_owner {
        let (rule, stem) = (&grammar.rules[owner], snake(&grammar.rules[owner].name));
        let words = |id: ProductionId| {
            let symbols = grammar.productions[id].symbols.iter().map(|&it| leader(grammar, it));
            symbols.filter(|&it| it != Symbol::Rule(owner)).collect::<Vec<_>>()
        };
        let is_only = rule.productions.len() == 1 && productions.len() == 1;
        let mut pending =
            vec![(stem, 0, 0, productions.iter().map(|&id| (id, words(id))).collect::<Vec<_>>())];
        while let Some((name, count, from, group)) = pending.pop() {
            let longest = group.iter().map(|it| it.1.len()).max().unwrap_or(0);
            let differs = |&at: &usize| group.iter().any(|it| it.1.get(at) != group[0].1.get(at));
            let at = if count == 0 && !is_only { Some(0) } else { (from..longest).find(differs) };
            let Some(at) = at.filter(|_| count < MOST_WORDS) else {
                for (id, _) in group {
                    names[id] = Some(namer.fresh(&name));
                }
                continue;
            };
            let mut lots = IndexMap::<_, Vec<_>>::default();
            for (id, words) in group {
                lots.entry((words.get(at).copied(), rule.fallback == Some(id)))
                    .or_default()
                    .push((id, words));
            }
            for (key, lot) in lots.into_iter().rev() {
                let name = match key {
                    (Some(symbol), _) => format!("{name}_{}", word(grammar, symbol)),
                    (None, true) => format!("{name}_error"),
                    (None, false) if count == 0 => format!("{name}_empty"),
                    (None, false) => name.clone(),
                };
                pending.push((name, count + 1, at + 1, lot));
            }
        }
    }
    names
}

/// The token or the written rule that a helper starts with.
fn leader(grammar: &Grammar, mut symbol: Symbol) -> Symbol {
    while let Symbol::Rule(rule) = symbol
        && !grammar.rules[rule].is_written()
        && let Some(&first) = grammar
            .productions_of(rule)
            .filter_map(|it| it.symbols.first())
            .find(|&&it| it != symbol)
    {
        symbol = first;
    }
    symbol
}

pub(crate) fn word(grammar: &Grammar, symbol: Symbol) -> String {
    match leader(grammar, symbol) {
        Symbol::Token(token) => snake(&text_of(&grammar.tokens[token])),
        Symbol::Rule(rule) => snake(&grammar.rules[rule].name),
    }
}
