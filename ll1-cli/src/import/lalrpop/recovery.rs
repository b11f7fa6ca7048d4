//! An alternative with `!` as one with `error`.
//!
//! ```text
//! <l:@L> <e:!> ";" => { errors.push(e); Bad(l) }    →    error => |span| { let l = span.start; Bad(l) }
//! ```

use super::Reader;
use super::code::{self, mentions};
use super::syntax::{self, Choice, Kind, Symbol};
use super::types::selected;
use crate::import::document::{Action, Alternative, Expr, Rule};
use syn::parse::Parser;
use syn::spanned::Spanned;

/// Stands for a `<>` that has the error, so that the code is Rust.
const CHOSEN: &str = "__chosen";

pub fn has_error(alternative: &syntax::Alternative<'_>) -> bool {
    let mut has_error = false;
    alternative.clone().visit_mut(|symbol| has_error |= matches!(symbol.kind, Kind::Error));
    has_error
}

impl Reader<'_> {
    /// Adds the shortest of the alternatives of `source` with `!` that can do without lalrpop's error.
    pub fn recovery(&mut self, source: &syntax::Rule<'_>, rule: &mut Rule) {
        let mut all: Vec<_> = source.alternatives.iter().filter(|it| has_error(it)).collect();
        all.sort_by_key(|it| it.symbols.iter().filter(|symbol| !symbol.is_position()).count());
        for alternative in all {
            let is_first = !rule.alternatives.iter().any(|it| it.is_error);
            let own =
                is_first.then(|| self.error_alternative(alternative, rule.value_type.is_some()));
            let Some(own) = own.flatten() else {
                let text = if is_first {
                    "an alternative with `!` is dropped, since its value needs the error or a symbol: write `| error => { … }`"
                } else {
                    "a further alternative with `!` is dropped: a rule has one `error` alternative, and ll1 recovers by itself"
                };
                self.document.lose(alternative.span, text);
                continue;
            };
            rule.alternatives.push(own);
            let mut after =
                alternative.symbols.iter().skip_while(|it| !matches!(it.kind, Kind::Error));
            if let Some(symbol @ Symbol { kind: Kind::Atom(_), .. }) =
                after.find(|it| !it.is_position() && !matches!(it.kind, Kind::Error))
                && let Expr::Literal(text) = self.expr(source, symbol, false)
                && source
                    .alternatives
                    .iter()
                    .any(|it| !has_error(it) && it.symbols.iter().any(|it| it.kind == symbol.kind))
            {
                rule.attributes.push(("synch", vec![text]));
            }
        }
    }

    fn error_alternative(
        &mut self,
        source: &syntax::Alternative<'_>,
        has_value: bool,
    ) -> Option<Alternative> {
        let symbols = &source.symbols;
        let at = symbols.iter().position(|symbol| matches!(symbol.kind, Kind::Error))?;
        let (conditions, span) = (syntax::conditions(&source.attributes), source.span);
        let mut own = Alternative { is_error: true, conditions, span, ..Alternative::default() };
        let Some((is_fallible, code)) = source.code() else { return (!has_value).then_some(own) };

        let (mut lost, mut places) = (vec![CHOSEN], Vec::new());
        for (index, symbol) in symbols.iter().enumerate() {
            match &symbol.choice {
                Choice::Named(name) if symbol.is_position() => {
                    places.push((name, if index < at { "start" } else { "end" }));
                }
                Choice::Named(name) => lost
                    .extend(code::pieces(name).map(|word| &name[word]).filter(|&it| it != "mut")),
                _ => {}
            }
        }
        lost.retain(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_'));
        let names: Option<Vec<_>> = (selected(symbols).into_iter().map(|index| &symbols[index]))
            .map(|it| {
                if let (Choice::Named(name), true) = (&it.choice, it.is_position()) {
                    Some(&**name)
                } else {
                    None
                }
            })
            .collect();
        let code =
            code::unbraced(code).replace("<>", &names.map_or(CHOSEN.into(), |it| it.join(", ")));
        let kept = without_statements(&code, &lost)?;
        if kept != code {
            let text = "a statement that has the error of `!` is dropped: `recover` returns all errors beside the value";
            self.document.lose(span, text);
        }
        let code = self.parameters.rust(&kept);
        let mut prelude =
            self.parameters.prelude(&code, |name| places.iter().any(|it| mentions(it.0, name)));
        let whole = code::namer(&[&code]).fresh("span");
        places.retain(|(name, _)| mentions(&code, name.trim_start_matches("mut ")));
        for (name, side) in &places {
            prelude
                .push(format!("let {name} = {};", self.location(format!("{whole}.{side}"), span)));
        }
        let bars = if places.is_empty() { String::new() } else { format!(" |{whole}|") };
        let (arrow, code) = self.arrow(is_fallible, code);
        own.action = Some(Action { arrow: format!("{arrow}{bars}"), prelude, code });
        Some(own)
    }
}

/// `code` without the statements that have one of the `lost` names, unless its value needs one.
fn without_statements(code: &str, lost: &[&str]) -> Option<String> {
    let needs = |code: &str| lost.iter().any(|name| code::reads(code, name));
    if !needs(code) {
        return Some(code.into());
    }
    let statements = syn::Block::parse_within.parse_str(code).ok()?;
    let mut kept = code.to_owned();
    for (index, statement) in statements.iter().enumerate().rev() {
        let range = statement.span().byte_range();
        if needs(code.get(range.clone())?) {
            let text = &code[range.clone()];
            let is_value = index + 1 == statements.len() && !text.ends_with(';');
            if is_value || matches!(statement, syn::Stmt::Local(_)) || mentions(text, "return") {
                return None;
            }
            let end = code.len() - code[range.end..].trim_start().len();
            kept.replace_range(range.start..end, "");
        }
    }
    Some(kept)
}
