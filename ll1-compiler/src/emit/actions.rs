//! The user's Rust, each piece once and at its own spans: actions, `with` functions and the lexer.

use super::user_code::{bind_wildcard, leaves_error_type_open, one_module_deeper};
use super::values::has_function;
use super::{Emitter, number};
use crate::grammar::{Build, Production, Type};
use crate::ids::{ProductionId, TokenId};
use crate::lean::Gather;
use crate::syntax::{Action, Binding, Lexer};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

pub(super) fn extension_name(pattern: usize) -> Ident {
    format_ident!("__with{pattern}")
}

pub(super) fn payload_name(token: TokenId) -> Ident {
    format_ident!("__payload{}", token.0)
}

/// Lints on the signatures, which are not the user's.
fn signature_lints() -> TokenStream {
    quote! {
        #[inline]
        #[allow(unused_lifetimes, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::elidable_lifetime_names, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::unnecessary_wraps, clippy::type_complexity, clippy::ptr_arg, clippy::boxed_local, clippy::unnecessary_box_returns, clippy::vec_box, clippy::option_option, clippy::unused_unit, clippy::fn_params_excessive_bools, clippy::large_types_passed_by_value)]
    }
}

impl Emitter<'_> {
    pub(super) fn actions(&self) -> TokenStream {
        let mut items = TokenStream::new();
        for (id, production) in self
            .grammar
            .live_productions()
            .filter(|(_, production)| has_function(self.grammar, production))
        {
            items.extend(match &production.build {
                Build::Action(action, bindings) => self.action(id, production, action, bindings),
                Build::Items(operands) => self.conversion(id, production, operands),
                _ => continue,
            });
        }
        for (index, pattern) in self.grammar.patterns.iter().enumerate() {
            let name = extension_name(index);
            items.extend(pattern.with.clone().map(one_module_deeper).map(|with| quote!(#[allow(nonstandard_style)] pub(super) const #name: __rt::Extension = #with;)));
        }
        items.extend(self.module.lexer.as_ref().map(|lexer| self.lexer(lexer)));
        items
    }

    fn action(
        &self,
        id: ProductionId,
        production: &Production,
        action: &Action,
        bindings: &[(usize, Binding)],
    ) -> TokenStream {
        let own = self.names.state_lifetime();
        let state =
            self.module.state.iter().map(
                |(name, _)| quote!(#[allow(unused_variables)] #name: &'s mut __State<'i #own>),
            );
        let span = action.span.iter().map(|name| quote!(#name: __rt::Span));
        let bound = bindings.iter().map(|(position, Binding { name, mutable, is_spanned })| {
            let (mutable, value) = (
                mutable.map(|span| quote_spanned!(span=> mut)),
                self.names.type_in_actions(
                    &self.grammar.item_type(production.symbols[*position], *is_spanned),
                ),
            );
            quote!(#mutable #name: #value)
        });
        let parameters: Vec<_> = state.chain(span).chain(bound).gather();
        let lifetimes =
            if self.module.state.is_some() { quote!(<'i, 's #own>) } else { quote!(<'i>) };
        let (name, body, lints) = (&self.names.actions[id], &action.body, signature_lints());
        let value = self.names.type_in_actions(&self.grammar.rules[production.rule].value);
        let result = match action.may_refuse {
            false => value,
            true if leaves_error_type_open(body) => quote!(__rt::Result<#value, __rt::Refusal>),
            true => {
                let display = quote_spanned!(body.span()=> impl __rt::Display + use #lifetimes);
                quote!(__rt::Result<#value, #display>)
            }
        };
        let body = one_module_deeper(body.to_token_stream());
        quote!(#lints pub(super) fn #name #lifetimes(#(#parameters),*) -> #result #body)
    }

    fn conversion(
        &self,
        id: ProductionId,
        production: &Production,
        operands: &[(usize, bool)],
    ) -> TokenStream {
        let given =
            self.names.type_in_actions(&self.grammar.items_type(&production.symbols, operands));
        let wanted = self.names.type_in_actions(&self.grammar.rules[production.rule].value);
        let (name, lints, value) = (
            &self.names.actions[id],
            signature_lints(),
            Ident::new("__value", production.place.spans().0),
        );
        quote!(#lints pub(super) fn #name<'i>(#value: #given) -> #wanted { #value })
    }

    fn lexer(&self, lexer: &Lexer) -> TokenStream {
        let (mut arms, mut payloads) = (TokenStream::new(), TokenStream::new());
        for (id, token) in self.grammar.tokens.entries() {
            let (Some(pattern), token_number) =
                (token.variant.clone().map(one_module_deeper), number(id.0))
            else {
                continue;
            };
            arms.extend(quote!(#pattern => #token_number,));
            if self.has_payload(id) {
                let value = Ident::new("__value", token.place.spans().0);
                let (name, payload, pattern) = (
                    payload_name(id),
                    self.names.type_in_actions(&token.value),
                    bind_wildcard(pattern.clone(), &mut Some(&value)),
                );
                payloads.extend(quote! {
                    #[allow(dead_code, irrefutable_let_patterns, clippy::all, clippy::pedantic)]
                    pub(super) fn #name<'i>(__token: __Lexeme<'i>) -> __rt::Option<#payload> {
                        if let #pattern = __token { __rt::Some(#value) } else { __rt::None }
                    }
                });
            }
        }
        let function = one_module_deeper(lexer.function.clone());
        let lexed = quote_spanned!(Span::call_site().located_at(lexer.place.spans().1)=> __rt::Lexed::new(__text, #function, __classify));
        quote! {
            #[allow(clippy::all, clippy::pedantic)]
            pub(super) fn __lex<'i>(__text: &'i __rt::str) -> __rt::Lexed<'i, __Lexeme<'i>> { #lexed }

            #[allow(clippy::all, clippy::pedantic)]
            fn __classify(__token: &__Lexeme<'_>) -> __rt::Token {
                match *__token {
                    #arms
                    #[allow(unreachable_patterns)]
                    _ => __rt::INVALID,
                }
            }
            #payloads
        }
    }

    pub(super) fn has_payload(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].has_payload && self.grammar.tokens[token].value != Type::UNIT
    }
}
