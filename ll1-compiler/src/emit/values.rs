//! The expression that finishes a production, for the rule functions and for recovery alike.

use super::Emitter;
use super::ast::building::uses_arena;
use super::expr::Expr;
use super::needs::has_function;
use crate::collections::ProductionId;
use crate::grammar::{Build, Production, Type};
use proc_macro2::TokenStream;
use quote::quote;

/// Where a production's inputs come from.
pub(super) trait Operands {
    fn value(&self, position: usize) -> TokenStream;
    fn span(&self, position: usize) -> TokenStream;
    fn whole(&self) -> TokenStream;
    /// The text, and the start of the next token.
    fn next(&self) -> (TokenStream, TokenStream);
    fn state(&self) -> TokenStream;
    fn arena(&self) -> TokenStream;
}

impl Emitter<'_> {
    /// The values that `production` reads, in order.
    fn arguments(&self, production: &Production, operands: &impl Operands) -> Vec<TokenStream> {
        let argument = |(position, is_spanned): (usize, bool)| {
            let value = if *self.grammar.type_of(production.symbols[position]) == Type::UNIT {
                quote!(())
            } else {
                operands.value(position)
            };
            if !is_spanned {
                return value;
            }
            let span = operands.span(position);
            quote!(rt::Spanned { value: #value, span: #span })
        };
        self.grammar.operands(production).into_iter().map(argument).collect()
    }

    /// The value of a production that computes one. If it is fallible, its error is a refusal.
    pub(super) fn value(&self, id: ProductionId, operands: &impl Operands) -> Expr {
        let production = &self.grammar.productions[id];
        let (arguments, function) = (self.arguments(production, operands), &self.names.actions[id]);
        let owner = if self.names.is_generic() { quote!(G) } else { quote!(actions) };
        let tuple =
            if let [only] = &arguments[..] { only.clone() } else { quote!((#(#arguments),*)) };
        let value = &self.grammar.rules[production.rule].value;
        Expr::pure(match &production.build {
            Build::Action(action, _) => {
                let (state, span) = (
                    self.names.state_use(action).map(|_| operands.state()),
                    action.span.as_ref().map(|_| operands.whole()),
                );
                let next = action.next.as_ref().map(|_| {
                    let (text, start) = operands.next();
                    quote!(rt::next_offset(#text, #span.end, #start))
                });
                let arguments = state.into_iter().chain(span).chain(next).chain(arguments);
                let call = quote!(#owner::#function(#(#arguments),*));
                return Expr { tokens: call, is_fallible: action.may_refuse };
            }
            Build::Node(node) => {
                let (span, arena) = (
                    node.has_span.then(|| operands.whole()),
                    uses_arena(self.grammar, node).then(|| operands.arena()),
                );
                let arguments = arguments.iter().cloned().chain(span).chain(arena);
                quote!(#owner::#function(#(#arguments),*))
            }
            Build::Items(_) if has_function(self.grammar, production) => {
                quote!(#owner::#function(#tuple))
            }
            Build::Items(_) => tuple,
            Build::Some => quote!(Some(#tuple)),
            Build::None => quote!(None),
            Build::EmptyList => empty_list(value, operands),
            Build::FirstItem if matches!(value, Type::ArenaVec(_)) => {
                let arena = operands.arena();
                quote!(rt::list_in(#tuple, #arena))
            }
            Build::FirstItem => quote!(rt::list_of(#tuple)),
            // Both parsers add the item to the list where that lies.
            Build::NextItem => arguments.last().cloned().unwrap_or_default(),
        })
    }
}

pub(super) fn empty_list(list: &Type, operands: &impl Operands) -> TokenStream {
    let Type::ArenaVec(_) = list else { return quote!(rt::Vec::new()) };
    let arena = operands.arena();
    quote!(rt::ArenaVec::new_in(#arena))
}
