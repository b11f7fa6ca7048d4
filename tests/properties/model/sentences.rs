//! Random inputs for a model.

use super::{Model, Symbol, TOKENS, letter};
use fastrand::Rng;
use std::collections::BTreeSet;

impl Model {
    /// Up to `count` random sentences of the rules without their attributes, shortest first.
    pub fn sentences(&self, rng: &mut Rng, count: usize, longest: usize) -> Vec<Vec<u8>> {
        let mut all = BTreeSet::new();
        for _ in 0..15 * count {
            if all.len() < count {
                all.extend(self.sentence(rng, longest).map(|tokens| (tokens.len(), tokens)));
            }
        }
        all.into_iter().map(|(_, tokens)| tokens).collect()
    }

    fn sentence(&self, rng: &mut Rng, longest: usize) -> Option<Vec<u8>> {
        let (mut pending, mut tokens) = (vec![Symbol::Rule(0)], Vec::new());
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => {
                    let (_, production) =
                        rng.choice(self.productions_of(rule).collect::<Vec<_>>())?;
                    pending.extend(production.symbols.iter().rev());
                }
            }
            (tokens.len() + pending.len() <= longest).then_some(())?;
        }
        Some(tokens)
    }
}

/// Token `i` lies at the bytes `2i..2i + 1`.
pub fn spell(tokens: &[u8]) -> String {
    tokens.iter().flat_map(|&token| [letter(token), ' ']).collect()
}

/// `sentence` with a few tokens added, dropped or changed. Token `TOKENS` is none of the grammar's.
pub fn damage(rng: &mut Rng, sentence: &[u8]) -> Vec<u8> {
    let mut tokens = sentence.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=tokens.len());
        let end = tokens.len().min(start + rng.usize(..2));
        tokens.splice(start..end, (start == end || rng.bool()).then(|| rng.u8(..=TOKENS)));
    }
    tokens
}
