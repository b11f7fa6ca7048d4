//! The types that a file leaves to inference.

use super::Reader;
use super::code;
use super::syntax::{self, Choice, Kind, Symbol, Terminal};
use crate::import::document::MAX_NESTING;
use ll1::Span;

const TEXT: &str = "&'i str";

/// How many symbols the inference looks at, for the whole file.
const MAX_STEPS: usize = 1_000_000;

/// The positions of the symbols that give their values.
pub fn selected(symbols: &[Symbol]) -> Vec<usize> {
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

pub fn tuple(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("({})", parts.join(", ")) }
}

impl Reader<'_> {
    fn spend(&self) -> bool {
        self.steps.replace(self.steps.get() + 1) < MAX_STEPS
    }

    pub fn written_type(&self, span: Span) -> String {
        self.parameters.rust(&code::tidied(&self.text[span.range()]))
    }

    pub fn rule_type(&self, rule: &syntax::Rule<'_>, depth: usize) -> Option<String> {
        if let Some(span) = rule.value_type {
            let renamed = |word: &str, _: &str| {
                Some(self.renamed.get(word).filter(|it| rule.parameters.contains(it))?.clone())
            };
            return Some(code::replaced(&self.written_type(span), renamed));
        }
        // Marked as unknown meanwhile, so that a rule that uses itself goes by another alternative.
        if let Some(known) = self.inferred.borrow().get(&rule.name) {
            return known.clone();
        }
        self.inferred.borrow_mut().insert(rule.name.clone(), None);
        let mut plain = rule.alternatives.iter().filter(|it| it.action.is_none());
        let inferred = plain.find_map(|it| self.sequence_type(rule, &it.symbols, depth));
        let mut known = self.inferred.borrow_mut();
        if inferred.is_some() || depth == 0 {
            known.insert(rule.name.clone(), inferred.clone())
        } else {
            known.remove(&rule.name)
        };
        inferred
    }

    pub fn sequence_type(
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
                let itself = self.document.lexer.as_ref().map(|lexer| &lexer.text);
                Some(self.terminals.payload(terminal).or(itself).map_or(TEXT.into(), String::clone))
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
            Kind::Start | Kind::End => Some(self.parameters.rust(&self.location_type)),
            Kind::Error => None,
        }
    }
}
