#![no_main]

mod common;
#[path = "../../examples/typed/expressions.rs"]
mod expressions;
#[path = "../../examples/typed/grammar.rs"]
mod grammar;

use grammar::typed;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (plain, recovered) = (typed::program(text), typed::recover::program(text));
    // The lossless tree has no limit of depth but the parser's.
    if recovered.errors.iter().all(|error| error.kind() != ll1::ErrorKind::TooDeep) {
        common::check(text, plain.as_ref().err(), &recovered.errors, &typed::tree::program(text));
    }
    typed::complete::program(text, text.len() / 2);
    if let Ok(program) = plain {
        assert_eq!(recovered.value, Some(program));
    }
});
