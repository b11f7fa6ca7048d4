//! Which items of an alternative become fields, and under what names.

use super::{Field, Shape, Source};
use crate::diagnostic::Diagnostic;
use crate::grammar::lower::Lowering;
use crate::grammar::{Build, Helper, Production, Symbol, Type};
use crate::syntax::{Binding, Expr, ExprKind, Item, Name, Pattern};
use heck::ToSnakeCase;

/// An item that has a place in a node.
pub(super) struct Part {
    pub position: usize,
    pub is_spanned: bool,
    pub field: Field,
}

impl Lowering<'_> {
    /// An item that gets an error is left out.
    pub(super) fn parts(&mut self, source: &Source<'_>, has_names: bool) -> Vec<Part> {
        let symbols = self.grammar.productions[source.production].symbols.clone();
        let mut parts: Vec<Part> = Vec::new();
        for (position, (item, symbol)) in source.alternative.items.iter().zip(symbols).enumerate() {
            let name = self.field_name(item, symbol, has_names).and_then(|name| match name {
                Some(name) if has_names => self.unless_taken(name, item, &parts).map(Some),
                other => Ok(other),
            });
            let name = name.and_then(|name| {
                name.as_ref().and_then(|_| self.mixed_group(symbol)).map_or(Ok(name), Err)
            });
            let name = name.unwrap_or_else(|error| {
                self.diagnostics.push(*error);
                None
            });
            let Some(name) = name else { continue };
            let is_spanned = item.binding.as_ref().is_some_and(|it| it.is_spanned);
            let mut shape = if self.is_flag(symbol) {
                Shape::Flag
            } else {
                self.shape(self.grammar.type_of(symbol))
            };
            if self.module.ast.is_owned {
                shape.own();
            }
            let shape = if is_spanned { Shape::Spanned(Box::new(shape)) } else { shape };
            parts.push(Part { position, is_spanned, field: Field { name, shape } });
        }
        parts
    }

    fn field_name(
        &self,
        Item { binding, expr, is_ignored }: &Item,
        symbol: Symbol,
        has_names: bool,
    ) -> Result<Option<Name>, Box<Diagnostic>> {
        match binding {
            Some(Binding { pattern: Pattern::Name { name, .. }, .. }) => {
                let text = name.to_string().trim_start_matches("r#").into();
                return Ok(Some(Name { text, place: name.span().into() }));
            }
            Some(Binding { pattern: Pattern::Tuple(tuple), .. }) => {
                let error = Diagnostic::error(tuple.span(), "a field has one name");
                let help = "bind the whole value to a name, or build the node in an action";
                return Err(error.help(help).into());
            }
            None if *is_ignored => return Ok(None),
            None => {}
        }
        let mut names = Vec::new();
        self.valued_names(expr, symbol, &mut names);
        if !has_names {
            let is_choice = self.is_choice(symbol);
            let nameless = Name { text: String::new(), place: expr.place };
            return Ok((is_choice || !names.is_empty()).then_some(nameless));
        }
        let Some(first) = names.first() else { return Ok(None) };
        let text: String = first
            .text
            .to_snake_case()
            .chars()
            .filter(|&c| unicode_ident::is_xid_continue(c))
            .collect();
        if names.len() == 1 && text.starts_with(unicode_ident::is_xid_start) {
            return Ok(Some(Name { text, place: first.place }));
        }
        let shown = self.grammar.show(symbol);
        let error = Diagnostic::error(expr.place, format!("the field for `{shown}` needs a name"));
        Err(error.help(format!("write `name:{shown}`, or `_:{shown}` to leave it out")).into())
    }

    /// The rules and named tokens in `expr` whose values are part of its own. `symbol` is what it became.
    fn valued_names(&self, expr: &Expr, symbol: Symbol, names: &mut Vec<Name>) {
        let productions =
            || symbol.rule().into_iter().flat_map(|it| self.grammar.productions_of(it));
        let first = |symbol: Symbol| {
            self.grammar.productions_of(symbol.rule()?).next()?.symbols.first().copied()
        };
        let (item, inner) = match &expr.kind {
            ExprKind::Literal(_) => return,
            ExprKind::Name(text, _) => {
                let has_value =
                    !self.is_literal(symbol) && *self.grammar.type_of(symbol) != Type::UNIT;
                return names
                    .extend(has_value.then(|| Name { text: text.clone(), place: expr.place }));
            }
            ExprKind::Group(alternatives) => {
                for (exprs, production) in alternatives.iter().zip(productions()) {
                    for (expr, &symbol) in exprs.iter().zip(&production.symbols) {
                        self.valued_names(expr, symbol, names);
                    }
                }
                return;
            }
            ExprKind::Repeat { item, may_be_empty: true, .. } => {
                (item, first(symbol).and_then(first))
            }
            ExprKind::Optional(item) | ExprKind::Repeat { item, .. } => (item, first(symbol)),
        };
        if let Some(inner) = inner {
            self.valued_names(item, inner, names);
        }
    }

    /// The error for a group in the value of `symbol` whose alternatives cannot have one type.
    /// rustc judges those with a type of the user's, which may be an alias.
    fn mixed_group(&self, symbol: Symbol) -> Option<Box<Diagnostic>> {
        let (grammar, helper) = (&self.grammar, self.helper(symbol)?);
        let productions = || symbol.rule().into_iter().flat_map(|it| grammar.productions_of(it));
        // A list's other alternative has the same item.
        let count = if helper == Helper::Group { usize::MAX } else { 1 };
        let mut inner = productions().take(count).flat_map(|it| match &it.build {
            Build::Items(items) => items.iter().map(|&(at, _)| it.symbols[at]).collect(),
            _ => it.symbols.clone(),
        });
        if let Some(error) = inner.find_map(|it| self.mixed_group(it)) {
            return Some(error);
        }
        let shapes = productions().filter_map(|it| match &it.build {
            Build::Items(items) if helper == Helper::Group => {
                Some(self.shape(&grammar.items_type(&it.symbols, items)))
            }
            _ => None,
        });
        let mut known = shapes.filter(|shape| {
            shape.foreign_parts().next().is_none() && shape.parts().all(|it| *it != Shape::Unknown)
        });
        let first = known.next()?;
        let other = known.find(|it| *it != first)?;
        let [first, other] = [first, other].map(|it| it.show(&grammar.ast));
        let message = format!("a field has one type, but this gives `{first}` or `{other}`");
        let all: Vec<_> = productions().map(|it| grammar.show_all(&it.symbols)).collect();
        let help = format!("make it a rule of its own: `name: enum = {};`", all.join(" | "));
        Some(Diagnostic::error(grammar.rules[symbol.rule()?].place, message).help(help).into())
    }

    fn unless_taken(
        &self,
        name: Name,
        item: &Item,
        earlier: &[Part],
    ) -> Result<Name, Box<Diagnostic>> {
        let Name { text, place } = &name;
        let (error, help): (String, String) = match (
            earlier.iter().any(|it| it.field.name.text == *text),
            &item.binding,
        ) {
            _ if text == "span" && self.module.ast.has_spans => (
                "`#[ast(spans)]` gives each node a field `span` already".into(),
                "bind this item to another name, as in `range:…`".into(),
            ),
            (false, _) => return Ok(name),
            (true, Some(_)) => (
                format!("two fields are called `{text}`"),
                "bind one of them to another name".into(),
            ),
            (true, None) => {
                let item = item.expr.word().unwrap_or_else(|| "…".into());
                let help = format!(
                    "give each its own name, as in `right:{item}`, or leave one out with `_:{item}`"
                );
                (format!("two fields are called `{text}`"), help)
            }
        };
        Err(Diagnostic::error(*place, error).help(help).into())
    }

    /// What a node with these items would lose, though it looks as if it kept it.
    pub(super) fn losses(&self, source: &Source<'_>, has_names: bool) -> Vec<Diagnostic> {
        let symbols = &self.grammar.productions[source.production].symbols;
        let loss =
            |(item, &symbol): (&Item, &Symbol)| {
                let (shown, place) = (self.grammar.show(symbol), item.expr.place);
                let rule = symbol.rule().map(|it| &self.grammar.rules[it]);
                match &item.binding {
                    Some(it) if !it.is_spanned && rule.is_some_and(|it| it.value == Type::UNIT) => {
                        let warning = Diagnostic::warning(
                            place,
                            format!("this field is always `()`: `{shown}` has no type"),
                        );
                        Some(warning.help(if rule?.is_written() {
                            "give that rule `: struct`, `: enum` or a type, or remove the binding"
                        } else {
                            "make it a rule of its own with `: enum`, or remove the binding"
                        }))
                    }
                    None if has_names
                        && !item.is_ignored
                        && self.is_choice(symbol)
                        && rule?.productions.len() > 1 =>
                    {
                        let warning = Diagnostic::warning(
                            place,
                            format!("the node does not keep which of `{shown}` came"),
                        );
                        Some(warning.help(format!(
                            "write `op:{shown}`, or `_:{shown}` if it does not matter"
                        )))
                    }
                    _ => None,
                }
            };
        source.alternative.items.iter().zip(symbols).filter_map(loss).collect()
    }

    /// Whether it is a group that gives the text of one of its literals.
    fn is_choice(&self, symbol: Symbol) -> bool {
        let is_literal = |it: &Production| it.symbols.iter().all(|&symbol| self.is_literal(symbol));
        self.helper(symbol) == Some(Helper::Group)
            && *self.grammar.type_of(symbol) == Type::Text
            && symbol.rule().is_some_and(|rule| self.grammar.productions_of(rule).all(is_literal))
    }

    /// Whether it is an option whose text is always the same.
    fn is_flag(&self, symbol: Symbol) -> bool {
        let productions = |symbol: Symbol, helper| {
            let rule = symbol.rule().filter(|_| self.helper(symbol) == Some(helper));
            rule.into_iter().flat_map(|rule| self.grammar.productions_of(rule)).collect::<Vec<_>>()
        };
        productions(symbol, Helper::Optional).first().is_some_and(|present| {
            let inner = present.symbols[0];
            self.is_literal(inner)
                || matches!(productions(inner, Helper::Group)[..], [only] if only.symbols.iter().all(|&it| self.is_literal(it)))
        })
    }

    fn helper(&self, symbol: Symbol) -> Option<Helper> {
        self.grammar.rules[symbol.rule()?].helper()
    }
}
