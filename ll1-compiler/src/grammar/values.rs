//! Which values are built, and of what type.

use super::{Build, Grammar, Production, Symbol, Type};
use crate::collections::{ProductionId, RuleId};
use crate::syntax::rust;
use proc_macro2::Ident;

impl Grammar {
    pub(crate) fn type_of(&self, symbol: Symbol) -> &Type {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].value,
            Symbol::Rule(rule) => &self.rules[rule].value,
        }
    }

    /// Whether `value` or a part of it is unknown.
    pub(crate) fn is_unknown(&self, value: &Type) -> bool {
        match value {
            Type::Unknown => true,
            Type::Text => false,
            Type::Written(id) => self.types[*id].arguments.iter().any(|it| self.is_unknown(&it.1)),
            Type::Spanned(inner)
            | Type::Option(inner)
            | Type::Vec(inner)
            | Type::ArenaVec(inner) => self.is_unknown(inner),
            Type::Tuple(all) | Type::Answer(_, all) => all.iter().any(|it| self.is_unknown(it)),
        }
    }

    pub(crate) fn item_type(&self, symbol: Symbol, is_spanned: bool) -> Type {
        let value = self.type_of(symbol).clone();
        if is_spanned { Type::Spanned(Box::new(value)) } else { value }
    }

    /// The type of an alternative without an action.
    pub(crate) fn items_type(&self, symbols: &[Symbol], items: &[(usize, bool)]) -> Type {
        let mut types: Vec<_> = items
            .iter()
            .map(|&(position, is_spanned)| self.item_type(symbols[position], is_spanned))
            .collect();
        if types.len() == 1 { types.remove(0) } else { Type::Tuple(types) }
    }

    /// Whether finishing `production` runs an action or builds a value.
    pub(crate) fn computes(&self, production: &Production) -> bool {
        production.action().is_some() || self.rules[production.rule].has_value()
    }

    /// The positions whose values `production` reads, each with whether it reads the span too.
    pub(crate) fn operands(&self, production: &Production) -> Vec<(usize, bool)> {
        match &production.build {
            _ if !self.computes(production) => Vec::new(),
            Build::Action(_, bindings) => {
                bindings.iter().map(|(position, binding)| (*position, binding.is_spanned)).collect()
            }
            Build::Node(node) => {
                let mut sources = node.sources.clone();
                sources.sort_unstable();
                sources
            }
            Build::Items(items) => items.clone(),
            Build::None | Build::EmptyList => Vec::new(),
            Build::Some | Build::FirstItem => vec![(production.symbols.len() - 1, false)],
            Build::NextItem => vec![(0, false), (production.symbols.len() - 1, false)],
        }
    }

    /// The position whose value `production` hands on as it is.
    pub(crate) fn passes_on(&self, production: &Production) -> Option<usize> {
        match &production.build {
            Build::Items(items) => match items[..] {
                [(position, false)]
                    if *self.type_of(production.symbols[position])
                        == self.rules[production.rule].value =>
                {
                    Some(position)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether `production` computes anything but the value that one of its rules already has.
    pub(crate) fn makes_a_value(&self, production: &Production) -> bool {
        let passed =
            self.passes_on(production).and_then(|position| production.symbols[position].rule());
        self.computes(production) && passed.is_none()
    }

    /// Those of reachable rules, `error` alternatives included.
    pub(crate) fn live_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions
            .entries()
            .filter(|(_, production)| self.rules[production.rule].is_reachable)
    }

    /// Whether finishing `production` can fail.
    pub(crate) fn may_refuse(&self, production: &Production) -> bool {
        self.computes(production)
            && (production.action().is_some_and(|it| it.may_refuse)
                || production.node().is_some_and(|it| it.is_counted))
    }

    /// Whether the variable `name` can sway a refusal: in its action, or in one that builds an operand.
    pub(crate) fn may_refuse_by(&self, name: &Ident) -> bool {
        let refuses =
            |production: &&Production| production.action().is_some_and(|action| action.may_refuse);
        let mut pending: Vec<_> =
            self.live_productions().map(|(_, production)| production).filter(refuses).collect();
        let mut is_seen = self.rules.map(|_| false);
        while let Some(production) = pending.pop() {
            if production.action().is_some_and(|action| rust::may_use(action.body.stream(), name)) {
                return true;
            }
            for rule in self.rules_read(production) {
                if !std::mem::replace(&mut is_seen[rule], true) {
                    let fallback = self.rules[rule].fallback.map(|id| &self.productions[id]);
                    pending.extend(self.productions_of(rule).chain(fallback));
                }
            }
        }
        false
    }

    pub(super) fn mark_used(&mut self) {
        let mut pending = self.entries.clone();
        for (_, production) in self.live_productions().filter(|(_, it)| it.action().is_some()) {
            pending.extend(self.rules_read(production));
        }
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut self.rules[rule].is_used, true) {
                for production in self.productions_of(rule) {
                    pending.extend(self.rules_read(production));
                }
            }
        }
    }

    fn rules_read(&self, production: &Production) -> impl Iterator<Item = RuleId> {
        self.operands(production)
            .into_iter()
            .filter_map(|(position, _)| production.symbols[position].rule())
    }
}
