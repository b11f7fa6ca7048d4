//! Random sentences of a grammar that is too large to list its short ones.

use crate::canonical::until_stable;
use crate::model::{Model, Symbol};
use fastrand::Rng;

/// Each comes of up to `choices` random choices, and then of the shortest ones.
pub fn sentences(model: &Model, rng: &mut Rng, count: usize, choices: usize) -> Vec<Vec<u8>> {
    let shortest = shortest(model);
    let sentence = |_| {
        let mut form = vec![Symbol::Rule(0)];
        for _ in 0..rng.usize(..=choices) {
            let rules = form.iter().enumerate().filter_map(|(at, symbol)| match *symbol {
                Symbol::Rule(rule) => Some((at, rule)),
                Symbol::Token(_) => None,
            });
            let Some((at, rule)) = rng.choice(rules.collect::<Vec<_>>()) else { break };
            let (_, chosen) = rng.choice(model.productions_of(rule).collect::<Vec<_>>()).unwrap();
            form.splice(at..=at, chosen.symbols.iter().copied());
        }
        finish(&shortest, &form).unwrap()
    };
    (0..count).map(sentence).collect()
}

fn shortest(model: &Model) -> Vec<Option<Vec<u8>>> {
    until_stable(vec![None::<Vec<u8>>; model.rules()], |known| {
        for production in model.productions.iter().rev() {
            if let Some(text) = finish(known, &production.symbols)
                && known[production.rule].as_ref().is_none_or(|it| text.len() < it.len())
            {
                known[production.rule] = Some(text);
            }
        }
    })
}

fn finish(shortest: &[Option<Vec<u8>>], form: &[Symbol]) -> Option<Vec<u8>> {
    let texts = form.iter().map(|symbol| match *symbol {
        Symbol::Token(token) => Some(vec![token]),
        Symbol::Rule(rule) => shortest[rule].clone(),
    });
    Some(texts.collect::<Option<Vec<_>>>()?.concat())
}
