//! Errors, fixes, trees and completion on random grammars and damaged sentences.

use crate::model::{Model, TOKENS, damage, letter, spell};
use crate::{cases, earley, enumeration, lr1, taken};
use fastrand::Rng;
use ll1::{Error, Tree};
use ll1_compiler::tables::Interpreter;
use std::collections::BTreeSet;

pub fn tree<'i>(interpreter: &Interpreter<'_>, text: &'i str) -> Tree<'i, usize> {
    interpreter.with_engine(0, text, |engine| engine.tree(text, &(0..64).collect::<Vec<_>>()))
}

/// Calls `check` with grammars whose tokens are literals, and with sound and damaged input.
fn for_each_input(seed: u64, mut check: impl FnMut(&Model, &Interpreter<'_>, &[u8], &str)) {
    let (mut rng, mut left) = (Rng::with_seed(seed), cases(100));
    while left > 0 {
        let model = if left % 4 == 0 {
            std::iter::repeat_with(|| Model::with_lookalikes(&mut rng, 15))
                .find(lr1::is_lr1)
                .unwrap()
        } else {
            Model::random(&mut rng, 15)
        };
        let as_literal = |text: String, token| {
            let (name, letter) = (letter(token).to_ascii_uppercase(), letter(token));
            text.replace(&format!("token {name} = \"{letter}\";"), "")
                .replace(name, &format!("\"{letter}\""))
        };
        // The last token stays a named one, which no fix can spell.
        let text = (0..TOKENS - 1).fold(model.text("m", "=>"), as_literal);
        let Some(analysis) = taken(&text) else { continue };
        let Some(compiled) = analysis.compile() else { continue };
        let (interpreter, sentences) = (
            Interpreter::new(&compiled),
            enumeration::sentences(&model, 7).into_keys().collect::<Vec<_>>(),
        );
        for round in 0..if sentences.len() > 2 { 20 } else { 0 } {
            let sentence = rng.choice(&sentences).unwrap();
            let input = if round < 2 { sentence.clone() } else { damage(&mut rng, sentence) };
            check(&model, &interpreter, &input, &format!("{:?} in\n{text}", spell(&input)));
        }
        left -= usize::from(sentences.len() > 2);
    }
}

fn spelled(tokens: BTreeSet<Option<u8>>) -> BTreeSet<String> {
    let spell = |token: Option<u8>| match token.map(letter) {
        None => "end of input".into(),
        Some('d') => "D".into(),
        Some(letter) => format!("`{letter}`"),
    };
    tokens.into_iter().map(spell).collect()
}

#[test]
fn the_first_error_is_exact_and_all_are_in_order() {
    for_each_input(3, |model, interpreter, input, case| {
        let text = spell(input);
        let errors = tree(interpreter, &text).errors().to_vec();
        let first = errors.first().map(|error| {
            (error.span().start, error.expected().iter().map(ToString::to_string).collect())
        });
        assert_eq!(
            first,
            earley::first_error(model, input).map(|(at, tokens)| (2 * at, spelled(tokens))),
            "{case}"
        );
        assert!(errors.is_sorted_by(|a, b| a.span().start < b.span().start), "{case}\n{errors:#?}");
        assert_eq!(errors, tree(interpreter, &text).errors(), "{case}");
    });
}

#[test]
fn a_fix_removes_its_error() {
    let mut fixed = 0;
    for_each_input(4, |_, interpreter, input, case| {
        let mut text = spell(input);
        let errors = tree(interpreter, &text).errors().to_vec();
        let Some([edit]) = errors.first().and_then(Error::fix).map(ll1::Fix::edits) else { return };
        text.replace_range(edit.span().range(), edit.text());
        let from_end = |text: &str, error: &Error| text.len() - error.span().start;
        let left: Vec<_> =
            tree(interpreter, &text).errors().iter().map(|error| from_end(&text, error)).collect();
        assert!(
            left.iter().all(|&place| place < from_end(&spell(input), &errors[0])),
            "{case}\nfixed: {text:?}"
        );
        assert!(errors.len() > 1 || left.is_empty(), "{case}\nfixed: {text:?}");
        fixed += 1;
    });
    assert!(fixed > 500);
}

#[test]
fn the_leaves_of_a_tree_join_up_to_the_input() {
    for_each_input(5, |_, interpreter, input, case| {
        let text = format!(" {}", spell(input));
        let tree = tree(interpreter, &text);
        assert_eq!(tree.root().leaves().map(ll1::Node::text).collect::<String>(), text, "{case}");
        for (_, node) in tree.root().walk().filter(|(_, node)| !node.is_leaf()) {
            assert_eq!(
                node.children().map(ll1::Node::text).collect::<String>(),
                node.text(),
                "{case}"
            );
        }
    });
}

#[test]
fn completion_gives_what_the_oracle_expects() {
    for_each_input(6, |model, interpreter, input, case| {
        let (at, tokens) = earley::first_error(model, &[input, &[TOKENS]].concat()).unwrap();
        let offered = interpreter.with_engine(0, &spell(input), |engine| engine.complete(2 * at));
        assert_eq!(
            offered.iter().map(ToString::to_string).collect::<BTreeSet<_>>(),
            spelled(tokens),
            "{case}"
        );
    });
}
