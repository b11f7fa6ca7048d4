//! An action, with the bindings and the statements that give it what lalrpop does.

use super::Reader;
use super::code::{self, mentions};
use super::positions::{Mark, Spans};
use super::syntax::{Choice, Kind, Symbol};
use super::types::tuple;
use crate::import::document::{Action, Note};
use crate::import::names::Namer;
use ll1::Span;

/// An alternative in the file.
pub struct Written<'w> {
    pub rule: &'w str,
    pub symbols: &'w [Symbol],
    /// Whether each symbol is an item in ll1.
    pub items: Vec<bool>,
    /// The positions of those whose values the action has.
    pub read: &'w [usize],
    pub is_fallible: bool,
}

/// The variables of an action. Those for spans are made when they are first asked for.
struct Variables {
    namer: Namer,
    /// For each symbol: the pattern of its value, and the name of that value with its span.
    patterns: Vec<Option<String>>,
    spanned: Vec<Option<String>>,
    whole: Option<String>,
    next: Option<String>,
}

impl Spans for Variables {
    fn item(&mut self, index: usize) -> String {
        let own =
            self.patterns[index].as_deref().map(|it| it.trim_start_matches("mut ").to_owned());
        let name =
            || own.filter(|it| !it.starts_with('(')).unwrap_or_else(|| self.namer.fresh("item"));
        format!("{}.span", self.spanned[index].get_or_insert_with(name))
    }

    fn whole(&mut self) -> String {
        self.whole.get_or_insert_with(|| self.namer.fresh("span")).clone()
    }

    fn next(&mut self) -> String {
        self.next.get_or_insert_with(|| self.namer.fresh("next")).clone()
    }
}

impl Variables {
    fn new(Written { symbols, read, .. }: &Written<'_>, mut namer: Namer) -> Self {
        let (mut letters, mut patterns) = (('a'..='z').cycle(), vec![None; symbols.len()]);
        for &at in *read {
            patterns[at] = Some(match &symbols[at].choice {
                Choice::Named(name) => name.clone(),
                _ if read.len() == 1 => namer.fresh("value"),
                _ => namer.fresh(&String::from_iter(letters.next())),
            });
        }
        Self { namer, patterns, spanned: vec![None; symbols.len()], whole: None, next: None }
    }

    /// What stands before the item `at` a position, and a statement that then takes its value out.
    fn binding(&self, at: usize) -> (String, Option<String>) {
        match (&self.spanned[at], &self.patterns[at]) {
            (Some(name), pattern) => (
                format!("{name}:@"),
                pattern.as_ref().map(|it| format!("let {it} = {name}.value;")),
            ),
            (None, Some(pattern)) => (format!("{pattern}:"), None),
            (None, None) => (String::new(), None),
        }
    }

    fn bars(&self) -> String {
        match (self.whole.as_deref(), &self.next) {
            (None, None) => String::new(),
            (Some(whole), None) => format!(" |{whole}|"),
            (whole, Some(next)) => format!(" |{}, {next}|", whole.unwrap_or("_")),
        }
    }
}

impl Reader<'_> {
    /// Also fills in the `bindings` of the symbols that it reads.
    pub fn action(
        &mut self,
        written: &Written<'_>,
        code: Option<String>,
        bindings: &mut [String],
    ) -> Action {
        let Written { symbols, items, read, .. } = written;
        let named = |symbol: &'_ Symbol| {
            if let Choice::Named(name) = &symbol.choice { Some(name.clone()) } else { None }
        };
        let given: Vec<_> = symbols.iter().filter_map(named).collect();
        let texts: Vec<_> = given
            .iter()
            .chain(&code)
            .chain(&self.parameters.state_name)
            .map(String::as_str)
            .collect();
        let (mut variables, mut prelude) =
            (Variables::new(written, code::namer(&texts)), Vec::new());

        for &at in read.iter().filter(|&&at| symbols[at].is_position()) {
            let offset = self.offset(written, at, &mut variables);
            let place = self.location(offset, symbols[at].span);
            prelude.extend(
                variables.patterns[at].as_ref().map(|name| format!("let {name} = {place};")),
            );
        }
        for at in (0..symbols.len()).filter(|&at| items[at]) {
            let (binding, statement) = variables.binding(at);
            bindings[at] = binding;
            prelude.extend(statement);
        }

        let names: Vec<_> = variables
            .patterns
            .iter()
            .flatten()
            .map(|pattern| pattern.replace("mut ", ""))
            .collect();
        let code = match code {
            None => tuple(names),
            Some(code) if code.matches("<>").count() == names.len() && given.is_empty() => {
                names.iter().fold(code, |code, name| code.replacen("<>", name, 1))
            }
            Some(code) => code.replace("<>", &names.join(", ")),
        };
        prelude.splice(
            ..0,
            self.parameters.prelude(&code, |name| given.iter().any(|own| mentions(own, name))),
        );
        let (arrow, code) = self.arrow(written.is_fallible, code);
        Action { arrow: format!("{arrow}{}", variables.bars()), prelude, code }
    }

    fn offset(
        &mut self,
        Written { rule, symbols, items, .. }: &Written<'_>,
        at: usize,
        variables: &mut Variables,
    ) -> String {
        let mark = Mark {
            at,
            item_before: items[..at].iter().rposition(|&is_item| is_item),
            has_item_after: items[at..].contains(&true),
            looks_ahead: symbols[at].kind == Kind::Start,
        };
        let position = self.positions.of(rule, &symbols[at]);
        if position.is_some_and(|it| !it.is_exact()) {
            let text = "where a rule beside this place ends in nothing, or an inlined one is empty, lalrpop may give the offset on the other side of the spaces: an action has both as `|span, next|`";
            self.document.lose(symbols[at].span, text);
        }
        match position {
            Some(position) => position.code(&mark, variables),
            // A macro that nothing uses has no instance, and a mark that is an argument has no neighbours.
            None if mark.looks_ahead => variables.next(),
            None => variables.whole() + ".end",
        }
    }

    /// An offset as the file's type of places.
    pub fn location(&mut self, offset: String, place: Span) -> String {
        if self.location_type == "usize" {
            return offset;
        }
        let text = format!(
            "places are offsets in ll1: write `fn location(offset: usize) -> {}` in the module above this file",
            self.location_type
        );
        if !self.document.remarks.iter().any(|remark| remark.text == text) {
            self.document.remarks.push(Note::new(place, text));
        }
        format!("super::super::location({offset})")
    }

    /// The arrow for some code, and that code as it stands after it.
    pub fn arrow(&self, is_fallible: bool, code: String) -> (&'static str, String) {
        if !is_fallible {
            return ("=>", code);
        }
        let is_expression = !code.contains('\n') && !code.contains("//") && !code.contains(';');
        let last_margin = code.rsplit_once('\n').map(|it| it.1).filter(|it| it.trim().is_empty());
        let body = match last_margin {
            _ if is_expression => code.trim().into(),
            Some(_) => format!("{{{code}}}"),
            None if code.contains("//") => format!("{{ {}\n}}", code.trim()),
            None => format!("{{ {} }}", code.trim()),
        };
        ("=>?", format!("{}(|| {body})", self.refusing))
    }
}
