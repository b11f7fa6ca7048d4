//! States that end in each other, as one loop.
//!
//! ```text
//! list → item list #cons | #nil    →    loop { pending.push(item()) … }  then #cons for each
//! ```
//!
//! The *headers* are the states that the loop comes back to; with several, an enum says which is
//! next. Markers after a call wait on the heap, with the operands that they read, as a *frame*.

use super::block::Block;
use super::headers::headers;
use super::liveness::{Live, Part, Pending};
use super::loop_enums::{Enum, Results, tuple};
use super::statements::Slot;
use super::{Exit, Writer};
use crate::collections::{IndexMap, IndexSet, StateId};
use crate::emit::expr::Expr;
use crate::emit::names::{Namer, camel};
use crate::program::{Call, Op};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

pub(crate) struct TailLoop {
    pub(super) headers: IndexSet<StateId>,
    next: Enum,
    results: Results,
    /// The loop's variables: the inputs of the only header, or else the one that names the next.
    variables: Vec<Ident>,
    frames: Option<Frames>,
    /// The header whose code is being written.
    current: usize,
    returns: bool,
}

struct Frames {
    /// The variable for the list of them.
    pending: Ident,
    kinds: Enum,
    namer: Namer,
    /// Each finishes one kind, with the result that it waits for.
    arms: TokenStream,
}

impl TailLoop {
    pub(super) fn leave(&self, value: Expr) -> TokenStream {
        let value = if value.tokens.is_empty() { Expr::pure(quote!(())) } else { value };
        if self.returns {
            let step = value.into_step();
            return quote!(return #step);
        }
        let value = self.results.wrap(self.current, &value.into_token_stream());
        quote!(break #value)
    }

    /// Statements that run `looped` and then finish its frames from the last to the first, and the
    /// variable for the result.
    pub(super) fn unwinding(
        &self,
        looped: &TokenStream,
        block: &mut Block<'_>,
    ) -> Option<(TokenStream, TokenStream)> {
        let Frames { pending, kinds, arms, .. } = self.frames.as_ref()?;
        let ((item, frame), result) = (kinds.declared(), block.fresh("result"));
        let mismatch = self.results.mismatch();
        let statements = quote! {
            #item
            let mut #pending: rt::Vec<#frame> = rt::Vec::new();
            let mut #result = #looped;
            for frame in #pending.into_iter().rev() {
                #result = match (frame, #result) { #arms #mismatch };
            }
        };
        Some((statements, quote!(#result)))
    }
}

impl<'w> Writer<'w> {
    /// Writes the loop for the tail cycle that is entered at `entry`. Returns the tail of `block`.
    pub(super) fn tail_loop(
        &mut self,
        entry: StateId,
        given: &Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let headers = headers(self.emitter.program, &[entry]);
        let next = self.next_enum(&format_ident!("Next"), &headers);
        let results = self.results(&format_ident!("Done"), &headers);
        let (mut items, _) = results.declared();
        self.open_loop(headers, next.clone(), results, block, exit);

        let looped = if next.len() == 1 {
            let inputs = self.loop_variables(entry, given, block);
            if let Some(value) = self.while_loop(entry, &inputs, block) {
                self.tail_loops.pop();
                return self.leave(value, exit);
            }
            let mut body = block.inner();
            let tail = self.dispatch(entry, inputs, &[], &mut body, Exit::Loop);
            let body = body.finish(tail);
            quote!(loop { #body })
        } else {
            let (variable, (item, kind)) = (block.fresh("next"), next.declared());
            let first = next.holding(0, &tuple(&given.variables(&self.liveness.inputs(entry))));
            items.extend(quote!(#item let mut #variable: #kind = #first;));
            self.machine(&variable, block)
        };
        let Some(tail_loop) = self.tail_loops.pop() else { return looped };
        if tail_loop.returns {
            block.run(items);
            return looped;
        }
        let value = match tail_loop.unwinding(&looped, block) {
            Some((statements, result)) => {
                let value = tail_loop.results.unwrap(0, &result);
                quote!({ #items #statements #value })
            }
            None if items.is_empty() => looped,
            None => quote!({ #items #looped }),
        };
        self.leave(Expr::pure(value), exit)
    }

    pub(super) fn open_loop(
        &mut self,
        headers: IndexSet<StateId>,
        next: Enum,
        results: Results,
        block: &mut Block<'w>,
        exit: Exit,
    ) {
        let frames = self.has_frames(headers[0]).then(|| Frames {
            pending: block.fresh("pending"),
            kinds: Enum::new(format_ident!("Frame")),
            namer: Namer::default(),
            arms: TokenStream::new(),
        });
        let (returns, variables) = (exit == Exit::Return && frames.is_none(), Vec::new());
        self.tail_loops.push(TailLoop {
            headers,
            next,
            results,
            variables,
            frames,
            current: 0,
            returns,
        });
    }

    fn innermost(&mut self) -> &mut TailLoop {
        let last = self.tail_loops.len() - 1;
        &mut self.tail_loops[last]
    }

    fn has_frames(&self, entry: StateId) -> bool {
        let program = &self.emitter.program;
        program.loop_branches(entry).iter().map(|branch| &branch.ops).any(|ops| {
            ops.iter().enumerate().any(|(at, op)| match *op {
                Op::Call(callee, Call::Loop) => {
                    !self.emitter.is_transparent(callee, &ops[at + 1..])
                }
                _ => false,
            })
        })
    }

    /// Mutable variables for the inputs of the only header.
    fn loop_variables(
        &mut self,
        header: StateId,
        given: &Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Pending<Slot> {
        let needs = self.liveness.inputs(header);
        let mut values = given.variables(&needs).into_iter();
        let inputs = needs.slots(|need, part| {
            let value = values.next();
            // The caller may still want a position as it was before the loop.
            let own = value
                .clone()
                .filter(|_| part == Part::Value)
                .unwrap_or_else(|| block.bind(&self.hint(need, part), Expr::pure(quote!(#value))));
            block.make_mutable(&own)
        });
        self.innermost().variables = inputs.variables(&needs);
        inputs
    }

    /// Writes a header that either goes round or ends with nothing to do, as a `while` loop.
    fn while_loop(
        &mut self,
        header: StateId,
        inputs: &Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Option<Expr> {
        let [more, end] = &self.emitter.program.routines[header].branches[..] else { return None };
        if !end.ops.is_empty()
            || more.test.is_some()
            || more.ops.last() != Some(&Op::Call(header, Call::Loop))
        {
            return None;
        }
        let value = inputs
            .operands
            .last()?
            .get(Part::Value)
            .filter(|_| self.emitter.result_of(header).is_some());
        self.known = more.first.iter().next().filter(|_| more.first.len() == 1);
        let mut body = block.inner();
        let tail = self.sequence(&more.ops, inputs.clone(), &mut body, Exit::Loop);
        let (pattern, body) = (self.emitter.token_pattern(&more.first), body.finish(tail));
        block.run(quote!(while let #pattern = p.peek() { #body }));
        Some(Expr::pure(quote!(#value)))
    }

    /// The loop over several headers, which the variable `next` steers.
    pub(super) fn machine(&mut self, next: &Ident, block: &Block<'w>) -> TokenStream {
        self.innermost().variables = vec![next.clone()];
        let mut arms = TokenStream::new();
        for (index, header) in self.innermost().headers.clone().into_iter().enumerate() {
            self.innermost().current = index;
            let (mut body, needs) = (block.inner(), self.liveness.inputs(header));
            let inputs = needs.slots(|need, part| body.fresh(&self.hint(need, part)));
            let pattern = self.innermost().next.holding(index, &tuple(&inputs.variables(&needs)));
            let tail = self.dispatch(header, inputs, &[], &mut body, Exit::Loop);
            let body = body.finish(tail);
            arms.extend(quote!(#pattern => { #body }));
        }
        quote!(loop { match #next { #arms } })
    }

    /// An ending call within the tail cycle, with `after` still to run. Returns the tail of `block`.
    pub(super) fn go_round(
        &mut self,
        callee: StateId,
        need: Live,
        after: &[Op],
        mut pending: Pending<Slot>,
        block: &mut Block<'w>,
    ) -> TokenStream {
        let Some(header) = self.innermost().headers.get_index_of(&callee) else {
            // An empty branch hands its operand straight on to `after`, which may want its end.
            if let Some(last) = pending.operands.last_mut()
                && need.has(Part::End)
                && last.get(Part::End).is_none()
            {
                last.set(Part::End, Some(block.bind("end", Expr::pure(quote!(p.end())))));
            }
            return self.dispatch(callee, pending, after, block, Exit::Loop);
        };
        let (given, slot) = self.hand_over(callee, need, &mut pending, block);
        if !self.emitter.is_transparent(callee, after) {
            self.push_frame(header, need, after, pending, slot, block);
        }
        let values = given.variables(&self.liveness.inputs(callee));
        let TailLoop { variables, next, .. } = self.innermost();
        if next.len() > 1 {
            let (variable, value) = (&variables[0], next.holding(header, &tuple(&values)));
            block.run(quote!(#variable = #value;));
            return quote!();
        }
        let (variables, values): (Vec<_>, Vec<_>) = variables
            .iter()
            .cloned()
            .zip(values)
            .filter(|(variable, value)| variable != value)
            .unzip();
        match (&variables[..], &values[..]) {
            ([], _) => {}
            ([variable], [value]) => {
                let value = block.consume(value);
                block.run(quote!(#variable = #value;));
            }
            _ => block.run(quote!((#(#variables),*) = (#(#values),*);)),
        }
        quote!()
    }

    fn push_frame(
        &mut self,
        header: usize,
        need: Live,
        after: &[Op],
        mut pending: Pending<Slot>,
        slot: Slot,
        block: &mut Block<'w>,
    ) {
        pending.operands.push(slot.clone());
        let (_, mut needs) = self.liveness.of(after).unwrap_or_default();
        // The callee's value and end come only with its result.
        if let Some(last) = needs.operands.last_mut() {
            *last = last.without(Part::Value).without(Part::End);
        }
        let callee = self.innermost().headers[header];
        let types = self.emitter.types_of(&needs, callee);
        let saved: IndexMap<_, _> = pending.variables(&needs).into_iter().zip(types).collect();
        pending.operands.pop();

        let mut body = block.inner();
        body.forget_mutable();
        let value = body.fresh(&self.hint(need, Part::Value));
        pending.operands.push(self.receive(
            Expr::pure(quote!(#value)),
            self.emitter.result_of(callee),
            need,
            slot,
            &mut body,
        ));
        let tail = self.sequence(after, pending, &mut body, Exit::Value);
        let code = body.finish(tail);

        // It is named after the last action that it waits to run.
        let names = self.emitter.names;
        let action = after.iter().rev().find_map(|op| {
            if let Op::Reduce(id) = op { names.actions[*id].as_ref() } else { None }
        });
        let name =
            action.map_or("Rest".into(), |it| camel(it.to_string().trim_start_matches("r#")));
        let TailLoop { frames: Some(frames), results, current, .. } = self.innermost() else {
            return;
        };
        let Frames { pending, kinds, namer, arms } = frames;
        kinds.add(namer.fresh(&name), tuple(&saved.values().collect::<Vec<_>>()));
        let frame = kinds.holding(kinds.len() - 1, &tuple(&saved.keys().collect::<Vec<_>>()));
        let (result, code) =
            (results.wrap(header, &quote!(#value)), results.wrap(*current, &quote!({ #code })));
        block.run(quote!(#pending.push(#frame);));
        arms.extend(quote!((#frame, #result) => #code,));
    }
}
