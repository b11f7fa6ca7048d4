//! Precedence, `greedy` and empty alternatives, together.

use crate::meaning::Meaning;
use crate::model::{Model, Symbol, TOKENS, damage};
use crate::parser::{Parser, actions_of};
use crate::{analyse, cases, taken};
use fastrand::Rng;
use ll1_compiler::Compiled;

/// So many sentences must show that attributes choose among trees, and that they refuse text.
const ENOUGH: usize = 50;

/// Calls `check` with grammars that are taken, and have an attribute.
fn for_each_grammar(
    seed: u64,
    count: usize,
    family: fn(&mut Rng) -> Model,
    mut check: impl FnMut(&Model, &Compiled<'_>, &str),
) {
    let (mut rng, mut left) = (Rng::with_seed(seed), cases(count));
    while left > 0 {
        let model = family(&mut rng);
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

/// The parser takes just the sentences to which the attributes leave a tree, and they leave no more than one.
fn assert_exact(seed: u64, count: usize, family: fn(&mut Rng) -> Model) {
    let (mut rng, mut settled, mut lost) = (Rng::with_seed(0), 0, 0);
    for_each_grammar(seed, count, family, |model, compiled, text| {
        let (parser, plain) = (Parser::new(model, compiled), model.without_attributes());
        let (meaning, plain) = (Meaning::new(model), Meaning::new(&plain));
        for sentence in model.sentences(&mut rng, 30, 9) {
            for input in [&sentence, &damage(&mut rng, &sentence)] {
                let trees: Vec<_> =
                    meaning.trees(input).iter().map(|it| actions_of(model, it)).collect();
                assert_eq!(Vec::from_iter(parser.actions(input)), trees, "{input:?} in\n{text}");
                settled += usize::from(
                    settled < ENOUGH && trees.len() == 1 && plain.trees(input).len() > 1,
                );
                lost += usize::from(trees.is_empty() && *input == sentence);
            }
        }
    });
    assert!(settled == ENOUGH && lost >= ENOUGH, "{settled} settled, {lost} lost");
}

#[test]
fn a_sentence_has_the_tree_that_its_attributes_state() {
    assert_exact(10, 150, Model::with_attributes);
}

#[test]
fn levels_mean_the_same_across_rules() {
    assert_exact(12, 100, Model::with_operators_across);
}

/// `#[greedy("c")] r = | "c" r r "c" | "a"` leaves `c a c` one tree, and is a conflict all the same.
///
/// In `cⁿ (a c)ⁿ` the first `a` is a second operand, so an empty `r` ends before it. That whole text also
/// starts a sentence in which it is a first operand. So the first action depends on a token any distance
/// ahead, and no parser that lets actions wait for a bounded number of tokens can give both trees.
#[test]
fn greed_that_leaves_a_choice_any_distance_ahead_is_a_conflict() {
    const A: u8 = 0;
    const C: u8 = 2;
    let (a, c, r) = (Symbol::Token(A), Symbol::Token(C), Symbol::Rule(0));
    let rules = vec![vec![vec![], vec![c, r, r, c], vec![a]]];
    let [empty, pair, letter] = [0, 1, 2];
    let mut model = Model::of_rules(&mut Rng::with_seed(0), rules);
    model.greedy.push((0, C));
    let meaning = Meaning::new(&model);
    let actions = |input: &[u8]| -> Vec<_> {
        meaning.trees(input).iter().map(|it| actions_of(&model, it)).collect()
    };
    assert_eq!(actions(&[C, A, C]), [[empty, letter, pair]]);
    for n in 1..=5 {
        let short = [[C].repeat(n), [A, C].repeat(n)].concat();
        let long = [short.clone(), vec![A, A], [C].repeat(n + 1), [A, C].repeat(n - 1)].concat();
        let firsts =
            [short, long].map(|input| Vec::from_iter(actions(&input).iter().map(|it| it[0])));
        assert_eq!(firsts, [[empty], [letter]]);
    }
    let errors = analyse(&model.text("m", "=>")).diagnostics;
    assert!(errors.iter().any(|it| it.message.starts_with("conflict in `r0` on `A`")));
}

/// The last grammar in the first table of docs/upgrading.md: it leaves `a a` a tree, which 4428f03 refused.
#[test]
fn a_right_operand_may_start_with_an_empty_operand() {
    let (a, b, r, s) = (Symbol::Token(0), Symbol::Token(1), Symbol::Rule(0), Symbol::Rule(1));
    let rules = vec![vec![vec![s]], vec![vec![r, b], vec![], vec![s, a, s]]];
    let mut model = Model::of_rules(&mut Rng::with_seed(0), rules);
    model.greedy.push((1, 0));
    model.productions[3].operator = Some(("right", 1));
    let trees = Meaning::new(&model).trees(&[0, 0]);
    assert_eq!(Vec::from_iter(trees.iter().map(|it| actions_of(&model, it))), [[2, 2, 2, 3, 3, 0]]);
}

#[test]
fn all_that_is_expected_can_be_finished() {
    let (mut rng, mut warned) = (Rng::with_seed(0), 0);
    for_each_grammar(11, 150, Model::with_attributes, |model, compiled, text| {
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
