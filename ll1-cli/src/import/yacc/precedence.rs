//! yacc's precedence as attributes.
//!
//! yacc gives a level to each token, and to each alternative that of its `%prec` or its last token.
//! Where one could end and a token could go on with another, the higher wins; without levels, the
//! token does. ll1 gives each operator one level for both purposes.

use crate::import::document::{Alternative, Document, Expr, Rule};
use ll1_compiler::collections::graph::Components;
use ll1_compiler::syntax::{Fixity, Operator};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
    Unstated,
}

type Level = (u32, Associativity);

#[derive(Default)]
pub struct Precedence {
    /// By the text of their literals.
    pub tokens: HashMap<String, Level>,
    /// The token of each alternative's `%prec`, by rule.
    pub marks: Vec<Vec<Option<String>>>,
}

fn literal(expr: &Expr) -> Option<&String> {
    if let Expr::Literal(text) = expr { Some(text) } else { None }
}

fn fixity(rule: &Rule, alternative: &Alternative) -> Option<Fixity> {
    let [first, .., last] = &alternative.items[..] else { return None };
    match [first, last].map(|item| item.expr == Expr::name(&rule.name)) {
        [true, true] => Some(Fixity::Left),
        [false, true] => Some(Fixity::Prefix),
        [true, false] => Some(Fixity::Postfix),
        [false, false] => None,
    }
}

impl Precedence {
    pub fn apply(&self, document: &mut Document) {
        let mut rules = std::mem::take(&mut document.rules);
        let numbers: HashMap<_, _> = rules.iter().map(|rule| rule.name.clone()).zip(0..).collect();
        let last_rule = |alternative: &Alternative| match &alternative.items.last()?.expr {
            Expr::Name(name, _) => numbers.get(name).copied(),
            _ => None,
        };
        let endings: Vec<Vec<usize>> = rules
            .iter()
            .map(|rule| rule.alternatives.iter().filter_map(last_rule).collect())
            .collect();
        let cycles = Components::new(&endings);
        for (number, rule) in rules.iter_mut().enumerate() {
            let is_open = |alternative: &Alternative| {
                last_rule(alternative).is_some_and(|last| cycles.are_joined(number, last))
            };
            self.operators(document, rule, &self.marks[number]);
            let mut greedy = Vec::new();
            for (alternative, mark) in rule.alternatives.iter().zip(&self.marks[number]) {
                let tokens = self
                    .dangling(rule, alternative, mark.as_ref())
                    .filter(|_| is_open(alternative));
                let count = greedy.len();
                greedy.extend(tokens);
                if mark.is_some() && alternative.operator.is_none() && greedy.len() == count {
                    document.alter(
                        alternative.span,
                        "`%prec` is dropped here, since this is no operator on its own rule",
                    );
                }
            }
            greedy.sort();
            greedy.dedup();
            rule.attributes.extend((!greedy.is_empty()).then_some(("greedy", greedy)));
        }
        document.rules = rules;
    }

    /// The level at which `alternative` ends.
    fn ending(&self, alternative: &Alternative, mark: Option<&String>) -> Option<Level> {
        let last = || alternative.items.iter().rev().find_map(|item| literal(&item.expr));
        self.tokens.get(mark.or_else(last)?).copied()
    }

    /// The tokens with which a longer alternative goes on where `short` ends, and that win.
    fn dangling(
        &self,
        rule: &Rule,
        short: &Alternative,
        mark: Option<&String>,
    ) -> impl Iterator<Item = String> {
        let starts_alike = |long: &&Alternative| {
            long.items.iter().zip(&short.items).all(|(a, b)| a.expr == b.expr)
        };
        let next = rule
            .alternatives
            .iter()
            .filter(starts_alike)
            .filter_map(|long| literal(&long.items.get(short.items.len())?.expr));
        let own = self.ending(short, mark);
        let wins = move |token: &&String| match own.zip(self.tokens.get(*token)) {
            Some(((own, _), &(level, associativity))) => {
                level > own
                    || level == own
                        && matches!(associativity, Associativity::Right | Associativity::Unstated)
            }
            None => true,
        };
        next.filter(wins).cloned()
    }

    fn operators(&self, document: &mut Document, rule: &mut Rule, marks: &[Option<String>]) {
        let fixities: Vec<_> = rule.alternatives.iter().map(|it| fixity(rule, it)).collect();
        let has = |fixity| fixities.contains(&Some(fixity));
        if self.tokens.is_empty()
            || !(has(Fixity::Left) || has(Fixity::Prefix) && has(Fixity::Postfix))
        {
            return;
        }
        let top = self.tokens.values().map(|level| level.0).max().unwrap_or(0) + 1;
        for ((alternative, fixity), mark) in rule.alternatives.iter_mut().zip(fixities).zip(marks) {
            let Some(fixity) = fixity else { continue };
            let ending = self.ending(alternative, mark.as_ref());
            let start = literal(&alternative.items[1].expr)
                .and_then(|token| self.tokens.get(token))
                .copied();
            let (fixity, level) = match (fixity, start.or(ending)) {
                (Fixity::Prefix, _) => (fixity, ending.map_or(0, |level| level.0)),
                (Fixity::Postfix, _) => (fixity, start.map_or(top, |level| level.0)),
                (_, Some((level, Associativity::Left))) => (Fixity::Left, level),
                (_, Some((level, Associativity::Neither))) => (Fixity::Nonassoc, level),
                (_, Some((level, _))) => (Fixity::Right, level),
                (_, None) => {
                    document.alter(
                        alternative.span,
                        "this operator has no precedence, and ll1 does not guess one",
                    );
                    continue;
                }
            };
            if fixity.is_binary() && start.map(|level| level.0) != ending.map(|level| level.0) {
                let text = format!(
                    "this operator starts and ends at different levels; it gets level {level} for both"
                );
                document.alter(alternative.span, text);
            }
            alternative.operator = Some(Operator { fixity, level });
        }
    }
}
