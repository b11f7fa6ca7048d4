//! Which lists grow in the arena, so that they become a node's slices without a copy.

use super::Shape;
use crate::collections::{IndexSet, RuleId};
use crate::grammar::{Build, Grammar, Helper, Production, Symbol, Type};

impl Grammar {
    /// Helpers of the same text stand in for each other, so all of those that are read must become slices.
    pub(in crate::grammar) fn move_lists_to_arena(&mut self) {
        let mut in_heap = IndexSet::default();
        for production in self.productions.iter() {
            for (position, _) in self.operands(production) {
                let list = self.list_in(production.symbols[position]);
                in_heap.extend(list.filter(|_| !self.keeps_in_arena(production, position)));
            }
        }
        for id in self.rules.ids() {
            if self.list_in(Symbol::Rule(id)).is_some_and(|list| !in_heap.contains(&list))
                && let Type::Vec(item) = &self.rules[id].value
            {
                self.rules[id].value = Type::ArenaVec(item.clone());
            }
        }
    }

    /// The twin of the list that `symbol` is, or is unless it is empty.
    fn list_in(&self, symbol: Symbol) -> Option<RuleId> {
        let rule = symbol.rule()?;
        match self.rules[rule].helper()? {
            Helper::List => Some(self.rules[rule].twin),
            Helper::PossiblyEmptyList => self.list_in(self.productions_of(rule).next()?.symbols[0]),
            _ => None,
        }
    }

    /// Whether the list at `position` is handed on, or becomes a slice of the same items.
    fn keeps_in_arena(&self, production: &Production, position: usize) -> bool {
        match &production.build {
            Build::Node(node) => {
                let mut fields =
                    self.ast[node.of].forms[node.form].fields.iter().zip(&node.sources);
                fields.any(|(field, source)| {
                    source.0 == position
                        && matches!(&field.shape, Shape::Slice(item) if !item.is_converted())
                })
            }
            Build::NextItem => position == 0,
            _ => self.rules[production.rule].helper() == Some(Helper::PossiblyEmptyList),
        }
    }
}
