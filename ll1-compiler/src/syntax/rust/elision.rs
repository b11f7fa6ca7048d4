//! The lifetimes that a type leaves out.

use super::substitution::rebuilt;
use super::tokens::{MAX_DEPTH, is_punct, starts_lifetime};
use super::types::signature_length;
use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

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
            signature_end = at + signature_length(&tokens[at..]);
        }
        is_length |= is(at, ';');
        let replacement = match token {
            _ if is_length || at < signature_end => None,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && !follows('!') => {
                None
            }
            TokenTree::Group(group) if depth < MAX_DEPTH => {
                named(group.stream(), anonymous, depth + 1)
                    .map(|inner| rebuilt(group, inner).into())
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
