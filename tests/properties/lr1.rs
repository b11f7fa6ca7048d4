//! Whether a grammar is LL(1) or LR(1) as written, by the textbook's constructions.

use crate::model::{Model, Symbol, TOKENS};
use std::collections::{BTreeMap, BTreeSet};

/// Sets of tokens are bits; these two come after the tokens.
const END: u32 = 1 << TOKENS;
const EMPTY: u32 = END << 1;

/// For each production and position in it, the lookaheads.
type Items = BTreeMap<(usize, usize), u32>;

fn first_of(firsts: &[u32], symbols: &[Symbol], after: u32) -> u32 {
    symbols.iter().rfold(after, |after, symbol| match *symbol {
        Symbol::Token(token) => 1 << token,
        Symbol::Rule(rule) if firsts[rule] & EMPTY == 0 => firsts[rule],
        Symbol::Rule(rule) => firsts[rule] & !EMPTY | after,
    })
}

fn until_stable<T: Clone + PartialEq>(mut value: T, step: impl Fn(&mut T)) -> T {
    loop {
        let before = value.clone();
        step(&mut value);
        if value == before {
            return value;
        }
    }
}

fn firsts(model: &Model) -> Vec<u32> {
    until_stable(vec![0; model.rules()], |firsts| {
        for production in &model.productions {
            firsts[production.rule] |= first_of(firsts, &production.symbols, EMPTY);
        }
    })
}

fn are_disjoint(mut sets: impl Iterator<Item = u32>) -> bool {
    sets.try_fold(0, |seen, set| (seen & set == 0).then_some(seen | set)).is_some()
}

pub fn is_ll1(model: &Model) -> bool {
    let firsts = firsts(model);
    let follows = until_stable(vec![0; model.rules()], |follows| {
        follows[0] |= END;
        for production in &model.productions {
            for (at, symbol) in production.symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = *symbol {
                    follows[rule] |=
                        first_of(&firsts, &production.symbols[at + 1..], follows[production.rule]);
                }
            }
        }
    });
    (0..model.rules()).all(|rule| {
        are_disjoint(
            model
                .productions_of(rule)
                .map(|(_, production)| first_of(&firsts, &production.symbols, follows[rule])),
        )
    })
}

pub fn is_lr1(model: &Model) -> bool {
    let firsts = firsts(model);
    let symbols = |production: usize| {
        model.productions.get(production).map_or(&[Symbol::Rule(0)][..], |own| &own.symbols)
    };
    let close = |items: &mut Items| {
        for ((production, dot), after) in items.clone() {
            if let [Symbol::Rule(rule), rest @ ..] = &symbols(production)[dot..] {
                for (inner, _) in model.productions_of(*rule) {
                    *items.entry((inner, 0)).or_default() |= first_of(&firsts, rest, after);
                }
            }
        }
    };
    let (mut pending, mut seen) = (vec![Items::from([((usize::MAX, 0), END)])], BTreeSet::new());
    while let Some(kernel) = pending.pop() {
        let (mut moves, mut reductions) = (BTreeMap::<Symbol, Items>::new(), Vec::new());
        for ((production, dot), after) in until_stable(kernel, close) {
            match symbols(production).get(dot) {
                Some(&symbol) => {
                    _ = moves.entry(symbol).or_default().insert((production, dot + 1), after);
                }
                None => reductions.push(after),
            }
        }
        let shifts = (0..TOKENS).filter(|&token| moves.contains_key(&Symbol::Token(token)));
        if !are_disjoint(shifts.map(|token| 1 << token).chain(reductions)) {
            return false;
        }
        pending.extend(moves.into_values().filter(|items| seen.insert(items.clone())));
    }
    true
}
