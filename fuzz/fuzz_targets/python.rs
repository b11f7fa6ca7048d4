#![no_main]

#[path = "../../examples/python/checks.rs"]
mod checks;
mod common;
#[path = "../../examples/python/grammar.rs"]
mod grammar;
#[path = "../../examples/python/tokens.rs"]
mod tokens;

use grammar::python;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (plain, recovered) = (python::file_input(text), python::recover::file_input(text));
    // The lossless tree has no limit of depth but the parser's.
    if recovered.errors.iter().all(|error| error.kind() != ll1::ErrorKind::TooDeep) {
        common::check(
            text,
            plain.as_ref().err(),
            &recovered.errors,
            &python::tree::file_input(text),
        );
    }
    for suggestion in python::suggest::file_input(text, text.len() / 2) {
        assert!(text.get(suggestion.span().range()).is_some());
    }
    if let Ok(module) = plain {
        assert_eq!(recovered.value, Some(module));
    }
});
