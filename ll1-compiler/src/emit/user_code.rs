//! The little that the emitter reads or changes in the user's Rust, which it has only as tokens.

use crate::lean::Gather;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

pub(super) fn is_punct(tokens: &[TokenTree], index: usize, c: char) -> bool {
    matches!(tokens.get(index), Some(TokenTree::Punct(punct)) if punct.as_char() == c)
}

/// The user writes `super::` as if inside the generated module, but the code lands in `__actions`.
pub(super) fn one_module_deeper(tokens: TokenStream) -> TokenStream {
    // Rebuilding a group blurs its spans, so only those that need it are touched.
    if !tokens.to_string().contains("super") {
        return tokens;
    }
    let (tokens, mut moved): (Vec<_>, _) = (tokens.into_iter().gather(), TokenStream::new());
    let is_colon = |index: usize| is_punct(&tokens, index, ':');
    for (index, token) in tokens.iter().enumerate() {
        let is_inside_path = is_colon(index.wrapping_sub(1)) && is_colon(index.wrapping_sub(2));
        match token {
            TokenTree::Ident(word) if word == "super" && is_colon(index + 1) && !is_inside_path => {
                moved.extend(quote_spanned!(word.span()=> super::super));
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), one_module_deeper(group.stream()));
                inner.set_span(group.span());
                inner.to_tokens(&mut moved);
            }
            _ => token.to_tokens(&mut moved),
        }
    }
    moved
}

/// `pattern` with its first `_` replaced by `name`.
pub(super) fn bind_wildcard(pattern: TokenStream, name: &mut Option<&Ident>) -> TokenStream {
    let bind = |token: TokenTree| match &token {
        TokenTree::Ident(word) if word == "_" => {
            name.take().map_or(token, |name| name.clone().into())
        }
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), bind_wildcard(group.stream(), name)).into()
        }
        _ => token,
    };
    pattern.into_iter().map(bind).gather()
}

/// Whether a refusing action only fails through `?` or `.into()`, or not at all. rustc could not
/// infer an error type for it, so it gets one that everything converts into.
pub(super) fn leaves_error_type_open(body: &Group) -> bool {
    const DIVERGING: [&str; 4] = ["todo", "unimplemented", "unreachable", "panic"];
    let (mut has_question, mut has_ok, mut open) = (false, false, vec![body.stream()]);
    while let Some(stream) = open.pop() {
        let tokens: Vec<_> = stream.into_iter().gather();
        for (index, token) in tokens.iter().enumerate() {
            let is_pattern = || is_punct(&tokens, index + 2, '=');
            let converts = || {
                tokens
                    .get(index + 1)
                    .is_some_and(|error| error.to_string().replace(' ', "").ends_with(".into())"))
            };
            match token {
                TokenTree::Ident(word) if word == "Err" && converts() => has_question = true,
                TokenTree::Ident(word) if word == "Err" && !is_pattern() => return false,
                TokenTree::Ident(word) => has_ok |= word == "Ok" && !is_pattern(),
                TokenTree::Punct(punct) => has_question |= punct.as_char() == '?',
                TokenTree::Group(group) => open.push(group.stream()),
                TokenTree::Literal(_) => {}
            }
        }
    }
    match &body.stream().into_iter().gather::<Vec<_>>()[..] {
        [.., TokenTree::Ident(word), TokenTree::Group(_)] if word == "Ok" || word == "Err" => true,
        [.., TokenTree::Ident(word), TokenTree::Punct(_), TokenTree::Group(_)]
            if DIVERGING.iter().any(|name| word == name) =>
        {
            true
        }
        [.., TokenTree::Group(last)] => {
            last.delimiter() == Delimiter::Brace && has_question && has_ok
        }
        _ => false,
    }
}
