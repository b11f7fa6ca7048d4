#![no_main]

mod common;
#[path = "../../examples/json/grammar.rs"]
mod grammar;

use grammar::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let plain = json::value(text);
    let recovered = json::recover::value(text);
    common::check(text, plain.as_ref().err(), &recovered.errors, &json::tree::value(text));
    json::complete::value(text, text.len() / 2);
    if let Ok(value) = plain {
        assert_eq!(json::value(&value.to_string()).as_ref(), Ok(&value));
        assert_eq!(recovered.value, Some(value));
    }
});
