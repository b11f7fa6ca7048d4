//! What recovery learns from the form of a production.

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

/// The positions of a pair of tokens that enclose something: brackets, quotes, or `while … end`.
pub(super) fn brackets(grammar: &Grammar, symbols: &[Symbol]) -> Option<(usize, usize)> {
    let text = |position: usize| match symbols[position] {
        Symbol::Token(token) => grammar.tokens[token].literal().map(|literal| &*literal.text),
        Symbol::Rule(_) => None,
    };
    let opener_of = |closer: usize| {
        let opening = ['(', '[', '{', '<'][[')', ']', '}', '>']
            .iter()
            .position(|&c| text(closer).is_some_and(|text| text.contains(c)))?];
        Some((
            (0..closer)
                .rfind(|&position| text(position).is_some_and(|text| text.contains(opening)))?,
            closer,
        ))
    };
    let last = symbols.len().checked_sub(1).filter(|&last| {
        last > 1 && matches!((symbols[0], symbols[last]), (Symbol::Token(_), Symbol::Token(_)))
    });
    let block = last.filter(|&last| {
        text(last).is_some() && symbols[0] == symbols[last]
            || text(0).is_some()
                && text(last).is_some_and(|text| text.starts_with(char::is_alphabetic))
    });
    block.map(|last| (0, last)).or_else(|| (0..symbols.len()).rev().take(16).find_map(opener_of))
}
