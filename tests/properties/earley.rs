//! Earley's recogniser, for where an input first goes wrong and what could stand there.

use crate::model::{Model, Symbol, TOKENS};
use std::collections::BTreeSet;

/// A production, how much of it is done, and where it started.
type Item = (usize, usize, usize);

/// The index of the first token that no sentence has there, and the tokens that one could have.
/// `None` among them is the end of the input.
pub fn first_error(model: &Model, input: &[u8]) -> Option<(usize, BTreeSet<Option<u8>>)> {
    first_error_in(model, 0, input)
}

/// The same for the sentences of the rule `start`.
pub fn first_error_in(
    model: &Model,
    start: usize,
    input: &[u8],
) -> Option<(usize, BTreeSet<Option<u8>>)> {
    let next =
        |&(production, dot, _): &Item| model.productions[production].symbols.get(dot).copied();
    let advanced = |items: &BTreeSet<Item>, symbol: Symbol| -> BTreeSet<Item> {
        let waiting = items.iter().filter(|item| next(item) == Some(symbol));
        waiting.map(|&(production, dot, origin)| (production, dot + 1, origin)).collect()
    };
    let predicted =
        |rule, at| model.productions_of(rule).map(|(production, _)| (production, 0, at)).collect();
    let mut sets: Vec<BTreeSet<Item>> = vec![predicted(start, 0)];
    loop {
        let (at, mut size) = (sets.len() - 1, 0);
        while std::mem::replace(&mut size, sets[at].len()) < size {
            for item in sets[at].clone() {
                let more = match next(&item) {
                    Some(Symbol::Rule(rule)) => predicted(rule, at),
                    Some(Symbol::Token(_)) => continue,
                    None => advanced(&sets[item.2], Symbol::Rule(model.productions[item.0].rule)),
                };
                sets[at].extend(more);
            }
        }
        let may_end = sets[at].iter().any(|item| {
            next(item).is_none() && item.2 == 0 && model.productions[item.0].rule == start
        });
        let tokens =
            (0..TOKENS).filter(|&token| !advanced(&sets[at], Symbol::Token(token)).is_empty());
        let expected: BTreeSet<_> = tokens.map(Some).chain(may_end.then_some(None)).collect();
        if !expected.contains(&input.get(at).copied()) {
            return Some((at, expected));
        }
        sets.push(advanced(&sets[at], Symbol::Token(*input.get(at)?)));
    }
}
