//! With `#[lr1]`, every LR(1) grammar is taken, and means what it says; and `#[inline]` keeps trees.

use crate::enumeration::{self, Step, Tree};
use crate::model::{Model, damage, spell};
use crate::rewriting::{all_inputs, assert_agrees};
use crate::{analyse, cases, lr1, recovery, taken};
use fastrand::Rng;
use ll1_compiler::program::Op;
use ll1_compiler::tables::Interpreter;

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
            if plain.is_accepted() {
                assert_agrees(&model, &plain, &inputs);
                continue;
            }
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

/// Each node and token in prefix order, with its text.
fn outline(node: ll1::Node<'_, '_, usize>, out: &mut Vec<String>) {
    out.push(format!(
        "{:?} {}",
        node.text().trim(),
        node.children().filter(|it| it.text() != " ").count()
    ));
    node.children().filter(|it| it.text() != " ").for_each(|child| outline(child, out));
}

/// The same for the oracle's tree, in which helpers have no nodes.
fn expected_outline(model: &Model, tree: &Tree) -> Vec<String> {
    // For each operand: its tokens, how many nodes it adds to its parent, and their outline.
    let mut operands = Vec::<(Vec<u8>, usize, Vec<String>)>::new();
    for &step in tree {
        let (parts, has_node) = match step {
            Step::Token(token) => (vec![(vec![token], 0, Vec::new())], true),
            Step::Production(number) => {
                let production = &model.productions[number];
                (
                    operands.split_off(operands.len() - production.symbols.len()),
                    production.rule < model.written,
                )
            }
        };
        let tokens: Vec<_> = parts.iter().flat_map(|part| part.0.clone()).collect();
        let count = parts.iter().map(|part| part.1).sum();
        let own = has_node.then(|| format!("{:?} {count}", spell(&tokens).trim()));
        let lines = own.into_iter().chain(parts.into_iter().flat_map(|part| part.2)).collect();
        operands.push((tokens, if has_node { 1 } else { count }, lines));
    }
    operands.remove(0).2
}

#[test]
fn inline_rules_take_more_grammars_and_keep_their_trees() {
    let (mut rng, mut gained) = (Rng::with_seed(23), 0);
    while gained < cases(8) {
        let mut model = Model::of_size(&mut rng, 10, 2..=4);
        let language = enumeration::sentences(&model, 6);
        if lr1::is_lr1(&model) || language.values().any(|trees| trees.len() > 1) {
            continue;
        }
        model.inline = (1..model.written).collect();
        let Some(analysis) = taken(&model.text("m", "=>")) else { continue };
        let Some(compiled) = analysis.compile() else { continue };
        let (interpreter, text) = (Interpreter::new(&compiled), model.outline());
        for (sentence, trees) in &language {
            let (input, mut found) = (spell(sentence), Vec::new());
            let tree = recovery::tree(&interpreter, &input);
            assert_eq!((tree.errors(), tree.root().text()), (&[][..], &*input), "in\n{text}");
            outline(tree.root(), &mut found);
            assert_eq!(found, expected_outline(&model, &trees[0]), "{input:?} in\n{text}");
            let damaged = spell(&damage(&mut rng, sentence));
            let leaves: String = recovery::tree(&interpreter, &damaged)
                .root()
                .leaves()
                .map(ll1::Node::text)
                .collect();
            assert_eq!(leaves, damaged, "in\n{text}");
        }
        let mut ops =
            compiled.program.reachable().flat_map(|(_, it)| &it.branches).flat_map(|it| &it.ops);
        gained += usize::from(ops.any(|op| *op == Op::Lift));
    }
}
