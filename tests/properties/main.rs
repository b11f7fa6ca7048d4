//! Seeded property tests. The oracles here share no code with the compiler.

mod ast;
mod attributes;
mod canonical;
mod context;
mod cures;
mod derivation;
mod earley;
mod enumeration;
mod exactness;
mod families;
mod generated_parsers;
mod generated_scanners;
mod indentation;
mod joins;
mod lr1;
mod meaning;
mod mixed;
mod model;
mod operators;
mod parser;
mod prefer;
mod prospects;
mod recovery;
mod regex_oracle;
mod rewriting;
mod suggestions;
mod table;
mod trees;

use ll1_compiler::{Analysis, check, emit, grammar::Grammar};

fn analyse(grammar: &str) -> Analysis {
    Analysis::of_tokens(grammar.parse().unwrap()).unwrap()
}

/// The same if the grammar is taken. Explaining a refusal takes far longer than finding it.
fn taken(text: &str) -> Option<Analysis> {
    let mut diagnostics = Vec::new();
    let module = ll1_compiler::syntax::parse(text.parse().unwrap(), &mut diagnostics)?;
    let grammar = Grammar::new(&module, &mut diagnostics);
    diagnostics.iter().all(|it| !it.is_error()).then_some(())?;
    let (_, checked) = check::decide(&grammar, &mut |_, _| {}).ok()?;
    checked.conflicts.is_empty().then(|| analyse(text)).filter(Analysis::is_accepted)
}

/// The usual number of cases, times `LL1_EFFORT` for a longer run.
fn cases(usual: usize) -> usize {
    usual * std::env::var("LL1_EFFORT").map_or(1, |factor| factor.parse().unwrap())
}

/// The grammar as Rust. A debug build of the macro's output goes by the tables where it could go by the
/// outline, so three of four are expanded here, as the command does.
fn module(text: &str, count: usize) -> String {
    if count % 4 == 1 {
        return format!("ll1::grammar! {{ {text} }}\n");
    }
    format!(
        "/* {text} */\n{}\n",
        analyse(text).emit(&"::ll1".parse().unwrap(), emit::Audience::People)
    )
}

/// Compiles `program` with the real macro, and runs it.
fn run_through_rustc(name: &str, program: &str) {
    let path = format!("{}/{name}.rs", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, program).unwrap();
    trybuild::TestCases::new().pass(path);
}
