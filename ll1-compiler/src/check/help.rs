//! What a conflict's error advises. Whatever loses no sentence comes first.

use super::cause::Cause;
use super::counterexample::Counterexample;
use super::cure::{Change, Cure};
use super::findings::Finding;
use super::trial::{MAX_STEPS, OutOfSteps};
use crate::collections::{ProductionId, RuleId, TokenId, TokenSet};
use crate::diagnostic::{Diagnostic, list};
use crate::grammar::{Grammar, Symbol};
use crate::syntax::Operator;
use indexmap::IndexSet;

pub(super) fn help(
    grammar: &Grammar,
    cause: Cause,
    case: &Counterexample,
    cure: Result<Option<Cure>, OutOfSteps>,
) -> String {
    let advice = advice(grammar, cause, case);
    let Cure { change, lost, is_fatal } = match cure {
        Ok(Some(cure)) => cure,
        Ok(None) => return advice,
        Err(OutOfSteps) => {
            return format!(
                "{advice}\nno attribute was tried: the errors before this one used up the limit of {MAX_STEPS} steps"
            );
        }
    };
    match (change, lost.map(|tokens| sentence(grammar, &tokens))) {
        (Change::Greedy(rule, tokens), lost) => {
            let (attribute, name) = (greedy(grammar, &tokens), rule_name(grammar, rule));
            let put = format!(
                "to always take the first reading, put {attribute} before the rule `{name}`"
            );
            match lost {
                None => put,
                Some(lost) if is_fatal => {
                    format!(
                        "{advice}\n{attribute} before the rule `{name}` is no cure: it refuses {lost}"
                    )
                }
                Some(lost) => format!("{advice}\nor, {put}; that refuses {lost}"),
            }
        }
        (Change::Precedence(rule, operators), None) => precedence(grammar, rule, &operators),
        (Change::Precedence(..), Some(_)) => advice,
    }
}

/// One error for all the conflicts that `#[lr1]` settles, since they have one cure.
pub(super) fn offer_lr1(grammar: &Grammar, first: &Finding, others: &[Finding]) -> Diagnostic {
    let rules = others
        .iter()
        .flat_map(|finding| &finding.rules)
        .filter(|&rule| !first.rules.contains(rule));
    let names: IndexSet<_> = rules.map(|&rule| format!("`{}`", rule_name(grammar, rule))).collect();
    let place =
        if grammar.is_textbook { "before the first rule" } else { "before the `mod` header" };
    let mut help = format!(
        "put `#[lr1]` {place}: the readings are then parsed together until a token tells them apart"
    );
    if !names.is_empty() {
        help = format!(
            "{help}\nthat also settles a conflict in {}",
            list(names.into_iter().collect(), "and")
        );
    }
    first.diagnostic(grammar).help(help)
}

/// What to change in the rules themselves.
fn advice(grammar: &Grammar, cause: Cause, case: &Counterexample) -> String {
    let productions = [0, 1].map(|side| &grammar.productions[case.node(side).production]);
    let operators = productions[0].operator.zip(productions[1].operator);
    let is_past_an_inner_operand =
        (0..2).any(|side| case.readings[side].dot(case.decisive[side], case.point) > 2);
    let rule = productions[0].rule;
    let is_list = productions[0].symbols.last() == Some(&Symbol::Rule(rule));
    let mut open = case
        .readings
        .iter()
        .flat_map(|reading| &reading.nodes)
        .filter(|node| (node.start..node.end).contains(&case.point));
    let repeat =
        open.find_map(|node| as_repeat(grammar, grammar.productions[node.production].rule));
    match (cause, operators) {
        (Cause::Operators(rule), _) => format!(
            "operators need their precedence: write each as an alternative of `{}`, with that rule \
             as its operands and a precedence attribute, or write one rule for each level",
            rule_name(grammar, rule)
        ),
        (Cause::Dangling(_), _) if is_list && !case.is_ambiguous => {
            format!("if `{}` is a list, write it with `*` or `+`", rule_name(grammar, rule))
        }
        (Cause::Rivals(_), Some(_)) if is_past_an_inner_operand => {
            "give the operand in the middle a rule of its own, without this operator".into()
        }
        (Cause::Rivals(_), Some((first, second))) if first.level != second.level => {
            "operators that start with the same token need the same level; \
             or make each a token of its own"
                .into()
        }
        _ if case.is_ambiguous => {
            "remove one of the two readings, or add a token that tells them apart".into()
        }
        _ => {
            let advice = "let both readings use one rule for the text that they share, and tell them apart after it or in an action";
            repeat.map_or(advice.into(), |repeat| {
                format!(
                    "{advice}\nlists are shared if they are written as repeats, such as `{repeat}`"
                )
            })
        }
    }
}

/// `x+`, for a rule `r = r x | x`.
fn as_repeat(grammar: &Grammar, rule: RuleId) -> Option<String> {
    let mut bodies: Vec<_> =
        grammar.productions_of(rule).map(|production| &production.symbols[..]).collect();
    bodies.sort_by_key(|symbols| symbols.len());
    let [&[item], longer] = bodies[..] else { return None };
    let is_list = longer == [Symbol::Rule(rule), item] && grammar.rules[rule].is_written();
    (is_list && !grammar.is_textbook).then(|| format!("{}+", grammar.show(item)))
}

/// An instance goes by its rule's name, and a textbook's `<name>` stays whole.
fn rule_name(grammar: &Grammar, rule: RuleId) -> &str {
    let whole = &grammar.rules[rule].name;
    whole.split('<').next().filter(|name| !name.is_empty()).unwrap_or(whole)
}

fn greedy(grammar: &Grammar, tokens: &TokenSet) -> String {
    let show = |token| match grammar.tokens[token].literal() {
        Some(literal) => literal.to_string(),
        None => grammar.show(Symbol::Token(token)),
    };
    format!("`#[greedy({})]`", tokens.iter().map(show).collect::<Vec<_>>().join(", "))
}

fn sentence(grammar: &Grammar, tokens: &[TokenId]) -> String {
    let words: Vec<_> = tokens.iter().map(|&token| grammar.tokens[token].bare()).collect();
    if words.is_empty() { "the empty input".into() } else { format!("`{}`", words.join(" ")) }
}

fn precedence(grammar: &Grammar, rule: RuleId, operators: &[(ProductionId, Operator)]) -> String {
    let mut lines = vec![
        if operators.iter().all(|&(id, _)| grammar.productions[id].rule == rule) {
            "give each operator its precedence, where a higher number binds tighter:".into()
        } else {
            format!(
                "move each operator into `{}` and give it its precedence, where a higher number binds tighter:",
                rule_name(grammar, rule)
            )
        },
    ];
    lines.extend(operators.iter().map(|&(id, Operator { fixity, level })| {
        format!(
            "#[{}({level})] {}",
            fixity.name(),
            grammar.show_all(&grammar.productions[id].symbols)
        )
    }));
    lines.join("\n")
}
