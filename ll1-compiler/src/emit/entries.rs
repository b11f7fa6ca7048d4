//! What the API functions do, and the actions as the table-driven parser runs them.

use super::api::inner_name;
use super::block::Expr;
use super::values::Operands;
use super::{Emitter, actions, number};
use crate::grammar::{Helper, Production, Rule, Symbol, Type};
use crate::ids::ProductionId;
use crate::lean::Gather;
use crate::program::Op;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    pub(super) fn entries(&self) -> TokenStream {
        let functions = self
            .grammar
            .entries
            .iter()
            .enumerate()
            .map(|(index, &entry)| self.entry(index, &self.grammar.rules[entry]));
        let evaluator = self.evaluator();
        quote! {
            pub(super) mod entry {
                use super::{actions, rt, rules, tables};
                #(#functions)*
                #evaluator
            }
        }
    }

    fn entry(&self, index: usize, rule: &Rule) -> TokenStream {
        let actions =
            || self.grammar.live_productions().filter_map(|(_, production)| production.action());
        let (has_state, may_refuse) =
            (self.module.state.is_some(), actions().any(|action| action.may_refuse));
        let own = self.names.elided_state_lifetime();
        let (parameter, state) = if has_state {
            (quote!(, state: &mut actions::__State<'i #own>), quote!(&mut *state))
        } else {
            (quote!(), quote!(()))
        };
        let (lex, input, source, lexed) = match self.module.lexer {
            Some(_) => (
                quote!(let lexed = actions::__lex(src);),
                quote!(rt::LexedInput::new(&lexed)),
                quote!(lexed.source()),
                quote!(lexed: &lexed,),
            ),
            None => (
                quote!(),
                quote!(rt::TextInput::new(src)),
                quote!(<super::scanner::Scanner as rt::Scanner>::source(src)),
                quote!(lexed: &(),),
            ),
        };
        let (address, max_depth) = (self.tables.entries[index], self.module.max_depth);
        let engine = quote!(rt::Engine::new(&tables::TABLES, #source, #address));
        let borrowed = if has_state { quote!(state) } else { quote!(&mut ()) };
        let stacks = (0..self.tables.stacks.len()).map(stack_name);
        let evaluator = quote!(Evaluator { text: src, state: #borrowed, #lexed #(#stacks: ::core::default::Default::default()),* });
        let [parse, recover, tree, complete] =
            ["parse", "recover", "tree", "complete"].map(|service| inner_name(service, index));
        let (function, value) =
            (format_ident!("Entry{index}"), self.names.type_in_parser(&rule.value));

        // Only a refusal makes the actions after an error worth running.
        let report = if may_refuse {
            quote!(|halt, state| { #lex #engine.resume(halt, &mut #evaluator) })
        } else {
            quote!(|_, _| #engine.errors())
        };
        let descent = |report: TokenStream| quote!(rt::Parser::new(#input, #state, #max_depth).run(rules::#function, #report));
        // Values that are dropped at a syntax error would be missing from the state, and later
        // actions would refuse for no fault of their own.
        let look_first = self
            .module
            .state
            .as_ref()
            .is_some_and(|(name, _)| self.grammar.may_refuse_by(name))
            .then(|| quote!(if !#engine.is_sound() { return #recover(src, state).into_result(); }));
        let (descend, retry) = (descent(report), descent(quote!(|_, _| rt::Vec::new())));
        let condition = actions().next().map(|_| quote!(if engine.is_sound()));
        let shortcut = (!may_refuse).then(|| quote!(#condition { #lex if let Ok(value) = #retry { return rt::Recovered { value: Some(value), errors: rt::Vec::new() }; } }));
        let result = self
            .stack_of(&rule.value)
            .map_or(quote!(Some(())), |stack| quote!(evaluator.#stack.into_last()));
        quote! {
            #[inline]
            pub fn #parse<'i>(src: &'i str #parameter) -> Result<#value, rt::Errors> {
                #lex
                #look_first
                #descend
            }

            #[inline]
            pub fn #recover<'i>(src: &'i str #parameter) -> rt::Recovered<#value> {
                #lex
                let mut engine = #engine;
                #shortcut
                let mut evaluator = #evaluator;
                let (errors, has_value) = engine.recover(&mut evaluator);
                rt::Recovered { value: #result.filter(|_| has_value), errors }
            }

            #[inline]
            pub fn #tree<'i>(src: &'i str) -> rt::Tree<'i, super::Kind> {
                #lex
                #engine.tree(src, tables::KINDS)
            }

            #[inline]
            pub fn #complete(src: &str, offset: usize) -> rt::Vec<&'static str> {
                #lex
                #engine.complete(offset)
            }
        }
    }

    fn stack_of(&self, value: &Type) -> Option<Ident> {
        self.tables.stacks.get_index_of(value).map(stack_name)
    }

    fn evaluator(&self) -> TokenStream {
        let own = self.names.state_lifetime();
        let state = if self.module.state.is_some() {
            quote!(actions::__State<'i #own>)
        } else {
            quote!(())
        };
        let lexed = if self.module.lexer.is_some() {
            quote!(rt::Lexed<'i, actions::__Payload<'i>>)
        } else {
            quote!(())
        };
        let names: Vec<_> = (0..self.tables.stacks.len()).map(stack_name).gather();
        let (types, numbers) = (
            self.tables.stacks.iter().map(|value| self.names.type_in_parser(value)),
            (0..names.len()).map(number),
        );

        let mut is_reduced = self.grammar.productions.map(|_| false);
        for op in self
            .program
            .routines
            .iter()
            .flat_map(|routine| &routine.branches)
            .flat_map(|branch| &branch.ops)
        {
            if let Op::Reduce(production) = op {
                is_reduced[*production] = true;
            }
        }
        let (mut reductions, mut fallbacks) = (TokenStream::new(), TokenStream::new());
        for (id, rule) in self.grammar.rules.entries().filter(|(_, rule)| rule.is_reachable) {
            let replacement = rule.replacement.iter().filter(|&&id| is_reduced[id]);
            for &production in rule.productions.iter().chain(replacement) {
                let (number, code) = (number(production.0), self.evaluation(production));
                reductions.extend(code.map(|code| quote!(#number => { #code })));
            }
            let empty_list = self
                .stack_of(&rule.value)
                .filter(|_| rule.has_value() && rule.helper() == Some(Helper::List))
                .map(|stack| quote!(self.#stack.push(rt::Vec::new());));
            let (number, code) = (
                number(id.0),
                rule.fallback.and_then(|fallback| self.evaluation(fallback)).or(empty_list),
            );
            fallbacks.extend(code.map(|code| quote!(#number => { #code })));
        }
        quote! {
            /// The actions, for input that needs recovery.
            struct Evaluator<'i, 's #own> {
                text: &'i str,
                state: &'s mut #state,
                lexed: &'s #lexed,
                #(#names: rt::Values<#types>,)*
            }

            impl<'i #own> rt::Evaluator for Evaluator<'i, '_ #own> {
                #[inline]
                fn reduce(&mut self, production: u32, operands: &rt::Operands<'_>) -> Result<(), rt::Refusal> {
                    let span = operands.whole();
                    match production { #reductions _ => {} }
                    Ok(())
                }

                #[inline]
                fn fall_back(&mut self, rule: u32, span: rt::Span) -> Result<(), rt::Refusal> {
                    match rule { #fallbacks _ => {} }
                    Ok(())
                }

                #[inline]
                fn discard(&mut self, stack: u32, above: usize) {
                    match stack { #(#numbers => self.#names.discard(above),)* _ => {} }
                }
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
                .map_or(quote!(#value;), |stack| quote!(self.#stack.push(#value);)),
        );
        Some(code)
    }

    fn operand(&self, production: &Production, position: usize) -> Option<TokenStream> {
        let index = number(position);
        match production.symbols[position] {
            Symbol::Rule(rule) => self
                .stack_of(&self.grammar.rules[rule].value)
                .map(|stack| quote!(self.#stack.pop())),
            Symbol::Token(token) if self.has_payload(token) => {
                let open = actions::payload_name(token);
                Some(
                    quote!(self.lexed.payload(operands.at(#index)).and_then(actions::#open).ok_or("the lexer's token has no value")?),
                )
            }
            Symbol::Token(_) => Some(quote!(operands.text(#index, self.text))),
        }
    }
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
