//! With `#[lr1]`, every LR(1) grammar is taken, and means what it says.

use crate::model::Model;
use crate::rewriting::{all_inputs, assert_agrees};
use crate::{analyse, cases, lr1};
use fastrand::Rng;

/// Returns how many of the grammars are LR(1), and how many have a join.
fn check(seed: u64, count: usize, make: impl Fn(&mut Rng) -> Model) -> (usize, usize) {
    let (mut rng, inputs, mut lr1, mut joined) = (Rng::with_seed(seed), all_inputs(), 0, 0);
    while lr1 < cases(count) {
        let mut model = make(&mut rng);
        model.is_lr1 = true;
        let is_lr1 = lr1::is_lr1(&model);
        // Most others are ambiguous, and refusing them takes the longest.
        if !is_lr1 && rng.u8(..50) > 0 {
            continue;
        }
        let analysis = analyse(&model.text("m", "=>"));
        assert!(analysis.is_accepted() || !is_lr1, "refused, though LR(1):\n{}", model.outline());
        lr1 += usize::from(is_lr1);
        let Some(compiled) = analysis.compile() else { continue };
        assert_agrees(&model, &analysis, &inputs);
        if compiled.joins().next().is_some() {
            joined += 1;
            model.is_lr1 = false;
            let plain = analyse(&model.text("m", "=>"));
            let help: Vec<_> = plain.diagnostics.iter().flat_map(|error| &error.help).collect();
            assert!(
                matches!(help[..], [only] if only.contains("#[lr1]")),
                "{help:?} for\n{}",
                model.outline()
            );
        }
    }
    println!("{lr1} are LR(1), and {joined} have a join");
    (lr1, joined)
}

#[test]
fn every_lr1_grammar_of_up_to_twelve_rules_is_taken() {
    check(20, 300, |rng| Model::of_size(rng, 0, 1..=12));
}

#[test]
fn every_lr1_grammar_with_ebnf_is_taken() {
    check(21, 150, |rng| Model::random(rng, 30));
}

#[test]
fn rules_that_look_alike_are_joined() {
    let (_, joined) = check(22, 150, |rng| {
        let ebnf = rng.u8(..30);
        Model::with_lookalikes(rng, ebnf)
    });
    assert!(joined > 50);
}
