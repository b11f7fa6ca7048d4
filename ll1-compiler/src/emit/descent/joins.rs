//! Rules that are parsed together: a function that returns which of them it has finished.
//!
//! ```text
//! match expr_or_pattern(p)? { ExprOrPattern::Expr(value) => …, ExprOrPattern::Pattern(value) => … }
//! ```
//!
//! A variant also hands back the values that the function was given for the sake of another.

use super::block::Block;
use super::liveness::{Live, Part, Pending};
use super::statements::Slot;
use super::{Exit, Writer};
use crate::collections::JoinId;
use crate::emit::expr::Expr;
use crate::emit::{Emitter, number};
use crate::grammar::{Symbol, Type};
use crate::program::{Branch, Op, Routine};
use crate::tables::Compiled;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// What the variant of an answer holds, each by its index among the operands that are then left.
fn fields(compiled: &Compiled<'_>, join: JoinId, answer: usize) -> Vec<(usize, Symbol)> {
    let (grammar, join) = (compiled.grammar, compiled.rewritten.join(join));
    let rule = join.answers[answer].rule;
    let own = grammar.rules[rule].has_value().then_some(Symbol::Rule(rule));
    let symbols = join.returned(answer).iter().copied().chain([own]);
    symbols.enumerate().filter_map(|(index, symbol)| Some((index, symbol?))).collect()
}

pub(crate) fn answer_type(compiled: &Compiled<'_>, join: JoinId) -> Type {
    let variant = |answer: usize| {
        let mut types: Vec<_> = fields(compiled, join, answer)
            .iter()
            .map(|field| compiled.grammar.type_of(field.1).clone())
            .collect();
        if types.len() == 1 { types.remove(0) } else { Type::Tuple(types) }
    };
    Type::Answer(join, (0..compiled.rewritten.join(join).answers.len()).map(variant).collect())
}

impl Emitter<'_> {
    pub(crate) fn answer_enums(&self) -> TokenStream {
        let declare = |(name, variants): &(_, Vec<_>)| quote!(pub enum #name<#(#variants),*> { #(#variants(#variants)),* });
        let enums = self.names.joins.values().map(declare);
        quote!(#(#enums)*)
    }

    /// An answer with these fields, as an expression or a pattern.
    fn variant(&self, join: JoinId, answer: usize, fields: &[impl ToTokens]) -> TokenStream {
        let (name, variants) = &self.names.joins[&join];
        let variant = &variants[answer];
        if let [only] = fields {
            quote!(#name::#variant(#only))
        } else {
            quote!(#name::#variant((#(#fields),*)))
        }
    }

    /// The result of a stand-in, whose `call` gives the answer. Payloads were put back at `positions`.
    pub(crate) fn answer_from_stacks(
        &self,
        join: JoinId,
        call: &TokenStream,
        positions: &[usize],
    ) -> TokenStream {
        let arm = |answer: usize| {
            let fields = fields(self, join, answer);
            let names: Vec<_> =
                fields.iter().map(|field| quote::format_ident!("__value{}", field.0)).collect();
            let values = fields.iter().rev().map(|&(index, symbol)| {
                if let Symbol::Token(token) = symbol {
                    let (at, open) = (
                        number(positions.get(index).copied().unwrap_or(0)),
                        self.names.payload(token),
                    );
                    return quote!(p.input.lexed().payload(#at).and_then(user::#open).ok_or(Stop)?);
                }
                let stack = self.stack_of(self.grammar.type_of(symbol));
                quote!(__stacks.#stack.pop())
            });
            let (number, variant, names) =
                (number(answer), self.variant(join, answer, &names), names.iter().rev());
            quote!(#number => { #(let #names = #values;)* Ok(#variant) })
        };
        let arms = (0..self.rewritten.join(join).answers.len()).map(arm);
        quote!(match #call { #(#arms)* _ => Err(Stop) })
    }
}

impl<'w> Writer<'w> {
    pub(super) fn answer(
        &self,
        join: JoinId,
        answer: usize,
        pending: &Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Expr {
        let fields = fields(self.emitter, join, answer);
        let values: Vec<_> =
            fields.iter().filter_map(|field| pending.operands[field.0].get(Part::Value)).collect();
        Expr::pure(match values[..] {
            [only] => self.emitter.variant(join, answer, &[block.consume(only)]),
            _ => self.emitter.variant(join, answer, &values),
        })
    }

    /// Chooses a branch of `routine` by the answer, which is its last operand.
    pub(super) fn by_answer(
        &mut self,
        routine: &Routine,
        given: &Pending<Slot>,
        after: &[Op],
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let answer = given
            .operands
            .last()
            .and_then(|slot| slot.get(Part::Value))
            .map(|name| block.consume(name));
        let mut arms = TokenStream::new();
        for branch in &routine.branches {
            let Some(&Op::Given(join, index)) = branch.ops.first() else { continue };
            let (mut pending, mut inner, own) =
                (given.clone(), block.inner(), self.emitter.rewritten.join(join));
            let (first, last) =
                (pending.operands.len() - 1 - own.given.len(), pending.operands.len() - 1);
            let mut names = Vec::new();
            pending.operands[last].set(Part::Value, None);
            for (at, _) in fields(self.emitter, join, index) {
                // The value of the rule that has ended waits in the slot of the answer.
                let at = if at == own.given.len() - own.answers[index].consumed {
                    last
                } else {
                    first + at
                };
                names.push(inner.fresh("value"));
                pending.operands[at].set(Part::Value, names.last().cloned());
            }
            let pattern = self.emitter.variant(join, index, &names);
            let body = self.arm(&[&branch.ops, after].concat(), &pending, &inner, exit);
            arms.extend(quote!(#pattern => #body,));
        }
        let dead = routine.branches.iter().any(Branch::fails).then(|| exit.failure()).into_iter();
        quote!(match #answer { #arms #(_ => #dead,)* })
    }

    /// The operand that has ended, in the place of those that it holds and of the answer.
    pub(super) fn open_answer(
        &self,
        join: JoinId,
        answer: usize,
        need: Live,
        pending: &mut Pending<Slot>,
        block: &mut Block<'w>,
    ) -> Slot {
        let consumed = self.emitter.rewritten.join(join).answers[answer].consumed;
        let slots = pending.operands.split_off(pending.operands.len() - 1 - consumed);
        let mut slot = Slot::starting_at(slots.first(), need, block);
        slot.set(Part::Value, slots[consumed].get(Part::Value).cloned());
        slot.set(
            Part::End,
            need.has(Part::End).then(|| block.bind("end", Expr::pure(quote!(p.end())))),
        );
        slot
    }
}
