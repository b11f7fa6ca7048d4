//! An outside lexer, and the user's patterns for its tokens.

use crate::emit::names::{Names, Scope};
use crate::emit::number;
use crate::grammar::{Type, Variant};
use crate::syntax::{Lexer, rust};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

impl Names<'_> {
    /// The enum of the tokens' values, with a function that opens each variant. It has no user's Rust.
    pub(super) fn payload_enum(&self) -> TokenStream {
        let variants: Vec<_> = self.payloads.values().collect();
        let parameters: Vec<_> =
            (0..variants.len()).map(|it| quote::format_ident!("T{it}")).collect();
        let all = quote!(<#(#parameters),*>);
        quote! {
            #[allow(dead_code, nonstandard_style, clippy::all, clippy::pedantic)]
            enum __Payload #all { #(#variants(#parameters),)* }

            #(
                #[allow(dead_code, irrefutable_let_patterns)]
                fn #variants #all(__any: __Payload #all) -> __rt::Option<#parameters> {
                    let __Payload::#variants(__own) = __any else { return __rt::None };
                    __rt::Some(__own)
                }
            )*
        }
    }

    /// The function that runs the user's own.
    pub(super) fn lex(&self, lexer: &Lexer) -> Option<TokenStream> {
        let (function, payload) = (lexer.function.as_ref()?, self.payload_type(Scope::Actions));
        let span = Span::call_site().located_at(lexer.place.spans().1);
        let (runtime, text, rest) = (quote!(__rt), quote!(__text), quote!(__classify, __reach));
        let lexed = quote_spanned!(span=> #runtime::Lexed::of_text(#text, #function, #rest));
        Some(quote! {
            #[allow(clippy::all, clippy::pedantic)]
            fn __lex<'i>(__text: &'i __rt::str, __reach: __rt::Reach<'_>) -> __rt::Lexed<'i, #payload> { #lexed }
        })
    }

    /// Whether the function that names the tokens belongs to the trait of the generics. `tree` has no
    /// generics, so it does only where there is no text.
    pub fn classifies_by_trait(&self) -> bool {
        self.is_generic() && self.module.takes_tokens()
    }

    pub(super) fn classifier_signature(&self, scope: Scope) -> Option<TokenStream> {
        let lexeme = self.type_in(self.grammar.lexeme.as_ref()?, scope);
        let (input, payload) =
            ((!self.classifies_by_trait()).then(|| quote!(<'i>)), self.payload_type(scope));
        Some(
            quote!(fn __classify #input(__token: #lexeme) -> (__rt::Token, __rt::Option<#payload>)),
        )
    }

    /// One `match` takes each token by value, as a plain function would, and keeps its payload.
    pub(super) fn classifier(&self) -> Option<TokenStream> {
        let signature = self.classifier_signature(Scope::Actions)?;
        let arms = self.grammar.variants.iter().map(|variant| self.arm(variant));
        Some(quote! {
            #[allow(unreachable_code, clippy::all, clippy::pedantic)]
            #signature {
                match __token {
                    #(#arms)*
                    #[allow(unreachable_patterns)]
                    _ => (__rt::INVALID, __rt::None),
                }
            }
        })
    }

    fn arm(&self, Variant { token, skip, pattern, is_typed }: &Variant) -> TokenStream {
        let Some(token) = *token else {
            let named = skip.map(|skip| number(skip + 1)).into_iter();
            return quote!(#pattern => (__rt::SKIPPED #(+ #named)*, __rt::None),);
        };
        let (own, number) = (&self.grammar.tokens[token], number(token.0));
        if !own.has_payload || own.value == Type::UNIT {
            return quote!(#pattern => (#number, __rt::None),);
        }
        let variant = self.payload(token);
        let result = |value: &Ident| quote!((#number, __rt::Some(__Payload::#variant(#value))));
        if *is_typed {
            let value = Ident::new("__value", Span::mixed_site().located_at(own.place.spans().0));
            let (pattern, result) = (rust::bind_wildcard(pattern, &value), result(&value));
            return quote!(#pattern => #result,);
        }
        let (pattern, guard) = rust::split_guard(pattern);
        let result = result(&Ident::new("__token", Span::call_site()));
        let Some(guard) = guard else { return quote!(#pattern => #result,) };
        // Bindings move a part out of the token once their arm is entered, so the guard returns it whole.
        quote! {
            #pattern if match () { () if #guard => return #result, () => false } => (__rt::INVALID, __rt::None),
        }
    }
}
