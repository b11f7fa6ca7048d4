//! Types that hold themselves: which fields need a box, and which nodes a text can nest without end.

use super::{AstType, Shape};
use crate::collections::graph::Components;
use crate::collections::{AstId, IdVec};
use crate::grammar::{Build, Grammar};

pub(super) fn add_boxes(types: &mut IdVec<AstId, AstType>) {
    let held = |declared: &AstType| {
        let fields = declared.forms.iter().flat_map(|form| &form.fields);
        fields.flat_map(|field| field.shape.inline_nodes()).map(|id| id.0).collect()
    };
    let components = Components::new(&types.iter().map(held).collect::<Vec<_>>());
    for (own, declared) in types.iter_mut().enumerate() {
        for field in declared.forms.iter_mut().flat_map(|form| &mut form.fields) {
            if field.shape.inline_nodes().any(|other| components.are_joined(own, other.0)) {
                let mut shape = &mut field.shape;
                while let Shape::Option(inner) = shape {
                    shape = inner;
                }
                *shape = Shape::Boxed(Box::new(std::mem::replace(shape, Shape::Unknown)));
            }
        }
    }
}

/// A node counts if a field can hold a node, and comes from a rule that leads back to its own. Any other
/// stands at most once on a path through the tree.
pub(super) fn mark_counted(grammar: &mut Grammar) {
    let components = Components::new(&grammar.bnf().graph(&<[_]>::to_vec));
    for production in grammar.productions.iter_mut() {
        let Build::Node(node) = &mut production.build else { continue };
        let declared = &mut grammar.ast[node.of];
        let mut fields = declared.forms[node.form].fields.iter().zip(&node.sources);
        node.is_counted = fields.any(|(field, &(position, _))| {
            let rule = production.symbols[position].rule();
            rule.is_some_and(|rule| components.are_joined(rule.0, production.rule.0))
                && (field.shape.foreign_parts().next().is_some()
                    || field.shape.parts().any(|it| matches!(it, Shape::Node(_))))
        });
        declared.is_recursive |= node.is_counted;
    }
}
