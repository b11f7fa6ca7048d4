//! `#[prefer]` against an oracle that backtracks through every way to match.

use crate::enumeration::{Step, Tree};
use crate::model::{Model, Production, Symbol, damage, spell};
use crate::parser::{Parser, actions_of};
use crate::rewriting::{LONGEST, all_inputs};
use crate::{cases, earley, recovery, taken, trees};
use fastrand::Rng;
use ll1_compiler::Compiled;
use ll1_compiler::tables::Interpreter;

/// Whether `symbols` derive all of `input`. `open` has the rules that are being tried on all of it.
fn derives(model: &Model, symbols: &[Symbol], input: &[u8], open: &[usize]) -> bool {
    match *symbols {
        [] => input.is_empty(),
        [Symbol::Token(token), ref rest @ ..] => {
            input.first() == Some(&token) && derives(model, rest, &input[1..], &[])
        }
        [Symbol::Rule(rule), ref rest @ ..] => (0..=input.len()).any(|split| {
            let around = |is_all: bool| if is_all { open } else { &[] };
            let inner = [around(split == input.len()), &[rule]].concat();
            !around(split == input.len()).contains(&rule)
                && derives(model, rest, &input[split..], around(split == 0))
                && model
                    .productions_of(rule)
                    .any(|(_, it)| derives(model, &it.symbols, &input[..split], &inner))
        }),
    }
}

/// Each preferred alternative with each place where the text matches it, or what is after its first rule.
pub fn matches(model: &Model, input: &[u8]) -> Vec<(usize, usize, usize)> {
    let mut found = Vec::new();
    for (number, Production { symbols, preferred, .. }) in model.productions.iter().enumerate() {
        let Some(length) = *preferred else { continue };
        let may_resume = matches!(symbols[0], Symbol::Rule(rule) if trees::left_corners(model, rule).contains(&model.productions[number].rule));
        let skipped = usize::from(may_resume);
        // Nothing is left of such an alternative, so it has a say at every token.
        found.extend((skipped == length).then_some((number, skipped, 0)));
        for at in 0..input.len() {
            if (at + 1..=input.len())
                .any(|end| derives(model, &symbols[skipped..length], &input[at..end], &[]))
            {
                found.push((number, skipped, at));
            }
        }
    }
    found
}

/// Whether `tree` has each preferred alternative wherever the text matches it, and as far as it could go.
pub fn is_as_preferred(
    model: &Model,
    input: &[u8],
    tree: &Tree,
    matches: &[(usize, usize, usize)],
) -> bool {
    let (mut starts, mut end, mut used) = (Vec::new(), 0, Vec::new());
    for &step in tree {
        let Step::Production(number) = step else {
            starts.push(end);
            end += 1;
            continue;
        };
        let production = &model.productions[number];
        let own = starts.split_off(starts.len() - production.symbols.len());
        let start = own.first().copied().unwrap_or(end);
        // A test takes what it can, and so does the choice that comes first.
        let is_eager = production.preferred == Some(own.len()) && production.operator.is_none()
            || matches.iter().any(|it| it.2 == end);
        let goes_on = || {
            earley::first_error_in(model, production.rule, &input[start..=end])
                .is_none_or(|it| it.0 > end - start)
        };
        if is_eager && end < input.len() && goes_on() {
            return false;
        }
        used.extend(own.iter().enumerate().map(|(skipped, &at)| (number, skipped, at)));
        starts.push(start);
    }
    matches.iter().all(|it| used.contains(it))
}

/// Grammars that look ahead, with and without operators and joins.
fn for_each_grammar(seed: u64, count: usize, mut check: impl FnMut(&Model, &Compiled<'_>)) {
    let (mut rng, mut left) = (Rng::with_seed(seed), cases(count));
    while left > 0 {
        let ebnf = rng.u8(..30);
        let mut model = if rng.u8(..8) == 0 {
            Model::with_lookalikes(&mut rng, ebnf)
        } else {
            Model::random(&mut rng, ebnf)
        };
        if rng.u8(..3) == 0 {
            model.add_operators(&mut rng);
        }
        model.add_preferences(&mut rng);
        if model.productions.len() > 10 {
            continue;
        }
        if let Some(analysis) = taken(&model.text("m", "=>"))
            && let Some(compiled) = analysis.compile().filter(|it| it.tables.looks_ahead)
        {
            check(&model, &compiled);
            left -= 1;
        }
    }
}

#[test]
fn a_sentence_has_the_tree_that_is_preferred() {
    let (inputs, mut settled) = (all_inputs(), 0);
    for_each_grammar(30, 100, |model, compiled| {
        let Some(language) = trees::trees(model, LONGEST) else { return };
        let (parser, text) = (Parser::new(model, compiled), model.outline());
        for input in &inputs {
            let (actions, trees) =
                (parser.actions(input), language.get(input).map_or(&[][..], Vec::as_slice));
            let is_own = |tree| actions == Some(actions_of(model, tree));
            assert!(
                actions.is_none() || trees.iter().any(is_own),
                "{input:?} gives {actions:?} in\n{text}"
            );
            let matches = if trees.is_empty() { continue } else { matches(model, input) };
            let mut preferred: Vec<_> =
                trees.iter().filter(|tree| is_as_preferred(model, input, tree, &matches)).collect();
            preferred
                .retain(|_| !trees.iter().any(|tree| trees::has_dangling_operator(model, tree)));
            assert!(
                preferred.is_empty() || preferred.iter().any(|tree| is_own(tree)),
                "{input:?} gives {actions:?}, not {preferred:?}, in\n{text}"
            );
            settled += usize::from(preferred.len() == 1 && trees.len() > 1);
        }
    });
    assert!(settled > 25, "{settled}");
}

#[test]
fn errors_are_those_of_the_readings_that_are_left() {
    let (mut rng, mut exact) = (Rng::with_seed(0), 0);
    for_each_grammar(31, 100, |model, compiled| {
        let Some(language) = trees::trees(model, LONGEST) else { return };
        let (parser, interpreter, text) =
            (Parser::new(model, compiled), Interpreter::new(compiled), model.outline());
        for sentence in rng.choose_multiple(language.keys(), 20) {
            let input = damage(&mut rng, sentence);
            let spelt = spell(&input);
            let tree = recovery::tree(&interpreter, &spelt);
            assert_eq!(
                tree.root().leaves().map(ll1::Node::text).collect::<String>(),
                spelt,
                "in\n{text}"
            );
            assert_eq!(
                tree.errors().is_empty(),
                parser.actions(&input).is_some(),
                "{input:?} in\n{text}"
            );
            let Some((at, expected)) = earley::first_error(model, &input) else { continue };
            let first = &tree.errors()[0];
            assert!(first.span().start <= 2 * at, "{input:?} in\n{text}");
            // Where no test is passed, no reading is out.
            if matches(model, &input[..at]).is_empty()
                && model.productions.iter().all(|it| it.operator.is_none())
            {
                assert_eq!(
                    (first.span().start, first.expected().len()),
                    (2 * at, expected.len()),
                    "{input:?} in\n{text}"
                );
                assert_eq!(
                    expected,
                    parser.expected(&input[..at]).into_iter().collect(),
                    "{input:?} in\n{text}"
                );
                exact += 1;
            }
        }
    });
    assert!(exact > 100, "{exact}");
}
