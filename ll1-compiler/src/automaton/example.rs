//! A shortest way to a conflict, and what each of two rivals has left to parse there.

use super::choices::Clash;
use super::lanes::{At, Lanes, Readings};
use super::layout::Label;
use super::rivals::Rival;
use super::rules::{Item, Part};
use crate::collections::{IndexMap, NodeId, StateId, TokenId};
use crate::rewrite::{Alt, Sym};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most symbols before a conflict. A shortest text can be exponentially long.
const MAX_SYMBOLS: usize = 5_000;

/// Its calls are of the states before factoring.
pub struct Example {
    /// Tokens and markers.
    pub(crate) before: Alt,
    pub(crate) rests: [Alt; 2],
    pub(crate) token: TokenId,
    /// Which of the two takes the token itself.
    pub(crate) goes_on: [bool; 2],
}

/// A reading, at a state or at a position of a path.
type Place = (usize, At, bool);

impl Lanes<'_> {
    /// There must be no delays. `is_start` says which roots an example may start at.
    pub(super) fn example(
        &self,
        clash: &Clash,
        token: TokenId,
        is_start: impl Fn(NodeId) -> bool,
    ) -> Option<Example> {
        let rivals = [clash.rivals[0], clash.rivals[1]];
        // Where states were merged, a way for one rival may be none for the other.
        [1, 0].into_iter().find_map(|leader| {
            let readings = rivals.map(|rival| self.readings(clash.node, token, &[rival]));
            let edges = |node: usize| {
                self.machine.edges_into(NodeId(node)).map(|it| (it.0.0, it.1)).collect()
            };
            let own = self.search(token, clash.node.0, &readings[leader], NodeId, edges, |it| {
                is_start(NodeId(it))
            })?;
            let mut path: Vec<_> = vec![(clash.node, None)];
            path.extend(
                own.iter()
                    .rev()
                    .filter_map(|(place, label)| Some((NodeId(place.0), Some((*label)?)))),
            );
            let edges = |at: usize| {
                path.get(at + 1).and_then(|it| Some((at + 1, it.1?))).into_iter().collect()
            };
            let follow = |side: usize| {
                let places = self.search(
                    token,
                    0,
                    &readings[side],
                    |at| path[at].0,
                    edges,
                    |at| at + 1 == path.len(),
                )?;
                Some(self.rest(places.iter().map(|(place, _)| (path[place.0].0, place.1))))
            };
            let before = path.iter().rev().filter_map(|(_, label)| match (*label)? {
                Label::Over(part) => Some(part),
                _ => None,
            });
            let (before, rests) = (self.shortest(before)?, [follow(0)?, follow(1)?]);
            Some(Example { before, rests, token, goes_on: rivals.map(|it| it == Rival::GoOn) })
        })
    }

    fn length(&self, parts: &[Part]) -> usize {
        let length = |part: &Part| {
            part.name().map_or(1, |it| self.input.sets.shortest[it].map_or(0, |it| it.0))
        };
        parts.iter().map(length).fold(0, usize::saturating_add)
    }

    /// The cheapest way from one of `readings` at `from` up to a root, that root first. Each place
    /// has the label of the edge that leads from it to the next, if any does.
    fn search(
        &self,
        token: TokenId,
        from: usize,
        readings: &Readings,
        node: impl Fn(usize) -> NodeId,
        edges: impl Fn(usize) -> Vec<(usize, Label)>,
        is_start: impl Fn(usize) -> bool,
    ) -> Option<Vec<(Place, Option<Label>)>> {
        let parts = |position: usize, at: At, skipped: usize| {
            let At::Item(index) = at else { return 0 };
            let Item { form, dot } = self.machine.layout(node(position)).closure.items[index];
            self.length(&self.input.rules.forms[form].parts[dot + skipped..])
        };
        let mut steps: Vec<(Place, Option<Label>, Option<usize>)> =
            readings.iter().map(|&(at, is_owed)| ((from, at, is_owed), None, None)).collect();
        let mut queue: BinaryHeap<_> =
            (0..steps.len()).map(|it| Reverse((parts(from, steps[it].0.1, 0), it))).collect();
        let mut seen = IndexMap::default();
        while let Some(Reverse((cost, step))) = queue.pop() {
            let place @ (position, at, is_owed) = steps[step].0;
            let own = node(position);
            if seen.insert(place, ()).is_some() || !self.is_viable(own, token, (at, is_owed)) {
                continue;
            }
            let mut next = Vec::new();
            for (above, is_owed) in self.above(own, token, (at, is_owed)) {
                next.push(((position, above, is_owed), None, parts(position, above, 1)));
            }
            if let At::Item(index) = at
                && index < self.machine.core(own).kernel.len()
            {
                if is_start(position) {
                    let way = std::iter::successors(Some(step), |&it| steps[it].2);
                    return Some(way.map(|it| (steps[it].0, steps[it].1)).collect());
                }
                for (earlier, label) in edges(position) {
                    let length =
                        if let Label::Over(part) = label { self.length(&[part]) } else { 0 };
                    next.push((
                        (earlier, self.before(own, index, node(earlier), label), is_owed),
                        Some(label),
                        length,
                    ));
                }
            }
            for (place, label, length) in next {
                queue.push(Reverse((cost.saturating_add(length), steps.len())));
                steps.push((place, label, Some(step)));
            }
        }
        None
    }

    /// What is left to parse on a way down from a root.
    fn rest(&self, way: impl Iterator<Item = (NodeId, At)>) -> Alt {
        let (way, mut rest): (Vec<_>, _) = (way.collect(), Vec::new());
        for (step, &(node, at)) in way.iter().enumerate().rev() {
            let (At::Item(index), below) = (at, way.get(step + 1)) else { continue };
            if matches!(below, Some((_, At::Item(_)))) {
                continue;
            }
            let item = self.machine.layout(node).closure.items[index];
            let form = &self.input.rules.forms[item.form];
            rest.extend(form.parts[item.dot + usize::from(below.is_some())..].iter().map(|part| {
                match *part {
                    Part::Token(token) => Sym::Token(token),
                    Part::Name(name) => Sym::Call(StateId(name.0)),
                }
            }));
            rest.extend(&form.markers);
        }
        rest
    }

    /// The tokens and markers of a shortest text of `parts`.
    fn shortest(&self, parts: impl DoubleEndedIterator<Item = Part>) -> Option<Alt> {
        let (mut pending, mut done): (Vec<Result<Part, Sym>>, _) =
            (parts.rev().map(Ok).collect(), Vec::new());
        while let Some(next) = pending.pop() {
            match next {
                Ok(Part::Token(token)) => done.push(Sym::Token(token)),
                Ok(Part::Name(name)) => {
                    let form = &self.input.rules.forms[self.input.sets.shortest[name]?.1];
                    pending.extend(form.markers.iter().rev().copied().map(Err));
                    pending.extend(form.parts.iter().rev().copied().map(Ok));
                }
                Err(marker) => done.push(marker),
            }
            if done.len() > MAX_SYMBOLS {
                return None;
            }
        }
        Some(done)
    }
}
