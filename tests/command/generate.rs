//! `ll1 generate`.

use crate::{EXPRESSIONS, bnf, example, run};

#[test]
fn sentences_parse_and_use_every_alternative() {
    for (path, words) in [
        ("json/grammar.rs", "null true false [ {"),
        ("lua/grammar.rs", "goto repeat elseif ... // ::"),
        ("config.rs", "${ + ["),
        ("dot/grammar.rs", "subgraph :"),
    ] {
        let (grammar, mut all) = (example(path), String::new());
        let output = run("g.rs", &grammar, "generate", "");
        assert!(
            output.status == 0 && !output.stderr.contains("found no sentence"),
            "{}",
            output.stderr
        );
        for sentence in output.stdout.lines().take(12) {
            assert_eq!(run("g.rs", &grammar, "parse -", sentence).stderr, "", "{sentence}");
        }
        all += &output.stdout;
        assert!(words.split(' ').all(|word| all.contains(word)), "{all}");
    }
}

#[test]
fn sentences_of_random_grammars_parse() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    while accepted < 15 {
        let mut alternative = || {
            (0..rng.usize(..4))
                .map(|_| ["S", "A", "a", "b", "c", "d"][rng.usize(..6)])
                .collect::<Vec<_>>()
                .join(" ")
        };
        let rules = format!(
            "S → {} | {} ; A → {} | {}",
            alternative(),
            alternative(),
            alternative(),
            alternative()
        );
        let output = bnf(&rules, "generate -n 4", "");
        assert_eq!(output.status, bnf(&rules, "check", "").status, "{rules}");
        for sentence in output.stdout.lines() {
            assert_eq!(
                bnf(&rules, "parse - --recovery panic", sentence).status,
                0,
                "{rules}: {sentence}"
            );
        }
        accepted += usize::from(output.status == 0);
    }
}

#[test]
fn the_seed_decides_and_the_size_bounds() {
    let sentences =
        |seed| bnf(EXPRESSIONS, &format!("generate -n 30 --size 20 --seed {seed}"), "").stdout;
    assert!(sentences(1) == sentences(1) && sentences(1) != sentences(2));
    assert_eq!(sentences(1).lines().filter(|line| line.split(' ').count() <= 30).count(), 30);
}
