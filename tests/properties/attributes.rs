//! Precedence, `greedy` and empty alternatives, together.

use crate::model::{Model, TOKENS};
use crate::parser::{Parser, actions_of};
use crate::rewriting::{LONGEST, all_inputs};
use crate::{cases, taken, trees};
use fastrand::Rng;
use ll1_compiler::Compiled;

/// Calls `check` with grammars that are taken, and have an attribute.
fn for_each_grammar(seed: u64, count: usize, mut check: impl FnMut(&Model, &Compiled<'_>, &str)) {
    let (mut rng, mut left) = (Rng::with_seed(seed), cases(count));
    while left > 0 {
        let model = Model::with_attributes(&mut rng);
        let text = model.text("m", "=>");
        if let Some(analysis) = taken(&text)
            && let Some(compiled) =
                analysis.compile().filter(|it| !it.rewritten.contested().is_empty())
        {
            check(&model, &compiled, &model.outline());
            left -= 1;
        }
    }
}

#[test]
fn a_sentence_has_the_tree_that_its_attributes_state() {
    let (inputs, mut settled) = (all_inputs(), 0);
    for_each_grammar(10, 150, |model, compiled, text| {
        let Some(language) = trees::trees(model, LONGEST) else { return };
        let parser = Parser::new(model, compiled);
        for input in &inputs {
            let (actions, trees) =
                (parser.actions(input), language.get(input).map_or(&[][..], Vec::as_slice));
            let is_own = |tree| actions == Some(actions_of(model, tree));
            assert!(
                actions.is_none() || trees.iter().any(is_own),
                "{input:?} gives {actions:?} in\n{text}"
            );
            let is_open = |tree| {
                trees::is_contested(model, input, tree) || trees::has_dangling_operator(model, tree)
            };
            for tree in trees.iter().filter(|&tree| !is_open(tree)) {
                assert!(is_own(tree), "{input:?} gives {actions:?}, not {tree:?}, in\n{text}");
            }
            settled += usize::from(trees.len() > 1);
        }
    });
    assert!(settled > 50);
}

#[test]
fn all_that_is_expected_can_be_finished() {
    let (mut rng, mut warned) = (Rng::with_seed(0), 0);
    for_each_grammar(11, 150, |model, compiled, text| {
        let parser = Parser::new(model, compiled);
        let unmatched = compiled.program.unmatched(compiled.grammar);
        let unmatched: Vec<_> =
            unmatched.iter().filter_map(|id| parser.numbers.get(&id.0)).collect();
        warned += unmatched.len();
        let mut prefixes = vec![Vec::new()];
        while let Some(prefix) = prefixes.pop() {
            for longer in parser
                .expected(&prefix)
                .into_iter()
                .flatten()
                .map(|token| [&prefix[..], &[token]].concat())
            {
                let sentence = (0..3000).find_map(|_| finished(&parser, &mut rng, longer.clone()));
                let sentence =
                    sentence.unwrap_or_else(|| panic!("{longer:?} has no end in\n{text}"));
                let actions = parser
                    .actions(&sentence)
                    .unwrap_or_else(|| panic!("{sentence:?} is refused in\n{text}"));
                assert!(
                    !unmatched.iter().any(|own| actions.contains(own)),
                    "{sentence:?} in\n{text}"
                );
                prefixes.extend((longer.len() < 3).then_some(longer));
            }
        }
    });
    assert!(warned > 5);
}

/// Goes on at random, by what the parser expects.
fn finished(parser: &Parser<'_>, rng: &mut Rng, mut tokens: Vec<u8>) -> Option<Vec<u8>> {
    let (mut favourites, period) = ([None; TOKENS as usize], rng.usize(..=usize::from(TOKENS)));
    while tokens.len() < 60 {
        let expected = parser.expected(&tokens);
        if expected.contains(&None) {
            return Some(tokens);
        }
        // One token, or one round of tokens, often closes all that is open.
        let favourite =
            &mut favourites[tokens.len().checked_rem(period).unwrap_or((*tokens.last()?).into())];
        if !expected.contains(favourite) || rng.u8(..5) == 0 {
            *favourite = rng.choice(expected)?;
        }
        tokens.push((*favourite)?);
    }
    None
}
