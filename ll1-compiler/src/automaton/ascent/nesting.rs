//! Which calls count as a level of nesting: the first within each enclosed part, and no other.

use super::{Ascent, Frame};
use crate::automaton::Input;
use crate::automaton::rules::{Item, Kind};
use crate::collections::{NameId, NodeId};
use crate::rewrite::Sym;

impl Ascent<'_> {
    /// For the first frame of a function.
    pub(super) fn nesting_from(&self, node: NodeId) -> Option<usize> {
        self.nesting_at(node, self.has_passed_nesting(node).then_some(0))
    }

    /// What stands before the call of `name` from `frame`.
    pub(super) fn before_name(&self, frame: Frame, name: NameId) -> Option<Sym> {
        frame.nesting.filter(|_| self.may_nest(name, frame.node)).map(|_| Sym::Nest)
    }

    /// What stands before the call of the function for `node`, which lies on a frame with this `nesting`.
    pub(super) fn before_node(&self, nesting: Option<usize>, node: NodeId) -> Option<Sym> {
        let is_nested =
            self.still_nested(node, nesting).is_some() && !self.has_passed_nesting(node);
        (is_nested && self.can_recur(node)).then_some(Sym::Nest)
    }

    fn encloses(&self, item: Item) -> bool {
        let production = self.input.rules.forms[item.form].production();
        let is_operator =
            production.is_some_and(|it| self.input.grammar.productions[it].operator.is_some());
        self.input.sets.encloses(self.input.rules, item, is_operator)
    }

    /// Whether `node` comes right after a level of nesting, which left recursion may still go on with.
    fn has_passed_nesting(&self, node: NodeId) -> bool {
        let mut kernel = self.machine.core(node).kernel.iter();
        kernel.any(|&item| item.dot > 0 && self.encloses(Item { dot: item.dot - 1, ..item }))
    }

    /// [`Frame::nesting`] for `node`, where the state before it has `before`.
    pub(super) fn nesting_at(&self, node: NodeId, before: Option<usize>) -> Option<usize> {
        let kernel = &self.machine.core(node).kernel;
        kernel
            .iter()
            .any(|&item| self.encloses(item))
            .then_some(0)
            .or(self.still_nested(node, before))
    }

    fn still_nested(&self, node: NodeId, before: Option<usize>) -> Option<usize> {
        let kernel = &self.machine.core(node).kernel;
        before.map(|it| it + 1).filter(|&depth| kernel.iter().any(|item| item.dot <= depth))
    }

    /// Whether a call of `name` from `node` can come back to the rules there.
    fn may_nest(&self, name: NameId, node: NodeId) -> bool {
        let Input { rules, sets, .. } = self.input;
        let name = if let Kind::Whole(inner) = rules.kind(name) { inner } else { name };
        let mut kernel = self.machine.core(node).kernel.iter();
        kernel.any(|&item| sets.recursions.are_joined(name.0, rules.head(item).0))
    }

    /// Whether an item of `node` has a recursive name before it.
    fn can_recur(&self, node: NodeId) -> bool {
        let Input { rules, sets, .. } = self.input;
        self.machine.core(node).kernel.iter().any(|item| {
            let form = &rules.forms[item.form];
            let mut names = form.parts[item.dot..].iter().filter_map(|part| part.name());
            names.any(|name| sets.recursions.are_joined(name.0, form.head.0))
        })
    }
}
