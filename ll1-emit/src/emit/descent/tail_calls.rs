//! States that end in each other, as one loop.
//!
//! ```text
//! list → item list #cons | #nil    →    loop { pending.push(item()) … }  then #cons for each
//! ```
//!
//! The *headers* are the states that the loop comes back to; with several, an enum says which is
//! next. Markers after a call wait on the heap, with the operands that they read, as a *frame*.

use super::block::{Block, Expr};
use super::functions::DEEPEST;
use super::liveness::{Live, Part, Pending};
use super::statements::Slot;
use super::{Exit, Writer};
use crate::collections::{IndexMap, IndexSet, StateId};
use crate::emit::names::{Namer, camel, word};
use crate::grammar::Symbol;
use crate::program::{Call, Op, Program};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::collections::VecDeque;

pub(crate) struct TailLoop {
    pub headers: IndexSet<StateId>,
    /// The loop's variables: the inputs of the only header, or else the one that names the next.
    variables: Vec<Ident>,
    /// The variant of that one for each header.
    parts: Vec<Ident>,
    /// The variable for the frames, if the tail cycle has any.
    pending: Option<Ident>,
    frames: Vec<Frame>,
    /// For each header, the variant that wraps its result, if their types differ.
    wrappers: Vec<Option<Ident>>,
    /// The header whose code is being written.
    current: usize,
    returns: bool,
}

struct Frame {
    variant: Ident,
    saved: Vec<Ident>,
    /// The pattern for the result that it waits for.
    result: TokenStream,
    code: TokenStream,
}

impl TailLoop {
    fn wrap(&self, header: usize, value: &TokenStream) -> TokenStream {
        self.wrappers[header]
            .as_ref()
            .map_or(value.clone(), |variant| quote!(Done::#variant(#value)))
    }

    pub fn leave(&self, value: Expr) -> TokenStream {
        let value = if value.tokens.is_empty() { Expr::pure(quote!(())) } else { value };
        if self.returns {
            let step = value.into_step();
            return quote!(return #step);
        }
        let value = self.wrap(self.current, &value.into_token_stream());
        quote!(break #value)
    }
}

/// The entry, then each state that the tail cycle calls twice or that would lie too deep, as first met.
pub(crate) fn headers(program: &Program, entry: StateId) -> IndexSet<StateId> {
    let onward = |state: StateId| {
        program.routines[state]
            .calls()
            .filter(|&(_, call)| call == Call::Loop)
            .map(|(callee, _)| callee)
    };
    let mut uses = IndexMap::<StateId, usize>::new();
    program.tail_cycles.members[program.tail_cycles.of[entry.0]]
        .iter()
        .flat_map(|&member| onward(StateId(member)))
        .for_each(|callee| *uses.get_or_default(callee) += 1);
    let mut headers = IndexSet::from_iter([entry]);
    for index in 0.. {
        let Some(&header) = headers.get(index) else { break };
        let mut inside = VecDeque::from([(header, 0)]);
        while let Some((state, depth)) = inside.pop_front() {
            for callee in onward(state) {
                if callee == entry || uses[&callee] > 1 || depth == DEEPEST {
                    headers.insert(callee);
                } else {
                    inside.push_back((callee, depth + 1));
                }
            }
        }
    }
    headers
}

/// An enum whose variants each hold one value, of a type that rustc infers.
fn inferred_enum(name: &TokenStream, variants: &[Ident]) -> TokenStream {
    quote!(enum #name<#(#variants),*> { #(#variants(#variants)),* })
}

fn tuple(variables: &[Ident]) -> TokenStream {
    if let [only] = variables { quote!(#only) } else { quote!((#(#variables),*)) }
}

impl<'w> Writer<'w> {
    /// Writes the loop for the tail cycle that is entered at `entry`. Returns the tail of `block`.
    pub fn tail_loop(
        &mut self,
        entry: StateId,
        given: &Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let emitter = self.emitter;
        let headers = headers(emitter.program, entry);
        let types: IndexSet<_> = headers.iter().map(|&header| emitter.result_of(header)).collect();
        let (grammar, routines) = (emitter.grammar, &emitter.program.routines);
        let rule_name = |state: StateId| camel(&word(grammar, Symbol::Rule(routines[state].rule)));
        let (mut namer, mut variants) = (Namer::default(), IndexMap::default());
        let mut wrapper = |&header: &StateId| {
            variants
                .get_or_insert_with(emitter.result_of(header), || namer.fresh(&rule_name(header)))
                .clone()
        };
        let wrappers = headers.iter().map(|it| (types.len() > 1).then(|| wrapper(it))).collect();
        let mut items = TokenStream::new();
        if types.len() > 1 {
            items.extend(inferred_enum(&quote!(Done), &variants.into_values().collect::<Vec<_>>()));
        }
        let mut namer = Namer::default();
        let part = |&header: &StateId| match self.functions.before[header] {
            Some(symbol) => namer.fresh(&format!("After{}", camel(&word(grammar, symbol)))),
            None => namer.fresh(&rule_name(header)),
        };
        let parts = headers.iter().filter(|_| headers.len() > 1).map(part).collect();
        let pending = self.has_frames(entry).then(|| block.fresh("pending"));
        let returns = exit == Exit::Return && pending.is_none();
        self.tail_loops.push(TailLoop {
            headers,
            variables: Vec::new(),
            parts,
            pending,
            frames: Vec::new(),
            wrappers,
            current: 0,
            returns,
        });

        let looped = if self.innermost().headers.len() == 1 {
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
            self.machine(given, block, &mut items)
        };
        let Some(tail_loop) = self.tail_loops.pop() else { return looped };
        if tail_loop.returns {
            block.run(items);
            return looped;
        }
        let value = if tail_loop.pending.is_some() {
            unwound(&tail_loop, items, &looped, &block.fresh("result"))
        } else if items.is_empty() {
            looped
        } else {
            quote!({ #items #looped })
        };
        self.leave(Expr::pure(value), exit)
    }

    fn innermost(&mut self) -> &mut TailLoop {
        let last = self.tail_loops.len() - 1;
        &mut self.tail_loops[last]
    }

    fn has_frames(&self, entry: StateId) -> bool {
        let program = &self.emitter.program;
        let branches = program.tail_cycles.members[program.tail_cycles.of[entry.0]]
            .iter()
            .flat_map(|&member| &program.routines[StateId(member)].branches);
        branches.map(|branch| &branch.ops).any(|ops| {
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

    /// The loop over several headers.
    fn machine(
        &mut self,
        given: &Pending<Slot>,
        block: &mut Block<'w>,
        items: &mut TokenStream,
    ) -> TokenStream {
        let (headers, next) = (self.innermost().headers.clone(), block.fresh("next"));
        self.innermost().variables = vec![next.clone()];
        let variants = self.innermost().parts.clone();
        let mut arms = TokenStream::new();
        for (index, (&header, variant)) in headers.iter().zip(&variants).enumerate() {
            self.innermost().current = index;
            let (mut body, needs) = (block.inner(), self.liveness.inputs(header));
            let inputs = needs.slots(|need, part| body.fresh(&self.hint(need, part)));
            let pattern = tuple(&inputs.variables(&needs));
            let tail = self.dispatch(header, inputs, &[], &mut body, Exit::Loop);
            let body = body.finish(tail);
            arms.extend(quote!(Next::#variant(#pattern) => { #body }));
        }
        let first = tuple(&given.variables(&self.liveness.inputs(headers[0])));
        let start = &variants[0];
        items.extend(inferred_enum(&quote!(Next), &variants));
        items.extend(quote!(let mut #next = Next::#start(#first);));
        quote!(loop { match #next { #arms } })
    }

    /// An ending call within the tail cycle, with `after` still to run. Returns the tail of `block`.
    pub fn go_round(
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
        let TailLoop { headers, variables, parts, .. } = self.innermost();
        if headers.len() > 1 {
            let (next, variant, values) = (&variables[0], &parts[header], tuple(&values));
            block.run(quote!(#next = Next::#variant(#values);));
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
        let saved: IndexSet<_> =
            pending.variables(&self.liveness.of(after).1).into_iter().collect();
        let saved: Vec<_> = saved.into_iter().collect();
        pending.operands.pop();

        let mut body = block.inner();
        body.forget_mutable();
        let (callee, value) =
            (self.innermost().headers[header], body.fresh(&self.hint(need, Part::Value)));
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
        let tail_loop = self.innermost();
        let variant =
            Namer::avoiding(tail_loop.frames.iter().map(|it| it.variant.to_string())).fresh(&name);
        let (list, values) = (&tail_loop.pending, tuple(&saved));
        block.run(quote!(#list.push(Frame::#variant(#values));));
        let frame = Frame {
            variant,
            saved,
            result: tail_loop.wrap(header, &quote!(#value)),
            code: tail_loop.wrap(tail_loop.current, &quote!({ #code })),
        };
        tail_loop.frames.push(frame);
    }
}

/// The value of a loop that leaves frames, which are then finished from the last to the first.
fn unwound(
    tail_loop: &TailLoop,
    mut items: TokenStream,
    looped: &TokenStream,
    result: &Ident,
) -> TokenStream {
    let variants: Vec<_> = tail_loop.frames.iter().map(|frame| frame.variant.clone()).collect();
    items.extend(inferred_enum(&quote!(Frame), &variants));
    let mut arms = TokenStream::new();
    for Frame { variant, saved, result, code } in &tail_loop.frames {
        let saved = tuple(saved);
        arms.extend(quote!((Frame::#variant(#saved), #result) => #code,));
    }
    let mismatch = quote!(_ => ::core::unreachable!("a frame gets the result that it waits for"),);
    let (other, value) = match &tail_loop.wrappers[0] {
        Some(variant) => {
            (Some(&mismatch), quote!(match #result { Done::#variant(value) => value, #mismatch }))
        }
        None => (None, quote!(#result)),
    };
    let pending = &tail_loop.pending;
    quote!({
        #items
        let mut #pending = rt::Vec::new();
        let mut #result = #looped;
        for frame in #pending.into_iter().rev() {
            #result = match (frame, #result) { #arms #other };
        }
        #value
    })
}
