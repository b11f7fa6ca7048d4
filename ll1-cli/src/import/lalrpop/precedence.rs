//! lalrpop's precedence is short for one rule a level, the lowest the tightest. It becomes ll1's
//! attributes where those give the same sentences, and else those rules.

use super::syntax::{Alternative, Choice, Kind, Rule, Symbol, Terminal};
use crate::import::document::{Note, Read};
use crate::import::names::Namer;
use ll1_compiler::syntax::{Fixity, Operator};
use std::collections::BTreeSet;

/// Which uses of the rule in an alternative stay at its level. The others go one tighter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
    None,
    All,
}

fn levels(rule: &Rule<'_>) -> Read<Vec<(u32, Side)>> {
    let (mut levels, mut last) = (Vec::new(), (0, Side::All));
    for alternative in &rule.alternatives {
        let find =
            |name: &str| alternative.attributes.iter().find(|attribute| attribute.name == name);
        let fault = |text: &str| vec![Note::new(alternative.span, text)];
        if let Some(attribute) = find("precedence") {
            let level = attribute.value.as_ref().and_then(|level| level.parse().ok());
            last = (
                level.ok_or_else(|| fault("a level of precedence is a whole number in quotes"))?,
                Side::All,
            );
        }
        last.1 = match find("assoc").map(|attribute| attribute.value.as_deref()) {
            None => last.1,
            Some(Some("left")) => Side::Left,
            Some(Some("right")) => Side::Right,
            Some(Some("none")) => Side::None,
            Some(Some("all")) => Side::All,
            Some(_) => return Err(fault("a side is `left`, `right`, `none` or `all`")),
        };
        levels.push(last);
    }
    Ok(levels)
}

fn uses(alternative: &mut Alternative<'_>, name: &str) -> usize {
    let mut count = 0;
    alternative.visit_mut(|symbol| count += usize::from(symbol.is_named(name)));
    count
}

/// The attribute of each alternative, if all operators are binary but for the tightest level's.
fn operators(
    rule: &mut Rule<'_>,
    levels: &[(u32, Side)],
    order: &[u32],
) -> Option<Vec<Option<Operator>>> {
    let mut operators = Vec::new();
    for (alternative, &(level, side)) in rule.alternatives.iter_mut().zip(levels) {
        let rank = order.iter().rev().position(|&other| other == level)?;
        let (count, mut symbols) = (
            uses(alternative, &rule.name),
            alternative.symbols.iter().filter(|it| !it.is_position()),
        );
        let ends = [symbols.next(), symbols.next_back()]
            .map(|end| end.map(|symbol| symbol.is_named(&rule.name)));
        let is_tightest = rank + 2 >= order.len();
        let fixity = match (count, ends, side) {
            (0, ..) if level == order[0] => None,
            (2, [Some(true), Some(true)], Side::Left) => Some(Fixity::Left),
            (2, [Some(true), Some(true)], Side::Right) => Some(Fixity::Right),
            (2, [Some(true), Some(true)], Side::None) => Some(Fixity::Nonassoc),
            (1, [Some(false), Some(true)], Side::All | Side::Left | Side::Right) if is_tightest => {
                Some(Fixity::Prefix)
            }
            (1, [Some(true), Some(false)], Side::All | Side::Left | Side::Right) if is_tightest => {
                Some(Fixity::Postfix)
            }
            _ => return None,
        };
        operators.push(
            fixity.map(|fixity| Operator {
                fixity,
                level: u32::try_from(rank + 1).unwrap_or(u32::MAX),
            }),
        );
    }
    let all: Vec<_> = operators.iter().flatten().collect();
    let is_unary = |operator: &Operator| !operator.fixity.is_binary();
    let fit = |a: &Operator, b: &Operator| {
        a.fixity == b.fixity && (a.level == b.level || !is_unary(a))
            || a.level != b.level
                && !(is_unary(a) && a.level < b.level)
                && !(is_unary(b) && b.level < a.level)
    };
    all.iter().all(|a| all.iter().all(|b| fit(a, b))).then_some(operators)
}

/// The rules that stand for `rule`.
pub fn expand<'i>(mut rule: Rule<'i>, namer: &mut Namer) -> Read<Vec<Rule<'i>>> {
    let levels = levels(&rule)?;
    let order: Vec<_> =
        levels.iter().map(|level| level.0).collect::<BTreeSet<_>>().into_iter().collect();
    if order.len() < 2 {
        return Ok(vec![rule]);
    }
    if let Some(operators) = operators(&mut rule, &levels, &order) {
        rule.alternatives
            .iter_mut()
            .zip(operators)
            .for_each(|(alternative, operator)| alternative.operator = operator);
        return Ok(vec![rule]);
    }
    let mut names: Vec<_> = order[..order.len() - 1]
        .iter()
        .map(|level| namer.fresh(&format!("{}{level}", rule.name)))
        .collect();
    names.push(rule.name.clone());
    let reference = |rank: usize| Kind::Atom(Terminal::Name(names[rank].clone()));
    let alternatives = std::mem::take(&mut rule.alternatives);
    let level_rule = |(rank, level): (usize, &u32)| {
        let mut own = Rule {
            name: names[rank].clone(),
            is_public: rule.is_public && rank + 1 == names.len(),
            ..rule.clone()
        };
        for (alternative, &(_, side)) in
            alternatives.iter().zip(&levels).filter(|(_, other)| other.0 == *level)
        {
            let mut alternative = alternative.clone();
            let (count, mut seen) = (uses(&mut alternative, &rule.name), 0);
            alternative.visit_mut(|symbol| {
                if symbol.is_named(&rule.name) {
                    seen += 1;
                    let stays = side == Side::All
                        || side == Side::Left && seen == 1
                        || side == Side::Right && seen == count;
                    symbol.kind = reference(if stays { rank } else { rank.saturating_sub(1) });
                }
            });
            own.alternatives.push(alternative);
        }
        own.alternatives.extend(rank.checked_sub(1).map(|tighter| {
            let symbol = Symbol { kind: reference(tighter), choice: Choice::None, span: rule.span };
            Alternative::new(vec![symbol], None, rule.span)
        }));
        own
    };
    Ok(order.iter().enumerate().map(level_rule).collect())
}
