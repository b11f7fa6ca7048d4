//! Names for the lifetimes that a user's type leaves out, where rustc cannot fill them in.

use crate::syntax::rust::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

/// The state's type, with `'t` for its own lifetime.
pub(super) fn state_type(written: &TokenStream) -> TokenStream {
    let state: Vec<_> = with_lifetimes(written, "t").into_iter().collect();
    let has_bound = (state.iter().zip(rust::angle_depths(&state)).skip(1).zip(&state)).any(
        |((token, angles), before)| {
            angles == 0
                && is_punct(Some(token), '\'')
                && (is_punct(Some(before), '+') || is_word(Some(before), "dyn"))
        },
    );
    match &state[..] {
        [word, bounds @ ..] if is_word(Some(word), "dyn") && !has_bound => {
            quote!(#word 't + #(#bounds)*)
        }
        _ => state.into_iter().collect(),
    }
}

/// Whether `'t` is used in a type, and not declared by a `for<…>` in it.
pub(crate) fn has_own_lifetime(state: TokenStream) -> bool {
    let (mut is_used, mut is_declared) = (false, false);
    for tokens in rust::levels(state) {
        for at in 1..tokens.len() {
            if is_punct(tokens.get(at - 1), '\'') && is_word(tokens.get(at), "t") {
                let list = tokens[..at].iter().rposition(|token| is_punct(Some(token), '<'));
                let is_closed =
                    |list: &usize| tokens[*list..at].iter().any(|token| is_punct(Some(token), '>'));
                let before =
                    list.filter(|list| !is_closed(list)).and_then(|list| list.checked_sub(1));
                is_declared |= before.is_some_and(|before| is_word(tokens.get(before), "for"));
                is_used = true;
            }
        }
    }
    is_used && !is_declared
}

/// A type with `'i` after each bare `&`, and with the lifetime `anonymous` for each `'_`.
pub(crate) fn with_lifetimes(written: &TokenStream, anonymous: &str) -> TokenStream {
    named(written.clone(), anonymous, 0).map_or_else(|| written.clone(), TokenStream::from_iter)
}

/// `None` if nothing changes. Constants and the signatures of functions are passed over.
fn named(types: TokenStream, anonymous: &str, depth: usize) -> Option<Vec<TokenTree>> {
    let tokens: Vec<_> = types.into_iter().collect();
    let is = |at: usize, c: char| is_punct(tokens.get(at), c);
    let (mut result, mut has_changed) = (Vec::new(), false);
    // The depth in `<…>` of the signature that is open, if one is.
    let (mut signature, mut is_length) = (None, false);
    for ((at, token), angles) in tokens.iter().enumerate().zip(rust::angle_depths(&tokens)) {
        let follows = |c: char| is(at.wrapping_sub(1), c);
        signature.take_if(|open| angles < *open || angles == *open && (is(at, ',') || is(at, '+')));
        if rust::starts_signature(token) {
            signature.get_or_insert(angles);
        }
        is_length |= is(at, ';');
        let replacement = match token {
            _ if is_length || signature.is_some() => None,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && !follows('!') => {
                None
            }
            TokenTree::Group(group) if depth < rust::MAX_DEPTH => {
                named(group.stream(), anonymous, depth + 1)
                    .map(|inner| rust::rebuilt(group, inner).into())
            }
            TokenTree::Ident(word) if word == "_" && follows('\'') => {
                Some(TokenTree::from(Ident::new(anonymous, word.span())).into())
            }
            _ if is(at, '&') && !starts_lifetime(tokens.get(at + 1)) => {
                let reference = Punct::new('&', Spacing::Alone);
                Some(quote!(#reference 'i))
            }
            _ => None,
        };
        has_changed |= replacement.is_some();
        result.extend(replacement.unwrap_or_else(|| token.clone().into()));
    }
    has_changed.then_some(result)
}

fn starts_lifetime(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(fragment)) if fragment.delimiter() == Delimiter::None => {
            is_punct(fragment.stream().into_iter().next().as_ref(), '\'')
        }
        _ => is_punct(token, '\''),
    }
}
