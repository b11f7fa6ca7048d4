//! What a grammar says about its generated types.

use super::cursor::{Cursor, Parsed, fail};
use super::{Name, rust};
use crate::diagnostic::{Diagnostic, Place};
use heck::ToUpperCamelCase;
use proc_macro2::{Delimiter, Span, TokenStream};

const OPTIONS: [&str; 5] = ["arena", "derive", "owned", "spans", "visit"];

/// The header's `#[ast(…)]`.
#[derive(Clone, Debug, Default)]
pub struct AstOptions {
    /// Without them, the standard three.
    pub derives: Option<Vec<TokenStream>>,
    pub is_owned: bool,
    pub has_spans: bool,
    pub has_visitors: bool,
    /// Where `arena` stands.
    pub arena: Option<Place>,
}

/// `struct` or `enum Name`, in the place of a rule's type.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub is_enum: bool,
    pub keyword: Span,
    pub name: Option<Name>,
}

impl AstOptions {
    /// Adds the options of one attribute.
    pub(super) fn read(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        while !cursor.is_done() {
            let Name { text, place } =
                cursor.name("`derive`, `owned`, `spans`, `visit` or `arena`")?;
            match &*text {
                "derive" => self.derives.get_or_insert_default().extend(derives(cursor)?),
                "arena" => self.arena = Some(place),
                "owned" => self.is_owned = true,
                "spans" => self.has_spans = true,
                "visit" => self.has_visitors = true,
                _ => {
                    let error =
                        Diagnostic::error(place, format!("`#[ast]` has no option `{text}`"))
                            .help("it takes `derive(…)`, `owned`, `spans`, `visit` and `arena`");
                    return fail(error.suggest(&text, OPTIONS));
                }
            }
            if !cursor.is_done() {
                cursor.expect(",")?;
            }
        }
        Ok(())
    }

    /// Refuses options that do not go together, and a derive that builds on a standard one which is left out.
    pub(super) fn check(&self) -> Parsed<()> {
        if let Some(place) = self.arena.filter(|_| self.is_owned) {
            let error = Diagnostic::error(place, "a tree in an `arena` cannot be `owned`");
            return fail(
                error
                    .note("an arena drops nothing, so each `String` would leak")
                    .help("take one of the two away"),
            );
        }
        let last = |path: &TokenStream| path.clone().into_iter().last();
        let names: Vec<_> = self.derives.iter().flatten().filter_map(last).collect();
        let find = |name: &str| names.iter().find(|it| rust::is_word(Some(it), name));
        for (derive, basis) in [("Eq", "PartialEq"), ("PartialOrd", "PartialEq"), ("Copy", "Clone")]
        {
            if let (Some(word), None) = (find(derive), find(basis)) {
                let error = Diagnostic::error(word.span(), format!("`{derive}` needs `{basis}`"));
                return fail(error.help(
                    "`derive` replaces `Debug, Clone, PartialEq`, so list those that you want too",
                ));
            }
        }
        Ok(())
    }
}

fn derives(cursor: &mut Cursor) -> Parsed<Vec<TokenStream>> {
    let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else {
        return cursor.expected("`(` after `derive`");
    };
    let (mut list, mut paths) = (Cursor::inside(&group), Vec::new());
    while !list.is_done() {
        paths.push(list.code("a trait", |it| it.at(","))?);
        list.eat(",");
    }
    Ok(paths)
}

impl Declaration {
    pub(super) fn eat(cursor: &mut Cursor) -> Parsed<Option<Self>> {
        let (keyword, is_enum) = (cursor.span(), cursor.eat_word("enum"));
        if !is_enum && !cursor.eat_word("struct") {
            return Ok(None);
        }
        let name = cursor.has_ident(0).then(|| cursor.name("the type's name")).transpose()?;
        Ok(Some(Self { is_enum, keyword, name }))
    }

    /// The type's name, in the rule or the instance called `rule`.
    pub(crate) fn name_in(&self, rule: &str) -> Name {
        self.name.clone().unwrap_or_else(|| {
            let text =
                type_name(rule).unwrap_or_else(|| format!("N{}", rule.to_upper_camel_case()));
            Name { text, place: self.keyword.into() }
        })
    }
}

/// `text` in camel case, if that is a name.
pub(crate) fn type_name(text: &str) -> Option<String> {
    let name: String =
        text.to_upper_camel_case().chars().filter(|&c| unicode_ident::is_xid_continue(c)).collect();
    name.starts_with(unicode_ident::is_xid_start).then_some(name)
}
