//! The pieces of a document as text, before they are laid out.

use super::SOFT;
use crate::import::document::{Action, Alternative, Expr, Rule};
use ll1_compiler::syntax::Preference;
use ll1_runtime::__private::is_unprintable;
use proc_macro2::{TokenStream, TokenTree};

pub fn head(rule: &Rule) -> String {
    let parameters = Some(rule.parameters.join(", ")).filter(|all| !all.is_empty());
    format!(
        "{}{}{}{}",
        if rule.is_entry { "pub " } else { "" },
        rule.name,
        parameters.map_or(String::new(), |all| format!("<{all}>")),
        rule.value_type.as_ref().map_or(String::new(), |value| format!(": {value}")),
    )
}

pub fn cfg(conditions: &[String]) -> impl Iterator<Item = String> {
    conditions.iter().map(|predicate| format!("#[cfg{predicate}]"))
}

/// The attributes, and then the items.
pub fn words(alternative: &Alternative) -> Vec<String> {
    let attribute = alternative.operator.map(|it| format!("#[{}({})]", it.fixity.name(), it.level));
    let attribute = alternative
        .preference
        .iter()
        .map(|preference| match preference {
            Preference::Whole => "#[prefer]".into(),
            Preference::UpTo(text) => format!("#[prefer({text:?})]"),
        })
        .chain(attribute)
        .chain(alternative.prec.iter().map(|prec| format!("#[prec({})]", show(prec))));
    let lone = if alternative.is_error { "error" } else { "/* empty */" };
    let lone = alternative.items.is_empty().then(|| lone.into());
    let items =
        alternative.items.iter().map(|item| format!("{}{}", item.binding, show(&item.expr)));
    cfg(&alternative.conditions).chain(attribute).chain(lone).chain(items).collect()
}

pub fn show(expr: &Expr) -> String {
    let all =
        |exprs: &[Expr], between: &str| exprs.iter().map(show).collect::<Vec<_>>().join(between);
    let operand = |expr: &Expr| match expr {
        Expr::Suffixed(..) | Expr::Separated(..) => format!("({})", show(expr)),
        _ => show(expr),
    };
    match expr {
        Expr::Literal(text) => format!("{text:?}"),
        Expr::Name(name, arguments) if arguments.is_empty() => name.clone(),
        Expr::Name(name, arguments) => format!("{name}<{}>", all(arguments, ", ")),
        Expr::Group(alternatives) => {
            format!(
                "({})",
                alternatives
                    .iter()
                    .map(|items| all(items, SOFT))
                    .collect::<Vec<_>>()
                    .join(&format!("{SOFT}| "))
            )
        }
        Expr::Suffixed(item, suffix) => format!("{}{suffix}", operand(item)),
        Expr::Separated(item, separator) => format!("{} ++ {}", operand(item), operand(separator)),
    }
}

/// A pattern as a Rust string: a raw one, unless it has characters that must be escaped.
pub fn raw(pattern: &str) -> String {
    if pattern.contains(is_unprintable) {
        return format!("{pattern:?}");
    }
    let hashes = pattern
        .split('"')
        .skip(1)
        .map(|after| after.len() - after.trim_start_matches('#').len() + 1);
    let fence = "#".repeat(hashes.max().unwrap_or(0));
    format!("r{fence}\"{pattern}\"{fence}")
}

pub fn comment_lines(text: &str) -> Vec<String> {
    let is_starred = text.trim_end().lines().skip(1).all(|line| line.trim_start().starts_with('*'));
    let unstarred = |(index, line): (usize, &str)| {
        let line =
            if is_starred && index > 0 { line.trim_start().trim_start_matches('*') } else { line };
        line.replace('\t', "    ").replace(is_unprintable, "\u{fffd}")
    };
    let lines: Vec<_> = text.trim_end().lines().enumerate().map(unstarred).collect();
    match &lines[..] {
        [] => vec![String::new()],
        [only] => vec![only.strip_prefix(' ').unwrap_or(only).into()],
        _ => dedented(&lines.join("\n")).into_iter().map(String::from).collect(),
    }
}

/// The lines without the margin that those after the first share.
pub fn dedented(text: &str) -> Vec<&str> {
    let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared =
        text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(margin).min().unwrap_or(0);
    let mut lines = text.trim_end().lines();
    let first = lines.next().map(str::trim_start).filter(|first| !first.is_empty());
    first.into_iter().chain(lines.map(|line| &line[shared.min(margin(line))..])).collect()
}

/// The action's block, if it can stand on one line.
pub fn inline(action: &Action) -> Option<String> {
    let code = action.code.trim();
    let parts: Vec<_> = action.prelude.iter().map(String::as_str).chain([code]).collect();
    match parts.join(" ").trim() {
        _ if code.contains('\n') || code.contains("//") => None,
        "" => Some("{}".into()),
        all => Some(format!("{{ {all} }}")),
    }
}

/// Indenting such code would change its meaning.
pub fn has_string_over_lines(code: &str) -> bool {
    let mut pending: Vec<TokenTree> = code.parse::<TokenStream>().into_iter().flatten().collect();
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Literal(literal) if literal.to_string().contains('\n') => return true,
            _ => {}
        }
    }
    false
}
