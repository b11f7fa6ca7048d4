#![no_main]

#[path = "../../examples/typed/ast.rs"]
mod ast;
mod common;
#[path = "../../examples/typed/expressions.rs"]
mod expressions;
#[path = "../../examples/typed/grammar.rs"]
mod grammar;

use ast::{Ast, Id};
use grammar::typed;

fn outline(ast: &Ast<'_>, items: Vec<Id>) -> Vec<String> {
    items.into_iter().map(|item| ast.show(item)).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut first, mut second) = (Ast::default(), Ast::default());
    let (plain, recovered) =
        (typed::program(text, &mut first), typed::recover::program(text, &mut second));
    common::check(text, plain.as_ref().err(), &recovered.errors, &typed::tree::program(text));
    typed::complete::program(text, text.len() / 2);
    if let Ok(items) = plain {
        assert_eq!(
            recovered.value.map(|items| outline(&second, items)),
            Some(outline(&first, items))
        );
    }
});
