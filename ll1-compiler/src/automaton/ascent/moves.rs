//! The alternatives by which a frame makes its next move.

use super::steps::Family;
use super::{Ascent, Ending, Endless, Frame, Signature, Task};
use crate::automaton::choices::{Choice, Move};
use crate::automaton::layout::Label;
use crate::automaton::rules::Part;
use crate::collections::{IndexMap, NameId, NodeId, StateId, TokenSet};
use crate::rewrite::{Alt, Sym};

/// What becomes one alternative.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Way {
    Move(Move),
    /// The moves of a function for these answers of the same state.
    Parted(Vec<Ending>),
    Step(Family),
}

impl Ascent<'_> {
    pub(super) fn start(&mut self, frame: usize, draft: StateId) -> Result<(), Endless> {
        let Frame { node, below, function, nesting, .. } = self.frames[frame];
        if let Some(probe) = self.machine.layout(node).test {
            self.test(frame, probe, draft);
            return Ok(());
        }
        let mut choice = self.choice(node).cloned().unwrap_or_default();
        // A function for some of the answers has only their moves, and any other frame calls it.
        let signature = self.functions.get_index(function).map(|it| it.0);
        if let Some(own) = signature.filter(|it| below.is_none() && !self.is_function[it.node]) {
            choice.moves.retain(|&next, _| self.parted(node, next).as_ref() == Some(&own.endings));
        }
        let (fallback, Choice { moves, forbidden, .. }) = (choice.fallback(self.input), choice);
        let families = self.families(node, moves.keys().copied());
        let (mut ways, mut default) = (IndexMap::<Way, TokenSet>::default(), None);
        for (next, tokens) in moves {
            let family = families
                .iter()
                .find(|it| matches!(next, Move::Shift(token) if it.1.contains_key(&token)));
            let way = (family.map(|it| Way::Step(it.0.clone())))
                .or_else(|| below.and_then(|_| self.parted(node, next)).map(Way::Parted));
            let entry = ways.entry(way.unwrap_or(Way::Move(next)));
            default = default.or((Some(next) == fallback).then(|| entry.index()));
            entry.or_default().add(&tokens);
        }

        let forbid = (!forbidden.is_empty()).then(|| Sym::Forbid(self.rewritten.intern(forbidden)));
        for (index, (way, tokens)) in ways.into_iter().enumerate() {
            let mut alt = Vec::from_iter(forbid.filter(|_| Some(index) == default));
            match way {
                Way::Move(own) => alt.extend(self.make(frame, own, draft)?),
                Way::Parted(endings) => {
                    alt.extend(
                        self.before_node(below.and_then(|it| self.frames[it].nesting), node),
                    );
                    alt.extend(self.enter(frame, 0, node, endings));
                }
                Way::Step(family) => {
                    let shifts = &families[&family];
                    alt.extend(shifts.values().find_map(|&it| self.before_node(nesting, it)));
                    alt.extend(self.step(frame, &family, shifts, draft));
                }
            }
            self.drafts.offer(draft, alt, tokens, Some(index) == default);
        }
        // Otherwise the widest alternative would serve as the default, and find the error itself.
        let must_fail =
            forbid.is_some() || !families.is_empty() || self.input.grammar.empty_loop.is_some();
        if default.is_none() && must_fail {
            self.drafts.offer(draft, vec![Sym::Fail], TokenSet::default(), true);
        }
        // Errors name what was expected by the rules that are opened here.
        let opened = self.machine.layout(node).edges.keys().filter_map(|label| match *label {
            Label::Over(Part::Name(name)) => self.input.rules.state(name),
            _ => None,
        });
        self.drafts[draft].absorbed = opened.collect();
        Ok(())
    }

    fn make(&mut self, frame: usize, own: Move, draft: StateId) -> Result<Alt, Endless> {
        Ok(match own {
            Move::Shift(token) => {
                [vec![Sym::Token(token)], self.over(frame, Part::Token(token))?].concat()
            }
            Move::Call(name) => {
                let callee = self.callee(self.frames[frame].node, name, draft);
                let after = self.call(Task::Over(frame, Part::Name(name)));
                self.before_name(self.frames[frame], name)
                    .into_iter()
                    .chain([callee, after])
                    .collect()
            }
            Move::Reduce(form) => {
                let form = &self.input.rules.forms[form];
                form.markers
                    .iter()
                    .copied()
                    .chain(self.finish(frame, (form.head, form.parts.len())))
                    .collect()
            }
        })
    }

    fn callee(&mut self, node: NodeId, name: NameId, caller: StateId) -> Sym {
        let Some(node) = self.machine.target(node, Label::Call(name)) else {
            return self.input.plain(name).map_or(Sym::Fail, Sym::Call);
        };
        let function = self
            .function(Signature { node, endings: self.endings(node), join: None }, Some(caller));
        Sym::Call(self.functions[function].draft)
    }

    fn test(&mut self, frame: usize, probe: StateId, draft: StateId) {
        let own = self.frames[frame];
        for (verdict, node) in
            [true, false].into_iter().zip(self.machine.nodes[own.node].targets.clone())
        {
            let frame = self.frames.insert_full(Frame { node, ..own }).0;
            let test = verdict.then_some(Sym::If(probe));
            let alt = test.into_iter().chain([self.call(Task::Start(frame))]).collect();
            let tokens = if verdict {
                self.machine.layout(own.node).tested(self.input, probe)
            } else {
                self.tokens(node)
            };
            self.drafts.offer(draft, alt, tokens, !verdict);
        }
    }
}
