//! The choice among the branches of a state, as a `match`.

use super::block::Block;
use super::functions::served_by;
use super::liveness::Pending;
use super::statements::Slot;
use super::{Exit, Writer};
use crate::collections::{StateId, TokenSet};
use crate::emit::expr::Expr;
use crate::emit::{Emitter, number};
use crate::program::{Branch, Call, Op, Routine, Test};
use crate::rewrite::Role;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

impl Emitter<'_> {
    pub(crate) fn token_pattern(&self, tokens: &TokenSet) -> TokenStream {
        let names = tokens.iter().map(|token| &self.names.tokens[token]);
        quote!(#(#names)|*)
    }

    /// All branches but the default, in the order of their arms, each with its guard.
    pub(crate) fn choices<'r>(
        &self,
        routine: &'r Routine,
    ) -> Vec<(&'r Branch, Option<TokenStream>)> {
        let mut branches: Vec<_> = routine.branches.iter().enumerate().collect();
        branches.retain(|&(index, _)| Some(index) != routine.default);
        branches.sort_by_key(|(_, branch)| branch.test.is_none());
        // The last level is never below `min`, and the empty branch comes after it.
        let has_levels = matches!(routine.role, Role::Operators { .. });
        let guard = |index: usize, branch: &Branch| {
            let level = (has_levels && index + 2 < routine.branches.len()).then(|| number(index));
            let test = branch.test.as_ref().map(|test| self.guard(branch, test));
            test.or(level.map(|level| quote!(min <= #level))).map(|it| quote!(if #it))
        };
        branches.into_iter().map(|(index, branch)| (branch, guard(index, branch))).collect()
    }

    /// The condition on which a token of `branch` selects it.
    fn guard(&self, branch: &Branch, test: &Test) -> TokenStream {
        let (probe, own) =
            (number(self.tables.state_indices[&test.probe].index()), branch.untested());
        let look = quote!(p.looks_like(&TABLES, #probe));
        let pattern = self.token_pattern(&own);
        if own.is_empty() { look } else { quote!(::core::matches!(p.peek(), #pattern) || #look) }
    }
}

impl<'w> Writer<'w> {
    /// Writes out `state`. Returns the tail of `block`.
    pub(super) fn inline(
        &mut self,
        state: StateId,
        given: Pending<Slot>,
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        if self.emitter.program.is_in_tail_cycle(state) {
            self.known = None;
            self.tail_loop(state, &given, block, exit)
        } else {
            self.dispatch(state, given, &[], block, exit)
        }
    }

    /// Chooses a branch of `state` by the lookahead, and runs `after` at its end.
    pub(super) fn dispatch(
        &mut self,
        state: StateId,
        given: Pending<Slot>,
        after: &[Op],
        block: &mut Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let routine = &self.emitter.program.routines[state];
        self.known.take_if(|_| routine.branches.len() > 1 || routine.goes_by_answer());
        if routine.goes_by_answer() {
            return self.by_answer(routine, &given, after, block, exit);
        }
        if let [only] = &routine.branches[..] {
            return self.sequence(&[&only.ops, after].concat(), given, block, exit);
        }
        let Some((tail, rule)) = self.emitter.program.shared_ending(self.emitter.grammar, state)
        else {
            return self.choice(routine, &given, |ops| [ops, after].concat(), block, exit);
        };
        let ending = [&[Op::Call(tail, Call::Plain)], after].concat();
        let need =
            self.liveness.of(&ending).and_then(|mut it| it.1.operands.pop()).unwrap_or_default();
        let slot = Slot::starting_at(given.all().next(), need, block);
        let value =
            self.choice(routine, &given, |ops| ops[..ops.len() - 1].to_vec(), block, Exit::Value);
        let slot =
            self.receive(Expr::pure(value), self.emitter.result_of(rule.into()), need, slot, block);
        self.sequence(&ending, Pending { operands: vec![slot], ..Pending::default() }, block, exit)
    }

    /// A `match` on the lookahead, whose arms take the `steps` of their branches.
    fn choice(
        &mut self,
        routine: &Routine,
        given: &Pending<Slot>,
        steps: impl Fn(&[Op]) -> Vec<Op>,
        block: &Block<'w>,
        exit: Exit,
    ) -> TokenStream {
        let mut arms = Vec::new();
        for (branch, guard) in self.emitter.choices(routine) {
            let whole = || vec![(branch.first.clone(), branch.ops.clone())];
            let parts = if branch.test.is_some() {
                whole()
            } else {
                self.spread(&branch.first, &branch.ops)
            };
            for (first, ops) in parts {
                self.known = first.iter().next().filter(|_| first.len() == 1);
                let (pattern, body) = (
                    self.emitter.token_pattern(&first),
                    self.arm(&steps(&ops), given, block, exit),
                );
                arms.push((pattern, guard.clone(), body));
            }
        }
        let default = match routine.default {
            Some(index) => self.arm(&steps(&routine.branches[index].ops), given, block, exit),
            None => exit.failure(),
        };
        if let [(pattern, None, body)] = &arms[..]
            && statements_of(&default).is_some_and(|it| it.is_empty())
            && statements_of(body).is_some()
        {
            return quote!(if let #pattern = p.peek() #body);
        }
        let arms = arms.iter().map(|(pattern, guard, body)| quote!(#pattern #guard => #body,));
        quote!(match p.peek() { #(#arms)* _ => #default, })
    }

    /// A branch as one arm, or, if it is little more than another choice, as that choice's arms.
    fn spread(&self, first: &TokenSet, ops: &[Op]) -> Vec<(TokenSet, Vec<Op>)> {
        let program = &self.emitter.program;
        match ops {
            [Op::Call(callee, Call::Plain), rest @ ..]
                if rest.len() <= 1
                    && self.function_of(*callee).is_none()
                    && !program.is_in_tail_cycle(*callee)
                    && program.shared_ending(self.emitter.grammar, *callee).is_none()
                    && !program.routines[*callee].is_nullable
                    && program.routines[*callee].probes().next().is_none()
                    && !rest.iter().any(|op| self.is_written_out(op)) =>
            {
                let branches = program.routines[*callee]
                    .branches
                    .iter()
                    .map(|branch| (branch.first.common(first), [&branch.ops, rest].concat()));
                branches.filter(|(first, _)| !first.is_empty()).collect()
            }
            _ if first.is_empty() => Vec::new(),
            _ => vec![(first.clone(), ops.to_vec())],
        }
    }

    fn is_written_out(&self, op: &Op) -> bool {
        match op {
            Op::Call(callee, Call::Loop) => {
                self.tail_loops.last().is_none_or(|tail_loop| !tail_loop.headers.contains(callee))
            }
            Op::Call(callee, _) => self.function_of(*callee).is_none(),
            _ => false,
        }
    }

    pub(super) fn function_of(&self, state: StateId) -> Option<&'w Ident> {
        self.functions.names[served_by(self.emitter.program, state)].as_ref()
    }

    pub(super) fn arm(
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
}

/// What is inside `code`, if it is one block.
fn statements_of(code: &TokenStream) -> Option<TokenStream> {
    match &code.clone().into_iter().take(2).collect::<Vec<_>>()[..] {
        [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => Some(block.stream()),
        _ => None,
    }
}
