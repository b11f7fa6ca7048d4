//! Rules, with their groups and their values.
//!
//! lalrpop's alternative has the values of its symbols in `<…>`, or else of all of them, and ll1's
//! has those of all but its literals. Where the two differ it gets an action, and a group a rule.

use super::Reader;
use super::actions::Written;
use super::code::{self, mentions};
use super::recovery::has_error;
use super::syntax::{self, Choice, Kind, Symbol, Terminal};
use super::terminals::Use;
use super::types::selected;
use crate::import::document::{Action, Alternative, Expr, Item, Rule};
use ll1::Span;

/// The items of a group that has become a rule, with its action, its type and its conditions.
pub type Part = (Vec<(String, Expr)>, Option<Action>, Option<String>, Vec<String>);

fn inline() -> (&'static str, Vec<String>) {
    ("inline", Vec::new())
}

/// Whether ll1 would give `items` the values at `selected`, if all are at their own positions.
fn is_default(items: &[Option<Expr>], selected: &[usize]) -> bool {
    let is_valued = |at: &usize| {
        items[*at].as_ref().is_some_and(|expr| {
            items.iter().flatten().count() == 1 || !matches!(expr, Expr::Literal(_))
        })
    };
    (0..items.len()).filter(is_valued).eq(selected.iter().copied())
}

impl Reader<'_> {
    pub fn rule(&mut self, source: &syntax::Rule<'_>) {
        let value_type = self.rule_type(source, 0);
        if value_type.is_none() {
            let text = format!("the type of `{}` cannot be inferred: write it out", source.name);
            self.document.lose(source.span, text);
        }
        let syntax::Rule { name, span, is_public, parameters, .. } = source.clone();
        let mut rule = Rule {
            name,
            span,
            end: source.alternatives.last().map_or(0, |last| last.span.end),
            is_entry: is_public && parameters.is_empty(),
            parameters,
            value_type: value_type.filter(|value| value != "()"),
            conditions: syntax::conditions(&source.attributes),
            attributes: Vec::from_iter(source.is_inline().then(inline)),
            alternatives: Vec::new(),
        };
        let at = self.document.rules.len();
        for alternative in source.alternatives.iter().filter(|it| !has_error(it)) {
            let conditions = syntax::conditions(&alternative.attributes);
            self.conditions = [&rule.conditions[..], &conditions].concat();
            let own = self.alternative(source, alternative, rule.value_type.is_some());
            rule.alternatives.push(Alternative { conditions, ..own });
        }
        self.recovery(source, &mut rule);
        self.document.rules.insert(at, rule);
    }

    /// `None` for what matches nothing and needs no place in the rule.
    fn item(&mut self, rule: &syntax::Rule<'_>, symbol: &Symbol, is_read: bool) -> Option<Expr> {
        let is_nothing = symbol.is_position()
            || matches!(&symbol.kind, Kind::Group(all) if all.is_empty() && !is_read);
        (!is_nothing).then(|| self.expr(rule, symbol, is_read))
    }

    pub fn expr(&mut self, rule: &syntax::Rule<'_>, symbol: &Symbol, is_read: bool) -> Expr {
        match &symbol.kind {
            Kind::Atom(Terminal::Name(name))
                if rule.parameters.contains(name) || self.rules.contains_key(name) =>
            {
                Expr::name(name)
            }
            Kind::Atom(terminal) => {
                let user =
                    Use { rule: &rule.name, span: symbol.span, conditions: &self.conditions };
                self.terminals.expr(terminal, &user, &mut self.document, &mut self.namer)
            }
            Kind::Macro(name, arguments) => Expr::Name(
                name.clone(),
                arguments.iter().map(|it| self.expr(rule, it, true)).collect(),
            ),
            Kind::Suffixed(item, suffix) => self.expr(rule, item, is_read).suffixed(*suffix),
            Kind::Group(symbols) => self.group(rule, symbols, symbol.span, is_read),
            Kind::Start | Kind::End | Kind::Error => {
                self.group(rule, std::slice::from_ref(symbol), symbol.span, is_read)
            }
        }
    }

    fn group(
        &mut self,
        rule: &syntax::Rule<'_>,
        symbols: &[Symbol],
        span: Span,
        is_read: bool,
    ) -> Expr {
        let source = syntax::Alternative::new(symbols.into(), None, span);
        let (value_type, alternative) =
            (self.sequence_type(rule, symbols, 0), self.alternative(rule, &source, is_read));
        if alternative.action.is_none() {
            let mut exprs: Vec<_> = alternative.items.into_iter().map(|item| item.expr).collect();
            let is_plain = matches!(&exprs[..], [only] if !matches!(only, Expr::Literal(_)));
            return if is_plain { exprs.remove(0) } else { Expr::Group(vec![exprs]) };
        }
        // Lists of two rules with the same text could not be parsed as one.
        let items: Vec<_> =
            alternative.items.iter().map(|it| (it.binding.clone(), it.expr.clone())).collect();
        let text = (items, alternative.action.clone(), value_type.clone(), self.conditions.clone());
        if let Some((_, reference)) = self.parts.iter().find(|part| part.0 == text) {
            return reference.clone();
        }
        let mut helper = Rule {
            name: self.namer.fresh(&format!("{}Part", rule.name)),
            span: rule.span,
            value_type,
            conditions: self.conditions.clone(),
            attributes: vec![inline()],
            alternatives: vec![alternative],
            ..Rule::default()
        };
        let mut used = Vec::new();
        helper.visit_mut(|expr| used.push(expr.clone()));
        helper.parameters = rule
            .parameters
            .iter()
            .filter(|&name| used.contains(&Expr::name(name)))
            .cloned()
            .collect();
        let reference =
            Expr::Name(helper.name.clone(), helper.parameters.iter().map(Expr::name).collect());
        self.document.rules.push(helper);
        self.parts.push((text, reference.clone()));
        reference
    }

    fn alternative(
        &mut self,
        rule: &syntax::Rule<'_>,
        source: &syntax::Alternative<'_>,
        has_value: bool,
    ) -> Alternative {
        let symbols = &source.symbols;
        let (is_fallible, code) = source.code().unzip();
        let code = code
            .map(|code| self.parameters.rust(code::unbraced(code)))
            .filter(|code| has_value || code.trim() != "()");
        let mut read = selected(symbols);
        read.retain(|&at| match (&code, &symbols[at].choice) {
            (Some(code), Choice::Named(name)) => {
                code.contains("<>") || code::pieces(name).any(|word| mentions(code, &name[word]))
            }
            (Some(code), _) => code.contains("<>"),
            (None, _) => has_value,
        });
        let exprs: Vec<_> = symbols
            .iter()
            .enumerate()
            .map(|(at, it)| self.item(rule, it, read.contains(&at)))
            .collect();
        let (mut bindings, mut action) = (vec![String::new(); symbols.len()], None);
        if code.is_some() || has_value && !is_default(&exprs, &read) {
            let (items, is_fallible) =
                (exprs.iter().map(Option::is_some).collect(), is_fallible == Some(true));
            let written = Written { rule: &rule.name, symbols, items, read: &read, is_fallible };
            action = Some(self.action(&written, code, &mut bindings));
        }
        let items = exprs.into_iter().zip(bindings).zip(symbols);
        let items = items.filter_map(|((expr, binding), symbol)| {
            Some(Item { binding, expr: expr?, span: symbol.span })
        });
        let (operator, span) = (source.operator, source.span);
        Alternative { operator, items: items.collect(), action, span, ..Alternative::default() }
    }
}
