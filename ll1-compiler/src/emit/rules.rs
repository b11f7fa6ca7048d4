//! The recursive-descent functions. Operands that are pending are typed locals.

use super::block::{Block, Expr};
use super::inlining::{self, Body};
use super::knots::Knot;
use super::layout::{Layout, served_by};
use super::names::snake;
use super::needs::{Need, Needs, PARTS, Part, Pending};
use super::values::{Operands, needs_span};
use super::{Emitter, actions, number};
use crate::grammar::{Build, Symbol, Type};
use crate::ids::{ProductionId, StateId, TokenId};
use crate::program::{Call, Op};
use crate::rewrite::Role;
use crate::set::TokenSet;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// The most steps in a function that is always inlined, and in all its copies together.
const INLINED_SIZE: usize = 16;
const INLINED_IN_ALL: usize = 48;

/// The variables that hold the parts of an operand.
#[derive(Clone, Default)]
pub(super) struct Slot([Option<Ident>; 4]);

impl Slot {
    pub fn get(&self, part: Part) -> Option<&Ident> {
        self.0[part as usize].as_ref()
    }

    pub fn set(&mut self, part: Part, name: Option<Ident>) {
        self.0[part as usize] = name;
    }
}

impl Pending<Slot> {
    /// The variables that `needs` asks for, in a fixed order.
    pub fn variables(&self, needs: &Pending<Need>) -> Vec<Ident> {
        self.all()
            .zip(needs.all())
            .flat_map(|(slot, need)| {
                PARTS
                    .into_iter()
                    .filter(|&part| need.has(part))
                    .filter_map(|part| slot.get(part).cloned())
            })
            .collect()
    }
}

impl Pending<Need> {
    /// Slots with a variable for each part that is needed, made in the order of [`Pending::variables`].
    pub fn slots(&self, mut variable: impl FnMut(Need, Part) -> Ident) -> Pending<Slot> {
        let mut slot =
            |&need: &Need| Slot(PARTS.map(|part| need.has(part).then(|| variable(need, part))));
        Pending {
            operands: self.operands.iter().map(&mut slot).collect(),
            held: self.held.iter().map(&mut slot).collect(),
        }
    }
}

/// What becomes of the value of the code at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// It is the value of a block.
    Value,
    Return,
    /// It ends the innermost knot's loop.
    Knot,
}

pub(super) struct Writer<'w> {
    pub emitter: &'w Emitter<'w>,
    pub layout: &'w Layout,
    pub needs: &'w Needs<'w>,
    pub knots: Vec<Knot>,
    /// Of the function that is being written, without its nested parts.
    body: Body,
    /// How often each state's function is called.
    uses: Vec<usize>,
}

impl Emitter<'_> {
    pub(super) fn rules(&self) -> TokenStream {
        let (layout, needs) = (&Layout::new(self), &Needs::new(self.grammar, &self.program));
        let input = if self.module.lexer.is_some() {
            quote!(rt::LexedInput<'s, 'i, actions::__Lexeme<'i>>)
        } else {
            quote!(rt::TextInput<'i, super::scanner::Scanner>)
        };
        let state = if self.module.state.is_some() {
            quote!(&'s mut actions::__State<'i>)
        } else {
            quote!(())
        };
        let lifetime = self.borrows_more().then(|| quote!(, 's));
        let mut tokens = quote!(type Parser<'i #lifetime> = rt::Parser<#input, #state>;);
        let uses = vec![0; layout.functions.len()];
        let mut writer =
            Writer { emitter: self, layout, needs, knots: Vec::new(), body: Body::default(), uses };
        let (functions, bodies): (Vec<_>, Vec<_>) = layout
            .functions
            .entries()
            .map(|(state, name)| {
                (
                    name.as_ref().map(|name| writer.function(state, name)),
                    std::mem::take(&mut writer.body),
                )
            })
            .unzip();
        let attributes = inlining::attributes(&bodies, |state, size| {
            size <= INLINED_SIZE && size * writer.uses[state] <= INLINED_IN_ALL
        });
        for (state, (function, attribute)) in functions.into_iter().zip(attributes).enumerate() {
            if let Some(function) = function {
                let doc = writer.doc(StateId(state));
                tokens.extend(quote!(#(#[doc = #doc])* #attribute #function));
            }
        }
        for (index, &entry) in self.rewritten.entries.iter().enumerate() {
            let (name, alias) = (&layout.functions[entry], quote::format_ident!("Entry{index}"));
            tokens.extend(quote!(pub(super) use #name as #alias;));
        }
        tokens
    }

    /// Whether the parser borrows anything but the text.
    fn borrows_more(&self) -> bool {
        self.module.state.is_some() || self.module.lexer.is_some()
    }

    /// The type of the value that `state` gives, if it gives one.
    pub(super) fn result_of(&self, state: StateId) -> Option<&Type> {
        let rule = &self.grammar.rules[self.program.routines[state].rule];
        rule.has_value().then_some(&rule.value)
    }

    pub(super) fn token_pattern(&self, tokens: &TokenSet) -> TokenStream {
        let names = tokens.iter().map(|token| &self.names.tokens[token]);
        quote!(#(token::#names)|*)
    }

    /// Whether `ops` do nothing but hand on the result of `callee`.
    pub(super) fn is_transparent(&self, callee: StateId, ops: &[Op]) -> bool {
        let has_value = self.result_of(callee).is_some();
        ops.iter().all(|op| {
            let Op::Reduce(id) = op else { return false };
            let production = &self.grammar.productions[*id];
            if self.grammar.computes(production) {
                self.grammar
                    .passes_on(production)
                    .is_some_and(|position| position + 1 == production.symbols.len())
            } else {
                !has_value && !production.symbols.is_empty()
            }
        })
    }
}

/// The operands of a production that is being finished.
struct Locals<'l> {
    slots: &'l [Slot],
    whole: TokenStream,
}

impl Operands for Locals<'_> {
    fn value(&self, position: usize) -> TokenStream {
        self.slots[position].get(Part::Value).to_token_stream()
    }

    fn span(&self, position: usize) -> TokenStream {
        let (start, end) =
            (self.slots[position].get(Part::Start), self.slots[position].get(Part::End));
        quote!(rt::between(#start, #end))
    }

    fn whole(&self) -> TokenStream {
        self.whole.clone()
    }

    fn state(&self) -> TokenStream {
        quote!(p.state)
    }
}

impl<'w> Writer<'w> {
    fn function(&mut self, state: StateId, name: &Ident) -> TokenStream {
        let Emitter { compiled, names } = self.emitter;
        let (routine, is_knot) =
            (&compiled.program.routines[state], compiled.program.is_knot(state));
        let (mut block, mut parameters) = (Block::new(&self.layout.namer), Vec::new());
        let given = self.needs.inputs(state).slots(|need, part| {
            let name = block.fresh(&self.hint(need, part));
            // A value that no production reads is the state's own result.
            let read = need.reader.map(|(production, position)| {
                compiled.grammar.type_of(compiled.grammar.productions[production].symbols[position])
            });
            let value = read
                .or(self.emitter.result_of(state))
                .filter(|_| part == Part::Value)
                .map_or(quote!(usize), |value| names.type_in_parser(value));
            parameters.push(if is_knot {
                quote!(mut #name: #value)
            } else {
                quote!(#name: #value)
            });
            if is_knot {
                block.assume_mutable(name.clone());
            }
            name
        });
        parameters.extend(matches!(routine.role, Role::Operators { .. }).then(|| quote!(min: u8)));
        let tail = self.inline(state, given, &mut block, Exit::Return);
        let body = block.finish(tail);
        let (result, lifetime) = (
            names.type_in_parser(self.emitter.result_of(state).unwrap_or(&Type::UNIT)),
            self.emitter.borrows_more().then(|| quote!(, '_)),
        );
        quote! {
            pub(super) fn #name<'i>(p: &mut Parser<'i #lifetime> #(, #parameters)*) -> Step<#result> { #body }
        }
    }

    /// The rule as written.
    fn doc(&self, state: StateId) -> Vec<String> {
        let grammar = self.emitter.grammar;
        let Some(rule) = grammar.rules.get(state.0).filter(|rule| rule.is_written()) else {
            return Vec::new();
        };
        let lead = |index: usize| {
            if index == 0 { format!("{} {}", rule.name, grammar.arrow()) } else { "|".into() }
        };
        let lines = rule.productions.iter().enumerate().map(|(index, &production)| {
            format!(
                " `{} {}`",
                lead(index),
                grammar.show_all(&grammar.productions[production].symbols)
            )
        });
        lines.collect()
    }

    /// A name for a variable: the user's own binding where there is one.
    pub fn hint(&self, need: Need, part: Part) -> String {
        let grammar = self.emitter.grammar;
        let Some((id, position)) = need.reader.filter(|_| part == Part::Value) else {
            return ["value", "start", "end", "gap"][part as usize].into();
        };
        let production = &grammar.productions[id];
        match (&production.build, production.symbols[position]) {
            (Build::Action(_, bindings), _) => {
                bindings.iter().find(|bound| bound.0 == position).map_or("value".into(), |bound| {
                    snake(bound.1.name.to_string().trim_start_matches("r#"))
                })
            }
            (Build::NextItem, _) if position == 0 => "list".into(),
            (Build::FirstItem | Build::NextItem, _) => "item".into(),
            (_, Symbol::Token(_)) => "text".into(),
            _ => "value".into(),
        }
    }

    /// Writes out `state`. Returns the tail of `block`.
    fn inline(
        &mut self,
        state: StateId,
        given: Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        if self.emitter.program.is_knot(state) {
            self.knot(state, &given, block, exit)
        } else {
            self.dispatch(state, given, &[], block, exit)
        }
    }

    /// Chooses a branch of `state` by the lookahead, and runs `after` at its end.
    pub fn dispatch(
        &mut self,
        state: StateId,
        given: Pending<Slot>,
        after: &[Op],
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let routine = &self.emitter.program.routines[state];
        if let [only] = &routine.branches[..] {
            return self.sequence(&[&only.ops, after].concat(), given, block, exit);
        }
        let (mut arms, mut default) = (
            TokenStream::new(),
            if exit == Exit::Return { quote!(Err(Stop)) } else { quote!(return Err(Stop)) },
        );
        for (index, branch) in routine.branches.iter().enumerate() {
            if Some(index) == routine.default {
                default = self.arm(&[&branch.ops, after].concat(), &given, block, exit);
                continue;
            }
            // The last level is never below `min`, and the empty branch comes after it.
            let level = number(index);
            let guard = (matches!(routine.role, Role::Operators { .. })
                && index + 2 < routine.branches.len())
            .then(|| quote!(if min <= #level));
            for (first, ops) in self.spread(&branch.first, &branch.ops) {
                let (pattern, body) = (
                    self.emitter.token_pattern(&first),
                    self.arm(&[&ops, after].concat(), &given, block, exit),
                );
                arms.extend(quote!(#pattern #guard => #body,));
            }
        }
        quote!(match p.peek() { #arms _ => #default, })
    }

    /// A branch as one arm, or, if it is little more than another choice, as that choice's arms.
    fn spread(&self, first: &TokenSet, ops: &[Op]) -> Vec<(TokenSet, Vec<Op>)> {
        let program = &self.emitter.program;
        match ops {
            [Op::Call(callee, Call::Plain), rest @ ..]
                if rest.len() <= 1
                    && self.function_of(*callee).is_none()
                    && !program.is_knot(*callee)
                    && !program.routines[*callee].is_nullable
                    && !rest.iter().any(|op| self.is_written_out(op)) =>
            {
                let branches = program.routines[*callee]
                    .branches
                    .iter()
                    .map(|branch| (branch.first.common(first), [&branch.ops, rest].concat()));
                branches.filter(|(first, _)| !first.is_empty()).collect()
            }
            _ => vec![(first.clone(), ops.to_vec())],
        }
    }

    fn is_written_out(&self, op: &Op) -> bool {
        match op {
            Op::Call(callee, Call::Loop) => {
                self.knots.last().is_none_or(|knot| !knot.headers.contains(callee))
            }
            Op::Call(callee, _) => self.function_of(*callee).is_none(),
            _ => false,
        }
    }

    fn function_of(&self, state: StateId) -> Option<&'w Ident> {
        self.layout.functions[served_by(&self.emitter.program.routines[state], state)].as_ref()
    }

    pub fn arm(
        &mut self,
        ops: &[Op],
        given: &Pending<Slot>,
        outer: &Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let mut block = outer.inner();
        let tail = self.sequence(ops, given.clone(), &mut block, exit);
        if block.is_empty() && !tail.is_empty() {
            return tail;
        }
        let body = block.finish(tail);
        quote!({ #body })
    }

    pub fn sequence(
        &mut self,
        ops: &[Op],
        mut pending: Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let (needs, _) = self.needs.of(ops);
        for (index, (op, need)) in ops.iter().zip(needs).enumerate() {
            let slot = match op {
                Op::Token(token) => self.token(*token, need, block),
                Op::Take(token) => {
                    pending.held.push_back(self.token(*token, need, block));
                    continue;
                }
                Op::Place => pending.held.pop_front().unwrap_or_default(),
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
                    let is_last = self.emitter.is_transparent(*callee, &ops[index + 1..]);
                    let value = match self.function_of(*callee) {
                        Some(function) => self.call(function, *callee, *call, &given),
                        None if *call == Call::Nested => self.nested(*callee, given, block),
                        None if is_last
                            && !(exit == Exit::Knot && self.emitter.program.is_knot(*callee)) =>
                        {
                            return self.inline(*callee, given, block, exit);
                        }
                        None => Expr::pure(self.inline(*callee, given, block, Exit::Value)),
                    };
                    if is_last {
                        return self.leave(value, exit);
                    }
                    let has_value = self.emitter.result_of(*callee).is_some();
                    self.receive(value, has_value, need, slot, block)
                }
            };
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
    pub fn leave(&self, value: Expr, exit: Exit) -> TokenStream {
        match (exit, self.knots.last()) {
            (Exit::Knot, Some(knot)) => knot.leave(value),
            (Exit::Return, _) if value.tokens.is_empty() => quote!(Ok(())),
            (Exit::Return, _) => value.into_step(),
            _ => value.into_token_stream(),
        }
    }

    /// Takes what `callee` is given off `pending`, and starts the slot of its result.
    pub fn hand_over(
        &self,
        callee: StateId,
        need: Need,
        pending: &mut Pending<Slot>,
        block: &mut Block<'w>,
    ) -> (Pending<Slot>, Slot) {
        let operands = pending
            .operands
            .split_off(pending.operands.len() - self.needs.inputs(callee).operands.len());
        let given = Pending { operands, held: std::mem::take(&mut pending.held) };
        let mut slot = Slot::default();
        slot.set(Part::Start, need.has(Part::Start).then(|| start_of(given.all().next(), block)));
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
        let StateId(served) = served_by(routine, callee);
        self.uses[served] += 1;
        if call == Call::Nested {
            self.body.size += 1
        } else {
            self.body.calls.push(served)
        }
        let mut arguments: Vec<_> = given
            .variables(&self.needs.inputs(served_by(routine, callee)))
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
    pub fn receive(
        &self,
        value: Expr,
        has_value: bool,
        need: Need,
        mut slot: Slot,
        block: &mut Block<'w>,
    ) -> Slot {
        if has_value && need.has(Part::Value) {
            let name = value
                .variable()
                .unwrap_or_else(|| block.bind(&self.hint(need, Part::Value), value));
            slot.set(Part::Value, Some(name));
        } else if has_value {
            block.run(quote!(let _ = #value;));
        } else if !value.tokens.is_empty() {
            block.run(quote!(#value;));
        }
        slot.set(
            Part::End,
            need.has(Part::End).then(|| block.bind("end", Expr::pure(quote!(p.end())))),
        );
        slot
    }

    fn token(&mut self, token: TokenId, need: Need, block: &mut Block<'w>) -> Slot {
        self.body.size += 1;
        let (mut slot, name) = (Slot::default(), &self.emitter.names.tokens[token]);
        slot.set(
            Part::Gap,
            need.has(Part::Gap).then(|| block.bind("gap", Expr::pure(quote!(p.end())))),
        );
        slot.set(Part::Start, need.has(Part::Start).then(|| start_of(None, block)));
        let has_value =
            need.has(Part::Value) && self.emitter.grammar.tokens[token].value != Type::UNIT;
        let value = if !has_value {
            quote!(p.expect(token::#name))
        } else if self.emitter.has_payload(token) {
            block.run(quote!(p.expect(token::#name)?;));
            let open = actions::payload_name(token);
            quote!(p.input.payload(actions::#open))
        } else {
            quote!(p.take(token::#name))
        };
        self.receive(Expr::fallible(value), has_value, need, slot, block)
    }

    fn reduce(
        &self,
        id: ProductionId,
        need: Need,
        pending: &mut Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Slot {
        let grammar = self.emitter.grammar;
        let production = &grammar.productions[id];
        let slots = pending.operands.split_off(pending.operands.len() - production.symbols.len());
        let next = pending.held.front();
        let mut slot = Slot::default();
        slot.set(
            Part::Start,
            (need.has(Part::Start) || needs_span(production))
                .then(|| start_of(slots.first().or(next), block)),
        );
        let (start, end) = (
            slot.get(Part::Start),
            next.and_then(|next| next.get(Part::Gap))
                .map_or(quote!(p.end()), ToTokens::to_token_stream),
        );
        let locals = Locals { slots: &slots, whole: quote!(rt::between(#start, #end)) };
        slot.set(Part::End, need.has(Part::End).then(|| block.bind("end", Expr::pure(end))));
        if !grammar.computes(production) {
            return slot;
        }
        let list = match production.build {
            Build::FirstItem => Some(block.bind("list", Expr::pure(quote!(rt::Vec::new())))),
            Build::NextItem => slots[0].get(Part::Value).cloned(),
            _ => None,
        };
        if let Some(list) = list {
            let (list, item) =
                (block.make_mutable(&list), self.emitter.arguments(production, &locals).pop());
            block.run(quote!(#list.push(#item);));
            slot.set(Part::Value, Some(list));
            return slot;
        }
        let Expr { tokens, is_fallible } = self.emitter.value(id, &locals);
        let value = if is_fallible {
            let (result, whole) =
                (block.bind("result", Expr::pure(quote!(rt::refusal(#tokens)))), &locals.whole);
            Expr::fallible(quote!(p.check(#whole, #result)))
        } else {
            Expr::pure(tokens)
        };
        let end = slot.get(Part::End).cloned();
        let mut slot = self.receive(
            value,
            grammar.rules[production.rule].has_value(),
            need.without(Part::End),
            slot,
            block,
        );
        slot.set(Part::End, end);
        slot
    }
}

/// The start of `first`, or without one, of the lookahead.
fn start_of(first: Option<&Slot>, block: &mut Block<'_>) -> Ident {
    first
        .and_then(|slot| slot.get(Part::Start))
        .cloned()
        .unwrap_or_else(|| block.bind("start", Expr::pure(quote!(p.start()))))
}
