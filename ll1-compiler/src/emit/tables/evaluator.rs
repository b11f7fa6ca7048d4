//! The actions as the table-driven parser runs them, over one stack of values for each type.

use crate::collections::{IndexMap, ProductionId};
use crate::emit::names::Scope;
use crate::emit::values::{Operands, empty_list};
use crate::emit::{Emitter, number};
use crate::grammar::{Build, Helper, Production, Symbol, Type};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// A debug build gives each action in a function stack of its own.
const ACTIONS_PER_FUNCTION: usize = 24;

impl Emitter<'_> {
    pub(crate) fn evaluator(&self) -> TokenStream {
        let ((own, _), (declared, generics)) =
            (self.names.state_lifetime_in_parser(), self.names.parser_parameter());
        // A state that has them only in an associated type does not imply these bounds.
        let outliving = own.as_ref().map(|own| quote!(#own: 's));
        let state = self.names.state_in_parser(own.as_ref());
        let lexed = if self.module.lexer.is_some() {
            let payload = self.names.payload_type(Scope::Parser);
            quote!(rt::Lexed<'i, #payload>)
        } else {
            quote!(())
        };
        let names = &self.stacks;
        let (types, numbers) = (
            self.tables.stacks.iter().map(|value| self.names.type_in_parser(value)),
            (0..names.len()).map(number),
        );

        let [reductions, fallbacks] = self.arms();
        let parameters = quote!(span: rt::Span, operands: &rt::Operands<'_>);
        let (reduce, reducers) = dispatch(
            "reduce",
            reductions,
            &parameters,
            &quote!(span, operands),
            &quote!(let src = self.text; let text = |at: usize| operands.text(at, src);),
        );
        let (fall_back, fallbacks) =
            dispatch("fall_back", fallbacks, &quote!(span: rt::Span), &quote!(span), &quote!());
        let parser = self.parser_type();
        let lexed_of_parser =
            if self.module.lexer.is_some() { quote!(p.input.lexed()) } else { quote!(&()) };
        let state_of_parser =
            if self.module.state.is_some() { quote!(&mut **state) } else { quote!(state) };
        let is_counted = |it: &Production| it.node().is_some_and(|node| node.is_counted);
        let max_depth = Literal::u32_unsuffixed(self.module.max_depth);
        let [depths, new_depths, lend_depths] = [
            quote!(depths: rt::Depths,),
            quote!(depths: rt::Depths::new(#max_depth),),
            quote!(::core::mem::swap(&mut self.depths, &mut p.depths);),
        ]
        .map(|code| self.grammar.productions.iter().any(is_counted).then_some(code));
        let [typed_arena, arena, parsers_arena] =
            [quote!(arena: G::__Arena,), quote!(arena,), quote!(let arena = p.arena;)]
                .map(|code| self.module.ast.arena.map(|_| code));
        quote! {
            pub struct Stacks<'i #declared> {
                #(pub #names: rt::Values<#types>,)*
                #depths
                parameters: rt::PhantomData<(&'i str #generics)>,
            }

            pub struct Evaluator<'i: 's, 's #outliving #declared> {
                text: &'i str,
                #typed_arena
                state: &'s mut #state,
                lexed: &'s #lexed,
                pub stacks: Stacks<'i #generics>,
            }

            impl<'i #declared> Stacks<'i #generics> {
                pub fn new() -> Self {
                    Self { #(#names: Default::default(),)* #new_depths parameters: rt::PhantomData }
                }

                pub fn hand_over(&mut self, p: &mut #parser, call: rt::Call<'_>) -> rt::Step<rt::Token> {
                    let (text, lexed) = (rt::Input::text(&p.input), #lexed_of_parser);
                    #lend_depths
                    #parsers_arena
                    let (handover, state) = p.hand_over(&TABLES);
                    let mut evaluator = Evaluator::new(text, #arena #state_of_parser, lexed);
                    ::core::mem::swap(self, &mut evaluator.stacks);
                    let result = handover.run(call, &mut evaluator);
                    *self = evaluator.stacks;
                    #lend_depths
                    result
                }
            }

            impl<'i #own #declared> rt::Evaluator for Evaluator<'i, '_ #own #generics> {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn reduce(&mut self, number: rt::ProductionIndex, operands: &rt::Operands<'_>) -> Result<(), rt::Refusal> {
                    let (number, span) = (number.0, operands.whole());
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

            impl<'i, 's #own #declared> Evaluator<'i, 's #own #generics> {
                pub fn new(text: &'i str, #typed_arena state: &'s mut #state, lexed: &'s #lexed) -> Self {
                    Self { text, #arena state, lexed, stacks: Stacks::new() }
                }

                #reducers
                #fallbacks
            }
        }
    }

    /// The code for each production that has any, and for each rule that is broken, by their numbers.
    fn arms(&self) -> [Vec<(usize, TokenStream)>; 2] {
        let (mut reductions, mut fallbacks) = (Vec::new(), Vec::new());
        for (id, rule) in self.grammar.rules.entries().filter(|(_, rule)| rule.is_reachable) {
            for &production in &rule.productions {
                reductions.extend(self.evaluation(production).map(|code| (production.0, code)));
            }
            let empty_list = self
                .stack_of(&rule.value)
                .filter(|_| rule.has_value() && rule.helper() == Some(Helper::List))
                .map(|stack| {
                    let list = empty_list(&rule.value, &Stacked(IndexMap::default()));
                    quote!(s.#stack.push(#list))
                });
            let code = rule.fallback.and_then(|fallback| self.evaluation(fallback)).or(empty_list);
            fallbacks.extend(code.map(|code| (id.0, code)));
        }
        reductions.sort_by_key(|&(production, _)| production);
        [reductions, fallbacks]
    }

    /// Pops the operands of a production and pushes its value, unless that changes nothing.
    fn evaluation(&self, id: ProductionId) -> Option<TokenStream> {
        let production = &self.grammar.productions[id];
        if !self.grammar.makes_a_value(production) {
            return None;
        }
        // The last value of a stack comes off first.
        let (mut values, mut code, mut popped) =
            (IndexMap::default(), TokenStream::new(), IndexMap::default());
        let operands = self.grammar.operands(production);
        let stack = |position: usize| {
            self.stack_of(&self.grammar.rules[production.symbols[position].rule()?].value)
        };
        for stack in operands.iter().filter_map(|&(position, _)| stack(position)) {
            *popped.entry(stack).or_insert_with(|| 0) += 1;
        }
        for &(position, _) in operands.iter().rev() {
            let mut value = self.operand(production, position);
            if let Some(count) =
                stack(position).and_then(|it| popped.get_mut(&it)).filter(|it| **it > 1)
            {
                let name = format_ident!("value{position}");
                code.extend(quote!(let #name = #value;));
                (value, *count) = (Some(quote!(#name)), *count - 1);
            }
            values.insert(position, value.unwrap_or_default());
        }
        let (value, rule) =
            (self.value(id, &Stacked(values)), &self.grammar.rules[production.rule]);
        let stack = self.stack_of(&rule.value).filter(|_| rule.has_value());
        if matches!(production.build, Build::NextItem) {
            let is_in_arena = matches!(rule.value, Type::ArenaVec(_));
            let append = if is_in_arena { quote!(append_in) } else { quote!(append) };
            return Some(quote!(rt::#append(#value, &mut s.#stack)));
        }
        let is_counted = production.node().is_some_and(|node| node.is_counted);
        let start = if self.module.takes_tokens() {
            quote!(operands.position())
        } else {
            quote!(span.start)
        };
        let value =
            if is_counted { quote!(s.depths.admit(#value, #start, span)?) } else { quote!(#value) };
        let last =
            stack.map_or_else(|| quote!(_ = #value), |stack| quote!(push(#value, &mut s.#stack)));
        Some(if code.is_empty() { last } else { quote!({ #code #last; }) })
    }

    fn operand(&self, production: &Production, position: usize) -> Option<TokenStream> {
        let index = number(position);
        match production.symbols[position] {
            Symbol::Rule(rule) => {
                self.stack_of(&self.grammar.rules[rule].value).map(|stack| quote!(s.#stack.pop()))
            }
            Symbol::Token(token) if self.has_payload(token) => {
                let open = self.names.payload(token);
                Some(
                    quote!(self.lexed.payload(operands.at(#index)).and_then(user::#open).ok_or("the lexer's token has no value")?),
                )
            }
            Symbol::Token(_) => Some(quote!(text(#index))),
        }
    }
}

/// A `match` on `number` over sorted `arms`, and the methods that it calls if they are many.
fn dispatch(
    name: &str,
    arms: Vec<(usize, TokenStream)>,
    parameters: &TokenStream,
    arguments: &TokenStream,
    locals: &TokenStream,
) -> (TokenStream, TokenStream) {
    let mut alike = IndexMap::default();
    for (index, code) in arms {
        alike.entry(code.to_string()).or_insert_with(|| (Vec::new(), code)).0.push(index);
    }
    let arms: Vec<_> = alike.into_values().collect();
    let choice = |arms: &[(Vec<usize>, TokenStream)]| {
        let (patterns, codes) =
            (arms.iter().map(|arm| pattern(&arm.0)), arms.iter().map(|arm| &arm.1));
        quote!(#locals let (s, state) = (&mut self.stacks, &mut *self.state); match number { #(#patterns => #codes,)* _ => {} } Ok(()))
    };
    if arms.len() <= ACTIONS_PER_FUNCTION {
        return (choice(&arms), TokenStream::new());
    }
    let (mut calls, mut methods) = (TokenStream::new(), TokenStream::new());
    for chunk in arms.chunks(ACTIONS_PER_FUNCTION) {
        let mut numbers: Vec<_> = chunk.iter().flat_map(|arm| &arm.0).copied().collect();
        numbers.sort_unstable();
        let (method, body, pattern) =
            (format_ident!("{name}_from_{}", numbers[0]), choice(chunk), pattern(&numbers));
        calls.extend(quote!(#pattern => self.#method(number, #arguments),));
        methods.extend(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #method(&mut self, number: u32, #parameters) -> Result<(), rt::Refusal> { #body }
        });
    }
    (quote!(match number { #calls _ => Ok(()) }), methods)
}

/// `numbers` are sorted.
fn pattern(numbers: &[usize]) -> TokenStream {
    let ranges = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| {
        let (first, last) = (number(run[0]), number(run[run.len() - 1]));
        if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}

/// The value at each position that is read.
struct Stacked(IndexMap<usize, TokenStream>);

impl Operands for Stacked {
    fn value(&self, position: usize) -> TokenStream {
        self.0[&position].clone()
    }

    fn span(&self, position: usize) -> TokenStream {
        let position = number(position);
        quote!(operands.span(#position))
    }

    fn whole(&self) -> TokenStream {
        quote!(span)
    }

    fn next(&self) -> (TokenStream, TokenStream) {
        (quote!(src), quote!(operands.next_start()))
    }

    fn state(&self) -> TokenStream {
        quote!(state)
    }

    fn arena(&self) -> TokenStream {
        quote!(self.arena)
    }
}
