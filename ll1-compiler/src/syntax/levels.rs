//! The table in `#[precedence(left("+", "-"), right(NEG))]`.

use super::cursor::{Cursor, Parsed, fail};
use super::expr::token;
use super::{Expr, ExprKind};
use crate::diagnostic::Diagnostic;
use proc_macro2::Delimiter;

/// What happens where an alternative could end and a token of the same level could go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    /// The alternative ends.
    Left,
    /// The token goes on.
    Right,
    /// The token is a syntax error.
    Nonassoc,
    /// It stays a conflict.
    Unstated,
}

impl Associativity {
    const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Nonassoc, Self::Unstated];

    /// Its word in the table.
    pub fn name(self) -> &'static str {
        ["left", "right", "nonassoc", "level"][self as usize]
    }
}

/// One level of the table.
#[derive(Clone, Debug)]
pub struct LevelRow {
    pub associativity: Associativity,
    /// Literals and plain names.
    pub members: Vec<Expr>,
}

pub(super) fn table(cursor: &mut Cursor) -> Parsed<Vec<LevelRow>> {
    comma_separated(cursor, row)
}

pub(super) fn member(cursor: &mut Cursor) -> Parsed<Expr> {
    if cursor.is_done() {
        return cursor.expected("a literal or a name");
    }
    let member = token(cursor)?;
    match &member.kind {
        ExprKind::Literal(_) => Ok(member),
        ExprKind::Name(_, arguments) if arguments.is_empty() => Ok(member),
        _ => fail(Diagnostic::error(member.place, "only a literal or a plain name has a level")),
    }
}

fn row(cursor: &mut Cursor) -> Parsed<LevelRow> {
    let word = cursor.span();
    let Some(associativity) = Associativity::ALL.into_iter().find(|it| cursor.eat_word(it.name()))
    else {
        let error = cursor.mismatch("`left`, `right`, `nonassoc` or `level`");
        return fail(error.help(r#"list the levels, loosest first: `left("+", "-"), left("*")`"#));
    };
    let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else {
        return cursor.expected(&format!("`(` after `{}`", associativity.name()));
    };
    let mut inside = Cursor::inside(&group);
    if inside.is_done() {
        let error = Diagnostic::error(cursor.since(word), "this level is empty");
        return fail(error.help("list its tokens, or remove it"));
    }
    Ok(LevelRow { associativity, members: comma_separated(&mut inside, member)? })
}

/// One or more, up to the end.
fn comma_separated<T>(cursor: &mut Cursor, read: fn(&mut Cursor) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut all = Vec::new();
    while all.is_empty() || !cursor.is_done() {
        all.push(read(cursor)?);
        if !cursor.is_done() {
            cursor.expect(",")?;
        }
    }
    Ok(all)
}
