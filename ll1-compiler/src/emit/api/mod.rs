//! The functions that users call.

mod entries;
mod kinds;
pub(super) mod warnings;

use crate::emit::names::{Names, public};
use kinds::kinds;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// The function in `__parser::entry` behind an API function.
pub(crate) fn inner_name(service: &str, entry: usize) -> Ident {
    format_ident!("{service}_{entry}")
}

pub(crate) fn functions(names: &Names<'_>, has_parser: bool) -> TokenStream {
    let Names { module, grammar, .. } = names;
    let own = names.elided_state_lifetime();
    let (state, pass_state) = module
        .state
        .as_ref()
        .map(|_| (quote!(, state: &mut __actions::__State<'i #own>), quote!(, state)))
        .unzip();
    let [mut plain, mut recover, mut tree, mut complete] = [(); 4].map(|()| TokenStream::new());
    for (index, &entry) in grammar.entries.iter().enumerate() {
        let rule = &grammar.rules[entry];
        let (name, value) = (
            public(grammar, &rule.name, Span::call_site().located_at(rule.place.spans().0)),
            names.type_in(&rule.value, &quote!(__rt), &quote!(__actions::)),
        );
        let function = |service: &str,
                        doc: String,
                        parameters: TokenStream,
                        arguments: TokenStream,
                        result: TokenStream| {
            let inner = inner_name(service, index);
            let body = if has_parser {
                quote!(__parser::entry::#inner(src #arguments))
            } else {
                quote!(loop {})
            };
            quote! {
                #[doc = #doc]
                #[allow(dead_code, unused_variables, unreachable_pub, private_interfaces, nonstandard_style, clippy::all, clippy::pedantic)]
                pub fn #name<'i>(src: &'i __rt::str #parameters) -> #result { #body }
            }
        };
        let (state, pass_state, shown) = (quote!(#state), quote!(#pass_state), name.to_string());
        if let Some(docs) =
            rule.item().map(|item| &module.rules[item].attributes).filter(|docs| !docs.is_empty())
        {
            plain.extend(quote!(#docs #[doc = ""]));
        }
        let doc = format!(" Parses all of `src` as `{shown}`, or returns every error in it.");
        plain.extend(function(
            "parse",
            doc,
            state.clone(),
            pass_state.clone(),
            quote!(__rt::Result<#value, __rt::Errors>),
        ));
        recover.extend(function(
            "recover",
            format!(" Parses `src` as `{shown}`, and keeps what it can despite errors."),
            state,
            pass_state,
            quote!(__rt::Recovered<#value>),
        ));
        tree.extend(function(
            "tree",
            format!(" The lossless syntax tree of `src` as `{shown}`."),
            quote!(),
            quote!(),
            quote!(__rt::Tree<'i, Kind>),
        ));
        let doc = format!(
            " The tokens that may come at the byte `offset` of `src`, parsed as `{shown}`."
        );
        complete.extend(function(
            "complete",
            doc,
            quote!(, offset: __rt::usize),
            quote!(, offset),
            quote!(__rt::Vec<&'static __rt::str>),
        ));
    }
    let parser = has_parser.then(|| quote!(__parser));
    let imports = quote!(#[allow(unused_imports)] use super::{__actions, __rt, #parser};);
    let kinds = kinds(names);
    quote! {
        #[allow(unused_imports)]
        use {super as __actions, super::{__rt, #parser}};
        #plain
        /// Parsers that return a partial value along with the errors.
        #[allow(unreachable_pub)]
        pub mod recover { #imports #recover }
        /// Parsers that return a syntax tree, and run no actions.
        #[allow(unreachable_pub)]
        pub mod tree { #imports #kinds #tree }
        /// Completion for editors. It runs no actions.
        #[allow(unreachable_pub)]
        pub mod complete { #imports #complete }
    }
}
