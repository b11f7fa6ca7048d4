//! Which rule functions look at the stack, and how they hand their part to the table-driven parser.
//!
//! ```text
//! fn expr(p) { if p.is_deep() { return p.aside(deep::expr); } … }
//! ```
//!
//! Every cycle of calls has such a function, and so has every chain that could fill much stack.

use super::Signature;
use super::liveness::{Live, Part, Pending};
use super::statements::Slot;
use crate::collections::{StateId, TokenSet, graph};
use crate::emit::inlining::Body;
use crate::emit::{Emitter, number};
use crate::grammar::{Symbol, Type};
use crate::rewrite::Role;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// A debug build gives each step stack of its own: at worst this many copies of a value, and some
/// bytes more.
const COPIES: usize = 4;
const OVERHEAD: usize = 128;
/// The most steps between two looks at the stack. With values of 1 KiB, they take half a MiB.
const UNWATCHED_STEPS: usize = 120;
/// A function with a frame larger than this is not called at all.
const MAX_FRAME: usize = 1 << 20;
const FEW_TOKENS: usize = 4;

/// Whether each function must look. `frames` has all their steps and calls.
pub(crate) fn watchers(frames: &[Body]) -> Vec<bool> {
    let calls: Vec<_> = frames.iter().map(|frame| frame.calls.clone()).collect();
    let (mut is_watcher, mut heights) = (vec![false; frames.len()], vec![None; frames.len()]);
    for function in graph::postorder(&calls, 0..frames.len()) {
        let mut tallest = 0;
        for &callee in &calls[function] {
            match heights[callee] {
                Some(height) if height <= UNWATCHED_STEPS && !is_watcher[callee] => {
                    tallest = tallest.max(height);
                }
                _ => is_watcher[callee] = true,
            }
        }
        heights[function] = Some(frames[function].size + tallest);
    }
    is_watcher
}

impl Emitter<'_> {
    /// The condition on which the function of `state` hands over. Where only a few tokens lead to
    /// calls, as brackets do among plain values, the others are spared the look.
    pub(crate) fn is_deep(&self, state: StateId) -> TokenStream {
        let routine = &self.program.routines[state];
        let calling = routine.branches.iter().filter(|branch| branch.calls().next().is_some());
        let tokens: TokenSet = calling.map(|branch| &branch.first).collect();
        if routine.default.is_some()
            || routine.role != Role::Rule
            || !(1..=FEW_TOKENS).contains(&tokens.len())
        {
            return quote!(p.is_deep());
        }
        let pattern = self.token_pattern(&tokens);
        quote!(::core::matches!(p.peek(), #pattern) && p.is_deep())
    }

    /// A condition that holds if a frame of this many steps might not fit, unless it always does.
    pub(crate) fn is_too_large(&self, steps: usize) -> Option<TokenStream> {
        let largest_value = (MAX_FRAME / steps.max(1)).saturating_sub(OVERHEAD) / COPIES;
        let types = self.tables.stacks.iter().map(|value| self.names.type_in_parser(value));
        (largest_value < 1024).then(|| {
            quote!(::core::cfg!(debug_assertions) && (#largest_value == 0 #(|| size_of::<#types>() > #largest_value)*))
        })
    }

    /// The stand-in for the function of `state`, which has the same signature.
    pub(crate) fn stand_in(
        &self,
        state: StateId,
        signature: &Signature,
        needs: &Pending<Live>,
    ) -> TokenStream {
        let Signature { head, given, .. } = signature;
        let gaps = given.all().map(|slot| slot.get(Part::Gap).map(ToTokens::to_token_stream));
        let gaps: Vec<_> = gaps.chain([Some(quote!(p.end()))]).collect();
        let [origin, placed_end] =
            [0, given.operands.len()].map(|at| gaps[at].clone().unwrap_or(quote!(0)));
        let (ends, mut positions) = (gaps.into_iter().skip(1), Vec::new());
        let (mut stores, mut described, mut payloads) = (TokenStream::new(), Vec::new(), 0);
        for ((slot, need), end) in given.all().zip(needs.all()).zip(ends) {
            positions.push(2 * payloads + 1);
            let (store, given) = self.given(slot, *need, end, &mut payloads);
            stores.extend(store);
            described.push(given);
        }
        let (operands, held) = described.split_at(given.operands.len());
        let call = quote!(__stacks.hand_over(p, __call)?);
        let result = if let Some(join) = self.program.routines[state].join {
            self.answer_from_stacks(join, &call, &positions)
        } else {
            let stack = self.result_of(state).and_then(|value| self.stack_of(value));
            let value = stack.map_or(quote!(()), |stack| quote!(__stacks.#stack.pop()));
            quote!(#call; Ok(#value))
        };
        let (state, generics) =
            (self.state_number(state), self.names.is_generic().then(|| quote!(::<G>)));
        let description = if described.is_empty() {
            quote!(rt::Call::plain(#state, p.end()))
        } else {
            quote!(rt::Call { state: #state, operands: &[#(#operands),*], held: &[#(#held),*], origin: #origin, placed_end: #placed_end })
        };
        quote! {
            #[cold]
            #head {
                let mut __stacks = Stacks #generics::new();
                #stores
                let __call = #description;
                #result
            }
        }
    }

    /// One function serves all levels of a rule's operators, where the tables have a state for each.
    fn state_number(&self, state: StateId) -> TokenStream {
        let numbered = |state: StateId| {
            number(self.tables.state_indices.get(&state).map_or(0, |it| it.index()))
        };
        if !matches!(self.program.routines[state].role, Role::Operators { .. }) {
            return numbered(state).into_token_stream();
        }
        let levels = 0..self.program.routines[state].branches.len() - 1;
        let numbers = levels.map(|level| numbered(StateId(state.0 + level)));
        quote!([#(#numbers),*][usize::from(min)])
    }

    /// A statement that stores the value in `slot`, and the `Operand` that describes it.
    fn given(
        &self,
        slot: &Slot,
        need: Live,
        end: Option<TokenStream>,
        payloads: &mut usize,
    ) -> (Option<TokenStream>, TokenStream) {
        let start = slot.get(Part::Start).map_or(quote!(0), Ident::to_token_stream);
        let end = slot.get(Part::End).map(Ident::to_token_stream).or(end).unwrap_or(quote!(0));
        let (mut span, mut stack) = (quote!((#start..#end).into()), quote!(rt::NONE));
        // Payloads go back to the positions of the first tokens.
        let at = number(2 * *payloads + 1);
        let mut push = |value: &Ident, value_type: &Type| {
            let name = self.stack_of(value_type);
            stack = self.tables.stacks.get_index_of(value_type).map(number).into_token_stream();
            quote!(__stacks.#name.push(#value);)
        };
        let store =
            slot.get(Part::Value).zip(need.symbol).and_then(|(value, symbol)| match symbol {
                Symbol::Token(token) if self.has_payload(token) => {
                    *payloads += 1;
                    let variant = self.names.payload(token);
                    Some(quote!(p.input.give_back(#at, types::Payload::#variant(#value));))
                }
                Symbol::Token(_) => {
                    span = quote!(p.span_of(#value));
                    None
                }
                Symbol::Rule(_) => Some(push(value, self.grammar.type_of(symbol))),
            });
        (store, quote!(rt::Operand::new(#span, #at, #stack)))
    }
}
