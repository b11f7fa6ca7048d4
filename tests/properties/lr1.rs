//! Whether a grammar is LL(1) or LR(1) as written, by the textbook's constructions.

use crate::canonical::{Automaton, first_of, firsts, until_stable};
use crate::model::{Model, Symbol, TOKENS};

/// Sets of tokens are bits, and this one comes after them.
const END: u32 = 1 << TOKENS;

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
    Automaton::new(model).is_some_and(|automaton| automaton.settled == 0)
}
