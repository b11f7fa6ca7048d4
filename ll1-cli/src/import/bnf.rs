//! A `.bnf` file, by the compiler's own reader.

use super::document::{Alternative, Document, Expr, Item, Level, Note, Rule};
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::{self, ExprKind};

pub fn read(text: &str) -> Result<Document, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let module = ll1_compiler::read_bnf("", text, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let mut document = Document {
        rules: module.rules.iter().map(rule).collect(),
        levels: module.levels.iter().map(level).collect(),
        contextual: texts(&module.contextual),
        ..Document::default()
    };
    for Diagnostic { place, message, help, .. } in diagnostics {
        document.alter(
            place.bytes().into(),
            help.iter().fold(message, |text, help| format!("{text}; {help}")),
        );
    }
    let mut start = 0;
    for line in text.split('\n') {
        let comment = ["//", "# "].iter().find_map(|mark| line.trim_start().strip_prefix(mark));
        document
            .comments
            .extend(comment.map(|text| Note::new((start..start + line.len()).into(), text)));
        start += line.len() + 1;
    }
    Ok(document)
}

fn rule(rule: &syntax::Rule) -> Rule {
    let mut attributes: Vec<(_, Vec<_>)> = vec![
        ("label", rule.label.iter().cloned().collect()),
        ("greedy", texts(&rule.greedy)),
        ("synch", texts(&rule.synch)),
    ];
    attributes.retain(|(_, arguments)| !arguments.is_empty());
    for (name, is_given) in [("inline", rule.is_inline), ("hidden", rule.is_hidden)] {
        attributes.extend(is_given.then(|| (name, Vec::new())));
    }
    let item = |item: &syntax::Item| Item::new(symbol(&item.expr), item.expr.place.bytes().into());
    let alternative = |alternative: &syntax::Alternative| Alternative {
        operator: alternative.operator,
        prec: alternative.prec.as_ref().map(symbol),
        preference: alternative
            .preference
            .as_ref()
            .map(|it| it.map(|token| text(token).to_owned())),
        items: alternative.items.iter().map(item).collect(),
        span: alternative.place.bytes().into(),
        ..Alternative::default()
    };
    Rule {
        name: rule.name.text.clone(),
        span: rule.name.place.bytes().into(),
        is_entry: rule.is_entry,
        attributes,
        alternatives: rule.alternatives.iter().map(alternative).collect(),
        ..Rule::default()
    }
}

fn level(row: &syntax::LevelRow) -> Level {
    Level {
        associativity: row.associativity,
        members: row.members.iter().map(symbol).collect(),
        span: row.members[0].place.bytes().into(),
    }
}

fn symbol(expr: &syntax::Expr) -> Expr {
    match &expr.kind {
        ExprKind::Name(name, _) => Expr::name(name),
        _ => Expr::Literal(text(expr).into()),
    }
}

fn texts(terminals: &[syntax::Expr]) -> Vec<String> {
    terminals.iter().map(|terminal| text(terminal).to_owned()).collect()
}

fn text(terminal: &syntax::Expr) -> &str {
    if let ExprKind::Literal(literal) = &terminal.kind { &literal.text } else { "" }
}
