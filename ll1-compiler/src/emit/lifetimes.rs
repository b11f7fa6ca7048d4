//! The lifetimes that the state's type leaves out, which rustc cannot fill in.

use crate::syntax::Module;
use crate::syntax::rust::{self, is_punct, is_word, with_lifetimes};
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
