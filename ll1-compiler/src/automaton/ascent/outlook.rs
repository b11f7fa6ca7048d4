//! Which contextual tokens may come after an answer of a join, found by running the automaton.

use super::{Ascent, Ending, Signature};
use crate::automaton::choices::Move;
use crate::automaton::layout::Label;
use crate::automaton::rules::{Kind, Part};
use crate::collections::{TokenId, TokenSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Taken,
    /// The function ends before it.
    Passed,
    Refused,
}

impl Ascent<'_> {
    /// The contextual tokens that `frame` takes after `ending`, and those that it ends before.
    pub(super) fn outlook(&self, frame: usize, ending: Ending) -> (TokenSet, TokenSet) {
        let (mut takes, mut passes) = (TokenSet::default(), TokenSet::default());
        for &token in &self.input.grammar.contextual {
            match self.fate(frame, ending, token) {
                Some(Fate::Taken) => takes.insert(token),
                Some(Fate::Passed) => passes.insert(token),
                Some(Fate::Refused) | None => {}
            }
        }
        (takes, passes)
    }

    fn fate(&self, frame: usize, (mut name, mut count): Ending, token: TokenId) -> Option<Fate> {
        let (rules, sets) = (self.input.rules, &self.input.sets);
        let (&Signature { node: base, join, ref endings }, _) =
            self.functions.get_index(self.frames[frame].function)?;
        let mut stack: Vec<_> = self.stack(frame).map(|it| it.node).collect();
        if !self.stack(frame).any(|it| it.is_before) {
            stack.push(self.machine.entrances[base].first().map_or(base, |it| it.0));
        }
        stack.reverse();
        loop {
            let beyond = (count + 2).checked_sub(stack.len()).filter(|&it| it > 0);
            if let Some(answer) =
                endings.iter().position(|&it| Some(it) == beyond.map(|it| (name, it)))
            {
                return Some(match join.map(|join| &self.rewritten.join(join).answers[answer]) {
                    Some(after) if after.takes.contains(token) => Fate::Taken,
                    Some(after) if !after.passes.contains(token) => Fate::Refused,
                    _ => Fate::Passed,
                });
            }
            if matches!(rules.kind(name), Kind::Goal(_) | Kind::Root(_)) {
                return Some(Fate::Passed);
            }
            stack.truncate(stack.len().checked_sub(count)?);
            let mut node = self.machine.target(*stack.last()?, Label::Over(Part::Name(name)))?;
            while let Some(probe) = self.machine.layout(node).test {
                if self.machine.layout(node).tested(self.input, probe).contains(token) {
                    return Some(Fate::Taken);
                }
                node = self.machine.target(node, Label::Verdict(false))?;
            }
            stack.push(node);
            let mut moves = self.choice(node)?.moves.iter();
            (name, count) = match *moves.find(|(_, tokens)| tokens.contains(token))?.0 {
                Move::Call(name) if !sets.names[name].tokens.contains(token) => (name, 0),
                Move::Shift(_) | Move::Call(_) => return Some(Fate::Taken),
                Move::Reduce(form) => (rules.forms[form].head, rules.forms[form].parts.len()),
            };
        }
    }
}
