//! Seeded property tests. The oracles here share no code with the compiler.

mod attributes;
mod cures;
mod earley;
mod enumeration;
mod generated_parsers;
mod generated_scanners;
mod joins;
mod lr1;
mod model;
mod parser;
mod recovery;
mod regex_oracle;
mod rewriting;
mod trees;

use ll1_compiler::Analysis;

fn analyse(grammar: &str) -> Analysis {
    Analysis::of_tokens(grammar.parse().unwrap()).unwrap()
}

/// The usual number of cases, times `LL1_EFFORT` for a longer run.
fn cases(usual: usize) -> usize {
    usual * std::env::var("LL1_EFFORT").map_or(1, |factor| factor.parse().unwrap())
}

/// Compiles `program` with the real macro, and runs it.
fn run_through_rustc(name: &str, program: &str) {
    let path = format!("{}/{name}.rs", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, program).unwrap();
    trybuild::TestCases::new().pass(path);
}
