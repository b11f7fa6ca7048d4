//! Names that Rust can lex.

use super::document::{Document, Expr, Subject};
use std::collections::{HashMap, HashSet};

/// Hands out each name once.
#[derive(Default)]
pub struct Namer(HashSet<String>);

impl Namer {
    pub fn avoiding<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Self {
        Self(names.into_iter().map(Into::into).collect())
    }

    pub fn fresh(&mut self, base: &str) -> String {
        let mut name = base.to_owned();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{base}_{number}");
        }
        name
    }
}

/// `name`, with `_` for whatever cannot be in an identifier.
pub fn identifier(name: &str) -> String {
    let name = name.replace(['\'', '′'], " rest");
    let words = name.split(|c| !unicode_ident::is_xid_continue(c)).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    match &*name {
        "error" | "ε" => name + "_",
        _ if name.starts_with(unicode_ident::is_xid_start)
            || name.len() > 1 && name.starts_with('_') =>
        {
            name
        }
        _ => format!("n_{name}"),
    }
}

pub fn module_name(stem: &str) -> String {
    let name = identifier(&stem.to_lowercase());
    if syn::parse_str::<syn::Ident>(&name).is_ok() { name } else { name + "_grammar" }
}

/// Names that need no change keep theirs.
pub fn respell(document: &mut Document) {
    let tokens = document.tokens.iter_mut().filter_map(|token| match &mut token.subject {
        Subject::Named(name) => Some(name),
        _ => None,
    });
    let mut names: Vec<_> =
        tokens.chain(document.rules.iter_mut().map(|rule| &mut rule.name)).collect();
    let (mut namer, mut new) =
        (Namer::avoiding(names.iter().map(|name| name.as_str())), HashMap::new());
    for name in names.iter_mut().filter(|name| identifier(name) != ***name) {
        let respelt = new.entry(name.clone()).or_insert_with(|| namer.fresh(&identifier(name)));
        name.clone_from(respelt);
    }
    for rule in &mut document.rules {
        rule.visit_mut(|expr| {
            if let Expr::Name(name, _) = expr
                && let Some(respelt) = new.get(name)
            {
                name.clone_from(respelt);
            }
        });
    }
}
