#![no_main]

#[path = "../../examples/lua/ast.rs"]
mod ast;
mod common;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../examples/lua/print.rs"]
mod print;

use grammar::lua;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut exps, mut recovered_exps) = Default::default();
    let plain = lua::chunk(text, &mut exps);
    let recovered = lua::recover::chunk(text, &mut recovered_exps);
    common::check(text, plain.as_ref().err(), &recovered.errors, &lua::tree::chunk(text));
    lua::complete::chunk(text, text.len() / 2);
    let printed = recovered.value.map(|block| print::chunk(&block, &recovered_exps));
    if let Ok(block) = plain {
        assert_eq!(printed, Some(print::chunk(&block, &exps)));
    }
});
