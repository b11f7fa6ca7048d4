//! What a conflict's error advises. Whatever loses no sentence comes first.

use super::cause::Cause;
use super::counterexample::Counterexample;
use super::cure::{Change, Cure};
use super::findings::Finding;
use super::shape::{self, Candidate, Shape};
use super::trial::{MAX_STEPS, OutOfSteps};
use crate::collections::{IndexSet, ProductionId, RuleId, TokenId, TokenSet};
use crate::diagnostic::{Diagnostic, list};
use crate::grammar::{Grammar, Symbol};
use crate::syntax::{Fixity, Operator, Preference};

pub(super) fn help(
    grammar: &Grammar,
    cause: Cause,
    case: &Counterexample,
    cure: Result<Option<Cure>, OutOfSteps>,
) -> String {
    let advice = advice(grammar, cause, case);
    let Cure { change, lost, is_fatal, .. } = match cure {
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
        (Change::Precedence(operators), None) => precedence(grammar, &operators),
        (Change::Precedence(_) | Change::Levels(_), Some(_)) if is_fatal => advice,
        (Change::Precedence(operators), Some(lost)) => {
            format!("{}\nthese levels refuse {lost}", precedence(grammar, &operators))
        }
        (Change::Levels(levels), lost) => {
            levels.help(grammar) + &lost.map_or_default(|it| format!("\nthese levels refuse {it}"))
        }
        (Change::Prefer(candidate), lost) => {
            format!(
                "{advice}\n{}{}{}",
                if matches!(candidate.shape, None | Some(Shape::StructLiteral)) {
                    "or, "
                } else {
                    ""
                },
                prefer(grammar, candidate),
                lost.map_or_default(|it| format!("; that refuses {it}"))
            )
        }
    }
}

/// One error for all the conflicts that `#[lr1]` settles, since they have one cure.
pub(super) fn offer_lr1(grammar: &Grammar, first: &Finding, others: &[Finding]) -> Diagnostic {
    let place =
        if grammar.is_textbook { "before the first rule" } else { "before the `mod` header" };
    let mut candidates =
        first.example.iter().flat_map(|(_, case)| shape::candidates(grammar, case));
    let shape = candidates.find_map(|it| it.shape).map(|it| format!("{}\n", it.sentence()));
    let others: Vec<_> = others
        .iter()
        .filter(|other| other.rules.iter().any(|rule| !first.rules.contains(rule)))
        .collect();
    first.diagnostic(grammar).help(format!(
        "{}put `#[lr1]` {place}: the readings are then parsed together until a token tells them apart{}",
        shape.unwrap_or_default(),
        also_settled(grammar, &others)
    ))
}

/// A further line of help, unless there are no `others`.
pub(super) fn also_settled(grammar: &Grammar, others: &[&Finding]) -> String {
    let rules = others.iter().flat_map(|finding| &finding.rules);
    let names: IndexSet<_> = rules.map(|&rule| format!("`{}`", rule_name(grammar, rule))).collect();
    let names = list(names.into_iter().collect(), "and");
    match others.len() {
        0 => String::new(),
        1 => format!("\nthat also settles a conflict in {names}"),
        count => format!("\nthat also settles {count} conflicts in {names}"),
    }
}

fn prefer(grammar: &Grammar, candidate: Candidate) -> String {
    let (attribute, reach) = match candidate.preference() {
        Preference::Whole => ("#[prefer]".into(), ""),
        Preference::UpTo(token) => (format!("#[prefer({})]", grammar.quoted(token)), " that far"),
    };
    let production = &grammar.productions[candidate.production];
    format!(
        "to take `{}` wherever the text ahead matches it{reach}, put `{attribute}` before it (line {})",
        grammar.show_all(&production.symbols),
        production.place.line()
    )
}

/// What to change in the rules themselves.
fn advice(grammar: &Grammar, cause: Cause, case: &Counterexample) -> String {
    let shape = shape::candidates(grammar, case).first().and_then(|first| first.shape);
    if let Some(shape) = shape.filter(|_| !matches!(cause, Cause::Operators(_))) {
        return shape.sentence().into();
    }
    let productions = [0, 1].map(|side| &grammar.productions[case.node(side).production]);
    let operators = productions[0].operator.zip(productions[1].operator);
    let rule = productions[0].rule;
    let is_list = productions[0].symbols.last() == Some(&Symbol::Rule(rule));
    let mut open = case
        .readings
        .iter()
        .flat_map(|reading| &reading.nodes)
        .filter(|node| (node.start..node.end).contains(&case.point));
    let repeat =
        open.find_map(|node| as_repeat(grammar, grammar.productions[node.production].rule));
    let is_over =
        |own: Operator, other: Operator| own.fixity == Fixity::Nonassoc && own.level > other.level;
    match (cause, operators) {
        (Cause::Operators(_), _) if grammar.has_levels => {
            "give both operators a row of `#[precedence(…)]`: `left`, `right` or `nonassoc`".into()
        }
        (Cause::Operators(rule), _) => format!(
            "operators need their precedence: write each as an alternative with `{}` as \
             its operands and with a precedence attribute, or write one rule for each level",
            rule_name(grammar, rule)
        ),
        (Cause::Dangling(_), _) if is_list && !case.is_ambiguous => {
            format!("if `{}` is a list, write it with `*` or `+`", rule_name(grammar, rule))
        }
        (Cause::Rivals(_), _) if case.is_inside_an_operator(grammar) => {
            "give the operand in the middle a rule of its own, without this operator".into()
        }
        (Cause::Rivals(_), Some((first, second))) if is_over(first, second) || is_over(second, first) => {
            "a `nonassoc` operator cannot start like one of a lower level: make each a token of its own".into()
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
    let tokens: Vec<_> = tokens.iter().map(|token| grammar.quoted(token)).collect();
    format!("`#[greedy({})]`", tokens.join(", "))
}

fn sentence(grammar: &Grammar, tokens: &[TokenId]) -> String {
    let words: Vec<_> = tokens.iter().map(|&token| grammar.tokens[token].bare()).collect();
    if words.is_empty() { "the empty input".into() } else { format!("`{}`", words.join(" ")) }
}

fn precedence(grammar: &Grammar, operators: &[(ProductionId, Operator)]) -> String {
    let mut lines =
        vec!["give each operator its precedence, where a higher number binds tighter:".to_owned()];
    lines.extend(operators.iter().map(|&(id, Operator { fixity, level })| {
        format!(
            "#[{}({level})] {}",
            fixity.name(),
            grammar.show_all(&grammar.productions[id].symbols)
        )
    }));
    lines.join("\n")
}
