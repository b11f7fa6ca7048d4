//! The statements for one branch of a rule. Operands that are pending are typed locals.

use super::block::Block;
use super::functions::served_by;
use super::liveness::{Live, PARTS, Part, Pending};
use super::{Exit, Writer};
use crate::collections::{ProductionId, StateId, TokenId};
use crate::emit::expr::Expr;
use crate::emit::inlining::Body;
use crate::emit::needs::needs_span;
use crate::emit::values::Operands;
use crate::emit::{number, token_sets};
use crate::grammar::{Build, Type};
use crate::program::{Call, Op};
use crate::rewrite::Role;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// The variables that hold the parts of an operand.
#[derive(Clone, Default)]
pub(crate) struct Slot([Option<Ident>; 4]);

impl Slot {
    /// With the places before `first` that are needed, or without one, those before the lookahead.
    pub(super) fn starting_at(first: Option<&Self>, need: Live, block: &mut Block<'_>) -> Self {
        let mut slot = Self::default();
        for part in [Part::Gap, Part::Start].into_iter().filter(|&part| need.has(part)) {
            let here = || match part {
                Part::Gap => block.bind("gap", Expr::pure(quote!(p.end()))),
                _ => block.bind("start", Expr::pure(quote!(p.start()))),
            };
            slot.set(part, Some(first.and_then(|it| it.get(part)).cloned().unwrap_or_else(here)));
        }
        slot
    }

    pub(super) fn get(&self, part: Part) -> Option<&Ident> {
        self.0[part as usize].as_ref()
    }

    pub(super) fn set(&mut self, part: Part, name: Option<Ident>) {
        self.0[part as usize] = name;
    }
}

impl Pending<Slot> {
    /// The variables that `needs` asks for, in a fixed order.
    pub(super) fn variables(&self, needs: &Pending<Live>) -> Vec<Ident> {
        let mut variables = Vec::new();
        for (slot, need) in self.all().zip(needs.all()) {
            for part in PARTS.into_iter().filter(|&part| need.has(part)) {
                debug_assert!(slot.get(part).is_some(), "each input has a variable");
                variables.extend(slot.get(part).cloned());
            }
        }
        variables
    }
}

impl Pending<Live> {
    /// Slots with a variable for each part that is needed, made in the order of [`Pending::variables`].
    pub(super) fn slots(&self, mut variable: impl FnMut(Live, Part) -> Ident) -> Pending<Slot> {
        let mut slot =
            |&need: &Live| Slot(PARTS.map(|part| need.has(part).then(|| variable(need, part))));
        Pending {
            operands: self.operands.iter().map(&mut slot).collect(),
            held: self.held.iter().map(&mut slot).collect(),
        }
    }
}

/// The operands of a production that is being finished.
struct Locals<'l> {
    slots: &'l [Slot],
    /// What stands in the place of the last one's variable.
    last: Option<Expr>,
    whole: TokenStream,
    /// The start of the token after them, if that is held.
    next: Option<&'l Ident>,
}

impl Operands for Locals<'_> {
    fn value(&self, position: usize) -> TokenStream {
        match &self.last {
            Some(last) if position + 1 == self.slots.len() => last.to_token_stream(),
            _ => self.slots[position].get(Part::Value).to_token_stream(),
        }
    }

    fn span(&self, position: usize) -> TokenStream {
        let (start, end) =
            (self.slots[position].get(Part::Start), self.slots[position].get(Part::End));
        quote!(rt::between(#start, #end))
    }

    fn whole(&self) -> TokenStream {
        self.whole.clone()
    }

    fn next(&self) -> (TokenStream, TokenStream) {
        (
            quote!(rt::Input::text(&p.input)),
            self.next.map_or_else(|| quote!(p.start()), Ident::to_token_stream),
        )
    }

    fn state(&self) -> TokenStream {
        quote!(p.state)
    }

    fn arena(&self) -> TokenStream {
        quote!(p.arena)
    }
}

impl<'w> Writer<'w> {
    pub(super) fn sequence(
        &mut self,
        ops: &[Op],
        mut pending: Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let mut known = self.known.take();
        let Some((needs, _)) = self.liveness.of(ops) else { return exit.failure() };
        self.frame.size += ops.len();
        for (index, (op, need)) in ops.iter().zip(needs).enumerate() {
            let emitter = self.emitter;

            if matches!(op, Op::Token(_) | Op::Take(_))
                && let Some(outlook) = emitter.outlook(&ops[index + 1..])
            {
                let sets = token_sets(outlook);
                block.run(quote!(p.allow(#sets);));
            }
            self.known = known.take_if(|_| matches!(op, Op::Token(_) | Op::Take(_) | Op::Call(..)));
            let slot = match op {
                Op::Token(token) => self.token(*token, need, block),
                Op::Take(token) => {
                    pending.held.push_back(self.token(*token, need, block));
                    continue;
                }
                Op::Fail | Op::Refuse => continue,
                Op::Place | Op::Lower => {
                    debug_assert!(!pending.held.is_empty(), "what is held stays so across calls");
                    pending.held.pop_front().unwrap_or_default()
                }
                Op::Lift => {
                    pending.held.push_front(pending.operands.pop().unwrap_or_default());
                    continue;
                }
                Op::Answer(join, index) => {
                    return self.leave(self.answer(*join, *index, &pending, block), exit);
                }
                Op::Given(join, index) => {
                    self.open_answer(*join, *index, need, &mut pending, block)
                }
                Op::Reduce(production) => self.reduce(*production, need, &mut pending, block),
                Op::Forbid(tokens) => {
                    let pattern = self.emitter.token_pattern(tokens);
                    block.run(quote!(if let #pattern = p.peek() { return Err(Stop); }));
                    continue;
                }
                Op::Call(callee, Call::Loop) => {
                    return self.go_round(*callee, need, &ops[index + 1..], pending, block);
                }
                Op::Call(callee, call) => {
                    let (given, slot) = self.hand_over(*callee, need, &mut pending, block);
                    let outer = emitter
                        .following(&ops[index + 1..])
                        .map(|sets| block.bind("outer", Expr::pure(quote!(p.follow_by(#sets)))))
                        .into_iter();
                    let counts_here = *call == Call::Nested && !self.functions.has_closures;
                    let call = &if counts_here { Call::Plain } else { *call };
                    block.run(if counts_here { quote!(p.enter()?;) } else { quote!() });
                    let is_last =
                        !counts_here && self.emitter.is_transparent(*callee, &ops[index + 1..]);
                    let value = match self.function_of(*callee) {
                        Some(function) => self.call(function, *callee, *call, &given),
                        None if *call == Call::Nested => self.nested(*callee, given, block),
                        None if is_last
                            && !(exit == Exit::Loop
                                && self.emitter.program.is_in_tail_cycle(*callee)) =>
                        {
                            return self.inline(*callee, given, block, exit);
                        }
                        None => Expr::pure(self.inline(*callee, given, block, Exit::Value)),
                    };
                    if is_last {
                        return self.leave(value, exit);
                    }
                    let slot =
                        self.receive(value, self.emitter.result_of(*callee), need, slot, block);
                    block.run(quote!(#(p.restore(#outer);)*));
                    block.run(if counts_here { quote!(p.leave();) } else { quote!() });
                    slot
                }
            };
            debug_assert!(
                [Part::Start, Part::End, Part::Gap]
                    .iter()
                    .all(|&it| !need.has(it) || slot.get(it).is_some()),
                "each place that is needed has a variable"
            );
            pending.operands.push(slot);
        }
        let value = pending
            .operands
            .last()
            .and_then(|slot| slot.get(Part::Value))
            .map_or(Expr::pure(quote!()), |name| block.consume(name));
        self.leave(value, exit)
    }

    /// The tail of a block whose result is `value`; an empty one stands for `()`.
    pub(super) fn leave(&self, value: Expr, exit: Exit) -> TokenStream {
        match (exit, self.tail_loops.last()) {
            (Exit::Loop, Some(tail_loop)) => tail_loop.leave(value),
            (Exit::Return, _) if value.tokens.is_empty() => quote!(Ok(())),
            (Exit::Return, _) => value.into_step(),
            _ => value.into_token_stream(),
        }
    }

    /// Takes what `callee` is given off `pending`, and starts the slot of its result.
    pub(super) fn hand_over(
        &self,
        callee: StateId,
        need: Live,
        pending: &mut Pending<Slot>,
        block: &mut Block<'w>,
    ) -> (Pending<Slot>, Slot) {
        let first = pending.operands.len() - self.liveness.inputs(callee).operands.len();
        // Which operands a join has used up shows only in its answer.
        let is_join = self.emitter.program.routines[callee].starts_join();
        let operands = if is_join {
            pending.operands[first..].to_vec()
        } else {
            pending.operands.split_off(first)
        };
        let given = Pending { operands, held: std::mem::take(&mut pending.held) };
        let slot = Slot::starting_at(given.all().next().filter(|_| !is_join), need, block);
        (given, slot)
    }

    /// Writes out `callee` in a closure that runs one level deeper.
    fn nested(&mut self, callee: StateId, given: Pending<Slot>, outer: &Block<'w>) -> Expr {
        let (mut block, around) = (outer.inner(), std::mem::take(&mut self.body));
        let tail = self.inline(callee, given, &mut block, Exit::Return);
        let body = block.finish(tail);
        self.body = Body { size: around.size + 1, ..around };
        Expr::fallible(quote!(p.nested(|p| { #body })))
    }

    fn call(
        &mut self,
        function: &Ident,
        callee: StateId,
        call: Call,
        given: &Pending<Slot>,
    ) -> Expr {
        let routine = &self.emitter.program.routines[callee];
        let StateId(served) = served_by(self.emitter.program, callee);
        self.known = None;
        self.uses[served] += 1;
        self.frame.calls.push(served);
        if call == Call::Nested {
            self.body.size += 1;
        } else {
            self.body.calls.push(served);
        }
        let mut arguments: Vec<_> = given
            .variables(&self.liveness.inputs(callee))
            .iter()
            .map(ToTokens::to_token_stream)
            .collect();
        if let Role::Operators { from, .. } = routine.role {
            arguments.push(number(from).into_token_stream());
        }
        Expr::fallible(match call {
            Call::Nested if arguments.is_empty() => quote!(p.nested(#function)),
            Call::Nested => quote!(p.nested(|p| #function(p, #(#arguments),*))),
            _ => quote!(#function(p #(, #arguments)*)),
        })
    }

    /// Runs `value`, which ends at the last token consumed, and completes its slot.
    pub(super) fn receive(
        &self,
        value: Expr,
        value_type: Option<&Type>,
        need: Live,
        mut slot: Slot,
        block: &mut Block<'w>,
    ) -> Slot {
        if value_type.is_some() && need.has(Part::Value) {
            let name = value
                .variable()
                .unwrap_or_else(|| block.bind(&self.hint(need, Part::Value), value));
            slot.set(Part::Value, Some(name));
        } else if let Some(value_type) = value_type {
            // Nothing else would give a `None` or an empty list its type.
            let value_type = self.emitter.names.type_in_parser(value_type);
            block.run(quote!(let _: #value_type = #value;));
        } else if !value.tokens.is_empty() {
            block.run(quote!(#value;));
        }
        slot.set(
            Part::End,
            need.has(Part::End).then(|| block.bind("end", Expr::pure(quote!(p.end())))),
        );
        slot
    }

    fn token(&mut self, token: TokenId, need: Live, block: &mut Block<'w>) -> Slot {
        self.body.size += 1;
        let (slot, name) =
            (Slot::starting_at(None, need, block), &self.emitter.names.tokens[token]);
        let value_type = Some(&self.emitter.grammar.tokens[token].value)
            .filter(|&value| need.has(Part::Value) && *value != Type::UNIT);
        let consume = if self.known.take() == Some(token) && self.emitter.is_whole(token) {
            Expr::pure(quote!(p.bump(#name)))
        } else {
            Expr::fallible(quote!(p.expect(#name)))
        };
        let value = if value_type.is_none() {
            consume
        } else if self.emitter.has_payload(token) {
            block.run(quote!(#consume;));
            let open = self.emitter.names.payload(token);
            Expr::fallible(quote!(p.input.payload(user::#open)))
        } else {
            Expr::fallible(quote!(p.take(#name)))
        };
        self.receive(value, value_type, need, slot, block)
    }

    fn reduce(
        &self,
        id: ProductionId,
        need: Live,
        pending: &mut Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Slot {
        let grammar = self.emitter.grammar;
        let production = &grammar.productions[id];
        let slots = pending.operands.split_off(pending.operands.len() - production.symbols.len());
        let next = pending.held.front();
        let mut places = need;
        places.add(Part::Start, needs_span(production));
        let mut slot = Slot::starting_at(slots.first().or(next), places, block);
        let (start, end) = (
            slot.get(Part::Start),
            next.and_then(|next| next.get(Part::Gap))
                .map_or(quote!(p.end()), ToTokens::to_token_stream),
        );
        let mut locals = Locals {
            slots: &slots,
            last: None,
            whole: quote!(rt::between(#start, #end)),
            next: next.and_then(|it| it.get(Part::Start)),
        };
        slot.set(Part::End, need.has(Part::End).then(|| block.bind("end", Expr::pure(end))));
        if !grammar.computes(production) {
            return slot;
        }
        // An option or a list takes its item as it is parsed, without a variable.
        if matches!(production.build, Build::Some | Build::FirstItem | Build::NextItem) {
            let item = slots.last().and_then(|it| it.get(Part::Value));
            locals.last = item.map(|name| block.consume(name));
        }
        if production.node().is_some_and(|node| node.is_counted) {
            let node = self.emitter.names.type_in_parser(&grammar.rules[production.rule].value);
            let (production, whole) = (number(id.0), &locals.whole);
            block.run(quote!(p.deepen::<#node>(#production, #whole)?;));
        }
        let Expr { tokens, is_fallible } = self.emitter.value(id, &locals);
        if let (Build::NextItem, Some(list)) =
            (&production.build, slots.first().and_then(|it| it.get(Part::Value)))
        {
            let list = block.make_mutable(list);
            block.run(quote!(#list.push(#tokens);));
            slot.set(Part::Value, Some(list));
            return slot;
        }
        let value = if is_fallible {
            let (result, whole) = (block.bind("result", Expr::pure(tokens)), &locals.whole);
            let production = number(id.0);
            Expr::fallible(quote!(p.check(#production, #whole, #result)))
        } else {
            Expr::pure(tokens)
        };
        let end = slot.get(Part::End).cloned();
        let mut slot = self.receive(
            value,
            self.emitter.result_of(production.rule.into()),
            need.without(Part::End),
            slot,
            block,
        );
        slot.set(Part::End, end);
        slot
    }
}
