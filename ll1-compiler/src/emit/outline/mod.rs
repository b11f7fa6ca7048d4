//! The *outline*: the rule functions again, without values. They tell a reader of each step, and so
//! check the syntax, build the tree, or run actions whose values must outlast a refusal.
//!
//! ```text
//! WHILE => p.eat(WHILE) && p.inner(exp) && p.eat(DO) && p.inner(block) && p.eat(END) && p.mark(8),
//! ```
//!
//! They are generic over the reader, so rustc makes code only of those that a program uses. They bring
//! nothing but speed, so a debug build has them only for its tests, and else goes by the tables.

use crate::collections::{IndexSet, StateId};
use crate::emit::descent::{Descent, SharedLoop, headers, served_by};
use crate::emit::{Audience, Emitter, number, token_sets};
use crate::program::{Call, Op};
use crate::rewrite::Role;
use ll1_tables::Shape;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// rustc recurses over the links of a chain, so a longer one is cut by parentheses.
const LONGEST_CHAIN: usize = 32;

/// Conditions that must all hold.
#[derive(Default)]
struct Chain {
    links: Vec<TokenStream>,
    /// Its first link would end a statement.
    starts_with_block: bool,
}

impl Chain {
    fn push_block(&mut self, block: TokenStream) {
        self.starts_with_block |= self.links.is_empty();
        self.links.push(block);
    }

    fn finish(mut self) -> TokenStream {
        match &mut self.links[..] {
            [] => return quote!(true),
            [only] => return std::mem::take(only),
            [first, _, ..] if self.starts_with_block => *first = quote!((#first)),
            _ => {}
        }
        let mut links = self.links;
        while links.len() > LONGEST_CHAIN {
            links = links.chunks(LONGEST_CHAIN).map(|part| quote!((#(#part)&&*))).collect();
        }
        quote!(#(#links)&&*)
    }
}

/// The loop that some steps stand in: the states that it comes back to.
type Round<'r> = Option<&'r IndexSet<StateId>>;

impl Emitter<'_> {
    pub(crate) fn outline(&self, descent: &Descent) -> TokenStream {
        let named = self.functions.names.entries().filter(|(_, name)| name.is_some());
        let functions = named.map(|(state, _)| self.outline_function(state, descent));
        let attributes = &descent.attributes[self.functions.names.len()..];
        let loops = self.functions.loops.values().zip(attributes).map(|(shared, attribute)| {
            let (SharedLoop { name, headers, .. }, mut chain) = (shared, Chain::default());
            self.outline_loop(headers, None, &mut chain);
            let body = chain.finish();
            quote!(#attribute fn #name<P: Outline>(p: &mut P, mut part: u32) -> bool { #body })
        });
        let shapes = self
            .tables
            .productions
            .iter()
            .map(|it| Literal::u64_unsuffixed(Shape::new(it, &self.tables.rules[it.rule]).0));
        let outline = quote! {
            /// The rules without values, for `recover`, `prefix` and `tree`. A mark finishes a production.
            mod outline {
                use super::{rt::{self, Outline}, tables::TABLES, token::*};

                #(#functions)*
                #(#loops)*

                pub enum Productions {}

                impl rt::Shapes for Productions {
                    const SHAPES: &'static [u64] = &[#(#shapes),*];
                }
            }
        };
        if self.audience == Audience::People {
            return outline;
        }
        let entries = self.rewritten.entries.iter().map(|&entry| &self.functions.names[entry]);
        quote! {
            #[cfg(any(test, not(debug_assertions)))]
            #outline
            #[cfg(not(any(test, not(debug_assertions))))]
            mod outline { pub use super::rt::{NoShapes as Productions #(, give_up as #entries)*}; }
        }
    }

    fn outline_function(&self, state: StateId, descent: &Descent) -> TokenStream {
        let (name, attribute) = (&self.functions.names[state], &descent.attributes[state.0]);
        let is_operators = matches!(self.program.routines[state].role, Role::Operators { .. });
        let (min, mut chain) = (is_operators.then(|| quote!(, min: u8)), Chain::default());
        match self.functions.entrance(self.program, state) {
            Some((index, header)) => {
                let (name, part) = (&self.functions.loops[index].name, number(header));
                chain.links.push(quote!(#name(p, #part)));
            }
            None => self.outline_state(state, &mut chain),
        }
        let is_deep = descent.is_watcher[state.0].then(|| self.is_deep(state)).into_iter();
        let body = chain.finish();
        quote! {
            #attribute
            pub fn #name<P: Outline>(p: &mut P #min) -> bool {
                #(if #is_deep { return false; })*
                #body
            }
        }
    }

    fn outline_state(&self, state: StateId, chain: &mut Chain) {
        if self.program.is_in_tail_cycle(state) {
            let start = quote!(let mut part = 0;);
            self.outline_loop(&headers(self.program, &[state]), Some(start), chain);
        } else {
            self.outline_choice(state, None, chain);
        }
    }

    /// `start` declares the variable `part`, unless that is a parameter.
    fn outline_loop(
        &self,
        headers: &IndexSet<StateId>,
        start: Option<TokenStream>,
        chain: &mut Chain,
    ) {
        let branches = self.program.loop_branches(headers[0]);
        let is_round = |op: &Op| matches!(op, Op::Call(_, Call::Loop));
        let defers = branches.iter().any(|it| it.ops.iter().rev().skip(1).any(is_round));
        let parts = headers.iter().map(|&header| {
            let mut part = Chain::default();
            self.outline_choice(header, Some(headers), &mut part);
            part.finish()
        });
        chain.links.extend(defers.then(|| quote!(p.defer(&[]))));
        let numbers = (0..headers.len()).map(number);
        let (round, start) = if headers.len() == 1 {
            (quote!(#(#parts)*), None)
        } else {
            (quote!(match part { #(#numbers => #parts,)* _ => false }), start)
        };
        let looped = quote!(loop { let goes_on = #round; if !goes_on { break false; } });
        chain.push_block(start.map_or(looped.clone(), |start| quote!({ #start #looped })));
        chain.links.extend(defers.then(|| quote!(p.unwind())));
    }

    fn outline_choice(&self, state: StateId, round: Round<'_>, chain: &mut Chain) {
        let routine = &self.program.routines[state];
        if let ([only], false) = (&routine.branches[..], routine.goes_by_answer()) {
            return self.outline_steps(&only.ops, round, chain);
        }
        let ending = self.program.shared_ending(self.grammar, state);
        let body = |ops: &[Op]| {
            let mut own = Chain::default();
            self.outline_steps(&ops[..ops.len() - usize::from(ending.is_some())], round, &mut own);
            own.finish()
        };
        let (mut arms, mut default) = (TokenStream::new(), quote!(false));
        if routine.goes_by_answer() {
            for branch in &routine.branches {
                if let Some(&Op::Given(_, answer)) = branch.ops.first() {
                    let (answer, body) = (number(answer), body(&branch.ops));
                    arms.extend(quote!(#answer => #body,));
                }
            }
            return chain.push_block(quote!(match p.answer() { #arms _ => false }));
        }
        for (branch, guard) in self.choices(routine) {
            let (pattern, body) = (self.token_pattern(&branch.first), body(&branch.ops));
            arms.extend((!branch.first.is_empty()).then(|| quote!(#pattern #guard => #body,)));
        }
        if let Some(index) = routine.default {
            default = body(&routine.branches[index].ops);
        }
        chain.push_block(quote!(match p.peek() { #arms _ => #default }));
        if let Some((tail, _)) = ending {
            self.outline_call(tail, Call::Plain, chain);
        }
    }

    /// In a loop, `true` goes round again, so steps that end it `break`.
    fn outline_steps(&self, ops: &[Op], round: Round<'_>, outer: &mut Chain) {
        let goes_round = ops.iter().any(|op| matches!(op, Op::Call(_, Call::Loop)));
        if round.is_some() && !goes_round {
            let mut last = Chain::default();
            self.outline_steps(ops, None, &mut last);
            let last = last.finish();
            return outer.links.push(quote!(break #last));
        }
        for (index, op) in ops.iter().enumerate() {
            let rest = &ops[index + 1..];
            let link = match op {
                Op::Token(token) | Op::Take(token) => {
                    let (sets, name) =
                        (self.outlook(rest).map(token_sets), &self.names.tokens[*token]);
                    outer.links.extend(sets.map(|sets| quote!(p.then(#sets))));
                    if matches!(op, Op::Take(_)) {
                        quote!(p.hold(#name))
                    } else {
                        quote!(p.eat(#name))
                    }
                }
                Op::Reduce(_) | Op::Place | Op::Lift | Op::Lower => {
                    let marker = marker(op);
                    quote!(p.mark(#marker))
                }
                Op::Answer(_, answer) => {
                    let answer = number(*answer);
                    quote!(p.give(#answer))
                }
                Op::Given(..) => continue,
                Op::Forbid(tokens) => {
                    let pattern = self.token_pattern(tokens);
                    quote!(!::core::matches!(p.peek(), #pattern))
                }
                Op::Fail | Op::Refuse => quote!(false),
                Op::Call(callee, Call::Loop) => {
                    let markers = rest.iter().map(marker);
                    outer
                        .links
                        .extend((!rest.is_empty()).then(|| quote!(p.defer(&[#(#markers),*]))));
                    return self.outline_round(*callee, round, outer);
                }
                Op::Call(callee, call) => {
                    let sets = self.following(rest);
                    outer.links.extend(sets.iter().map(|sets| quote!(p.before(#sets))));
                    self.outline_call(*callee, *call, outer);
                    outer.links.extend(sets.map(|_| quote!(p.after())));
                    continue;
                }
            };
            outer.links.push(link);
        }
    }

    fn outline_round(&self, callee: StateId, round: Round<'_>, chain: &mut Chain) {
        match round.and_then(|headers| Some((headers.get_index_of(&callee)?, headers.len()))) {
            None => self.outline_choice(callee, round, chain),
            Some((_, 1)) => {}
            Some((part, _)) => {
                let part = number(part);
                chain.links.push(quote!(rt::go(&mut part, #part)));
            }
        }
    }

    fn outline_call(&self, callee: StateId, call: Call, chain: &mut Chain) {
        let function = &self.functions.names[served_by(self.program, callee)];
        let min = match self.program.routines[callee].role {
            Role::Operators { from, .. } => Some(number(from)),
            _ => None,
        };
        match (call, function) {
            (Call::Nested, _) if !self.functions.has_closures => {
                chain.links.push(quote!(p.down()));
                self.outline_call(callee, Call::Plain, chain);
                chain.links.push(quote!(p.up()));
            }
            (Call::Nested, Some(function)) if min.is_none() => {
                chain.links.push(quote!(p.inner(#function)));
            }
            (Call::Nested, _) => {
                let mut inner = Chain::default();
                self.outline_call(callee, Call::Plain, &mut inner);
                let inner = inner.finish();
                chain.links.push(quote!(p.inner(|p| #inner)));
            }
            (_, Some(function)) => {
                let min = min.iter();
                chain.links.push(quote!(#function(p #(, #min)*)));
            }
            (_, None) => self.outline_state(callee, chain),
        }
    }
}

fn marker(op: &Op) -> TokenStream {
    match op {
        Op::Reduce(production) => proc_macro2::TokenTree::from(number(production.0)).into(),
        Op::Lift => quote!(rt::LIFT),
        Op::Lower => quote!(rt::LOWER),
        _ => quote!(rt::PLACE),
    }
}
