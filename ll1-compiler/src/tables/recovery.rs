//! What recovery learns from the form of a production.

use crate::collections::{TokenId, graph};
use crate::grammar::{Build, Grammar, Production, Symbol, Type};
use crate::syntax::rust;

/// If `production` adds an item to a list, the position of that list. A rule that starts or ends
/// in itself is a list if its type is a `Vec`, or if it has none.
pub(super) fn list_so_far(grammar: &Grammar, production: &Production) -> Option<usize> {
    let rule = &grammar.rules[production.rule];
    let is_list = match &rule.value {
        Type::Written(written) => rust::type_name(&grammar.types[*written].tokens)
            .is_some_and(|name| name.ends_with("Vec") || name.ends_with("VecDeque")),
        other => *other == Type::UNIT,
    };
    let own = |position: &usize| {
        production.symbols.get(*position) == Some(&Symbol::Rule(production.rule))
    };
    let is_item = matches!(production.build, Build::NextItem) || is_list && rule.fallback.is_none();
    [0, production.symbols.len().saturating_sub(1)].into_iter().find(own).filter(|_| is_item)
}

/// With indentation: the numbers of the rules that can hold the end of a line.
pub(super) fn spanning_lines(grammar: &Grammar) -> Vec<usize> {
    if grammar.indentation.is_none() {
        return Vec::new();
    }
    let newline = Symbol::Token(TokenId(ll1_tables::NEWLINE.into()));
    let holders = grammar.productions.iter().filter(|it| it.symbols.contains(&newline));
    let users = graph::reversed(&grammar.bnf().graph(&<[Symbol]>::to_vec));
    graph::postorder(&users, holders.map(|it| it.rule.0))
}
