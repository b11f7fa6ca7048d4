//! A rule as a railroad diagram, in SVG.

use super::anchor;
use ll1_compiler::syntax::{Alternative, Expr, ExprKind, Module, Rule};
use railroad::{
    Choice, Comment, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

/// In pixels; a longer sequence goes on in a row below.
const WIDEST: i64 = 860;

type Part = Box<dyn Node>;

pub fn draw(module: &Module, rule: &Rule) -> String {
    let painter = Painter { module, rule };
    let alternatives = rule
        .alternatives
        .iter()
        .filter(|alternative| !alternative.is_error)
        .map(|alternative| painter.alternative(alternative));
    let diagram = Diagram::new(Sequence::<Part>::new(vec![
        Box::new(SimpleStart),
        choice(alternatives.collect()),
        Box::new(SimpleEnd),
    ]));
    // The SVG has no size of its own, and would fill the page's width.
    format!("<div style=\"width: {}px\">{diagram}</div>", diagram.width())
}

fn choice(mut parts: Vec<Part>) -> Part {
    match parts.len() {
        0 => Box::new(Empty),
        1 => parts.remove(0),
        _ => Box::new(Choice::new(parts)),
    }
}

fn sequence(parts: impl Iterator<Item = Part>) -> Part {
    let (mut rows, mut row) = (Vec::new(), Sequence::<Part>::default());
    let mut is_empty = true;
    for part in parts {
        if !std::mem::take(&mut is_empty) && row.width() + part.width() > WIDEST {
            rows.push(std::mem::take(&mut row));
        }
        row.push(part);
    }
    if is_empty {
        Box::new(Empty)
    } else if rows.is_empty() {
        Box::new(row)
    } else {
        Box::new(rows.into_iter().chain([row]).collect::<Stack<_>>())
    }
}

struct Painter<'m> {
    module: &'m Module,
    rule: &'m Rule,
}

impl Painter<'_> {
    fn alternative(&self, alternative: &Alternative) -> Part {
        let operator = alternative.operator.map(|operator| {
            Box::new(Comment::new(format!("{} {}", operator.fixity.name(), operator.level))) as Part
        });
        let prec = (alternative.prec.as_ref())
            .map(|prec| Box::new(Comment::new(format!("prec {}", text(prec)))) as Part);
        let items = alternative.items.iter().map(|item| self.expr(&item.expr));
        sequence(items.chain(operator).chain(prec))
    }

    fn expr(&self, expr: &Expr) -> Part {
        match &expr.kind {
            ExprKind::Literal(literal) => Box::new(Terminal::new(
                text(expr) + if literal.ignores_case { " (any case)" } else { "" },
            )),
            ExprKind::Name(name, _)
                if self.rule.parameters.iter().any(|parameter| parameter.text == *name) =>
            {
                Box::new(NonTerminal::new(name.clone()))
            }
            ExprKind::Name(name, _) => {
                let is_rule = self.module.rules.iter().any(|rule| rule.name.text == *name);
                let label: Part = if is_rule {
                    Box::new(NonTerminal::new(text(expr)))
                } else {
                    Box::new(Terminal::new(text(expr)))
                };
                Box::new(Link::new(label, format!("#{}", anchor(self.module, name))))
            }
            ExprKind::Group(alternatives) => choice(
                alternatives
                    .iter()
                    .map(|exprs| sequence(exprs.iter().map(|expr| self.expr(expr))))
                    .collect(),
            ),
            ExprKind::Optional(item) => Box::new(Optional::new(self.expr(item))),
            ExprKind::Repeat { item, separator, may_be_empty } => {
                let repeat = Repeat::new(
                    self.expr(item),
                    separator
                        .as_ref()
                        .map_or(Box::new(Empty) as Part, |separator| self.expr(separator)),
                );
                if *may_be_empty { Box::new(Optional::new(repeat)) } else { Box::new(repeat) }
            }
        }
    }
}

/// What stands in a box.
fn text(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Literal(literal) => literal
            .text
            .chars()
            .map(|c| {
                if c.is_control() {
                    c.escape_default().to_string()
                } else if c == ' ' {
                    "␣".into()
                } else {
                    c.into()
                }
            })
            .collect(),
        ExprKind::Name(name, arguments) if arguments.is_empty() => name.clone(),
        ExprKind::Name(name, arguments) => {
            format!("{name}<{}>", arguments.iter().map(text).collect::<Vec<_>>().join(", "))
        }
        _ => "…".into(),
    }
}
