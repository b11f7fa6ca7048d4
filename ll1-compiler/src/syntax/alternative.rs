//! The right-hand side of a rule.

use super::attribute::Attributes;
use super::cursor::{Cursor, Parsed, fail};
use super::expr::{at_binding, expr, misplaced_error};
use super::{Action, Alternative, Binding, Item, Pattern, identifier};
use crate::diagnostic::Diagnostic;
use proc_macro2::Delimiter;

/// Reads into `alternative`, which keeps what came before a fault. `attributes` are its own.
pub(super) fn read(
    cursor: &mut Cursor,
    mut attributes: Attributes,
    alternative: &mut Alternative,
) -> Parsed<()> {
    let (operator, preference) = (attributes.operator()?, attributes.preference()?);
    alternative.prec = attributes.prec()?;
    alternative.docs = attributes.docs().0;
    attributes.finish("an alternative")?;

    let (before, first) = (cursor.previous_span(), cursor.span());
    let is_at_end =
        |cursor: &Cursor| cursor.is_done() || ["|", ";", "=>"].iter().any(|end| cursor.at(end));
    let (is_blank, is_error) = (is_at_end(cursor), cursor.eat_word("error"));
    if is_error && !is_at_end(cursor) {
        return fail(misplaced_error(first.into()));
    }
    if is_error && preference.is_some() {
        return fail(Diagnostic::error(first, "an `error` alternative has no text to prefer"));
    }
    if is_error && alternative.prec.is_some() {
        return fail(Diagnostic::error(first, "an `error` alternative has no level"));
    }
    while !is_at_end(cursor) {
        if cursor.at("#") {
            let error =
                Diagnostic::error(cursor.span(), "an attribute or a doc comment cannot stand here");
            return fail(error.help(
                "put it after the `|` that starts its alternative, or end the rule above with `;`",
            ));
        }
        if !cursor.eat_word("ε") {
            let (start, binding) = (cursor.position(), binding(cursor)?);
            let is_ignored = binding.is_none() && cursor.position() > start;
            alternative.items.push(Item { binding, is_ignored, expr: expr(cursor, 0)? });
        }
    }
    alternative.place = if is_blank { before.into() } else { cursor.since(first) };
    if cursor.eat("=>") {
        if at_variant(cursor) {
            alternative.variant = Some(cursor.name("a variant's name")?);
        } else {
            alternative.action = Some(action(cursor)?);
        }
    }
    if let Some(next) =
        alternative.action.as_mut().filter(|_| is_error).and_then(|it| it.next.take())
    {
        return fail(Diagnostic::error(next.span(), "an `error` alternative has no next token"));
    }
    (alternative.operator, alternative.preference) = (operator, preference);
    alternative.is_error = is_error;
    Ok(())
}

/// Moves to the end of a faulty alternative.
pub(super) fn skip(cursor: &mut Cursor) {
    while !(cursor.is_done() || cursor.at("|") || cursor.at(";")) {
        if cursor.eat("=>") {
            // Its `|span|` starts no alternative.
            drop(action(cursor));
        } else {
            cursor.bump();
        }
    }
}

fn at_variant(cursor: &Cursor) -> bool {
    cursor.has_ident(0)
        && (cursor.peek(1).is_none() || ["|", ";", ","].iter().any(|it| cursor.has(1, it)))
}

fn binding(cursor: &mut Cursor) -> Parsed<Option<Binding>> {
    let mutable = (at_binding(cursor, 1) && cursor.eat_word("mut")).then(|| cursor.previous_span());
    if !at_binding(cursor, 0) {
        return Ok(None);
    }
    if let Some(tuple) = cursor.eat_group(Delimiter::Parenthesis) {
        cursor.expect(":")?;
        if let Some(mutable) = mutable {
            let error = Diagnostic::error(mutable, "a tuple pattern cannot be `mut` as a whole");
            return fail(error.help("put it before a name inside: `(mut key, value):pair`"));
        }
        if cursor.at("@") {
            let error = Diagnostic::error(cursor.span(), "a value with its span is no tuple");
            return fail(error.help("bind it to a name, and take its `value` apart in the action"));
        }
        return Ok(Some(Binding { pattern: Pattern::Tuple(tuple), is_spanned: false }));
    }
    let name = cursor.name("a name")?;
    cursor.expect(":")?;
    let is_spanned = cursor.eat("@");
    Ok((name.text != "_").then(|| Binding {
        pattern: Pattern::Name { name: identifier(&name.text, name.place.spans().0), mutable },
        is_spanned,
    }))
}

fn action(cursor: &mut Cursor) -> Parsed<Action> {
    let may_refuse = cursor.eat("?");
    let (mut span, mut next) = (None, None);
    if cursor.eat("|") {
        span = Some(cursor.ident("a name for the span")?);
        next = cursor.eat(",").then(|| cursor.ident("a name for the next offset")).transpose()?;
        cursor.expect("|")?;
    }
    match cursor.eat_group(Delimiter::Brace) {
        Some(body) => Ok(Action { body, span, next, may_refuse }),
        None if cursor.has_ident(0) && !may_refuse && span.is_none() => fail(
            cursor
                .mismatch("`{`")
                .help("an action is a block, `=> { … }`, and a variant is a name alone, `=> Name`"),
        ),
        None => fail(cursor.mismatch("`{`").help("an action is a block: `=> { … }`")),
    }
}
