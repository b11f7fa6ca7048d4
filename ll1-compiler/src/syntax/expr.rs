//! One item of an alternative: a literal, a name or a group, with its suffixes.

use super::cursor::{Cursor, Parsed, fail};
use super::{Expr, ExprKind, MAX_NESTING};
use crate::diagnostic::{Diagnostic, Place};
use proc_macro2::{Delimiter, Group, TokenTree};

/// `"a"` or `NAME` in an attribute.
pub(super) fn token(cursor: &mut Cursor) -> Parsed<Expr> {
    primary(cursor, 0)
}

pub(super) fn token_list(cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
    let mut tokens = vec![token(cursor)?];
    while cursor.eat(",") && !cursor.is_done() {
        tokens.push(token(cursor)?);
    }
    Ok(tokens)
}

pub(super) fn misplaced_error(place: Place) -> Diagnostic {
    Diagnostic::error(place, "`error` must be a whole alternative of a rule")
        .help("write `| error => { … }`, and name resume tokens with `#[synch(…)]`")
}

pub(super) fn at_binding(cursor: &Cursor, ahead: usize) -> bool {
    let is_tuple = matches!(cursor.peek(ahead), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
    (cursor.has_ident(ahead) || is_tuple)
        && cursor.has(ahead + 1, ":")
        && !cursor.has(ahead + 1, "::")
}

pub(super) fn expr(cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
    let first = cursor.span();
    let mut expr = primary(cursor, depth)?;
    while ["?", "*", "+"].iter().any(|suffix| cursor.at(suffix)) {
        let (may_be_empty, item) = (cursor.at("*"), Box::new(expr));
        let kind = if cursor.eat("**") || cursor.eat("++") {
            ExprKind::Repeat {
                item,
                separator: Some(Box::new(primary(cursor, depth + 1)?)),
                may_be_empty,
            }
        } else if cursor.eat("*") || cursor.eat("+") {
            ExprKind::Repeat { item, separator: None, may_be_empty }
        } else {
            cursor.bump();
            ExprKind::Optional(item)
        };
        expr = Expr { kind, place: cursor.since(first) };
        within_limit(cursor, depth + height(&expr))?;
    }
    Ok(expr)
}

fn height(expr: &Expr) -> usize {
    let inner = match &expr.kind {
        ExprKind::Literal(_) => None,
        ExprKind::Name(_, arguments) => arguments.iter().map(height).max(),
        ExprKind::Group(alternatives) => alternatives.iter().flatten().map(height).max(),
        ExprKind::Optional(item) | ExprKind::Repeat { item, .. } => Some(height(item)),
    };
    inner.map_or(0, |inner| inner + 1)
}

fn within_limit(cursor: &Cursor, depth: usize) -> Parsed<()> {
    if depth <= MAX_NESTING {
        return Ok(());
    }
    fail(
        Diagnostic::error(
            cursor.previous_span(),
            format!("this nests more than {MAX_NESTING} deep"),
        )
        .help("move the inner part to a rule of its own"),
    )
}

fn primary(cursor: &mut Cursor, depth: usize) -> Parsed<Expr> {
    const WHAT: &str = "a literal, a name or a group";
    within_limit(cursor, depth)?;
    let first = cursor.span();
    let kind = match cursor.peek(0).cloned() {
        Some(TokenTree::Group(group)) => {
            cursor.bump();
            return bracketed(&group, depth + 1);
        }
        Some(TokenTree::Ident(_)) if cursor.at_word("error") => {
            return fail(misplaced_error(first.into()));
        }
        Some(TokenTree::Ident(_)) if cursor.eat_word("ε") => ExprKind::Group(vec![Vec::new()]),
        Some(TokenTree::Ident(_)) => {
            ExprKind::Name(cursor.name(WHAT)?.text, arguments(cursor, depth + 1)?)
        }
        Some(TokenTree::Punct(punct)) => {
            let help = match punct.as_char() {
                _ if ["=", "::=", "->", "#"].iter().any(|start| cursor.at(start)) => {
                    "if a new rule starts here, end the one before with `;`".into()
                }
                '@' => "a span needs a binding: `name:@item`".into(),
                c => format!("to match `{c}`, quote it: {:?}", c.to_string()),
            };
            return fail(cursor.mismatch(WHAT).help(help));
        }
        Some(TokenTree::Literal(literal)) if is_meant_as_pattern(&literal.to_string()) => {
            let error = Diagnostic::error(
                first,
                "a string in a rule is a literal, but this looks like a pattern",
            );
            return fail(error.help(format!("declare `token NAME = {literal};` and use its name; to match this very text, leave out the `r`")));
        }
        _ => ExprKind::Literal(cursor.literal(WHAT)?),
    };
    Ok(Expr { kind, place: cursor.since(first) })
}

fn arguments(cursor: &mut Cursor, depth: usize) -> Parsed<Vec<Expr>> {
    let mut arguments = Vec::new();
    if cursor.eat("<") {
        while arguments.is_empty() || cursor.eat(",") && !cursor.at(">") {
            arguments.push(expr(cursor, depth)?);
        }
        cursor.expect(">")?;
    }
    Ok(arguments)
}

fn bracketed(group: &Group, depth: usize) -> Parsed<Expr> {
    let place = group.span().into();
    let choice =
        choice(&mut Cursor::inside(group), depth).map_err(|error| match group.delimiter() {
            Delimiter::Brace => {
                Box::new(error.note("`{ … }` is a repeat; an action needs `=>` before it"))
            }
            _ => error,
        })?;
    let inner = match &choice[..] {
        [only] if only.len() == 1 && group.delimiter() != Delimiter::Parenthesis => only[0].clone(),
        _ => Expr { kind: ExprKind::Group(choice), place },
    };
    let kind = match group.delimiter() {
        Delimiter::Bracket => ExprKind::Optional(Box::new(inner)),
        Delimiter::Brace => {
            ExprKind::Repeat { item: Box::new(inner), separator: None, may_be_empty: true }
        }
        _ => inner.kind,
    };
    Ok(Expr { kind, place })
}

fn choice(cursor: &mut Cursor, depth: usize) -> Parsed<Vec<Vec<Expr>>> {
    let (mut alternatives, mut sequence) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        if at_binding(cursor, 0) || cursor.at("=>") {
            let error = Diagnostic::error(cursor.span(), "a group holds no bindings or actions");
            return fail(
                error.help(
                    "bind the whole group, as in `pair:(KEY \"=\" value)`, or make it a rule",
                ),
            );
        } else if cursor.eat("|") {
            alternatives.push(std::mem::take(&mut sequence));
        } else if !cursor.eat_word("ε") {
            sequence.push(expr(cursor, depth)?);
        }
    }
    alternatives.push(sequence);
    Ok(alternatives)
}

/// Other generators take a raw string in a rule for a regular expression.
fn is_meant_as_pattern(literal: &str) -> bool {
    literal.starts_with('r')
        && ["]+", "]*", r"\d+", r"\w+", r"\s+"].iter().any(|piece| literal.contains(piece))
}
