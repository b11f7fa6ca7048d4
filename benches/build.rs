//! Runs lalrpop, and makes a Lua recogniser from the example's grammar.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::error::Error;
use std::{env, fs, path::Path};

const LUA: &str = "../examples/lua/grammar.rs";

fn main() -> Result<(), Box<dyn Error>> {
    lalrpop::process_src()?;
    println!(
        "cargo::rerun-if-changed=src/json/lalrpop_grammar.lalrpop\ncargo::rerun-if-changed={LUA}"
    );
    let file: Vec<TokenTree> =
        fs::read_to_string(LUA)?.parse::<TokenStream>()?.into_iter().collect();
    let body = file.windows(3).find_map(|window| match window {
        [name, _, TokenTree::Group(body)] if name.to_string() == "grammar" => Some(body.stream()),
        _ => None,
    });
    let tokens: Vec<_> = body.ok_or("the example has no grammar")?.into_iter().collect();
    let items: TokenStream =
        tokens.split_inclusive(|token| is(token, ";")).flat_map(without_values).collect();
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("lua_recogniser.rs"),
        format!("ll1::grammar! {{ {items} }}"),
    )?)
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// An item without its type and its actions. Bindings do no harm.
fn without_values(item: &[TokenTree]) -> Vec<TokenTree> {
    let starts = |at: usize, text: [&str; 2]| {
        item.get(at..at + 2).is_some_and(|pair| is(&pair[0], text[0]) && is(&pair[1], text[1]))
    };
    let Some(arrow) = (0..item.len()).find(|&at| starts(at, [":", ":"])) else {
        return if is(&item[0], "state") { Vec::new() } else { item.to_vec() };
    };
    let mut kept: Vec<_> =
        item[..arrow].iter().take_while(|token| !is(token, ":")).cloned().collect();
    let mut is_in_action = false;
    for (at, token) in item.iter().enumerate().skip(arrow) {
        is_in_action |= starts(at, ["=", ">"]);
        kept.extend((!is_in_action).then(|| token.clone()));
        is_in_action &=
            !matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    }
    kept
}
