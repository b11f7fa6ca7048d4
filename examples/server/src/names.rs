//! The names that a program declares, and where each can be used. It reads the lossless tree, which a broken text has too.

use crate::grammar::typed::tree::Kind;
use std::ops::RangeInclusive;

pub type Node<'t> = ll1::Node<'t, 't, Kind>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Function,
    Type,
    Variable,
}

pub struct Declaration<'t> {
    pub name: Node<'t>,
    pub sort: Sort,
    /// The item, statement or lambda that declares it.
    pub owner: Node<'t>,
    pub scope: RangeInclusive<usize>,
}

pub fn declarations(root: Node<'_>) -> impl Iterator<Item = Declaration<'_>> {
    root.leaves().filter_map(declaration)
}

pub fn declaration(name: Node<'_>) -> Option<Declaration<'_>> {
    let parent = name.parent().filter(|_| name.kind() == Kind::Name)?;
    let owner = around(name, &[Kind::Item, Kind::Statement, Kind::Lambda])?;
    let (sort, scope) = match (parent.kind(), owner.kind()) {
        (Kind::Item, _) if owner.leaves().next()?.text() == "fn" => {
            (Sort::Function, 0..=usize::MAX)
        }
        (Kind::Item, _) => (Sort::Type, 0..=usize::MAX),
        (Kind::Generics, _) => (Sort::Type, name.span().end..=reach(owner)),
        (Kind::Pattern, Kind::Statement) => {
            let block = around(owner, &[Kind::Block]);
            (Sort::Variable, reach(owner).saturating_add(1)..=block.map_or(usize::MAX, reach))
        }
        (Kind::Pattern, _) => (Sort::Variable, name.span().end..=reach(owner)),
        _ => return None,
    };
    Some(Declaration { name, sort, owner, scope })
}

/// The nearest rule of one of `kinds` that holds `node`.
pub fn around<'t>(node: Node<'t>, kinds: &[Kind]) -> Option<Node<'t>> {
    std::iter::successors(node.parent(), |it| it.parent()).find(|it| kinds.contains(&it.kind()))
}

/// The last offset at which typing goes on with `node`. One whose end is missing takes in the blanks after it.
fn reach(node: Node<'_>) -> usize {
    let (end, root) = (node.span().end, around(node, &[Kind::Program]));
    let is_open = node.leaves().next_back().is_some_and(|last| last.kind() == Kind::Error);
    let past = |&at: &usize| {
        let next = root?.leaf_at(at).filter(|it| is_open && it.kind() == Kind::Skipped)?;
        Some(next.span().end)
    };
    std::iter::successors(Some(end), past).last().unwrap_or(end)
}
