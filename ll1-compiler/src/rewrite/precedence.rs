//! Turns a rule with precedence attributes into precedence climbing.
//!
//! ```text
//! e → e + e | e * e | n    →    e → n T₀    T₀ → (+ n T₁ | * n) T₀ | ε    T₁ → * n T₁ | ε
//! ```
//!
//! The loop after a right operand yields on the rule's own operators. Nothing else does, and on no
//! other token, so any other clash remains a conflict.

use super::{Alt, Rewritten, Role, State, Sym};
use crate::collections::{ProductionId, RuleId, StateId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Sets};
use crate::syntax::{Fixity, Operator};

/// Each level lists all above it, so the work grows with the square of their number.
const MAX_LEVELS: usize = 200;

/// The operators that bind equally, by their number and whether they go before a right-associative
/// level of that number, as postfix operators do.
type Level = ((u32, bool), Vec<(ProductionId, Fixity)>);

pub(super) fn apply(grammar: &Grammar, rewritten: &mut Rewritten) -> Result<(), Box<Diagnostic>> {
    let mut sets = None;
    for (id, rule) in grammar.rules.entries().filter(|(_, rule)| rule.is_reachable) {
        let operators: Vec<_> = rule
            .productions
            .iter()
            .filter_map(|&production| Some((production, grammar.productions[production].operator?)))
            .collect();
        if operators.is_empty() {
            continue;
        }
        let is_right = |level: u32| {
            operators
                .iter()
                .any(|(_, operator)| operator.level == level && operator.fixity == Fixity::Right)
        };
        let mut levels: Vec<Level> = Vec::new();
        for &(production, Operator { fixity, level }) in
            operators.iter().filter(|(_, operator)| operator.fixity != Fixity::Prefix)
        {
            let key = (level, fixity == Fixity::Postfix && is_right(level));
            match levels.binary_search_by_key(&key, |level| level.0) {
                Ok(index) => levels[index].1.push((production, fixity)),
                Err(index) => levels.insert(index, (key, vec![(production, fixity)])),
            }
        }
        if levels.len() > MAX_LEVELS {
            return Err(Diagnostic::error(
                rule.place,
                format!("`{}` has more than {MAX_LEVELS} levels of precedence", rule.name),
            )
            .into());
        }
        let sets = sets.get_or_insert_with(|| Sets::new(&grammar.bnf()));
        Climber::new(grammar, sets, rewritten, id, &levels).build(&levels, is_right);
    }
    Ok(())
}

struct Climber<'c> {
    grammar: &'c Grammar,
    sets: &'c Sets,
    rewritten: &'c mut Rewritten,
    rule: RuleId,
    operand: StateId,
    /// For each level, the state for it and all above.
    tails: Vec<StateId>,
    greedy: Option<Sym>,
    own_operators: Option<Sym>,
    /// Keeps that yielding to the loops of operators.
    shield: Option<Sym>,
}

impl<'c> Climber<'c> {
    fn new(
        grammar: &'c Grammar,
        sets: &'c Sets,
        rewritten: &'c mut Rewritten,
        rule: RuleId,
        levels: &[Level],
    ) -> Self {
        let operand = rewritten.states.push(State::new(rule, Role::Operand, Vec::new()));
        let all = StateId(rewritten.states.len());
        let tails = (0..levels.len())
            .map(|from| {
                rewritten.states.push(State::new(rule, Role::Operators { from, all }, Vec::new()))
            })
            .collect();
        let greedy = rewritten.yielding(&grammar.rules[rule].greedy);
        let mut climber = Self {
            grammar,
            sets,
            rewritten,
            rule,
            operand,
            tails,
            greedy,
            own_operators: None,
            shield: None,
        };
        let operators = climber.first_tokens(levels.iter().flat_map(|level| &level.1));
        climber.own_operators = climber.rewritten.yielding(&operators);
        let shielded = operators.without(&grammar.rules[rule].greedy);
        climber.shield =
            (!shielded.is_empty()).then(|| Sym::Shield(climber.rewritten.intern(shielded)));
        climber
    }

    fn first_tokens<'o>(
        &self,
        operators: impl Iterator<Item = &'o (ProductionId, Fixity)>,
    ) -> TokenSet {
        operators
            .flat_map(|&(production, _)| {
                self.sets
                    .first_of(&self.grammar.productions[production].symbols[1..])
                    .iter()
                    .collect::<Vec<_>>()
            })
            .collect()
    }

    /// An expression whose operators are of level `from` or above.
    fn expression(&self, from: usize) -> Alt {
        let operators = self.tails.get(from).map(|&tail| Sym::Call(tail));
        [Some(Sym::Call(self.operand)), self.shield, operators, self.greedy]
            .into_iter()
            .flatten()
            .collect()
    }

    /// `production` without its left operand, if it has one, and with `right` for its right operand.
    fn alternative(&self, production: ProductionId, fixity: Fixity, right: &[Sym]) -> Alt {
        let symbols = &self.grammar.productions[production].symbols;
        let middle = &symbols[usize::from(fixity != Fixity::Prefix)
            ..symbols.len() - usize::from(fixity != Fixity::Postfix)];
        let right =
            right.iter().copied().chain(self.own_operators).filter(|_| fixity != Fixity::Postfix);
        middle
            .iter()
            .map(|&symbol| symbol.into())
            .chain(right)
            .chain([Sym::Reduce(production)])
            .chain(self.greedy)
            .collect()
    }

    fn build(mut self, levels: &[Level], is_right: impl Fn(u32) -> bool) {
        let level_states: Vec<_> = levels
            .iter()
            .enumerate()
            .map(|(index, (_, operators))| self.level(index, operators))
            .collect();
        for (from, &tail) in self.tails.iter().enumerate() {
            let more =
                level_states[from..].iter().map(|&level| vec![Sym::Call(level), Sym::Call(tail)]);
            self.rewritten.states[tail].alternatives = more.chain([Vec::new()]).collect();
        }
        let whole = vec![self.expression(0)];
        let written =
            std::mem::replace(&mut self.rewritten.states[self.rule.into()].alternatives, whole);
        for (&production, plain) in self.grammar.rules[self.rule].productions.iter().zip(written) {
            let alternative = match self.grammar.productions[production].operator {
                None => plain,
                Some(Operator { fixity: Fixity::Prefix, level }) => {
                    let from = levels
                        .iter()
                        .take_while(|(key, _)| key.0 < level || key.0 == level && !is_right(level))
                        .count();
                    self.alternative(production, Fixity::Prefix, &self.expression(from))
                }
                Some(_) => continue,
            };
            self.rewritten.states[self.operand].alternatives.push(alternative);
        }
    }

    fn level(&mut self, index: usize, operators: &[(ProductionId, Fixity)]) -> StateId {
        let level = self.rewritten.states.push(State::new(self.rule, Role::Level, Vec::new()));
        let mut right = self.expression(index + 1);
        // As a chain, a long run of `a ^ b ^ …` ends in itself and so becomes a loop.
        if operators.iter().any(|&(_, fixity)| fixity == Fixity::Right) {
            let chain = self.rewritten.states.push(State::new(
                self.rule,
                Role::Chain,
                vec![vec![Sym::Call(level)], Vec::new()],
            ));
            right.extend(
                self.own_operators.into_iter().chain([Sym::Call(chain)]).chain(self.greedy),
            );
        }
        let nonassoc =
            self.first_tokens(operators.iter().filter(|(_, fixity)| *fixity == Fixity::Nonassoc));
        for &(production, fixity) in operators {
            let mut alternative = self.alternative(production, fixity, &right);
            if fixity == Fixity::Nonassoc {
                alternative.push(Sym::Forbid(self.rewritten.intern(nonassoc.clone())));
            }
            self.rewritten.states[level].alternatives.push(alternative);
        }
        level
    }
}
