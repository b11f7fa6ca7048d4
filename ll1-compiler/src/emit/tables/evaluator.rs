//! The actions as the table-driven parser runs them, over one stack of values for each type.

use crate::collections::ProductionId;
use crate::emit::descent::block::Expr;
use crate::emit::values::Operands;
use crate::emit::{Emitter, number, user_code};
use crate::grammar::{Helper, Production, Symbol, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A debug build gives each action in a function stack of its own.
const ACTIONS_PER_FUNCTION: usize = 24;

impl Emitter<'_> {
    pub(crate) fn stack_of(&self, value: &Type) -> Option<Ident> {
        self.tables.stacks.get_index_of(value).map(stack_name)
    }

    pub(crate) fn evaluator(&self) -> TokenStream {
        let ((own, _), (declared, generics)) =
            (self.names.state_lifetime_in_parser(), self.names.parser_parameter());
        let state = self.names.state_in_parser(own.as_ref());
        let lexed = if self.module.lexer.is_some() {
            quote!(rt::Lexed<'i, actions::__Payload<'i>>)
        } else {
            quote!(())
        };
        let names: Vec<_> = (0..self.tables.stacks.len()).map(stack_name).collect();
        let (types, numbers) = (
            self.tables.stacks.iter().map(|value| self.names.type_in_parser(value)),
            (0..names.len()).map(number),
        );

        let (mut reductions, mut fallbacks) = (Vec::new(), Vec::new());
        for (id, rule) in self.grammar.rules.entries().filter(|(_, rule)| rule.is_reachable) {
            for &production in &rule.productions {
                reductions.extend(self.evaluation(production).map(|code| (production.0, code)));
            }
            let empty_list = self
                .stack_of(&rule.value)
                .filter(|_| rule.has_value() && rule.helper() == Some(Helper::List))
                .map(|stack| quote!(self.stacks.#stack.push(rt::Vec::new());));
            let code = rule.fallback.and_then(|fallback| self.evaluation(fallback)).or(empty_list);
            fallbacks.extend(code.map(|code| (id.0, code)));
        }
        reductions.sort_by_key(|&(production, _)| production);
        let parameters = quote!(span: rt::Span, operands: &rt::Operands<'_>);
        let (reduce, reducers) =
            dispatch("reduce", &reductions, &parameters, &quote!(span, operands));
        let (fall_back, fallbacks) =
            dispatch("fall_back", &fallbacks, &quote!(span: rt::Span), &quote!(span));
        let parser = self.parser_type();
        let lexed_of_parser =
            if self.module.lexer.is_some() { quote!(p.input.lexed()) } else { quote!(&()) };
        let state_of_parser =
            if self.module.state.is_some() { quote!(&mut **state) } else { quote!(state) };
        quote! {
            /// The actions, for the table-driven parser.
            mod evaluator {
                use super::{actions, rt, rules::Parser, tables::TABLES};

                pub struct Stacks<'i #declared> {
                    #(pub #names: rt::Values<#types>,)*
                    parameters: rt::PhantomData<(&'i str #generics)>,
                }

                pub struct Evaluator<'i, 's #own #declared> {
                    pub text: &'i str,
                    pub state: &'s mut #state,
                    pub lexed: &'s #lexed,
                    pub stacks: Stacks<'i #generics>,
                }

                impl<'i #declared> Stacks<'i #generics> {
                    pub fn new() -> Self {
                        Self { #(#names: Default::default(),)* parameters: rt::PhantomData }
                    }

                    pub fn hand_over(&mut self, p: &mut #parser, call: rt::Call<'_>) -> rt::Step<rt::Token> {
                        let (text, lexed) = (rt::Input::text(&p.input), #lexed_of_parser);
                        let (handover, state) = p.hand_over();
                        let mut evaluator = Evaluator { text, state: #state_of_parser, lexed, stacks: ::core::mem::replace(self, Self::new()) };
                        let result = handover.run(&TABLES, call, &mut evaluator);
                        *self = evaluator.stacks;
                        result
                    }
                }

                impl<'i #own #declared> rt::Evaluator for Evaluator<'i, '_ #own #generics> {
                    #[inline]
                    fn reduce(&mut self, rt::ProductionIndex(number): rt::ProductionIndex, operands: &rt::Operands<'_>) -> Result<(), rt::Refusal> {
                        let span = operands.whole();
                        #reduce
                    }

                    #[inline]
                    fn fall_back(&mut self, rt::RuleIndex(number): rt::RuleIndex, span: rt::Span) -> Result<(), rt::Refusal> {
                        #fall_back
                    }

                    #[inline]
                    fn rearrange(&mut self, stack: rt::StackIndex, change: rt::Rearrangement) {
                        match stack.0 { #(#numbers => self.stacks.#names.rearrange(change),)* _ => {} }
                    }
                }

                impl<'i #own #declared> Evaluator<'i, '_ #own #generics> { #reducers #fallbacks }
            }
        }
    }

    /// Pops the operands of a production and pushes its value, unless that changes nothing.
    fn evaluation(&self, id: ProductionId) -> Option<TokenStream> {
        let production = &self.grammar.productions[id];
        if !self.grammar.makes_a_value(production) {
            return None;
        }
        let mut code = TokenStream::new();
        for (position, _) in self.grammar.operands(production).into_iter().rev() {
            let name = operand_name(position);
            code.extend(
                self.operand(production, position).map(|value| quote!(let #name = #value;)),
            );
        }
        let Expr { tokens, is_fallible } = self.value(id, &Stacked);
        let value = if is_fallible { quote!(#tokens?) } else { tokens };
        let rule = &self.grammar.rules[production.rule];
        code.extend(
            self.stack_of(&rule.value)
                .filter(|_| rule.has_value())
                .map_or(quote!(#value;), |stack| quote!(self.stacks.#stack.push(#value);)),
        );
        Some(code)
    }

    fn operand(&self, production: &Production, position: usize) -> Option<TokenStream> {
        let index = number(position);
        match production.symbols[position] {
            Symbol::Rule(rule) => self
                .stack_of(&self.grammar.rules[rule].value)
                .map(|stack| quote!(self.stacks.#stack.pop())),
            Symbol::Token(token) if self.has_payload(token) => {
                let open = user_code::payload_name(token);
                Some(
                    quote!(self.lexed.payload(operands.at(#index)).and_then(actions::#open).ok_or("the lexer's token has no value")?),
                )
            }
            Symbol::Token(_) => Some(quote!(operands.text(#index, self.text))),
        }
    }
}

/// A `match` on `number` over sorted `arms`, and the methods that it calls if they are many.
fn dispatch(
    name: &str,
    arms: &[(usize, TokenStream)],
    parameters: &TokenStream,
    arguments: &TokenStream,
) -> (TokenStream, TokenStream) {
    let choice = |arms: &[(usize, TokenStream)]| {
        let (numbers, codes) =
            (arms.iter().map(|arm| number(arm.0)), arms.iter().map(|arm| &arm.1));
        quote!(match number { #(#numbers => { #codes })* _ => {} } Ok(()))
    };
    if arms.len() <= ACTIONS_PER_FUNCTION {
        return (choice(arms), TokenStream::new());
    }
    let (mut calls, mut methods) = (TokenStream::new(), TokenStream::new());
    for chunk in arms.chunks(ACTIONS_PER_FUNCTION) {
        let (first, last) = (number(chunk[0].0), number(chunk[chunk.len() - 1].0));
        let (method, body) = (format_ident!("{name}_from_{}", chunk[0].0), choice(chunk));
        calls.extend(quote!(#first..=#last => self.#method(number, #arguments),));
        methods.extend(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #method(&mut self, number: u32, #parameters) -> Result<(), rt::Refusal> { #body }
        });
    }
    (quote!(match number { #calls _ => Ok(()) }), methods)
}

fn stack_name(index: usize) -> Ident {
    format_ident!("values{index}")
}

fn operand_name(position: usize) -> Ident {
    format_ident!("operand{position}")
}

struct Stacked;

impl Operands for Stacked {
    fn value(&self, position: usize) -> TokenStream {
        let name = operand_name(position);
        quote!(#name)
    }

    fn span(&self, position: usize) -> TokenStream {
        let position = number(position);
        quote!(operands.span(#position))
    }

    fn whole(&self) -> TokenStream {
        quote!(span)
    }

    fn state(&self) -> TokenStream {
        quote!(self.state)
    }
}
