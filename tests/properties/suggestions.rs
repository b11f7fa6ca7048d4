//! The rules that `suggest` names, against the trees of whole sentences.

use crate::model::{Model, spell};
use crate::{cases, recovery, taken};
use fastrand::Rng;
use ll1_compiler::tables::Interpreter;
use std::collections::BTreeSet;

/// A token's kind, and those of its rules from the root on.
type Path = (usize, Vec<usize>);

#[test]
fn each_token_of_a_sentence_is_suggested_in_its_own_rule() {
    let (mut rng, mut left, mut counts) = (Rng::with_seed(28), cases(120), [0; 2]);
    while left > 0 {
        let model = match left % 3 {
            0 => Model::random(&mut rng, 20),
            1 => Model::with_lookalikes(&mut rng, 15),
            _ => Model::with_attributes(&mut rng),
        };
        let grammar = model.text("m", "=>");
        let Some(analysis) = taken(&grammar) else { continue };
        let compiled = analysis.compile().unwrap();
        let (interpreter, kinds) = (Interpreter::new(&compiled), Vec::from_iter(0..64));
        for sentence in model.sentences(&mut rng, 6, 7) {
            let text = spell(&sentence);
            let tree = recovery::tree(&interpreter, &text);
            for leaf in tree.root().leaves().filter(|it| tree.errors().is_empty() && it.kind() > 1)
            {
                let (at, rules) =
                    (leaf.span().start, std::iter::successors(leaf.parent(), |it| it.parent()));
                let rules: Vec<_> = rules.map(ll1::Node::kind).collect();
                let offered =
                    interpreter.with_engine(0, &text[..at], |engine| engine.suggest(at, &kinds));
                let paths: Vec<Path> =
                    offered.iter().map(|it| (it.kind(), it.rules().to_vec())).collect();
                let innermost: BTreeSet<_> =
                    paths.iter().map(|(token, rules)| (*token, rules.last())).collect();
                let case = format!("{text:?} at {at}: {paths:?} in\n{grammar}");
                assert!(innermost.contains(&(leaf.kind(), rules.first())), "{case}");
                assert_eq!(innermost.len(), paths.len(), "{case}");
                assert!(paths.iter().all(|(_, rules)| rules[0] == tree.root().kind()), "{case}");

                let mut names =
                    interpreter.with_engine(0, &text[..at], |engine| engine.complete(at));
                names.retain(|&name| name != "end of input");
                let own: BTreeSet<_> = offered.iter().map(ToString::to_string).collect();
                assert_eq!(own, names.iter().map(ToString::to_string).collect(), "{case}");

                let damaged = text[..at].to_owned() + "?";
                let broken = recovery::tree(&interpreter, &damaged);
                let expected =
                    broken.errors()[0].expected().iter().filter(|&&it| it != "end of input");
                assert_eq!(own, expected.map(ToString::to_string).collect(), "{case}");
                counts[usize::from(paths.len() > own.len())] += 1;
            }
        }
        left -= 1;
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}
