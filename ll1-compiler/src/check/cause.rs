//! The kinds of conflict, which have different cures.

use super::counterexample::Counterexample;
use super::parse_tree::ParseTree;
use crate::collections::graph::Components;
use crate::collections::{ProductionId, RuleId, StateId};
use crate::grammar::{Edges, Grammar, Production, Symbol};
use crate::rewrite::{Rewritten, Role};
use crate::syntax::Fixity;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    /// Operators on operands of this rule lack precedence.
    Operators(RuleId),
    /// The production goes on with a token that may also follow it.
    Dangling(ProductionId),
    Rivals(StateId),
}

impl Counterexample {
    /// `cycles` are those of rules that can start with each other.
    pub fn cause(
        &self,
        grammar: &Grammar,
        rewritten: &Rewritten,
        edges: &Edges,
        cycles: &Components,
    ) -> Cause {
        if self.ends(0) || !self.ends(1) {
            let state = match rewritten.states[self.conflict.state].role {
                Role::Operators { all, .. } => all,
                _ => self.conflict.state,
            };
            return Cause::Rivals(state);
        }
        let holder = grammar.written(self.node(0).production);
        let operand = self.contested_operand(grammar, edges, cycles).or_else(|| {
            let production = &grammar.productions[holder];
            is_chain_of_operators(grammar, production).then_some(production.rule)
        });
        operand.map_or(Cause::Dangling(holder), Cause::Operators)
    }

    /// The rule of an operand, if both readings take the token as an operator after one: an inner
    /// operand in the first, and in the second the whole that it ends.
    fn contested_operand(
        &self,
        grammar: &Grammar,
        edges: &Edges,
        cycles: &Components,
    ) -> Option<RuleId> {
        let operands = |reading: &ParseTree| -> Vec<RuleId> {
            let operators =
                reading.resumed_at(self.point).map(|node| &grammar.productions[node.production]);
            operators.filter_map(|production| left_operand(grammar, production, cycles)).collect()
        };
        let [inner, outer] = self.readings.each_ref().map(operands);
        let is_shared =
            |rule: &RuleId| outer.iter().any(|other| cycles.are_joined(rule.0, other.0));
        inner.into_iter().find(is_shared).or_else(|| {
            let [going_on, ending] =
                [0, 1].map(|side| &grammar.productions[self.node(side).production]);
            let operand = going_on.symbols.first()?.rule()?;
            let is_contest = edges.can_end_in(operand, ending.rule)
                && (going_on.operator.is_none() || ending.operator.is_none())
                && matches!(
                    edges.fixity(going_on.rule, &going_on.symbols),
                    Some(Fixity::Left | Fixity::Postfix)
                )
                && matches!(
                    edges.fixity(ending.rule, &ending.symbols),
                    Some(Fixity::Left | Fixity::Prefix)
                )
                && self.readings[0].dot(self.decisive[0], self.point) == 1;
            is_contest.then_some(operand)
        })
    }
}

/// The rule that a binary or postfix operator starts with. A list of whole rules is no operator.
fn left_operand(grammar: &Grammar, production: &Production, cycles: &Components) -> Option<RuleId> {
    let is_written =
        |symbol: &Symbol| symbol.rule().is_some_and(|rule| grammar.rules[rule].is_written());
    let is_operand = |symbol: &Symbol| {
        is_written(symbol)
            && symbol.rule().is_some_and(|rule| cycles.are_joined(rule.0, production.rule.0))
    };
    let [first, second, ..] = &production.symbols[..] else { return None };
    let is_operator = !is_written(second) || production.symbols.last().is_some_and(is_operand);
    first.rule().filter(|_| is_operand(first) && is_operator)
}

/// `e = N ("-" e | "*" e)*`, or the like.
fn is_chain_of_operators(grammar: &Grammar, production: &Production) -> bool {
    let is_helper =
        |symbol: &Symbol| symbol.rule().is_some_and(|rule| !grammar.rules[rule].is_written());
    let [first, rest @ ..] = &production.symbols[..] else { return false };
    let is_keyword =
        matches!(first, Symbol::Token(token) if grammar.tokens[*token].literal().is_some());
    if is_keyword || !rest.iter().all(is_helper) {
        return false;
    }
    let mut pending: Vec<_> = rest.iter().filter_map(|symbol| symbol.rule()).collect();
    while let Some(helper) = pending.pop() {
        for inner in grammar.productions_of(helper) {
            match inner.symbols[..] {
                [.., before, last]
                    if last == Symbol::Rule(production.rule) && before != Symbol::Rule(helper) =>
                {
                    return true;
                }
                [.., last] if is_helper(&last) => pending.extend(last.rule()),
                _ => {}
            }
        }
    }
    false
}
