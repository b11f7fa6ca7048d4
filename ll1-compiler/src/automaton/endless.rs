//! Finds out whether levels let the parser go round for ever without a token.
//!
//! Only a grammar with a cycle, or with left recursion behind an empty rule, can do that.

use super::Input;
use super::choices::{Choices, Move};
use super::layout::Label;
use super::machine::Machine;
use super::rules::Part;
use crate::collections::{IdVec, IndexSet, NameId, NodeId, TokenId};

/// What becomes of a state before some token.
#[derive(Clone, Copy)]
enum Fate {
    Unknown,
    /// It is on the stack.
    Pending,
    /// The token is consumed, or is an error.
    Stops,
    /// It ends a name, and takes so many states off the stack, itself the first.
    Ends(NameId, usize),
}

pub(super) fn goes_round(input: &Input<'_>, machine: &Machine, choices: &Choices) -> bool {
    input.grammar.tokens.ids().any(|token| {
        let mut fates = machine.nodes.map(|_| Fate::Unknown);
        let run = Run { input, machine, choices, token };
        machine.nodes.ids().any(|node| run.from(node, &mut fates).is_none())
            || machine.nodes.ids().any(|node| run.circles_on(node, &fates))
    })
}

struct Run<'r> {
    input: &'r Input<'r>,
    machine: &'r Machine,
    choices: &'r Choices,
    token: TokenId,
}

impl Run<'_> {
    /// `None` if it never stops.
    fn from(&self, start: NodeId, fates: &mut IdVec<NodeId, Fate>) -> Option<()> {
        // Each state has the names that have been completed on it.
        let (mut stack, mut next) = (Vec::<(NodeId, IndexSet<NameId>)>::new(), Some(start));
        let mut last = Fate::Stops;
        loop {
            if let Some(node) = next.take() {
                match fates[node] {
                    Fate::Pending => return None,
                    Fate::Unknown => {
                        fates[node] = Fate::Pending;
                        stack.push((node, IndexSet::default()));
                        match self.first_move(node) {
                            Ok(callee) => next = Some(callee),
                            Err(fate) => last = fate,
                        }
                        continue;
                    }
                    known => last = known.below(),
                }
            }
            let Some((node, completed)) = stack.last_mut() else { return Some(()) };
            if let Fate::Ends(name, 0) = last {
                completed.insert(name).then_some(())?;
                next = self.machine.target(*node, Label::Over(Part::Name(name)));
                if next.is_some() {
                    continue;
                }
                // A goal is complete, and so is the name that its caller has called.
                let called = self.input.rules.called(name);
                fates[*node] = called.map_or(Fate::Stops, |name| Fate::Ends(name, 1));
            } else {
                fates[*node] = last;
            }
            last = fates[*node].below();
            stack.pop();
        }
    }

    /// Whether some name that is complete on `node`, after any text, leads to others for ever.
    fn circles_on(&self, node: NodeId, fates: &IdVec<NodeId, Fate>) -> bool {
        let edges = &self.machine.layout(node).edges;
        let next = |label: &Label| match fates[self.machine.target(node, *label)?] {
            Fate::Ends(name, 1) => Some(Label::Over(Part::Name(name))),
            _ => None,
        };
        let mut names = edges.keys().filter(|it| matches!(it, Label::Over(Part::Name(_))));
        self.choices.nodes[node].is_some()
            && names.any(|&label| {
                std::iter::successors(Some(label), next).nth(edges.len() + 1).is_some()
            })
    }

    /// The state that `node` calls, or else what its move does.
    fn first_move(&self, mut node: NodeId) -> Result<NodeId, Fate> {
        // A text that matches a probe has a token to consume.
        while let Some(failed) = self.machine.target(node, Label::Verdict(false)) {
            node = failed;
        }
        let choice = self.choices.nodes[node].as_ref().ok_or(Fate::Stops)?;
        let own =
            choice.moves.iter().find(|(_, tokens)| tokens.contains(self.token)).map(|it| *it.0);
        match own.or_else(|| {
            choice.fallback(self.input).filter(|_| !choice.forbidden.contains(self.token))
        }) {
            Some(Move::Call(name)) => {
                self.machine.target(node, Label::Call(name)).ok_or(Fate::Stops)
            }
            Some(Move::Reduce(form)) => {
                let form = &self.input.rules.forms[form];
                Err(Fate::Ends(form.head, form.parts.len()))
            }
            Some(Move::Shift(_)) | None => Err(Fate::Stops),
        }
    }
}

impl Fate {
    /// For the state under the one that has it.
    fn below(self) -> Self {
        if let Self::Ends(name, count) = self { Self::Ends(name, count - 1) } else { self }
    }
}
