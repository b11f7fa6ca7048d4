//! What the API functions do.

use super::inner_name;
use crate::emit::{Emitter, token_set};
use crate::grammar::Rule;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Emitter<'_> {
    pub(crate) fn entries(&self) -> TokenStream {
        let functions = self
            .grammar
            .entries
            .iter()
            .enumerate()
            .map(|(index, &entry)| self.entry(index, &self.grammar.rules[entry]));
        quote! {
            pub(super) mod entry {
                use super::{actions, evaluator::{Evaluator, Stacks}, rt, rules, tables};
                #(#functions)*
            }
        }
    }

    fn entry(&self, index: usize, rule: &Rule) -> TokenStream {
        let actions =
            || self.grammar.live_productions().filter_map(|(_, production)| production.action());
        let (has_state, may_refuse) =
            (self.module.state.is_some(), actions().any(|action| action.may_refuse));
        let (declared, _) = self.names.parser_parameter();
        let generics = self.names.is_generic().then(|| quote!(::<G>));
        let state_type =
            self.names.state_in_parser(self.names.state_lifetime_in_parser().1.as_ref());
        let (parameter, state) = if has_state {
            (quote!(, state: &mut #state_type), quote!(&mut *state))
        } else {
            (quote!(), quote!(()))
        };
        let outlook = self.tables.outlooks.get(self.tables.entries[index].index());
        let allowed = token_set(outlook.map_or(0, |outlook| outlook.takes));
        let (lex, input, source, lexed) = match self.module.lexer {
            Some(_) => (
                quote!(let lexed = actions::__lex(src, usize::MAX);),
                quote!(rt::LexedInput::new(&lexed)),
                quote!(lexed.source()),
                quote!(lexed: &lexed,),
            ),
            None => (
                quote!(),
                quote!(rt::TextInput::new(src, #allowed)),
                quote!(<super::scanner::Scanner as rt::Scanner>::source(src)),
                quote!(lexed: &(),),
            ),
        };
        let (address, max_depth) = (self.tables.entries[index].0, self.module.max_depth);
        let engine = quote!(rt::Engine::new(&tables::TABLES, #source, rt::Address(#address)));
        let borrowed = if has_state { quote!(state) } else { quote!(&mut ()) };
        let evaluator = quote!(Evaluator { text: src, state: #borrowed, #lexed stacks: Stacks #generics::new() });
        let [parse, recover, prefix, tree, complete] =
            ["parse", "recover", "prefix", "tree", "complete"]
                .map(|service| inner_name(service, index));
        let (function, value) =
            (format_ident!("Entry{index}"), self.names.type_in_parser(&rule.value));

        // Only a refusal makes the actions after an error worth running.
        let report = if may_refuse {
            quote!(|halt, state| { #lex #engine.resume(halt, &mut #evaluator) })
        } else {
            quote!(|_, _| #engine.errors())
        };
        let descent = |report: TokenStream| quote!(rt::Parser::new(#input, #state, #max_depth).run(rules::#function #generics, #report));
        // Values that are dropped at a syntax error would be missing from the state, and later
        // actions would refuse for no fault of their own.
        let look_first =
            self.tables.swaying_state.is_some().then(
                || quote!(if !#engine.is_sound() { return #recover #generics(src, state).into_result(); }),
            );
        let (descend, retry) = (descent(report), descent(quote!(|_, _| rt::Vec::new())));
        let condition = actions().next().map(|_| quote!(if engine.is_sound()));
        let shortcut = (!may_refuse).then(|| quote!(#condition { #lex if let Ok(value) = #retry { return rt::Recovered { value: Some(value), errors: rt::Vec::new() }; } }));
        let result = self
            .stack_of(&rule.value)
            .map_or(quote!(Some(())), |stack| quote!(evaluator.stacks.#stack.into_last()));
        let lex_prefix = self.module.lexer.as_ref().map(|_| {
            quote!(let lexed = rt::Engine::lex_prefix(&tables::TABLES, rt::Address(#address), |most| actions::__lex(src, most));)
        });
        quote! {
            #[inline]
            pub fn #parse<'i #declared>(src: &'i str #parameter) -> Result<#value, rt::Errors> {
                #lex
                #look_first
                #descend
            }

            #[inline]
            pub fn #recover<'i #declared>(src: &'i str #parameter) -> rt::Recovered<#value> {
                #lex
                let mut engine = #engine;
                #shortcut
                let mut evaluator = #evaluator;
                let (errors, has_value) = engine.recover(&mut evaluator);
                rt::Recovered { value: #result.filter(|_| has_value), errors }
            }

            #[inline]
            pub fn #prefix<'i #declared>(src: &'i str #parameter) -> Result<(#value, usize), rt::Errors> {
                #lex_prefix
                let mut evaluator = #evaluator;
                let end = #engine.prefix(&mut evaluator)?;
                rt::Recovered { value: #result.zip(Some(end)), errors: rt::Vec::new() }.into_result()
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
}
