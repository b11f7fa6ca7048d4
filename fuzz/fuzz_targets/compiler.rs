//! An input is a grammar, in the macro's syntax or a textbook's; then perhaps `~~` and a text to parse.
#![no_main]

use ll1_compiler::tables::Interpreter;
use ll1_compiler::{Analysis, emit};

fn exercise(analysis: &Analysis, text: &str) {
    let Some(compiled) = analysis.compile() else { return };
    let interpreter = Interpreter::new(&compiled);
    let kinds = vec![
        ();
        2 + analysis.grammar.patterns.len()
            + analysis.grammar.tokens.len()
            + analysis.grammar.rules.len()
    ];
    let tree = interpreter.with_engine(0, text, |engine| engine.tree(text, &kinds));
    assert_eq!(tree.root().leaves().map(ll1::Node::text).collect::<String>(), text);
    assert_eq!(tree.errors(), interpreter.with_engine(0, text, |engine| engine.errors()));
    interpreter.with_engine(0, text, |engine| engine.complete(text.len() / 2));
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (grammar, text) = input.split_once("~~").unwrap_or((input, ""));
    match grammar.parse().map(Analysis::of_tokens) {
        Ok(Ok(analysis)) => {
            assert!(!analysis.emit(&quote::quote!(::ll1), emit::Audience::Tools).is_empty());
            exercise(&analysis, text);
        }
        _ => exercise(&Analysis::of_bnf("fuzzed", grammar), text),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
