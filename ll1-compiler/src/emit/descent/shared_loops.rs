//! A tail cycle that several functions enter is written once. They tell it where to start.
//!
//! ```text
//! fn stat_after_var(p, var) { stat_loop(p, StatNext::AfterVar(var)) }
//! ```

use super::block::Block;
use super::functions::SharedLoop;
use super::loop_enums::{Enum, Results, tuple};
use super::{Exit, Writer};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The code of a [`SharedLoop`].
pub(super) struct LoopCode {
    next: Enum,
    results: Results,
    enums: TokenStream,
    /// Without its attribute.
    function: TokenStream,
}

impl LoopCode {
    /// The function and its enums.
    pub fn items(&self, attribute: &TokenStream) -> TokenStream {
        let Self { enums, function, .. } = self;
        quote!(#enums #attribute #function)
    }

    /// The body of the function that enters the loop `name` at one of its headers.
    pub fn enter(&self, name: &Ident, header: usize, inputs: &[Ident]) -> TokenStream {
        let start = self.next.holding(header, &tuple(inputs));
        if !self.results.are_wrapped() {
            return quote!(#name(p, #start));
        }
        let value = self.results.unwrap(header, &quote!(#name(p, #start)?));
        quote!(Ok(#value))
    }
}

impl Writer<'_> {
    pub(super) fn shared_loop(
        &mut self,
        SharedLoop { name, headers, next, done }: &SharedLoop,
    ) -> LoopCode {
        let (next, results) = (self.next_enum(next, headers), self.results(done, headers));
        let ((next_item, input), (done_item, result)) = (next.declared(), results.declared());
        let mut block = Block::new(&self.functions.namer);
        let variable = block.fresh("next");
        self.open_loop(headers.clone(), next.clone(), results.clone(), &mut block, Exit::Return);
        let looped = self.machine(&variable, &block);
        let unwinding = self.tail_loops.pop().and_then(|it| it.unwinding(&looped, &mut block));
        let body = unwinding.map_or(looped, |(statements, result)| quote!(#statements Ok(#result)));
        let head = self.emitter.head(name, &[quote!(mut #variable: #input)], &result);
        LoopCode {
            next,
            results,
            enums: quote!(#next_item #done_item),
            function: quote!(#head { #body }),
        }
    }
}
