//! A rule. A faulty one keeps all that can be read of it, for the editor and for its callers.

use super::attribute::Attributes;
use super::cursor::{Cursor, Parsed, fail};
use super::reader::Reader;
use super::{Alternative, Declaration, Expr, ExprKind, Name, Rule, alternative, header};
use crate::diagnostic::Diagnostic;
use proc_macro2::TokenTree;
use syn::Type;

const ARROWS: [&str; 3] = ["=", "::=", "->"];

impl Reader<'_> {
    pub(super) fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let mut rule = head(cursor)?;
        let claimed = claim(attributes, &mut rule);
        let result = if ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
            if let Err(error) = claimed.and(self.body(cursor, &mut rule)) {
                self.report(*error);
            }
            Ok(())
        } else if let keyword @ ("struct" | "enum") = &*rule.name.text
            && let Some(TokenTree::Ident(name)) = cursor.peek(0)
        {
            let help = format!("a rule declares a type after its name: `{name}: {keyword} = …;`");
            claimed.and(fail(cursor.mismatch("`=`").help(help)))
        } else {
            claimed.and(cursor.expected("`=`"))
        };
        if self.defines(&rule.name) {
            self.module.rules.push(rule);
        }
        result
    }

    /// Reads to the end of the rule, whatever its first fault is.
    fn body(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        let result = match cursor.next_head(cursor.position() - 1) {
            Some(head) => self.alternatives(&mut cursor.split_at(head), rule),
            None => self.alternatives(cursor, rule),
        };
        let Name { text, place } = &rule.name;
        if !cursor.eat(";") {
            let message = format!("expected `;` at the end of the rule `{text}`");
            return result.and(fail(Diagnostic::error(cursor.previous_span(), message)));
        }
        if self.is_on && rule.alternatives.is_empty() {
            let error =
                Diagnostic::error(*place, format!("each alternative of `{text}` is switched off"));
            return result.and(fail(
                error.help("put the `#[cfg]` on the rule, and on the alternatives that use it"),
            ));
        }
        result
    }

    fn alternatives(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        let mut result = Ok(());
        loop {
            let (mut alternative, mut is_on) = (Alternative::new(cursor.span().into()), self.is_on);
            let own = Attributes::parse(cursor).and_then(|mut attributes| {
                is_on &= self.holds(&mut attributes)?;
                alternative::read(cursor, attributes, &mut alternative)?;
                check_variant(rule, &alternative)?;
                if cursor.is_done() || cursor.at("|") || cursor.at(";") {
                    Ok(())
                } else {
                    cursor.expected("`;`")
                }
            });
            alternative::skip(cursor);
            result = result.and(own);
            if is_on {
                rule.alternatives.push(alternative);
            } else {
                let parts = alternative.items.iter().flat_map(|item| item.expr.parts());
                let literals = parts.filter(|part| matches!(part.kind, ExprKind::Literal(_)));
                self.module
                    .switched_off
                    .extend(literals.chain(&alternative.prec).filter_map(Expr::word));
            }
            if !cursor.eat("|") {
                return result;
            }
        }
    }
}

fn check_variant(rule: &Rule, alternative: &Alternative) -> Parsed<()> {
    let Some(Name { text, place }) = &alternative.variant else { return Ok(()) };
    let name = &rule.name.text;
    let help = match &rule.declaration {
        Some(declaration) if declaration.is_enum => return Ok(()),
        Some(_) => format!("write `{name}: enum`, or leave out `=> {text}`"),
        None => format!("write `{name}: enum` to declare one, or `=> {{ {text} }}` for an action"),
    };
    let message = format!("`=> {text}` names a variant, but `{name}` declares no enum");
    fail(Diagnostic::error(*place, message).help(help))
}

/// All before the `=`.
fn head(cursor: &mut Cursor) -> Parsed<Rule> {
    let is_entry = !header::visibility(cursor).is_empty();
    let mut rule =
        Rule { is_entry, ..Rule::new(cursor.name("a rule, `token`, `skip` or `state`")?) };
    if cursor.eat("<") {
        while rule.parameters.is_empty() || cursor.eat(",") && !cursor.at(">") {
            rule.parameters.push(cursor.name("a parameter's name")?);
        }
        cursor.expect(">")?;
    }
    if !cursor.at("::=") && cursor.eat(":") {
        let error =
            Diagnostic::error(cursor.previous_span(), "expected a type and `=` after this `:`");
        rule.declaration = Declaration::eat(cursor)?;
        if rule.declaration.is_some() {
            if ARROWS.iter().any(|arrow| cursor.at(arrow)) {
                return Ok(rule);
            }
            let help = "its generics and fields follow from the alternatives: `name: struct = key:ID \"=\" value;`";
            return fail(cursor.mismatch("`=`").help(help));
        }
        rule.value_type = cursor.eat_rust::<Type>()?;
        if rule.value_type.is_none() || !ARROWS.iter().any(|arrow| cursor.at(arrow)) {
            return fail(error.help("a rule is `name = …;` or `name: Type = …;`"));
        }
    }
    Ok(rule)
}

fn claim(mut attributes: Attributes, rule: &mut Rule) -> Parsed<()> {
    (rule.attributes, rule.docs) = attributes.docs();
    rule.label = attributes.label()?;
    rule.greedy = attributes.tokens("greedy")?;
    rule.synch = attributes.tokens("synch")?;
    rule.is_inline = attributes.flag("inline")?;
    rule.is_hidden = attributes.flag("hidden")?;
    attributes.finish("a rule")
}
