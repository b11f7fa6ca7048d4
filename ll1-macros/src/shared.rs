//! A `rules!` block becomes a macro that hands its tokens to whoever asks. Its own conditions and uses
//! are answered first, so they mean what they do where it stands.

use crate::call::{Call, spell_source};
use ll1_compiler::emit;
use ll1_compiler::syntax::rust::{self, Library};
use ll1_compiler::syntax::{Module, identifier};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use std::hash::{DefaultHasher, Hash, Hasher};

pub fn definition(call: &Call, module: &Module) -> TokenStream {
    let Module { name, conditions, attributes, doc_attributes, visibility, .. } = module;
    let span = name.place.spans().0;
    // Exported macros share one namespace in a crate.
    let mut hasher = DefaultHasher::new();
    (span.file(), span.start().line, call.source.tokens.to_string()).hash(&mut hasher);
    let hidden = format_ident!("__{}_{:016x}", name.text, hasher.finish());
    let visibility = if visibility.is_empty() { quote!(pub) } else { visibility.clone() };
    let export = (visibility.to_string() == "pub").then(|| quote!(#[macro_export]));
    let (name, source) = (identifier(&name.text, span), escaped(&spell_source(&call.source)));
    let editor = emit::shared_rules(module, &call.runtime);
    let docs = module.docs.is_empty().then(|| quote!(#[doc = " Rules for a grammar to `use`."]));
    let other_calls = hidden_macro(&module.name.text, &call.runtime)
        .map(|path| quote!(($($other:tt)*) => { #path! { $($other)* } };));
    let arms = quote! {
        ($dollar:tt [$($callback:tt)*] [$($runtime:tt)*] $kind:ident { $($asker:tt)* } $($answers:tt)*) => {
            $($callback)*! { [$($callback)*] [$($runtime)*] $kind { $($asker)* } $($answers)* (#source) }
        };
        #other_calls
    };
    // All that a macro gives is of the edition of its definition.
    let definition =
        quote_spanned!(Span::call_site().resolved_at(span)=> macro_rules! #hidden { #arms });
    quote! {
        #editor

        #conditions
        #export
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        #definition

        #doc_attributes
        #docs
        #attributes
        #[doc(inline)]
        #[allow(unused_imports, unreachable_pub)]
        #visibility use #hidden as #name;
    }
}

/// The macro of the prelude that a block of this name hides, and that gets all other calls.
fn hidden_macro(name: &str, runtime: &TokenStream) -> Option<TokenStream> {
    let (library, name) = (rust::prelude_macro(name)?, format_ident!("{name}"));
    let renamed = format_ident!("{name}_macro");
    Some(match library {
        Library::Core => quote!(::core::#name),
        Library::Alloc => quote!(#runtime::__private::#renamed),
        Library::Std => quote!(::std::#name),
    })
}

/// `tokens` as the body of a macro, in which `crate` stays the block's own crate.
fn escaped(tokens: &TokenStream) -> TokenStream {
    rust::substituted(tokens, &|tokens, at| {
        let is_crate = |at: usize| {
            rust::is_word(tokens.get(at), "crate") && rust::is_punct(tokens.get(at + 1), ':')
        };
        let (is_dollar, own) = (rust::is_punct(tokens.get(at), '$'), &tokens[at]);
        match () {
            () if is_dollar && is_crate(at + 1) => Some(TokenStream::new()),
            () if is_dollar => Some(quote!($dollar)),
            () => is_crate(at).then(|| quote_spanned!(own.span()=> $#own)),
        }
    })
}
