//! An outside lexer, and the user's patterns for its tokens.

use crate::collections::TokenId;
use crate::emit::{Emitter, number};
use crate::grammar::Type;
use crate::syntax::{Lexer, rust};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

impl Emitter<'_> {
    /// One `match` takes each token by value, as a plain function would, and keeps its payload.
    pub(super) fn lexer(&self, lexer: &Lexer) -> TokenStream {
        let [mut arms, mut variants, mut payloads] = [(); 3].map(|()| TokenStream::new());
        for (id, token) in self.grammar.tokens.entries() {
            let (Some(pattern), number) = (&token.variant, number(id.0)) else { continue };
            if !self.has_payload(id) {
                arms.extend(quote!(#pattern => (#number, __rt::None),));
                continue;
            }
            let (name, value) =
                (self.names.payload(id), Ident::new("__value", token.place.spans().0));
            let (pattern, payload) =
                (rust::bind_wildcard(pattern, &value), self.names.type_in_actions(&token.value));
            arms.extend(quote!(#pattern => (#number, __rt::Some(__Payload::#name(#value))),));
            variants.extend(quote!(#name(#payload),));
            payloads.extend(quote! {
                fn #name<'i>(__any: __Payload<'i>) -> __rt::Option<#payload> {
                    let __Payload::#name(__own) = __any else { return __rt::None };
                    __rt::Some(__own)
                }
            });
        }
        let function = &lexer.function;
        let lexed = quote_spanned!(Span::call_site().located_at(lexer.place.spans().1)=> __rt::Lexed::new(__text, #function, __classify, __most));
        quote! {
            #[allow(dead_code, nonstandard_style, clippy::all, clippy::pedantic)]
            enum __Payload<'i> { #variants Unused(&'i ()) }

            #[allow(clippy::all, clippy::pedantic)]
            fn __lex<'i>(__text: &'i __rt::str, __most: __rt::usize) -> __rt::Lexed<'i, __Payload<'i>> { #lexed }

            #[allow(clippy::all, clippy::pedantic)]
            fn __classify<'i>(__token: __Lexeme<'i>) -> (__rt::Token, __rt::Option<__Payload<'i>>) {
                match __token {
                    #arms
                    #[allow(unreachable_patterns)]
                    _ => (__rt::INVALID, __rt::None),
                }
            }
            #payloads
        }
    }

    pub(crate) fn has_payload(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].has_payload && self.grammar.tokens[token].value != Type::UNIT
    }
}
