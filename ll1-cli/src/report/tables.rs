//! The sets and the parse table, in HTML.

use super::{escape, open_details};
use crate::textbook::{Cell, Table, Textbook};
use std::io::{self, Write};

/// A table with more columns than this names alternatives by number.
const WIDE: usize = 14;

pub fn write_sets(
    out: &mut dyn Write,
    when: &str,
    (textbook, table): &(Textbook<'_>, Table),
) -> io::Result<()> {
    open_details(out, when, textbook.order.len())?;
    writeln!(
        out,
        "<div class=\"scroll\"><table><thead><tr><th>Rule</th><th>FIRST</th><th>FOLLOW</th><th>Alternative</th><th>SELECT</th></tr></thead><tbody>"
    )?;
    for &rule in &textbook.order {
        let (rows, conflicts) = (table.select[rule].len(), table.conflicts(rule));
        let [first, follow] = [textbook.first(table, rule), textbook.tokens(&table.follow[rule])]
            .map(|tokens| escape(&tokens.join(" ")));
        let mut lead = format!(
            "<th rowspan=\"{rows}\">{}</th><td rowspan=\"{rows}\">{first}</td><td rowspan=\"{rows}\">{follow}</td>",
            escape(&textbook.names[rule])
        );
        for (symbols, select) in textbook.bnf.rules[rule].iter().zip(&table.select[rule]) {
            let class = if select.overlaps(&conflicts) { " class=\"conflict\"" } else { "" };
            writeln!(
                out,
                "<tr>{}<td>{}</td><td{class}>{}</td></tr>",
                std::mem::take(&mut lead),
                escape(&textbook.symbols(symbols)),
                escape(&textbook.tokens(select).join(" "))
            )?;
        }
    }
    writeln!(out, "</tbody></table></div></details>")
}

pub fn write_parse_table(
    out: &mut dyn Write,
    (textbook, table): &(Textbook<'_>, Table),
) -> io::Result<()> {
    let tokens = textbook.columns(table);
    let is_wide = tokens.len() > WIDE;
    let legend = if is_wide {
        "A number is an alternative of the row’s rule: point at it to read it. "
    } else {
        ""
    };
    writeln!(
        out,
        "<p class=\"faint\">{legend}At a synch cell, panic mode gives the rule up. A red cell is a conflict.</p>"
    )?;
    write!(out, "<div class=\"scroll\"><table class=\"grid\"><thead><tr><th></th>")?;
    tokens.iter().try_for_each(|&token| {
        write!(out, "<th>{}</th>", escape(&textbook.grammar.tokens[token].bare()))
    })?;
    writeln!(out, "</tr></thead><tbody>")?;
    for &rule in &textbook.order {
        write!(out, "<tr><th>{}</th>", escape(&textbook.names[rule]))?;
        for &token in &tokens {
            match table.cell(rule, token) {
                Cell::Empty => write!(out, "<td></td>"),
                Cell::Synch => write!(out, "<td class=\"synch\">synch</td>"),
                Cell::Alternatives(indices) => {
                    let each = |text: &dyn Fn(usize) -> String, separator| {
                        indices
                            .iter()
                            .map(|&index| escape(&text(index)))
                            .collect::<Vec<_>>()
                            .join(separator)
                    };
                    let shown = each(
                        &|index| {
                            if is_wide {
                                (index + 1).to_string()
                            } else {
                                textbook.symbols(&textbook.bnf.rules[rule][index])
                            }
                        },
                        "<br>",
                    );
                    let class = if indices.len() > 1 { " class=\"conflict\"" } else { "" };
                    write!(
                        out,
                        "<td{class} title=\"{}\">{shown}</td>",
                        each(&|index| textbook.production(rule, index), "\n")
                    )
                }
            }?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div>")
}
