//! Tells a grammar that was pasted from another notation, by marks that ours has nowhere.

use super::rust::{is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub(super) fn is_foreign(grammar: TokenStream) -> bool {
    let tokens: Vec<_> = grammar.into_iter().collect();
    let mut items = tokens.split(|token| is_punct(Some(token), ';'));
    // These hold Rust, which has all marks.
    let has_rust = |item: &[TokenTree]| {
        item.iter().any(|token| {
            ["with", "state", "lexer", "use", "mod"].iter().any(|word| is_word(Some(token), word))
        })
    };
    items.any(|item| !has_rust(item) && has_foreign_mark(item))
}

fn has_foreign_mark(item: &[TokenTree]) -> bool {
    let is = |at: usize, c: char| is_punct(item.get(at), c);
    let is_name = |at: usize| matches!(item.get(at), Some(TokenTree::Ident(_)));
    let has_arrow = (0..item.len()).any(|at| is(at, '=') || is(at, '-') && is(at + 1, '>'));
    let is_mark = |(at, angles): (usize, usize)| match &item[at] {
        TokenTree::Punct(punct) => match punct.as_char() {
            '%' | '.' => true,
            ',' => angles == 0 && !is(at.wrapping_sub(2), '>'),
            '-' => is_name(at.wrapping_sub(1)) && is_name(at + 1),
            // A second `::=` means that rules end with their lines.
            ':' => {
                !has_arrow
                    || is(at + 1, ':') && is(at + 2, '=') && (0..at).any(|before| is(before, '='))
            }
            '<' => !is_name(at.wrapping_sub(1)) && !is(at.wrapping_sub(1), ':'),
            _ => false,
        },
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Brace && is(at.wrapping_sub(1), '=') =>
        {
            group.stream().into_iter().any(|token| is_punct(Some(&token), ','))
        }
        _ => false,
    };
    is_word(item.first(), "grammar") && !has_arrow || angle_depths(item).enumerate().any(is_mark)
}

/// For each token, how many `<` are open around it. An angle bracket is inside its own pair.
fn angle_depths(tokens: &[TokenTree]) -> impl Iterator<Item = usize> {
    let mut open = 0_usize;
    (0..tokens.len()).map(move |at| {
        let is_arrow = is_punct(tokens.get(at.wrapping_sub(1)), '-');
        let depth = open + usize::from(is_punct(tokens.get(at), '<'));
        open = depth.saturating_sub(usize::from(is_punct(tokens.get(at), '>') && !is_arrow));
        depth
    })
}
