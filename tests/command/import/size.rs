//! The output grows with the grammar, also where the automaton grows faster.

use crate::run;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fmt::Write;

/// A yacc file whose few rules all use each other, and the number of its alternatives.
fn tangle(rng: &mut Rng) -> (String, usize) {
    let mut tokens = ["A", "B", "C", "D", "E", "F"][..rng.usize(3..=6)].to_vec();
    let rules = &["r0", "r1", "r2", "r3"][..rng.usize(2..=4)];
    rng.shuffle(&mut tokens);
    let (mut file, mut count) = (String::new(), 0);
    for row in tokens.chunks(rng.usize(1..=2)) {
        let word = ["left", "left", "right", "right", "nonassoc"][rng.usize(..5)];
        let _ = writeln!(file, "%{word} {}", row.join(" "));
    }
    file += "%%\n";
    for rule in rules {
        let mut alternatives = BTreeSet::from([vec![tokens[rng.usize(..tokens.len())]]]);
        for _ in 0..rng.usize(2..=5) {
            let symbol = |_| rng.choice([rules, &tokens]).and_then(|all| rng.choice(all)).unwrap();
            let symbols: Vec<_> = (0..5).map(symbol).copied().collect();
            alternatives.insert(symbols[rng.usize(..4)..].to_vec());
        }
        count += alternatives.len();
        let alternatives: Vec<_> = alternatives.iter().map(|it| it.join(" ")).collect();
        let _ = writeln!(file, "{rule}: {};", alternatives.join(" | "));
    }
    (file, count)
}

#[test]
fn tangled_grammars_give_at_most_1000_lines_and_60_for_each_alternative() {
    let (mut rng, mut written, mut walked) = (Rng::with_seed(1), 0, 0);
    while written < 4 || walked < 4 {
        let (file, alternatives) = tangle(&mut rng);
        let output = run("g.y", &file, "expand", "");
        if output.status == 0 {
            let lines = output.stdout.lines().count();
            assert!(lines <= 1000 + 60 * alternatives, "{lines} lines for\n{file}");
            let only_hands_over =
                output.stdout.replace([' ', '\n'], "").contains("Step<()>{deep::r0(p)}");
            *(if only_hands_over { &mut walked } else { &mut written }) += 1;
        }
    }
}
