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

    /// Whether `rule` can be `operator`, though that is parsed as a part of another rule.
    pub fn is_in(&self, rule: RuleId, operator: ProductionId) -> bool {
        rule != self.home(operator)
            && self.edges.can_be(rule, self.grammar.productions[operator].rule)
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

    /// The tokens of operators that start alike and of which only some are `held`, where `operand` has
    /// them among the operands of another ladder. No loop tests them there, so their levels cannot decide.
    pub fn untested(&self, operand: RuleId, held: &BTreeSet<ProductionId>) -> TokenSet {
        let outer = self.ladders.iter().filter(|(rule, _)| self.edges.can_be(operand, **rule));
        let forms = outer.flat_map(|(_, ladder)| &ladder.operands);
        let homes: BTreeSet<_> = forms.filter_map(|form| self.owner(form[0])).collect();
        let mut tokens = TokenSet::default();
        for ladder in homes.iter().filter_map(|home| self.ladders.get(home)) {
            for cluster in &ladder.clusters {
                let rungs = || cluster.iter().map(|&index| &ladder.rungs[index]);
                let count = rungs().filter(|rung| held.contains(&rung.form[0])).count();
                if (1..cluster.len()).contains(&count) {
                    rungs().for_each(|rung| tokens.add(&rung.first));
                }
            }
        }
        tokens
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
