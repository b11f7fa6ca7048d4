//! Left-recursion removal by ordered substitution (Paull's algorithm), as courses teach it.
//!
//! ```text
//! S → A a | b    A → S c | d    →    A → b c A' | d A'    A' → a c A' | ε
//! ```
//!
//! The macro does not use it: its result depends on the order, and can grow exponentially.

use super::{Class, Step};
use crate::Failure;
use crate::textbook::Textbook;
use ll1_compiler::collections::RuleId;
use ll1_compiler::grammar::Symbol;

const MAX_SYMBOLS: usize = 100_000;

pub struct Substitution {
    pub order: Vec<String>,
    pub steps: Vec<Step>,
    pub rules: Vec<String>,
    pub class: Class,
}

impl Substitution {
    /// Rules that `names` leaves out come last, in their written order.
    pub fn new(written: &Textbook<'_>, names: &[String]) -> Result<Self, Failure> {
        let mut order = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            match written.order.iter().find(|&&rule| written.names[rule] == name) {
                Some(rule) if order.contains(rule) => {
                    return Err(Failure::Usage(format!("--order names `{name}` twice")));
                }
                Some(&rule) => order.push(rule),
                None => {
                    return Err(Failure::Usage(format!(
                        "--order names `{name}`, which is no rule"
                    )));
                }
            }
        }
        let others: Vec<_> =
            written.order.iter().copied().filter(|rule| !order.contains(rule)).collect();
        order.extend(others);

        let (mut textbook, mut steps, mut room) = (written.clone(), Vec::new(), MAX_SYMBOLS);
        for (index, &rule) in order.iter().enumerate() {
            let before = textbook.rule(rule);
            for &earlier in &order[..index] {
                substitute(&mut textbook, rule, earlier, &mut room).ok_or_else(|| {
                    Failure::Unable(format!(
                        "in this order, substitution grows beyond {MAX_SYMBOLS} symbols"
                    ))
                })?;
            }
            let middle = textbook.rule(rule);
            steps.extend((before != middle).then(|| {
                Step::new("Earlier rules are substituted", &[before], std::slice::from_ref(&middle))
            }));
            if let Some(tail) = remove_direct(&mut textbook, rule) {
                steps.push(Step::new(
                    "Direct left recursion is removed",
                    &[middle],
                    &[textbook.rule(rule), textbook.rule(tail)],
                ));
            }
        }
        textbook.drop_unreachable();
        let order = order.iter().map(|&rule| textbook.names[rule].clone()).collect();
        Ok(Self {
            order,
            steps,
            rules: textbook.rules(),
            class: Class::of(&textbook, &textbook.table()),
        })
    }
}

fn substitute(
    textbook: &mut Textbook<'_>,
    rule: RuleId,
    earlier: RuleId,
    room: &mut usize,
) -> Option<()> {
    let mut alternatives = Vec::new();
    for symbols in std::mem::take(&mut textbook.bnf.rules[rule]) {
        let Some(rest) = symbols.strip_prefix(&[Symbol::Rule(earlier)]) else {
            alternatives.push(symbols);
            continue;
        };
        for start in &textbook.bnf.rules[earlier] {
            *room = room.checked_sub(1 + start.len() + rest.len())?;
            alternatives.push([start, rest].concat());
        }
    }
    textbook.bnf.rules[rule] = alternatives;
    Some(())
}

/// Returns the new rule, if one was needed.
fn remove_direct(textbook: &mut Textbook<'_>, rule: RuleId) -> Option<RuleId> {
    let (recursive, others): (Vec<_>, Vec<_>) = textbook.bnf.rules[rule]
        .iter()
        .cloned()
        .partition(|symbols| symbols.first() == Some(&Symbol::Rule(rule)));
    if recursive.is_empty() || others.is_empty() {
        return None;
    }
    let tail = textbook.add(rule);
    let then_tail = |symbols: &[Symbol]| [symbols, &[Symbol::Rule(tail)]].concat();
    textbook.bnf.rules[rule] = others.iter().map(|symbols| then_tail(symbols)).collect();
    textbook.bnf.rules[tail] =
        recursive.iter().map(|symbols| then_tail(&symbols[1..])).chain([Vec::new()]).collect();
    Some(tail)
}
