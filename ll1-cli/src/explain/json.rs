//! An explanation for programs.

use super::substitution::Substitution;
use super::{Explanation, Step};
use crate::textbook::{Cell, Table, Textbook};
use ll1_compiler::collections::RuleId;
use serde_json::{Map, Value, json};
use std::io::{self, Write};

pub fn write(
    out: &mut dyn Write,
    explanation: &Explanation<'_>,
    substitution: Option<&Substitution>,
) -> io::Result<()> {
    let Explanation { analysis, written, class, steps, rewritten } = explanation;
    let is_ll1 = |(textbook, table): &(Textbook<'_>, Table)| {
        textbook.order.iter().all(|&rule| table.conflicts(rule).is_empty())
    };
    let diagnostics = analysis.diagnostics.iter().map(|diagnostic| {
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        json!({ "severity": severity, "line": diagnostic.place.line(), "message": diagnostic.message, "notes": diagnostic.notes, "help": diagnostic.help })
    });
    let mut all = json!({
        "module": analysis.module.name.text,
        "accepted": analysis.is_accepted(),
        "class": class.name(),
        "written": grammar(written, class.is_ll1()),
        "steps": write_steps(steps),
        "joins": Vec::from_iter(explanation.joins()),
        "tests": explanation.tests(),
        "rewritten": rewritten.as_ref().map(|rewritten| grammar(rewritten, is_ll1(rewritten))),
        "diagnostics": diagnostics.collect::<Value>(),
    });
    if let Some(Substitution { order, steps, rules, class }) = substitution {
        all["substitution"] = json!({ "order": order, "steps": write_steps(steps), "rules": rules, "ll1": class.is_ll1() });
    }
    writeln!(out, "{all:#}")
}

fn write_steps(steps: &[Step]) -> Value {
    steps.iter().map(|Step { title, before, after }| json!({ "title": title, "before": before, "after": after })).collect()
}

fn grammar((textbook, table): &(Textbook<'_>, Table), is_ll1: bool) -> Value {
    let by_rule = |value: &dyn Fn(RuleId) -> Value| {
        textbook
            .order
            .iter()
            .map(|&rule| (textbook.names[rule].clone(), value(rule)))
            .collect::<Map<_, _>>()
    };
    let alternative =
        |rule: RuleId, index: usize| textbook.symbols(&textbook.bnf.rules[rule][index]);
    let select = |rule: RuleId| {
        table.select[rule].iter().enumerate().map(|(index, tokens)| json!({ "alternative": alternative(rule, index), "tokens": textbook.tokens(tokens) })).collect()
    };
    let tokens = textbook.columns(table);
    let row = |rule: RuleId| {
        let cell = |&token| match table.cell(rule, token) {
            Cell::Empty => None,
            Cell::Synch => Some((textbook.grammar.tokens[token].bare(), json!("synch"))),
            Cell::Alternatives(indices) => Some((
                textbook.grammar.tokens[token].bare(),
                indices.iter().map(|&index| alternative(rule, index)).collect(),
            )),
        };
        Value::Object(tokens.iter().filter_map(cell).collect())
    };
    json!({
        "ll1": is_ll1,
        "rules": textbook.rules(),
        "first": by_rule(&|rule| textbook.first(table, rule).into()),
        "follow": by_rule(&|rule| textbook.tokens(&table.follow[rule]).into()),
        "select": by_rule(&select),
        "table": by_rule(&row),
    })
}
