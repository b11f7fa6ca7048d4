//! The recursive-descent functions.

mod block;
mod choices;
mod functions;
mod handover;
mod headers;
mod joins;
mod liveness;
mod loop_enums;
mod shared_loops;
mod statements;
mod tail_calls;

use crate::collections::{StateId, TokenId};
use crate::emit::inlining::{self, Body};
use crate::emit::names::{Scope, snake};
use crate::emit::{Audience, Emitter};
use crate::grammar::{Build, Symbol, Type};
use crate::program::{Op, Routine};
use crate::rewrite::Role;
use block::Block;
pub(super) use functions::{Functions, SharedLoop, served_by};
pub(super) use headers::headers;
pub(super) use joins::answer_type;
use liveness::{Live, Liveness, PARTS, Part, Pending};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use shared_loops::LoopCode;
use statements::Slot;
use tail_calls::TailLoop;

/// The most steps in a function that is always inlined, and in all its copies together.
const INLINED_SIZE: usize = 16;
const INLINED_IN_ALL: usize = 48;

/// What becomes of the value of the code at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    /// It is the value of a block.
    Value,
    Return,
    /// It ends the innermost tail cycle's loop.
    Loop,
}

impl Exit {
    pub(super) fn failure(self) -> TokenStream {
        if self == Self::Return { quote!(Err(Stop)) } else { quote!(return Err(Stop)) }
    }
}

pub(crate) struct Writer<'w> {
    pub(super) emitter: &'w Emitter<'w>,
    pub(super) functions: &'w Functions,
    pub(super) liveness: &'w Liveness<'w>,
    pub(super) tail_loops: Vec<TailLoop>,
    /// Of the function that is being written, without its nested parts.
    pub(super) body: Body,
    /// The same with its nested parts, in steps of any kind.
    pub(super) frame: Body,
    /// How often each state's function is called.
    pub(super) uses: Vec<usize>,
    /// The lookahead, where the arm that is being started has only one token.
    pub(super) known: Option<TokenId>,
}

pub(crate) struct Descent {
    pub(super) rules: TokenStream,
    /// Those of the functions that look at the stack.
    pub(super) stand_ins: TokenStream,
    /// How each state's function is inlined, and after those each shared loop.
    pub(super) attributes: Vec<TokenStream>,
    /// Whether each state's function looks.
    pub(super) is_watcher: Vec<bool>,
    /// A condition on which no rule function may be called at all.
    pub(super) is_too_large: Option<TokenStream>,
}

/// A function's head, and its parameters as a call passes them on.
pub(crate) struct Signature {
    pub(super) head: TokenStream,
    pub(super) given: Pending<Slot>,
    arguments: Vec<Ident>,
}

impl Emitter<'_> {
    pub(crate) fn descent(&self) -> Descent {
        let (functions, liveness, input) =
            (&self.functions, &Liveness::new(self), self.input_type());
        let (own, _) = self.names.state_lifetime_in_parser();
        let (declared, generics) = self.names.parser_parameter();
        let (state, lifetime) = (
            self.names.state_in_parser(own.as_ref()),
            self.borrows_more().then(|| quote!(, 's #own)),
        );
        let borrow = self.module.state.as_ref().map(|_| quote!(&'s mut));
        let arena = self.module.ast.arena.map(|_| quote!(, G::__Arena));
        let mut tokens = quote!(pub type Parser<'i #lifetime #declared> = rt::Parser<#input, #borrow #state #generics #arena>;);
        tokens.extend(self.answer_enums());
        let uses = vec![0; functions.names.len() + functions.loops.len()];
        let mut writer = Writer {
            emitter: self,
            functions,
            liveness,
            tail_loops: Vec::new(),
            body: Body::default(),
            frame: Body::default(),
            uses,
            known: None,
        };
        let (mut loops, mut loop_bodies, mut loop_frames) = (Vec::new(), Vec::new(), Vec::new());
        for shared in functions.loops.values() {
            loops.push(writer.shared_loop(shared));
            loop_bodies.push(std::mem::take(&mut writer.body));
            loop_frames.push(std::mem::take(&mut writer.frame));
        }
        let (mut written, mut bodies, mut frames) = (Vec::new(), Vec::new(), Vec::new());
        for (state, name) in functions.names.entries() {
            written.push(name.as_ref().map(|name| (name, writer.function(state, name, &loops))));
            bodies.push(std::mem::take(&mut writer.body));
            // A loop has no stand-in, so its entrances look at the stack for it.
            frames.push(match functions.entrance(self.program, state) {
                Some((index, _)) if name.is_some() => loop_frames[index].clone(),
                _ => std::mem::take(&mut writer.frame),
            });
        }
        bodies.append(&mut loop_bodies);
        let attributes = inlining::attributes(&bodies, |function, size| {
            functions.has_closures
                && !self.program.routines.get(function).is_some_and(Routine::starts_join)
                && size <= INLINED_SIZE
                && size * writer.uses[function] <= INLINED_IN_ALL
        });
        let (is_watcher, mut stand_ins) = (handover::watchers(&frames), TokenStream::new());
        let is_too_large =
            self.is_too_large(frames.iter().map(|frame| frame.size).max().unwrap_or(0));
        for (state, (function, attribute)) in written.into_iter().zip(&attributes).enumerate() {
            let Some((name, (signature, body))) = function else { continue };
            let (id, Signature { head, arguments, .. }) = (StateId(state), &signature);
            let is_walked = self.program.routines[id].is_walked();
            let look = (is_watcher[state] && !is_walked).then(|| {
                let is_deep = self.is_deep(id);
                let stand_in = if arguments.is_empty() {
                    quote!(deep::#name)
                } else {
                    quote!(move |p| deep::#name(p #(, #arguments)*))
                };
                quote!(if #is_deep { return p.aside(#stand_in); })
            });
            let body = if is_walked { quote!(deep::#name(p)) } else { body };
            let doc = if self.audience == Audience::People { writer.doc(id) } else { Vec::new() };
            tokens.extend(quote!(#(#[doc = #doc])* #attribute #head { #look #body }));
            if let Some((index, 0)) = functions.entrance(self.program, id) {
                tokens.extend(loops[index].items(&attributes[functions.names.len() + index]));
            }
            if is_walked
                || look.is_some()
                || is_too_large.is_some() && self.rewritten.entries.contains(&id)
            {
                stand_ins.extend(self.stand_in(id, &signature, &liveness.inputs(id)));
            }
        }
        Descent { rules: tokens, stand_ins, attributes, is_watcher, is_too_large }
    }

    pub(crate) fn input_type(&self) -> TokenStream {
        if self.module.lexer.is_some() {
            let payload = self.names.payload_type(Scope::Parser);
            quote!(rt::LexedInput<'s, 'i, #payload>)
        } else {
            quote!(scanner::Input<'i>)
        }
    }

    fn head(&self, name: &Ident, parameters: &[TokenStream], result: &TokenStream) -> TokenStream {
        let (parser, (generics, _)) = (self.parser_type(), self.names.parser_parameter());
        quote!(pub fn #name<'i #generics>(p: &mut #parser #(, #parameters)*) -> Step<#result>)
    }

    /// The types of the variables for the `needs` of `state`, in their order.
    fn types_of(&self, needs: &Pending<Live>, state: StateId) -> Vec<TokenStream> {
        let answer = self.program.routines[state].branches.iter().find_map(|it| match it.ops[..] {
            [Op::Given(join, _), ..] => Some(&self.answer_types[&join]),
            _ => None,
        });
        let mut types = Vec::new();
        for need in needs.all() {
            let value = need.symbol.map(|it| self.grammar.type_of(it)).or(answer);
            debug_assert!(value.is_some() || !need.has(Part::Value), "each value has a type");
            for part in PARTS.into_iter().filter(|&part| need.has(part)) {
                let value = value.filter(|_| part == Part::Value);
                types.push(value.map_or(quote!(usize), |value| self.names.type_in_parser(value)));
            }
        }
        types
    }

    fn result_type(&self, state: StateId) -> TokenStream {
        self.names.type_in_parser(self.result_of(state).unwrap_or(&Type::UNIT))
    }

    pub(crate) fn parser_type(&self) -> TokenStream {
        let ((_, own), (_, generics)) =
            (self.names.state_lifetime_in_parser(), self.names.parser_parameter());
        let lifetime = self.borrows_more().then(|| quote!(, '_ #own));
        quote!(Parser<'i #lifetime #generics>)
    }

    /// Whether the parser borrows anything but the text.
    fn borrows_more(&self) -> bool {
        self.module.state.is_some() || self.module.lexer.is_some()
    }

    /// The type of the value that `state` gives, if it gives one.
    pub(crate) fn result_of(&self, state: StateId) -> Option<&Type> {
        let routine = &self.program.routines[state];
        let rule = &self.grammar.rules[routine.rule];
        routine
            .join
            .map(|join| &self.answer_types[&join])
            .or(rule.has_value().then_some(&rule.value))
    }

    /// Whether `ops` do nothing but hand on the result of `callee`.
    pub(crate) fn is_transparent(&self, callee: StateId, ops: &[Op]) -> bool {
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

impl Writer<'_> {
    fn function(
        &mut self,
        state: StateId,
        name: &Ident,
        loops: &[LoopCode],
    ) -> (Signature, TokenStream) {
        let (emitter, needs) = (self.emitter, self.liveness.inputs(state));
        let mut block = Block::new(&self.functions.namer);
        let given = needs.slots(|need, part| block.fresh(&self.hint(need, part)));
        let (mut arguments, mut parameters) = (given.variables(&needs), Vec::new());
        let entrance = self.functions.entrance(emitter.program, state);
        let has_loop = emitter.program.is_in_tail_cycle(state) && entrance.is_none();
        for (name, value) in arguments.iter().zip(emitter.types_of(&needs, state)) {
            if has_loop {
                block.assume_mutable(name.clone());
            }
            let mutable = has_loop.then(|| quote!(mut));
            parameters.push(quote!(#mutable #name: #value));
        }
        let tail = if let Some((index, header)) = entrance {
            self.uses[self.functions.names.len() + index] += 1;
            self.body.calls.push(self.functions.names.len() + index);
            loops[index].enter(&self.functions.loops[index].name, header, &arguments)
        } else {
            self.inline(state, given.clone(), &mut block, Exit::Return)
        };
        if let Role::Operators { .. } = emitter.program.routines[state].role {
            parameters.push(quote!(min: u8));
            arguments.push(quote::format_ident!("min"));
        }
        let head = emitter.head(name, &parameters, &emitter.result_type(state));
        (Signature { head, given, arguments }, block.finish(tail))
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
    pub(super) fn hint(&self, need: Live, part: Part) -> String {
        let grammar = self.emitter.grammar;
        let Some((id, position)) = need.reader.filter(|_| part == Part::Value) else {
            return ["value", "start", "end", "gap"][part as usize].into();
        };
        let production = &grammar.productions[id];
        match (&production.build, production.symbols[position]) {
            (Build::Action(_, bindings), _) => {
                let name = bindings.iter().find(|it| it.0 == position).and_then(|it| it.1.name());
                name.map_or("value".into(), |name| snake(name.to_string().trim_start_matches("r#")))
            }
            (Build::Node(node), _) => {
                let fields = grammar.ast[node.of].forms[node.form].fields.iter().zip(&node.sources);
                let mut names = fields.filter(|it| it.1.0 == position).map(|it| &it.0.name.text);
                names.find(|it| !it.is_empty()).map_or("value".into(), |name| snake(name))
            }
            (Build::NextItem, _) if position == 0 => "list".into(),
            (Build::FirstItem | Build::NextItem, _) => "item".into(),
            (_, Symbol::Token(_)) => "text".into(),
            _ => "value".into(),
        }
    }
}
