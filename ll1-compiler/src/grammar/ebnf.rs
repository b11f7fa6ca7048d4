//! Turns each group, option and repeat into helper rules.
//!
//! ```text
//! call = ID "(" arg ** "," ")"    →    call = ID "(" H ")"    H = L | ε    L = arg | L "," arg
//! ```
//!
//! Each place in the text gets helpers of its own, so that errors can point at it.

use super::lower::{Instance, Lowering, valued};
use super::{Build, Helper, Origin, Prec, Production, Symbol, Type};
use crate::collections::{ProductionId, RuleId};
use crate::diagnostic::Place;
use crate::syntax::{Expr, ExprKind};

impl<'m> Lowering<'m> {
    pub(super) fn symbol(
        &mut self,
        instance: &Instance<'m>,
        holder: ProductionId,
        expr: &Expr,
    ) -> Symbol {
        self.instance_symbols += usize::from(!instance.lineage.is_empty());
        let place = expr.place;
        match &expr.kind {
            ExprKind::Literal(literal) => Symbol::Token(self.literal(literal, place)),
            ExprKind::Name(name, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.symbol(instance, holder, argument))
                    .collect();
                self.reference(instance, expr, name, arguments).unwrap_or_else(|error| {
                    self.diagnostics.push(*error);
                    self.grammar.placeholder(name, place)
                })
            }
            ExprKind::Group(alternatives) => self.group(instance, holder, alternatives, place),
            ExprKind::Optional(item) => {
                let item = self.symbol(instance, holder, item);
                let value = Type::Option(Box::new(self.grammar.type_of(item).clone()));
                let optional = self.add_rule(
                    format!("{}?", self.grammar.show(item)),
                    Origin::Helper(Helper::Optional, holder),
                    place,
                    value,
                );
                self.fill(optional, [(vec![item], Build::Some), (Vec::new(), Build::None)])
            }
            ExprKind::Repeat { item, separator, may_be_empty } => {
                let item = self.symbol(instance, holder, item);
                let separator =
                    separator.as_ref().map(|separator| self.symbol(instance, holder, separator));
                let list = self.list(holder, item, separator, place);
                if *may_be_empty {
                    self.or_empty(holder, list, self.list_name(item, separator, '*'), place)
                } else {
                    list
                }
            }
        }
    }

    fn group(
        &mut self,
        instance: &Instance<'m>,
        holder: ProductionId,
        alternatives: &[Vec<Expr>],
        place: Place,
    ) -> Symbol {
        let lower = |exprs: &Vec<Expr>| {
            (
                exprs.iter().map(|expr| self.symbol(instance, holder, expr)).collect::<Vec<_>>(),
                valued(exprs.iter()).map(|position| (position, false)).collect::<Vec<_>>(),
            )
        };
        let alternatives: Vec<_> = alternatives.iter().map(lower).collect();
        let name = format!(
            "({})",
            alternatives
                .iter()
                .map(|(symbols, _)| self.grammar.show_all(symbols))
                .collect::<Vec<_>>()
                .join(" | ")
        );
        let value = self.grammar.items_type(&alternatives[0].0, &alternatives[0].1);
        // A parameter counts as an item even where it stands for a literal.
        let shape =
            format!("{:?}", alternatives.iter().map(|(_, items)| items).collect::<Vec<_>>());
        let group =
            self.add_rule(name + &shape, Origin::Helper(Helper::Group, holder), place, value);
        let name = &mut self.grammar.rules[group].name;
        name.truncate(name.len() - shape.len());
        self.fill(
            group,
            alternatives.into_iter().map(|(symbols, items)| (symbols, Build::Items(items))),
        )
    }

    fn list_name(&self, item: Symbol, separator: Option<Symbol>, sign: char) -> String {
        let item = self.grammar.show(item);
        separator.map_or(format!("{item}{sign}"), |separator| {
            format!("{item} {sign}{sign} {}", self.grammar.show(separator))
        })
    }

    fn list(
        &mut self,
        holder: ProductionId,
        item: Symbol,
        separator: Option<Symbol>,
        place: Place,
    ) -> Symbol {
        let (name, value) = (
            self.list_name(item, separator, '+'),
            Type::Vec(Box::new(self.grammar.type_of(item).clone())),
        );
        let list = self.add_rule(name, Origin::Helper(Helper::List, holder), place, value);
        let longer =
            [Some(Symbol::Rule(list)), separator, Some(item)].into_iter().flatten().collect();
        self.fill(list, [(vec![item], Build::FirstItem), (longer, Build::NextItem)])
    }

    fn or_empty(
        &mut self,
        holder: ProductionId,
        list: Symbol,
        name: String,
        place: Place,
    ) -> Symbol {
        let value = self.grammar.type_of(list).clone();
        let outer =
            self.add_rule(name, Origin::Helper(Helper::PossiblyEmptyList, holder), place, value);
        self.fill(
            outer,
            [(vec![list], Build::Items(vec![(0, false)])), (Vec::new(), Build::EmptyList)],
        )
    }

    fn fill(
        &mut self,
        rule: RuleId,
        alternatives: impl IntoIterator<Item = (Vec<Symbol>, Build)>,
    ) -> Symbol {
        for (symbols, build) in alternatives {
            let production = self.helper_production(rule, symbols, build);
            self.grammar.rules[rule].productions.push(production);
        }
        Symbol::Rule(rule)
    }

    fn helper_production(
        &mut self,
        rule: RuleId,
        symbols: Vec<Symbol>,
        build: Build,
    ) -> ProductionId {
        let place = self.grammar.rules[rule].place;
        self.grammar.productions.push(Production {
            rule,
            symbols,
            build,
            operator: None,
            prec: Prec::OfLastToken,
            preference: None,
            place,
        })
    }
}
