//! Attributes: read before it is known what they stand on, then claimed by that item.

use super::conditions::Conditions;
use super::cursor::{Cursor, Parsed, fail};
use super::expr::{token, token_list};
use super::{AstOptions, Expr, Fixity, LevelRow, Name, Operator, Preference, levels, rust};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

const OWN: [&str; 19] = [
    "ast",
    "left",
    "right",
    "nonassoc",
    "prefix",
    "postfix",
    "greedy",
    "synch",
    "label",
    "max_depth",
    "runtime",
    "lr1",
    "inline",
    "prefer",
    "contextual",
    "precedence",
    "prec",
    "indentation",
    "hidden",
];

#[derive(Clone)]
struct Attribute {
    name: Name,
    /// What follows the name.
    rest: Cursor,
    tokens: TokenStream,
}

impl Attribute {
    fn new(hash: &TokenTree, group: &Group) -> Parsed<Self> {
        let mut rest = Cursor::inside(group);
        Ok(Self { name: rest.name("an attribute's name")?, rest, tokens: quote!(#hash #group) })
    }

    /// The predicate of a `cfg_attr`, and the attributes that it stands for.
    fn unfolded(mut self) -> Parsed<(TokenStream, Vec<Self>)> {
        let Some(group) = self.rest.eat_group(Delimiter::Parenthesis) else {
            return self.rest.expected("`(` after `cfg_attr`");
        };
        self.rest.finish()?;
        let (mut list, mut attributes) = (Cursor::inside(&group), Vec::new());
        let predicate = list.code("a condition", |it| it.at(","))?;
        list.expect(",")?;
        while !list.is_done() {
            let span = list.span();
            let mut inside =
                Group::new(Delimiter::Bracket, list.code("an attribute", |it| it.at(","))?);
            inside.set_span(span);
            attributes.push(Self::new(&Punct::new('#', Spacing::Alone).into(), &inside)?);
            list.eat(",");
        }
        Ok((predicate, attributes))
    }
}

/// Whether a `cfg_attr` on a header may stand for more than what is passed on to the module.
pub(super) fn is_for_the_macro(attribute: &TokenStream) -> bool {
    let is_own = |word: &TokenTree| OWN.iter().any(|name| rust::is_word(Some(word), name));
    let has_cfg = |list: Vec<TokenTree>| list.iter().any(|word| rust::is_word(Some(word), "cfg"));
    rust::all_tokens(attribute.clone()).iter().any(is_own)
        || rust::levels(attribute.clone()).nth(2).is_some_and(has_cfg)
}

pub(super) struct Attributes(Vec<Attribute>);

impl Attributes {
    pub fn parse(cursor: &mut Cursor) -> Parsed<Self> {
        let mut attributes = Vec::new();
        while let Some(hash) = cursor.at("#").then(|| cursor.bump()).flatten() {
            let Some(group) = cursor.eat_group(Delimiter::Bracket) else {
                return cursor.expected("`[`");
            };
            attributes.push(Attribute::new(&hash, &group)?);
        }
        Ok(Self(attributes))
    }

    /// Replaces each `cfg_attr` that `is_wanted` by its attributes, or by none if it does not hold.
    pub fn unfold(
        &mut self,
        conditions: &mut Conditions<'_>,
        is_wanted: impl Fn(&TokenStream) -> bool,
    ) -> Parsed<()> {
        let mut pending: Vec<_> = self.0.drain(..).rev().map(|it| (it, true, false)).collect();
        while let Some((attribute, is_on, is_inner)) = pending.pop() {
            if attribute.name.text == "cfg_attr" && is_wanted(&attribute.tokens) {
                let (predicate, inner) = attribute.unfolded()?;
                let is_on = conditions.holds(predicate) && is_on;
                pending.extend(inner.into_iter().rev().map(|it| (it, is_on, true)));
                continue;
            }
            if attribute.name.text == "cfg" && is_inner {
                // It is asked for whether or not it is there.
                for predicate in Self(vec![attribute.clone()]).predicates()? {
                    conditions.holds(predicate);
                }
            }
            self.0.extend(is_on.then_some(attribute));
        }
        Ok(())
    }

    fn claim(&mut self, name: &str) -> Vec<Attribute> {
        self.0.extract_if(.., |attribute| attribute.name.text == name).collect()
    }

    /// Reads the arguments of each attribute called `name`.
    fn all<T>(
        &mut self,
        name: &str,
        mut read: impl FnMut(&mut Cursor) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut values = Vec::new();
        for Attribute { mut rest, .. } in self.claim(name) {
            let Some(group) = rest.eat_group(Delimiter::Parenthesis) else {
                return rest.expected(&format!("`(` after `{name}`"));
            };
            let mut arguments = Cursor::inside(&group);
            values.push(read(&mut arguments)?);
            arguments.finish()?;
            rest.finish()?;
        }
        Ok(values)
    }

    pub fn one<T>(
        &mut self,
        name: &str,
        read: impl Fn(&mut Cursor) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if let Some(second) = self.0.iter().filter(|attribute| attribute.name.text == name).nth(1) {
            return fail(Diagnostic::error(
                second.name.place,
                format!("`#[{name}]` is given twice"),
            ));
        }
        Ok(self.all(name, read)?.pop())
    }

    /// Whether the attribute `name`, which has no arguments, is there.
    pub fn flag(&mut self, name: &str) -> Parsed<bool> {
        let mut found = self.claim(name);
        found.iter_mut().try_for_each(|attribute| attribute.rest.finish())?;
        Ok(!found.is_empty())
    }

    pub fn tokens(&mut self, name: &str) -> Parsed<Vec<Expr>> {
        Ok(self.all(name, token_list)?.concat())
    }

    pub fn label(&mut self) -> Parsed<Option<String>> {
        self.one("label", |cursor| Ok(cursor.literal("a string")?.text))
    }

    pub fn operator(&mut self) -> Parsed<Option<Operator>> {
        let is_operator = |attribute: &&Attribute| {
            Fixity::ALL.iter().any(|fixity| fixity.name() == attribute.name.text)
        };
        if let Some(second) = self.0.iter().filter(is_operator).nth(1) {
            return fail(Diagnostic::error(
                second.name.place,
                "an alternative takes one precedence attribute",
            ));
        }
        for fixity in Fixity::ALL {
            if let Some(level) = self.one(fixity.name(), Cursor::number)? {
                return Ok(Some(Operator { fixity, level }));
            }
        }
        Ok(None)
    }

    pub fn ast(&mut self) -> Parsed<AstOptions> {
        let mut options = AstOptions::default();
        self.all("ast", |cursor| options.read(cursor))?;
        options.check()?;
        Ok(options)
    }

    pub fn levels(&mut self) -> Parsed<Vec<LevelRow>> {
        Ok(self.one("precedence", levels::table)?.unwrap_or_default())
    }

    pub fn prec(&mut self) -> Parsed<Option<Expr>> {
        self.one("prec", levels::member)
    }

    pub fn preference(&mut self) -> Parsed<Option<Preference<Expr>>> {
        let own: Vec<_> = self.0.iter().filter(|it| it.name.text == "prefer").collect();
        if matches!(own[..], [only] if only.rest.is_done()) {
            return Ok(self.flag("prefer")?.then_some(Preference::Whole));
        }
        Ok(self.one("prefer", token)?.map(Preference::UpTo))
    }

    /// The doc comments, as attributes and as text.
    pub fn docs(&mut self) -> (TokenStream, String) {
        let (mut tokens, mut lines) = (TokenStream::new(), Vec::new());
        for mut attribute in self.claim("doc") {
            tokens.extend(attribute.tokens);
            if attribute.rest.eat("=")
                && let Ok(line) = attribute.rest.literal("text")
            {
                lines.push(line.text.strip_prefix(' ').unwrap_or(&line.text).to_owned());
            }
        }
        (tokens, lines.join("\n"))
    }

    /// Takes the predicate of each `#[cfg(…)]`.
    pub fn predicates(&mut self) -> Parsed<Vec<TokenStream>> {
        self.all("cfg", |cursor| cursor.code("a condition", |_| false))
    }

    /// A copy of each `#[cfg(…)]`.
    pub fn conditions(&self) -> TokenStream {
        let conditions = self.0.iter().filter(|it| it.name.text == "cfg").map(|it| &it.tokens);
        quote!(#(#conditions)*)
    }

    /// Takes the doc comments, and each `cfg_attr` that adds to them.
    pub fn module_docs(&mut self) -> (TokenStream, String) {
        let adds_docs = |attribute: &Attribute| {
            attribute.name.text == "cfg_attr"
                && rust::levels(attribute.tokens.clone()).nth(2).is_some_and(|arguments| {
                    arguments.iter().skip(1).any(|word| rust::is_word(Some(word), "doc"))
                })
        };
        let (mut tokens, text) = self.docs();
        tokens.extend(self.take_tokens(&adds_docs));
        (tokens, text)
    }

    fn take_tokens(&mut self, is_taken: &dyn Fn(&Attribute) -> bool) -> TokenStream {
        let taken = self.0.extract_if(.., |it| is_taken(it)).map(|it| it.tokens);
        quote!(#(#taken)*)
    }

    /// Takes all that are Rust's own, and that a module can have.
    pub fn foreign(&mut self) -> TokenStream {
        self.take_tokens(&|it| it.name.text != "derive" && !OWN.contains(&&*it.name.text))
    }

    /// Refuses whatever `what` has not claimed.
    pub fn finish(self, what: &str) -> Parsed<()> {
        let Some(Attribute { name: Name { text, place }, .. }) = self.0.into_iter().next() else {
            return Ok(());
        };
        let home = match &*text {
            "greedy" | "synch" | "inline" | "hidden" => "before a rule's name",
            "label" => "before a rule or a token",
            "ast" | "max_depth" | "runtime" | "lr1" | "precedence" | "contextual"
            | "indentation" | "allow" | "expect" | "warn" | "deny" => "before the `mod` header",
            "derive" => {
                "inside `#[ast(derive(…))]`, on the header, and holds for all declared types"
            }
            _ if OWN.contains(&&*text) => "after the `=` or `|` that starts an alternative",
            _ => {
                return fail(
                    Diagnostic::error(place, format!("unknown attribute `{text}`"))
                        .suggest(&text, OWN),
                );
            }
        };
        fail(
            Diagnostic::error(place, format!("`#[{text}]` does not apply to {what}"))
                .help(format!("it goes {home}")),
        )
    }
}
