//! Bindings, actions and types.
//!
//! lalrpop's alternative has the values of its symbols in `<…>`, or else of all of them, and ll1's
//! has those of all but its literals. Where the two differ it gets an action, and a group a rule.

use super::Reader;
use super::code::{self, mentions};
use super::syntax::{self, Choice, Kind, Symbol, Terminal};
use super::terminals::TEXT;
use crate::import::document::{Action, Alternative, Expr, Item, MAX_NESTING, Rule};
use crate::import::names::Namer;
use ll1::Span;

/// The items of a group that has become a rule, with its action and its type.
pub type Part = (Vec<(String, Expr)>, Option<Action>, Option<String>);

/// The positions of the symbols that give their values.
fn selected(symbols: &[Symbol]) -> Vec<usize> {
    let with = |test: fn(&Choice) -> bool| {
        (0..symbols.len()).filter(|&at| test(&symbols[at].choice)).collect::<Vec<_>>()
    };
    let tiers = [
        with(|choice| matches!(choice, Choice::Named(_))),
        with(|choice| *choice == Choice::Chosen),
        with(|_| true),
    ];
    tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default()
}

fn inline() -> (&'static str, Vec<String>) {
    ("inline", Vec::new())
}

fn tuple(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("({})", parts.join(", ")) }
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
    pub fn rule(&mut self, rule: &syntax::Rule<'_>) {
        let value_type = self.rule_type(rule, 0);
        if value_type.is_none() {
            self.document.lose(
                rule.span,
                format!("the type of `{}` cannot be inferred: write it out", rule.name),
            );
        }
        let value_type = value_type.filter(|value| value != "()");
        let at = self.document.rules.len();
        let mut alternatives = Vec::new();
        for alternative in &rule.alternatives {
            let mut has_error = false;
            alternative.clone().visit_mut(|symbol| has_error |= matches!(symbol.kind, Kind::Error));
            if has_error {
                let text = "an alternative with `!` is dropped: ll1 recovers by itself, and `error => { … }` can give a value";
                self.document.lose(alternative.span, text);
            } else {
                alternatives.push(self.alternative(rule, alternative, value_type.is_some()));
            }
        }
        let syntax::Rule { name, span, is_public, parameters, .. } = rule.clone();
        let end = rule.alternatives.last().map_or(0, |last| last.span.end);
        let is_inline = rule.attributes.iter().any(|attribute| attribute.name == "inline");
        let is_entry = is_public && parameters.is_empty();
        self.document.rules.insert(
            at,
            Rule {
                name,
                span,
                end,
                is_entry,
                parameters,
                value_type,
                attributes: Vec::from_iter(is_inline.then(inline)),
                alternatives,
            },
        );
    }

    fn rule_type(&self, rule: &syntax::Rule<'_>, depth: usize) -> Option<String> {
        if let Some(span) = rule.value_type {
            return Some(self.written_type(span));
        }
        // Marked as unknown meanwhile, so that a rule that uses itself goes by another alternative.
        if let Some(known) = self.inferred.borrow().get(&rule.name) {
            return known.clone();
        }
        self.inferred.borrow_mut().insert(rule.name.clone(), None);
        let inferred = rule.alternatives.iter().find_map(|alternative| match alternative.action {
            None => self.sequence_type(rule, &alternative.symbols, depth),
            Some(code) => code.starts_with("=>@").then(|| "usize".into()),
        });
        let mut known = self.inferred.borrow_mut();
        if inferred.is_some() || depth == 0 {
            known.insert(rule.name.clone(), inferred.clone())
        } else {
            known.remove(&rule.name)
        };
        inferred
    }

    fn sequence_type(
        &self,
        rule: &syntax::Rule<'_>,
        symbols: &[Symbol],
        depth: usize,
    ) -> Option<String> {
        selected(symbols)
            .into_iter()
            .map(|at| self.symbol_type(rule, &symbols[at], depth))
            .collect::<Option<_>>()
            .map(tuple)
    }

    fn symbol_type(
        &self,
        rule: &syntax::Rule<'_>,
        symbol: &Symbol,
        depth: usize,
    ) -> Option<String> {
        let depth = Some(depth + 1).filter(|&depth| depth < 8 * MAX_NESTING && self.spend())?;
        match &symbol.kind {
            Kind::Atom(Terminal::Name(name)) if rule.parameters.contains(name) => {
                Some(name.clone())
            }
            Kind::Atom(Terminal::Name(name)) if self.rules.contains_key(name) => {
                self.rule_type(&self.rules[name], depth)
            }
            Kind::Atom(terminal) => {
                Some(self.terminals.payload(terminal).map_or(TEXT.into(), String::clone))
            }
            Kind::Macro(name, arguments) => {
                let template = self.rules.get(name)?;
                let types: Vec<_> = arguments
                    .iter()
                    .map(|it| self.symbol_type(rule, it, depth))
                    .collect::<Option<_>>()?;
                let argument = |word: &str, _: &str| {
                    types.get(template.parameters.iter().position(|name| name == word)?).cloned()
                };
                Some(code::replaced(&self.rule_type(template, depth)?, argument))
                    .filter(|text| text.len() < 1000)
            }
            Kind::Group(symbols) => self.sequence_type(rule, symbols, depth),
            Kind::Suffixed(item, '?') => {
                Some(format!("Option<{}>", self.symbol_type(rule, item, depth)?))
            }
            Kind::Suffixed(item, _) => {
                Some(format!("Vec<{}>", self.symbol_type(rule, item, depth)?))
            }
            Kind::Start | Kind::End => Some("usize".into()),
            Kind::Error => None,
        }
    }

    /// `None` for what matches nothing and needs no place in the rule.
    fn item(&mut self, rule: &syntax::Rule<'_>, symbol: &Symbol, is_read: bool) -> Option<Expr> {
        let is_nothing = symbol.is_position()
            || matches!(&symbol.kind, Kind::Group(all) if all.is_empty() && !is_read);
        (!is_nothing).then(|| self.expr(rule, symbol, is_read))
    }

    fn expr(&mut self, rule: &syntax::Rule<'_>, symbol: &Symbol, is_read: bool) -> Expr {
        match &symbol.kind {
            Kind::Atom(Terminal::Name(name))
                if rule.parameters.contains(name) || self.rules.contains_key(name) =>
            {
                Expr::name(name)
            }
            Kind::Atom(terminal) => {
                if is_read
                    && self.document.lexer.is_some()
                    && self.terminals.payload(terminal).is_none()
                {
                    self.read_tokens.push(symbol.span);
                }
                self.terminals.expr(
                    terminal,
                    &rule.name,
                    symbol.span,
                    &mut self.document,
                    &mut self.namer,
                )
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
        let source = syntax::Alternative {
            attributes: Vec::new(),
            symbols: symbols.into(),
            condition: None,
            action: None,
            operator: None,
            span,
        };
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
        let text = (items, alternative.action.clone(), value_type.clone());
        if let Some((_, reference)) = self.parts.iter().find(|part| part.0 == text) {
            return reference.clone();
        }
        let mut helper = Rule {
            name: self.namer.fresh(&format!("{}Part", rule.name)),
            span: rule.span,
            value_type,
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
        let mut symbols = source.symbols.clone();
        let (arrow, code) = match source.action.map(|code| &code["=>".len()..]) {
            Some(code) if code.starts_with('@') => {
                let kind = if code.starts_with("@L") { Kind::Start } else { Kind::End };
                symbols.push(Symbol { kind, choice: Choice::Chosen, span: source.span });
                ("=>", None)
            }
            Some(code) => {
                code.strip_prefix('?').map_or(("=>", Some(code)), |code| ("=>?", Some(code)))
            }
            None => ("=>", None),
        };
        let code = code
            .map(|code| self.parameters.rust(code::unbraced(code)))
            .filter(|code| has_value || code.trim() != "()");
        let mut read = selected(&symbols);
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
            action = Some(self.action(&symbols, &exprs, &read, (arrow, code), &mut bindings));
        }
        let items = exprs.into_iter().zip(bindings).zip(&symbols);
        let items = items.filter_map(|((expr, binding), symbol)| {
            Some(Item { binding, expr: expr?, span: symbol.span })
        });
        Alternative {
            preference: None,
            operator: source.operator,
            prec: None,
            items: items.collect(),
            action,

            span: source.span,
        }
    }

    /// Also fills in the `bindings` of the symbols that it reads.
    fn action(
        &mut self,
        symbols: &[Symbol],
        exprs: &[Option<Expr>],
        read: &[usize],
        (arrow, code): (&str, Option<String>),
        bindings: &mut [String],
    ) -> Action {
        let given = symbols.iter().filter_map(|symbol| {
            if let Choice::Named(name) = &symbol.choice { Some(name) } else { None }
        });
        let texts: Vec<_> = given
            .clone()
            .cloned()
            .chain(code.clone())
            .chain(self.parameters.state_name.clone())
            .collect();
        let mut namer = Namer::avoiding(
            texts.iter().flat_map(|text| code::pieces(text).map(|word| &text[word])),
        );
        let mut letters = ('a'..='z').cycle();
        let mut patterns = vec![None; symbols.len()];
        for &at in read {
            patterns[at] = Some(match &symbols[at].choice {
                Choice::Named(name) => name.clone(),
                _ if read.len() == 1 => namer.fresh("value"),
                _ => namer.fresh(&String::from_iter(letters.next())),
            });
        }

        // Each place is one of the alternative's span, or of the span of an item beside it.
        let (mut whole, mut spanned, mut prelude) = (None, vec![None; symbols.len()], Vec::new());
        for (at, symbol) in symbols
            .iter()
            .enumerate()
            .filter(|(at, symbol)| symbol.is_position() && read.contains(at))
        {
            let (before, after) = (
                exprs[..at].iter().rposition(Option::is_some),
                exprs[at..].iter().position(Option::is_some),
            );
            let is_start = matches!(symbol.kind, Kind::Start);
            let place = if let Some((before, after)) = before.zip(after) {
                let (item, side) = if is_start { (at + after, "start") } else { (before, "end") };
                let own = patterns[item]
                    .as_deref()
                    .map(|it: &str| it.trim_start_matches("mut ").to_owned())
                    .filter(|it| !it.starts_with('('));
                format!(
                    "{}.span.{side}",
                    spanned[item].get_or_insert_with(|| own.unwrap_or_else(|| namer.fresh("item")))
                )
            } else {
                if if is_start { after.is_none() } else { before.is_none() } {
                    self.document.lose(symbol.span, "this place lies outside its alternative; it is now that alternative's own edge");
                }
                format!(
                    "{}.{}",
                    whole.get_or_insert_with(|| namer.fresh("span")),
                    if before.is_none() { "start" } else { "end" }
                )
            };
            prelude.extend(patterns[at].as_ref().map(|name| format!("let {name} = {place};")));
        }
        for at in (0..symbols.len()).filter(|&at| exprs[at].is_some()) {
            bindings[at] = match (&spanned[at], &patterns[at]) {
                (Some(name), pattern) => {
                    prelude.extend(
                        pattern.as_ref().map(|pattern| format!("let {pattern} = {name}.value;")),
                    );
                    format!("{name}:@")
                }
                (None, Some(pattern)) if pattern.starts_with('(') => {
                    let name = namer.fresh("tuple");
                    prelude.push(format!("let {pattern} = {name};"));
                    format!("{name}:")
                }
                (None, Some(name)) => format!("{name}:"),
                (None, None) => continue,
            };
        }

        let names: Vec<_> =
            patterns.iter().flatten().map(|pattern| pattern.replace("mut ", "")).collect();
        let code = match code {
            None => tuple(names),
            Some(code)
                if code.matches("<>").count() == names.len() && given.clone().next().is_none() =>
            {
                names.iter().fold(code, |code, name| code.replacen("<>", name, 1))
            }
            Some(code) => code.replace("<>", &names.join(", ")),
        };
        prelude.splice(
            ..0,
            self.parameters.prelude(&code, |name| given.clone().any(|own| mentions(own, name))),
        );
        let arrow = whole.map_or(arrow.into(), |span| format!("{arrow} |{span}|"));
        Action { arrow, prelude, code }
    }
}
