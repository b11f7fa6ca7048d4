//! Lays out items one by one, with blank lines between them.

use super::polish::{INDENT, polished};
use ll1_compiler::syntax::rust;
use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::{File, ImplItem, Item};

/// Items one after the other. Runs of short ones of one kind stay together.
pub fn items(items: Vec<Item>, depth: usize) -> String {
    let (mut text, mut previous) = (String::new(), None);
    for item in items {
        let (kind, is_use) = (std::mem::discriminant(&item), matches!(item, Item::Use(_)));
        let own = self::item(item, depth);
        let run = (is_use || own.lines().count() == 1).then_some(kind);
        if !text.is_empty() && (run.is_none() || run != previous) {
            text.push('\n');
        }
        text += &own;
        previous = run;
    }
    text
}

fn item(mut item: Item, depth: usize) -> String {
    let inside = match &mut item {
        Item::Mod(module) => {
            module.content.as_mut().map(|(_, all)| items(std::mem::take(all), depth + 1))
        }
        // A method is printed as a function, which spares it a level of the margin.
        Item::Impl(block) if block.items.iter().all(|it| matches!(it, ImplItem::Fn(_))) => {
            let functions = block.items.iter().map(|it| syn::parse2(it.to_token_stream()));
            functions.collect::<Result<_, _>>().ok().map(|functions| {
                block.items.clear();
                items(functions, depth + 1)
            })
        }
        _ => None,
    };
    let own = leaf(item, depth);
    match (inside.filter(|it| !it.is_empty()), own.strip_suffix("}\n")) {
        (Some(inside), Some(head)) => format!("{head}\n{inside}{}}}\n", INDENT.repeat(depth)),
        _ => own,
    }
}

fn leaf(item: Item, depth: usize) -> String {
    let levels: Vec<_> = rust::levels(item.to_token_stream()).collect();
    let mut file: File = syn::parse_quote!();
    file.items.push(item);
    let text = prettyplease::unparse(&file);
    let is_long = |token: &TokenTree| matches!(token, TokenTree::Literal(it) if it.to_string().contains('\n'));
    if levels.iter().flatten().any(is_long) {
        // Indenting would change the literal.
        text
    } else if levels.iter().any(|tokens| is_delicate(tokens)) {
        text.lines().map(|line| INDENT.repeat(depth) + line + "\n").collect()
    } else {
        polished(&text, depth)
    }
}

/// An unknown macro may need each comma and brace that it is given, and polishing knows no raw strings.
fn is_delicate(tokens: &[TokenTree]) -> bool {
    const HARMLESS: [&str; 7] = ["break", "cfg", "if", "matches", "return", "unreachable", "vec"];
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(name) => {
            rust::is_punct(tokens.get(at + 1), '!') && !HARMLESS.iter().any(|it| name == it)
        }
        TokenTree::Literal(text) => {
            text.to_string().trim_start_matches(['b', 'c']).starts_with('r')
                && !rust::is_word(tokens.first(), "doc")
        }
        _ => false,
    })
}
