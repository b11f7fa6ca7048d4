//! An explanation for a terminal.

use super::substitution::Substitution;
use super::{Explanation, Step};
use crate::terminal::{columns, printable};
use crate::textbook::{Cell, Table, Textbook};
use ll1_compiler::collections::RuleId;
use std::io::{self, Write};

/// A parse table that is wider than this is written as a list.
const WIDEST_GRID: usize = 150;

pub fn write(
    out: &mut dyn Write,
    explanation: &Explanation<'_>,
    substitution: Option<&Substitution>,
) -> io::Result<()> {
    let (written, table) = &explanation.written;
    heading(out, &format!("The grammar `{}` as written", explanation.analysis.module.name.text))?;
    lines(out, "  ", &written.rules())?;
    writeln!(out, "\nIt is {}. {}\n", explanation.class, explanation.verdict())?;
    if let Some(Substitution { order, steps, rules, class }) = substitution {
        heading(out, &format!("Ordered substitution: {}", order.join(", ")))?;
        steps.iter().try_for_each(|step| write_step(out, step))?;
        writeln!(out, "Result:")?;
        lines(out, "  ", rules)?;
        writeln!(out, "\nThe result is {class}.\n")?;
    }
    sets(out, "as written", written, table)?;
    let (textbook, table) = explanation.rewritten.as_ref().unwrap_or(&explanation.written);
    if !explanation.steps.is_empty() {
        heading(out, "The macro's rewriting")?;
        explanation.steps.iter().try_for_each(|step| write_step(out, step))?;
        let joins = Vec::from_iter(explanation.joins());
        if !joins.is_empty() {
            heading(out, "Joined rules")?;
            lines(out, "  ", &joins)?;
            writeln!(
                out,
                "\nBelow, a rule that no token selects goes by which of them has ended.\n"
            )?;
        }
        let tests = explanation.tests();
        if !tests.is_empty() {
            heading(out, "Looking ahead")?;
            lines(out, "  ", &tests)?;
            writeln!(out, "\nBelow, the sets and the table hold where no such test is passed.\n")?;
        }
        heading(out, "The grammar as rewritten")?;
        lines(out, "  ", &textbook.rules())?;
        writeln!(out)?;
        sets(out, "as rewritten", textbook, table)?;
    }
    parse_table(out, textbook, table)
}

fn heading(out: &mut dyn Write, title: &str) -> io::Result<()> {
    writeln!(out, "{}\n{}", printable(title), "─".repeat(title.chars().count()))
}

fn lines(out: &mut dyn Write, indent: &str, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{indent}{}", printable(line)))
}

fn write_step(out: &mut dyn Write, Step { title, before, after }: &Step) -> io::Result<()> {
    writeln!(out, "{title}.\n  before:")?;
    lines(out, "    ", before)?;
    writeln!(out, "  after:")?;
    lines(out, "    ", after)?;
    writeln!(out)
}

fn sets(out: &mut dyn Write, when: &str, textbook: &Textbook<'_>, table: &Table) -> io::Result<()> {
    heading(out, &format!("Sets, {when}"))?;
    let row = |&rule: &RuleId| {
        vec![
            textbook.names[rule].clone(),
            textbook.first(table, rule).join(" "),
            textbook.tokens(&table.follow[rule]).join(" "),
        ]
    };
    let head = ["", "FIRST", "FOLLOW"].map(String::from).to_vec();
    columns(
        out,
        "  ",
        &[head].into_iter().chain(textbook.order.iter().map(row)).collect::<Vec<_>>(),
    )?;
    writeln!(out)?;
    let mut rows = vec![["", "SELECT"].map(String::from).to_vec()];
    for &rule in &textbook.order {
        let conflicts = table.conflicts(rule);
        for (index, select) in table.select[rule].iter().enumerate() {
            let shared = select.overlaps(&conflicts).then(|| {
                format!("shares {}", textbook.tokens(&select.common(&conflicts)).join(" "))
            });
            rows.push(
                [textbook.production(rule, index), textbook.tokens(select).join(" ")]
                    .into_iter()
                    .chain(shared)
                    .collect(),
            );
        }
    }
    columns(out, "  ", &rows)?;
    writeln!(out)
}

fn parse_table(out: &mut dyn Write, textbook: &Textbook<'_>, table: &Table) -> io::Result<()> {
    heading(out, "Parse table")?;
    let tokens = textbook.columns(table);
    let text = |rule: RuleId, token| match table.cell(rule, token) {
        Cell::Empty => String::new(),
        Cell::Synch => "synch".into(),
        Cell::Alternatives(indices) => {
            let alternatives: Vec<_> = indices
                .iter()
                .map(|&index| textbook.symbols(&textbook.bnf.rules[rule][index]))
                .collect();
            format!(
                "{}{}",
                if indices.len() > 1 { "CONFLICT: " } else { "" },
                alternatives.join(" | ")
            )
        }
    };
    let head = [String::new()]
        .into_iter()
        .chain(tokens.iter().map(|&token| textbook.grammar.tokens[token].bare()))
        .collect();
    let row = |&rule: &RuleId| {
        [textbook.names[rule].clone()]
            .into_iter()
            .chain(tokens.iter().map(|&token| text(rule, token)))
            .collect()
    };
    let grid: Vec<Vec<String>> = [head].into_iter().chain(textbook.order.iter().map(row)).collect();
    let width: usize = (0..=tokens.len())
        .map(|column| 3 + grid.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .sum();
    if width <= WIDEST_GRID {
        return columns(out, "  ", &grid).and_then(|()| writeln!(out));
    }
    for row in &grid[1..] {
        let mut entries: Vec<Vec<String>> = Vec::new();
        for (token, cell) in grid[0].iter().zip(row).skip(1).filter(|(_, cell)| !cell.is_empty()) {
            match entries.iter_mut().find(|entry| entry[0] == *cell) {
                Some(entry) => entry[1].extend([" ", token]),
                None => entries.push(vec![cell.clone(), format!("on {token}")]),
            }
        }
        writeln!(out, "  {}", printable(&row[0]))?;
        columns(out, "    ", &entries)?;
    }
    writeln!(out)
}
