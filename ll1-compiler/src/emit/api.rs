//! The functions that users call.

use super::names::{Kinds, Names, public};
use crate::grammar::{Symbol, TokenKind};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

/// The function in `__parser::entry` behind an API function.
pub(super) fn inner_name(service: &str, entry: usize) -> Ident {
    format_ident!("{service}_{entry}")
}

pub(super) fn functions(names: &Names<'_>, has_parser: bool) -> TokenStream {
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

fn kinds(names: &Names<'_>) -> TokenStream {
    let Names { module, grammar, .. } = names;
    let variant = |what: &str, name: &str, docs: &str, kind: &Ident| {
        // Inside a longer fence, backticks in the name stay text.
        let fence = "`".repeat(name.matches('`').count() + 1);
        let padding = if fence.len() > 1 { " " } else { "" };
        let doc = format!(" The {what} {fence}{padding}{name}{padding}{fence}.");
        // Only the summary, or an example in the comment would be tested twice.
        let summary = docs
            .split("\n\n")
            .next()
            .filter(|summary| !summary.is_empty() && !summary.contains("```"))
            .map(|summary| format!(" {summary}"))
            .into_iter();
        quote!(#[doc = #doc] #(#[doc = #summary])* #kind,)
    };
    let rules = module
        .rules
        .iter()
        .zip(&names.kinds.rules)
        .map(|(rule, kind)| variant("rule", &rule.name.text, &rule.docs, kind));
    let tokens =
        grammar.tokens.entries().filter(|(_, token)| !matches!(token.kind, TokenKind::End));
    let tokens = tokens.map(|(id, _)| {
        variant("token", &grammar.show(Symbol::Token(id)), "", &names.kinds.tokens[id])
    });
    let (ascii, taken) =
        (Kinds::in_ascii(module, grammar), names.kinds.all().collect::<HashSet<_>>());
    let (synonyms, kinds): (Vec<_>, Vec<_>) =
        ascii.all().zip(names.kinds.all()).filter(|(ascii, _)| !taken.contains(ascii)).unzip();
    let synonyms = (!synonyms.is_empty()).then(|| {
        quote! {
            #[doc(hidden)]
            #[allow(dead_code, nonstandard_style)]
            impl Kind { #(pub const #synonyms: Self = Self::#kinds;)* }
        }
    });
    quote! {
        /// What a node of the tree is.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
        #[allow(dead_code, nonstandard_style, rustdoc::all, clippy::all, clippy::pedantic)]
        #[non_exhaustive]
        pub enum Kind {
            /// Text between tokens.
            Skipped,
            /// Text that recovery set aside, or, without text, something missing.
            Error,
            #(#rules)*
            #(#tokens)*
        }
        #synonyms
    }
}
