//! The user's Rust, each piece once and at its own spans: actions, `with` functions and the lexer.

pub(super) mod aliases;
pub(super) mod imports;
mod lexer;

use crate::collections::ProductionId;
use crate::emit::Emitter;
use crate::emit::values::has_function;
use crate::grammar::{Build, Production};
use crate::syntax::{Action, Binding};
pub(super) use lexer::payload_name;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub(crate) fn extension_name(pattern: usize) -> Ident {
    format_ident!("__with{pattern}")
}

/// Lints on the signatures, which are not the user's.
fn signature_lints() -> TokenStream {
    quote! {
        #[inline]
        #[allow(unused_lifetimes, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::elidable_lifetime_names, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::unnecessary_wraps, clippy::type_complexity, clippy::ptr_arg, clippy::boxed_local, clippy::unnecessary_box_returns, clippy::vec_box, clippy::option_option, clippy::unused_unit, clippy::fn_params_excessive_bools, clippy::large_types_passed_by_value)]
    }
}

impl Emitter<'_> {
    pub(crate) fn actions(&self) -> TokenStream {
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
            items.extend(pattern.with.as_ref().map(
                |with| quote!(#[allow(nonstandard_style)] const #name: __rt::Extension = #with;),
            ));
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
        let own = self.names.elided_state_lifetime();
        let state = self
            .module
            .state
            .iter()
            .map(|(name, _)| quote!(#[allow(unused_variables)] #name: &mut __State<'i #own>));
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
        let parameters: Vec<_> = state.chain(span).chain(bound).collect();
        let (name, body, lints) = (&self.names.actions[id], &action.body, signature_lints());
        let value = self.names.type_in_actions(&self.grammar.rules[production.rule].value);
        if !action.may_refuse {
            return quote!(#lints fn #name<'i>(#(#parameters),*) -> #value #body);
        }
        let settle = quote_spanned!(Span::call_site().located_at(body.span())=> __settle());
        quote! {
            #lints fn #name<'i>(#(#parameters),*) -> __rt::Result<#value, __rt::Refusal> {
                #[allow(unused_imports)]
                use __rt::Settle as _;
                __rt::Verdict::of(move || -> __rt::Result<#value, _> #body).#settle
            }
        }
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
        quote!(#lints fn #name<'i>(#value: #given) -> #wanted { #value })
    }
}
