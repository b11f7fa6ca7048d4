//! The names around the grammar, as the user's Rust sees them.
//!
//! A glob brings them in. But in a macro's path or a `use`, rustc does not let a name from a glob
//! hide one of the prelude, as `anstream::println` must. Such names are imported once more, by name.
//! Nobody can tell whether they exist, so each gets a namesake in a namespace that it is not used in.

use crate::syntax::rust::{self, is_punct, is_word};
use crate::syntax::{Module, identifier};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::BTreeSet;

/// The macros of the standard prelude that a user's own macro may call unseen.
const OFTEN_REPLACED: &str = "assert_eq assert_ne dbg eprint eprintln print println";

/// The names in the user's Rust, by how they are used.
#[derive(Default)]
struct Uses {
    macros: BTreeSet<String>,
    /// Those that start a path, and of these the ones that rustc resolves while it expands macros.
    modules: BTreeSet<String>,
    early_modules: BTreeSet<String>,
    others: BTreeSet<String>,
}

impl Uses {
    fn add(&mut self, tokens: &[TokenTree]) {
        let is_separator = |at: usize| {
            is_punct(tokens.get(at), ':') && is_punct(tokens.get(at.wrapping_add(1)), ':')
        };
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Ident(name) = token else { continue };
            if is_separator(at.wrapping_sub(2)) {
                continue;
            }
            let last = (at..).step_by(3).find(|&at| !is_separator(at + 1)).unwrap_or(at);
            let is_macro = is_punct(tokens.get(last + 1), '!')
                && matches!(tokens.get(last + 2), Some(TokenTree::Group(_)));
            let name = name.to_string();
            if last > at && (is_macro || is_word(tokens.get(at.wrapping_sub(1)), "use")) {
                self.early_modules.insert(name.clone());
            }
            match (last > at, is_macro) {
                (true, _) => self.modules.insert(name),
                (false, true) => self.macros.insert(name),
                (false, false) => self.others.insert(name),
            };
        }
    }
}

pub(crate) fn surrounding_names(module: &Module) -> TokenStream {
    let mut uses = Uses::default();
    for code in module.user_code() {
        rust::levels(code).for_each(|tokens| uses.add(&tokens));
    }
    let calls_macros = !uses.macros.is_empty() || !uses.early_modules.is_empty();
    let called =
        uses.macros.iter().map(String::as_str).filter(|it| rust::prelude_macro(it).is_some());
    let mut macros: BTreeSet<_> =
        OFTEN_REPLACED.split(' ').filter(|_| calls_macros).chain(called).collect();
    macros.retain(|&name| !uses.modules.contains(name));
    let modules =
        uses.early_modules.iter().filter(|&name| !uses.others.contains(name)).map(String::as_str);
    let modules = modules.filter(|name| !name.contains(['#', '$']));
    // A keyword may stand before a path that starts with `::`.
    let modules = modules.filter(|&name| identifier(name, Span::call_site()) == name);
    let ident = |name: &str| Ident::new(name, Span::call_site());
    let (macros, modules): (Vec<_>, Vec<_>) =
        (macros.into_iter().map(ident).collect(), modules.map(ident).collect());
    let by_name = calls_macros.then(|| {
        quote! {
            #[allow(unused_imports)]
            use self::__around::{#(#macros,)* #(#modules,)*};
            #[allow(dead_code, unused_imports, nonstandard_style, clippy::all, clippy::pedantic)]
            mod __around {
                pub(super) use super::super::*;
                #(pub(super) enum #macros {})*
                #(pub(super) fn #modules() {})*
            }
        }
    });
    quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use {super::*, self::__rt::Settle as _};
        #by_name
    }
}
