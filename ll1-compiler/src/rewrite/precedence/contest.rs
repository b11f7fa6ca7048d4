//! Where one marked alternative could end and another go on: which of them does.

use super::ladder::Ladder;
use crate::collections::{IndexMap, ProductionId, RuleId, TokenSet};
use crate::grammar::{Edges, Grammar, Production, Symbol};
use crate::syntax::Fixity;
use std::collections::BTreeSet;

pub(super) struct Contests<'c> {
    pub grammar: &'c Grammar,
    pub edges: &'c Edges,
    pub ladders: &'c IndexMap<RuleId, Ladder>,
    /// The productions that have a precedence attribute.
    pub marked: Vec<ProductionId>,
}

/// What becomes of the operators that could go on inside a right operand.
#[derive(Default)]
pub(super) struct Outcome {
    /// Those that must wait until the operand's own production has ended.
    pub held: BTreeSet<ProductionId>,
    /// The first tokens of all whose levels decide.
    pub decided: TokenSet,
}

impl Contests<'_> {
    /// The rule in whose ladder `operator` stands, if any.
    pub fn owner(&self, operator: ProductionId) -> Option<RuleId> {
        let production = &self.grammar.productions[operator];
        production.left_operand().filter(|&left| self.edges.can_be(left, production.rule))
    }

    /// The rule that `operator` is parsed as a part of.
    pub fn home(&self, operator: ProductionId) -> RuleId {
        self.owner(operator).unwrap_or(self.grammar.productions[operator].rule)
    }

    fn goes_on(&self, ending: &Production, going_on: &Production) -> bool {
        let Some((own, other)) = ending.operator.zip(going_on.operator) else { return false };
        let ladder = going_on.left_operand().and_then(|left| self.ladders.get(&left));
        let rungs = ladder.iter().flat_map(|ladder| &ladder.rungs);
        let peers = rungs.filter_map(|rung| self.grammar.productions[rung.form[0]].operator);
        other.level > own.level
            || other.level == own.level
                && (peers.chain([own, other]))
                    .any(|peer| peer.level == own.level && peer.fixity == Fixity::Right)
    }

    /// For the right `operand` of `ending`.
    pub fn outcome(&self, ending: &Production, operand: RuleId) -> Outcome {
        let mut outcome = Outcome::default();
        for &id in self.marked.iter().filter(|&&id| self.edges.can_be(operand, self.home(id))) {
            let rival = &self.grammar.productions[id];
            let Some(left) = rival.left_operand() else { continue };
            if !self.edges.can_end_in(left, ending.rule) {
                continue;
            }
            if !self.goes_on(ending, rival) {
                // An operator on some narrower rule could not take what has ended.
                if left != operand && !self.edges.can_be(left, ending.rule) {
                    continue;
                }
                outcome.held.insert(id);
            }
            outcome.decided.add(&self.edges.sets.first_of(&rival.symbols[1..]));
        }
        let mut forms =
            self.edges.forms(operand).iter().flat_map(|&it| &self.grammar.rules[it].productions);
        let is_left = |id: &ProductionId| {
            !outcome.held.contains(id)
                && !matches!(self.grammar.productions[*id].symbols[..], [Symbol::Rule(_)])
        };
        if forms.any(is_left) { outcome } else { Outcome::default() }
    }

    /// The alternatives that go on where `short` ends, as `try e catch e` does after `try e`, each
    /// with the tokens that it goes on with.
    pub fn longer(&self, short: &Production, operand: RuleId) -> Vec<(ProductionId, TokenSet)> {
        let twin = |symbol: &Symbol| self.grammar.twin(*symbol);
        let mut rules = self.edges.forms(operand).clone();
        if rules.insert(short.rule) {
            rules = BTreeSet::from_iter([short.rule]);
        }
        let longer = |&id: &ProductionId| {
            let symbols = &self.grammar.productions[id].symbols;
            let (start, rest) = symbols.split_at_checked(short.symbols.len())?;
            let is_alike = start.iter().map(twin).eq(short.symbols.iter().map(twin));
            (is_alike && !self.edges.sets.is_nullable(rest))
                .then(|| (id, self.edges.sets.first_of(rest)))
        };
        self.grammar.productions_in(rules.iter().copied()).iter().filter_map(longer).collect()
    }

    /// The tokens that `short` leaves to `longer` alternatives.
    pub fn lost(&self, short: &Production, longer: &[(ProductionId, TokenSet)]) -> TokenSet {
        let winners =
            longer.iter().filter(|(id, _)| self.goes_on(short, &self.grammar.productions[*id]));
        winners.map(|(_, tokens)| tokens).collect()
    }
}
