//! What the manual's section on precedence says of each marked alternative, read off the rules alone.

use crate::model::{Model, Production, Symbol};
use std::collections::BTreeSet;

/// Rules, productions or tokens, by their numbers.
pub type Set = BTreeSet<usize>;

/// How far an operand reaches.
#[derive(Clone, Default)]
pub struct Reach {
    /// The operators that it must take where it can.
    pub rivals: Set,
    /// Those of them that it cannot be, or start with.
    pub left_out: Set,
}

pub struct Operators<'m> {
    model: &'m Model,
    pub nullable: Set,
}

fn left_operand(production: &Production) -> Option<usize> {
    production.operator.filter(|it| it.0 != "prefix").and(rule_of(*production.symbols.first()?))
}

fn right_operand(production: &Production) -> Option<usize> {
    production.operator.filter(|it| it.0 != "postfix").and(rule_of(*production.symbols.last()?))
}

fn rule_of(symbol: Symbol) -> Option<usize> {
    if let Symbol::Rule(rule) = symbol { Some(rule) } else { None }
}

impl<'m> Operators<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut own = Self { model, nullable: Set::new() };
        for production in (0..model.rules()).flat_map(|_| &model.productions) {
            if own.can_be_empty(&production.symbols) {
                own.nullable.insert(production.rule);
            }
        }
        own
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&it| rule_of(it).is_some_and(|rule| self.nullable.contains(&rule)))
    }

    /// `from`, and the rules that it leads to by the symbols that `keep` takes, given those around each.
    fn closure(&self, from: usize, keep: impl Fn(&[Symbol], &[Symbol]) -> bool) -> Set {
        let (mut found, mut pending) = (Set::from([from]), vec![from]);
        while let Some(rule) = pending.pop() {
            for (_, Production { symbols, .. }) in self.model.productions_of(rule) {
                let kept =
                    (0..symbols.len()).filter(|&at| keep(&symbols[..at], &symbols[at + 1..]));
                pending.extend(
                    kept.filter_map(|at| rule_of(symbols[at])).filter(|&it| found.insert(it)),
                );
            }
        }
        found
    }

    fn forms(&self, rule: usize) -> Set {
        self.closure(rule, |before, after| before.is_empty() && after.is_empty())
    }

    fn can_be(&self, rule: usize, form: usize) -> bool {
        self.forms(rule).contains(&form)
    }

    fn can_end_in(&self, rule: usize, last: usize) -> bool {
        self.closure(rule, |_, after| self.can_be_empty(after)).contains(&last)
    }

    fn first(&self, symbols: &[Symbol]) -> Set {
        let starts = |symbols: &[Symbol]| -> Vec<Symbol> {
            let count =
                (0..symbols.len()).take_while(|&at| self.can_be_empty(&symbols[..at])).count();
            symbols[..count].to_vec()
        };
        let (mut seen, mut pending, mut tokens) = (Set::new(), starts(symbols), Set::new());
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Token(token) => _ = tokens.insert(token.into()),
                Symbol::Rule(rule) if seen.insert(rule) => {
                    pending.extend(
                        self.model.productions_of(rule).flat_map(|it| starts(&it.1.symbols)),
                    );
                }
                Symbol::Rule(_) => {}
            }
        }
        tokens
    }

    /// The tokens with which an operator goes on after its left operand.
    pub fn sign(&self, operator: usize) -> Set {
        self.first(&self.model.productions[operator].symbols[1..])
    }

    /// The rule of its left operand, if that can be the production itself.
    pub fn owner(&self, number: usize) -> Option<usize> {
        let production = &self.model.productions[number];
        left_operand(production).filter(|&left| self.can_be(left, production.rule))
    }

    /// The operators that `rule` owns.
    pub fn of(&self, rule: usize) -> impl Iterator<Item = (usize, &'m Production)> {
        self.model.productions.iter().enumerate().filter(move |it| self.owner(it.0) == Some(rule))
    }

    fn is_tighter(&self, other: &Production, own: &Production) -> bool {
        let Some((theirs, ours)) = other.operator.zip(own.operator) else { return false };
        let peers = left_operand(other).into_iter().flat_map(|rule| self.of(rule));
        let mut level = peers.filter_map(|it| it.1.operator).chain([theirs, ours]);
        theirs.1 > ours.1 || theirs.1 == ours.1 && level.any(|it| it == ("right", ours.1))
    }

    fn right_reach(&self, own: &Production) -> Option<Reach> {
        let (operand, mut reach) = (right_operand(own)?, Reach::default());
        for (number, other) in self.model.productions.iter().enumerate() {
            let Some(left) = left_operand(other) else { continue };
            let home = self.owner(number).unwrap_or(other.rule);
            if !self.can_be(operand, home) || !self.can_end_in(left, own.rule) {
                continue;
            }
            if self.is_tighter(other, own) {
                reach.rivals.insert(number);
            } else if left == operand || self.can_be(left, own.rule) {
                reach.rivals.insert(number);
                reach.left_out.insert(number);
            }
        }
        let is_left = |(number, it): (usize, &Production)| {
            !reach.left_out.contains(&number) && !matches!(it.symbols[..], [Symbol::Rule(_)])
        };
        let has_text =
            self.forms(operand).iter().flat_map(|&it| self.model.productions_of(it)).any(is_left);
        Some(if has_text { reach } else { Reach::default() })
    }

    /// The alternatives that are `short` and then more, each with the tokens that it goes on with.
    fn longer(&self, short: &Production) -> Vec<(usize, Set)> {
        let Some((operand, reach)) = right_operand(short).zip(self.right_reach(short)) else {
            return Vec::new();
        };
        let signs: Set = reach.rivals.iter().flat_map(|&it| self.sign(it)).collect();
        let names =
            |symbols: &[Symbol]| symbols.iter().map(|&it| self.model.name(it)).collect::<Vec<_>>();
        let longer = |(number, long): (usize, &Production)| {
            let (start, rest) = long.symbols.split_at_checked(short.symbols.len())?;
            let is_near = long.rule == short.rule
                || self.can_be(operand, short.rule) && self.can_be(operand, long.rule);
            let tokens = self.first(rest);
            (is_near && names(start) == names(&short.symbols) && !self.can_be_empty(rest))
                .then_some((number, tokens))
                .filter(|it| it.1.is_disjoint(&signs))
        };
        self.model.productions.iter().enumerate().filter_map(longer).collect()
    }

    /// For each symbol of a production.
    pub fn reaches(&self, number: usize) -> Vec<Reach> {
        let mut reaches = vec![Reach::default(); self.model.productions[number].symbols.len()];
        for (other, short) in self.model.productions.iter().enumerate() {
            if (other == number || self.longer(short).iter().any(|it| it.0 == number))
                && let Some(reach) = self.right_reach(short)
            {
                reaches[short.symbols.len() - 1] = reach;
            }
        }
        reaches
    }

    /// The tokens that never come after a production.
    pub fn forbidden(&self, number: usize) -> Set {
        let own = &self.model.productions[number];
        let mut longer = self.longer(own);
        longer.retain(|it| self.is_tighter(&self.model.productions[it.0], own));
        let peers =
            self.owner(number).into_iter().flat_map(|rule| self.of(rule)).filter(|(_, other)| {
                other.operator == own.operator && matches!(own.operator, Some(("nonassoc", _)))
            });
        longer.into_iter().flat_map(|it| it.1).chain(peers.flat_map(|it| self.sign(it.0))).collect()
    }
}
