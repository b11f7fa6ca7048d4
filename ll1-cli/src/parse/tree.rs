//! A syntax tree as an outline and as a derivation.

use super::Side;
use crate::terminal::printable;
use ll1_compiler::Compiled;
use ll1_compiler::collections::TokenId;
use ll1_runtime::{Node, Tree};
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Skipped,
    Error,
    Token(TokenId),
    /// An index into the module's rules.
    Rule(usize),
    /// An index into the grammar's skips.
    NamedSkip(usize),
}

/// In the order that the runtime numbers them.
pub fn kinds(compiled: &Compiled<'_>) -> Vec<Kind> {
    let tokens = compiled.grammar.tokens.ids().skip(1).map(Kind::Token);
    [Kind::Skipped, Kind::Error]
        .into_iter()
        .chain(tokens)
        .chain(compiled.tables.node_kinds.iter().map(|&item| Kind::Rule(item)))
        .chain((0..compiled.grammar.skips.len()).map(Kind::NamedSkip))
        .collect()
}

fn symbol(compiled: &Compiled<'_>, node: Node<'_, '_, Kind>) -> String {
    match node.kind() {
        Kind::Rule(item) => printable(&compiled.module.rules[item].name.text),
        Kind::Token(token) => compiled.grammar.tokens[token].bare(),
        Kind::NamedSkip(skip) => compiled.grammar.skips[skip].clone(),
        _ if node.text().is_empty() => "<missing>".into(),
        _ => format!("<error {:?}>", node.text()),
    }
}

fn children<'t, 'i>(
    node: Node<'t, 'i, Kind>,
) -> impl DoubleEndedIterator<Item = Node<'t, 'i, Kind>> {
    node.children().filter(|child| !matches!(child.kind(), Kind::Skipped | Kind::NamedSkip(_)))
}

pub fn write_outline(
    out: &mut dyn Write,
    compiled: &Compiled<'_>,
    tree: &Tree<'_, Kind>,
) -> io::Result<()> {
    // Indenting without end would make the outline of a long left-recursive list quadratic.
    // Deeper nodes say their depth.
    const DEEPEST: usize = 60;
    for (depth, node) in tree.root().walk().filter(|(_, node)| node.kind() != Kind::Skipped) {
        let margin = "  ".repeat(depth.min(DEEPEST));
        let lead = |depth| {
            if depth > DEEPEST { format!("{margin}[{depth}] ") } else { "  ".repeat(depth) }
        };
        let (indent, symbol) = (lead(depth), symbol(compiled, node));
        match node.kind() {
            Kind::Token(_) | Kind::NamedSkip(_) if symbol != node.text() => {
                writeln!(out, "{indent}{symbol} {:?}", node.text())?;
            }
            Kind::Rule(_) if children(node).next().is_none() => {
                writeln!(out, "{indent}{symbol}\n{}ε", lead(depth + 1))?;
            }
            _ => writeln!(out, "{indent}{symbol}")?,
        }
    }
    Ok(())
}

pub fn write_derivation(
    out: &mut dyn Write,
    compiled: &Compiled<'_>,
    tree: &Tree<'_, Kind>,
    side: Side,
) -> io::Result<()> {
    let (mut form, mut lead) = (vec![tree.root()], " ");
    loop {
        let symbols: Vec<_> = form.iter().map(|&node| symbol(compiled, node)).collect();
        writeln!(
            out,
            "{lead} {}",
            if symbols.is_empty() { "ε".into() } else { symbols.join(" ") }
        )?;
        let mut rules = (0..form.len()).filter(|&index| !form[index].is_leaf());
        let Some(index) = (if side == Side::Left { rules.next() } else { rules.next_back() })
        else {
            return Ok(());
        };
        form.splice(index..=index, children(form[index]));
        lead = "⇒";
    }
}
