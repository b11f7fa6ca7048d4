//! The rewriting keeps the language and the order of the actions, and takes most LR(1) grammars.

use crate::enumeration::{self, Step};
use crate::model::{Model, TOKENS, spell};
use crate::{analyse, cases, lr1};
use fastrand::Rng;
use ll1::__private::{Leaf, Listener, Reader};
use ll1_compiler::Analysis;
use ll1_compiler::interpret::Interpreter;

const LONGEST: usize = 5;

struct Reductions(Vec<u32>);

impl Listener for Reductions {
    fn reduce(&mut self, production: u32) {
        self.0.push(production);
    }
}

impl Reader for Reductions {
    fn read(&mut self, _: Leaf) {}
}

fn all_inputs() -> Vec<Vec<u8>> {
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

fn assert_agrees(model: &Model, analysis: &Analysis, inputs: &[Vec<u8>]) {
    let (compiled, text) = (analysis.compile().unwrap(), model.text("m", "=>"));
    let (interpreter, language) =
        (Interpreter::new(&compiled), enumeration::sentences(model, LONGEST));
    // The compiler's number for each written production, in the order of the text.
    let written = compiled
        .grammar
        .rules
        .iter()
        .filter(|rule| rule.is_written())
        .flat_map(|rule| &rule.productions);
    let own = (0..model.written)
        .flat_map(|rule| model.productions_of(rule))
        .map(|(number, _)| Step::Production(number));
    let numbers: Vec<_> = written.map(|id| u32::try_from(id.0).unwrap()).zip(own).collect();
    for input in inputs {
        let actions = interpreter.with_engine(0, &spell(input), |mut engine| {
            let mut reductions = Reductions(Vec::new());
            engine.read_if_sound(&mut reductions).then_some(reductions.0)
        });
        let expected = language.get(input).map(|trees| {
            assert_eq!(trees.len(), 1, "{input:?} is ambiguous in\n{text}");
            trees[0]
                .iter()
                .filter_map(|step| numbers.iter().find(|pair| pair.1 == *step))
                .map(|pair| pair.0)
                .collect()
        });
        let actions: Option<Vec<_>> = actions.map(|all| {
            all.into_iter().filter(|&id| numbers.iter().any(|pair| pair.0 == id)).collect()
        });
        assert_eq!(actions, expected, "{input:?} in\n{text}");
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
