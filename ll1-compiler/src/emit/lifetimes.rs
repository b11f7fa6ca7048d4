//! Names for the lifetimes that a user's type leaves out, where rustc cannot fill them in.

use crate::syntax::Module;
use crate::syntax::rust::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

/// The state's type with all its lifetimes named, and the one of its own if it has any.
pub(super) fn of_state(module: &Module) -> Option<(TokenStream, Option<TokenStream>)> {
    let (_, written) = module.state.as_ref()?;
    let name = own_name(module, written);
    let (tick, word) = (Punct::new('\'', Spacing::Joint), Ident::new(&name, Span::call_site()));
    let lifetime = quote!(#tick #word);
    let state = without_parentheses(with_lifetimes(written, &name).into_iter().collect());
    let state = match &state[..] {
        [word, bounds @ ..] if is_word(Some(word), "dyn") && !rust::has_lifetime_bound(&state) => {
            quote!(#word #lifetime + #(#bounds)*)
        }
        _ => state.into_iter().collect(),
    };
    let own = mentions(&state, &name).then_some(lifetime);
    Some((state, own))
}

fn without_parentheses(mut written: Vec<TokenTree>) -> Vec<TokenTree> {
    while let [TokenTree::Group(group)] = &written[..]
        && matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
    {
        let inner: Vec<_> = group.stream().into_iter().collect();
        if rust::is_tuple(&inner) {
            break;
        }
        written = inner;
    }
    written
}

/// One that the user's Rust does not have. The state may also name `'t` without declaring it.
fn own_name(module: &Module, state: &TokenStream) -> String {
    let declares = |tokens: Vec<TokenTree>| {
        (0..tokens.len()).any(|at| rust::binds_lifetime(&tokens[at..], "t"))
    };
    if mentions(state, "t")
        && !module.generics.has_lifetime("t")
        && !rust::levels(state.clone()).any(declares)
    {
        return "t".into();
    }
    let (code, mut name) = (module.user_code(), String::from("t"));
    while code.iter().any(|code| mentions(code, &name)) {
        name.push('t');
    }
    name
}

fn mentions(code: &TokenStream, lifetime: &str) -> bool {
    rust::levels(code.clone()).any(|tokens| {
        tokens.windows(2).any(|pair| is_punct(pair.first(), '\'') && is_word(pair.last(), lifetime))
    })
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
