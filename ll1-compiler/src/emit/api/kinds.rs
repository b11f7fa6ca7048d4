//! The kinds of a tree's nodes.

use crate::collections::IndexSet;
use crate::emit::names::{Kinds, Names};
use crate::grammar::{Symbol, TokenKind};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) fn kinds(names: &Names<'_>) -> TokenStream {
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
    let skips = grammar
        .skips
        .iter()
        .zip(&names.kinds.skips)
        .map(|(name, kind)| variant("skipped text", name, "", kind));
    let taken: IndexSet<_> = names.kinds.all().map(Ident::to_string).collect();
    let synonyms = taken.iter().any(|name| !name.is_ascii()).then(|| {
        let ascii = Kinds::in_ascii(module, grammar);
        let pairs = ascii.all().zip(names.kinds.all());
        let constants = pairs
            .filter(|(ascii, _)| !taken.contains(&ascii.to_string()))
            .map(|(ascii, kind)| quote!(pub const #ascii: Self = Self::#kind;));
        quote!(#[doc(hidden)] impl Kind { #(#constants)* })
    });
    quote! {
        /// What a node of the tree is.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
        #[allow(rustdoc::all)]
        #[non_exhaustive]
        pub enum Kind {
            /// Text between tokens.
            Skipped,
            /// Text that recovery set aside, or, without text, something missing.
            Error,
            #(#rules)*
            #(#tokens)*
            #(#skips)*
        }
        #synonyms
    }
}
