//! The rewriting keeps the language and the order of the actions, and takes most LR(1) grammars.

use crate::model::{Model, TOKENS};
use crate::parser::{self, Parser};
use crate::{analyse, cases, enumeration, lr1};
use fastrand::Rng;
use ll1_compiler::Analysis;

pub const LONGEST: usize = 5;

pub fn all_inputs() -> Vec<Vec<u8>> {
    let longer = |inputs: &Vec<Vec<u8>>| {
        Some(
            inputs
                .iter()
                .flat_map(|input| (0..TOKENS).map(move |token| [input, &[token][..]].concat()))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![vec![]]), longer).take(LONGEST + 1).flatten().collect()
}

pub fn assert_agrees(model: &Model, analysis: &Analysis, inputs: &[Vec<u8>]) {
    let (compiled, text) = (analysis.compile().unwrap(), model.text("m", "=>"));
    let (parser, language) =
        (Parser::new(model, &compiled), enumeration::sentences(model, LONGEST));
    for input in inputs {
        let expected = language.get(input).map(|trees| {
            assert_eq!(trees.len(), 1, "{input:?} is ambiguous in\n{text}");
            parser::actions_of(model, &trees[0])
        });
        assert_eq!(parser.actions(input), expected, "{input:?} in\n{text}");
    }
}

/// Returns how many of the grammars are LR(1) but not LL(1), and how many of those are taken.
fn check_random_grammars(seed: u64, ebnf: u8, count: usize) -> (usize, usize) {
    let (mut rng, inputs, mut lr1, mut taken) = (Rng::with_seed(seed), all_inputs(), 0, 0);
    for _ in 0..count {
        let mut model = Model::random(&mut rng, ebnf);
        if ebnf > 0 && rng.u8(..4) == 0 {
            model.add_block(&mut rng);
        }
        let text = model.text("m", "=>");
        let (analysis, is_lr1) = (analyse(&text), lr1::is_lr1(&model));
        if analysis.is_accepted() {
            assert_agrees(&model, &analysis, &inputs);
        } else {
            assert!(!lr1::is_ll1(&model), "refused, though LL(1):\n{text}");
            let says_ambiguous =
                analysis.diagnostics.iter().any(|error| error.message.contains("is ambiguous"));
            assert!(!(says_ambiguous && is_lr1), "called ambiguous, though LR(1):\n{text}");
        }
        if is_lr1 && !lr1::is_ll1(&model) {
            lr1 += 1;
            taken += usize::from(analysis.is_accepted());
        }
    }
    println!("{taken} of {lr1} grammars that are LR(1) but not LL(1) are taken");
    (lr1, taken)
}

#[test]
fn bnf_keeps_its_meaning_and_most_lr1_grammars_are_taken() {
    let (lr1, taken) = check_random_grammars(1, 0, cases(1200));
    assert!(lr1 >= 100 && taken * 100 >= lr1 * 93);
}

#[test]
fn ebnf_keeps_its_meaning() {
    let (_, taken) = check_random_grammars(2, 30, cases(500));
    assert!(taken >= 25);
}
