//! Names for the lifetimes that a user's type leaves out, where rustc cannot fill them in.

use crate::syntax::rust::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

/// The state's type, with `'t` for its own lifetime.
pub(super) fn state_type(written: &TokenStream) -> TokenStream {
    let state: Vec<_> = with_lifetimes(written, "t").into_iter().collect();
    match &state[..] {
        [word, bounds @ ..] if is_word(Some(word), "dyn") && !rust::has_lifetime_bound(&state) => {
            quote!(#word 't + #(#bounds)*)
        }
        _ => state.into_iter().collect(),
    }
}

/// Whether `'t` is used in a type, and not declared by a `for<…>` in it.
pub(crate) fn has_own_lifetime(state: TokenStream) -> bool {
    let (mut is_used, mut is_declared) = (false, false);
    for tokens in rust::levels(state) {
        for at in 0..tokens.len() {
            is_used |= is_punct(tokens.get(at), '\'') && is_word(tokens.get(at + 1), "t");
            is_declared |= rust::binds_lifetime(&tokens[at..], "t");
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
    let (mut signature_end, mut is_length) = (0, false);
    for (at, token) in tokens.iter().enumerate() {
        let follows = |c: char| is(at.wrapping_sub(1), c);
        if at >= signature_end {
            signature_end = at + rust::signature_length(&tokens[at..]);
        }
        is_length |= is(at, ';');
        let replacement = match token {
            _ if is_length || at < signature_end => None,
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
            _ if is(at, '&') && !rust::starts_lifetime(tokens.get(at + 1)) => {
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
