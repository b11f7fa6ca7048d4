//! yacc's levels: which one each form has, and what they decide.
//!
//! ```text
//! e → e H e #1    H → + #2 | * #3    →    e → e + e #2↓1 #1 | e * e #3↓1 #1
//! ```
//!
//! Each way to spell out an alternative has the level of its own last token, so groups and options
//! are spelt out from the right, up to a token.

use super::TooLarge;
use super::rules::{Part, Rules};
use crate::collections::{IdVec, NameId, TokenId};
use crate::grammar::{Associativity, Grammar, Helper, Level, Prec};
use std::cmp::Ordering;

/// The most forms that spelling out may add. Each option without a token doubles those of its alternative.
pub(super) const MAX_SPELT: usize = 20_000;

pub(super) fn assign(grammar: &Grammar, rules: &mut Rules) -> Result<(), TooLarge> {
    let is_spelt = |name: NameId| {
        let helper = grammar.rules.get(name.0).and_then(crate::grammar::Rule::helper);
        helper.is_some_and(|helper| helper != Helper::List)
    };
    let has_level = helpers_with_levels(grammar, rules, is_spelt);
    let (original, limit) = (rules.clone(), rules.forms.len() + MAX_SPELT);
    for name in rules.ids().filter(|&name| !is_spelt(name)) {
        for id in std::mem::take(&mut rules[name].forms) {
            let form = original.forms[id].clone();
            let prec =
                form.production().map_or(Prec::OfLastToken, |it| grammar.productions[it].prec);
            let counts = |part: &Part| match *part {
                Part::Token(token) => grammar.tokens[token].level.is_some(),
                Part::Name(name) => has_level[name],
            };
            let may_have_level = match prec {
                Prec::Stated(level) => level.is_some(),
                Prec::OfLastToken => form.parts.iter().any(counts),
            };
            let mut pending = vec![form];
            while let Some(mut form) = pending.pop() {
                let last = form.parts.iter().rposition(|part| part.name().is_none_or(is_spelt));
                let token = match last.filter(|_| may_have_level).map(|at| (at, form.parts[at])) {
                    Some((at, Part::Name(helper))) => {
                        for &inner in original[helper].forms.iter().rev() {
                            pending
                                .push(original.spelt(&form, at, inner).ok_or(TooLarge::Spelling)?);
                        }
                        continue;
                    }
                    Some((_, Part::Token(token))) => Some(token),
                    None => None,
                };
                form.level = match prec {
                    Prec::Stated(level) => level,
                    Prec::OfLastToken => token.and_then(|token| grammar.tokens[token].level),
                };
                if rules.add(form).0 > limit + original.forms.len() {
                    return Err(TooLarge::Spelling);
                }
            }
        }
    }
    Ok(())
}

/// Whether each name is spelt out, and then may show a token with a level.
fn helpers_with_levels(
    grammar: &Grammar,
    rules: &Rules,
    is_spelt: impl Fn(NameId) -> bool,
) -> IdVec<NameId, bool> {
    let mut found: IdVec<NameId, bool> = rules.ids().map(|_| false).collect();
    let helpers: Vec<_> = rules.ids().filter(|&name| is_spelt(name)).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &name in &helpers {
            let mut parts = rules[name].forms.iter().flat_map(|&form| &rules.forms[form].parts);
            let shows = parts.any(|part| match *part {
                Part::Token(token) => grammar.tokens[token].level.is_some(),
                Part::Name(inner) => found[inner],
            });
            has_changed |= std::mem::replace(&mut found[name], shows) != shows;
        }
    }
    found
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    GoOn,
    End,
    Error,
}

/// Where a form of this level could end, and `token` could go on.
pub(super) fn decide(grammar: &Grammar, ending: Option<Level>, token: TokenId) -> Option<Decision> {
    let (ending, going_on) = ending.zip(grammar.tokens[token].level)?;
    match (going_on.height.cmp(&ending.height), going_on.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Some(Decision::GoOn),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Decision::End),
        (Ordering::Equal, Associativity::Nonassoc) => Some(Decision::Error),
        (Ordering::Equal, Associativity::Unstated) => None,
    }
}
