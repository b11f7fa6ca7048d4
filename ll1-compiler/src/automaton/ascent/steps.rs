//! Shares the choice among operators between all the states that have it.
//!
//! ```text
//! L → + R L | * S L | … | ε    →    L → O L | ε    O → + R | * S | …
//! ```
//!
//! Each operator has a state after its right operand, which may go on with all the others. Written
//! out, those would grow with the square of their number.

use super::{Ascent, Ending, Signature};
use crate::automaton::choices::Move;
use crate::automaton::layout::Label;
use crate::automaton::rules::Part;
use crate::collections::{IndexMap, NodeId, StateId, TokenId, TokenSet};
use crate::grammar::Symbol;
use crate::rewrite::{Alt, Role, State, Sym};

/// Fewer shifts than this read better where they are made.
const FEWEST: usize = 4;

/// Shifts into functions that end alike, and that are given the same operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Family {
    endings: Vec<Ending>,
    operands: Vec<Symbol>,
}

pub(super) type Shifts = IndexMap<TokenId, NodeId>;

/// A state that makes one of some shifts, and runs the function after it.
pub(super) struct Step {
    draft: StateId,
    shifts: IndexMap<TokenId, Signature>,
}

impl Ascent<'_> {
    /// The shifts among `moves` that other states have too, and that are enough for a step.
    pub(super) fn families(
        &self,
        node: NodeId,
        moves: impl Iterator<Item = Move>,
    ) -> IndexMap<Family, Shifts> {
        let mut families = IndexMap::<Family, Shifts>::default();
        for own in moves {
            let Move::Shift(token) = own else { continue };
            let target = self.machine.target(node, Label::Over(Part::Token(token)));
            let is_shared =
                |&it: &NodeId| self.is_function[it] && self.machine.entrances[it].len() > 1;
            let Some(target) = target.filter(is_shared) else { continue };
            let held = self.answers[target].values().map(|&item| self.input.rules.held(item));
            let Some(mut operands) = held.max_by_key(Vec::len) else { continue };
            operands.pop();
            let endings = self.endings(target);
            families.entry(Family { endings, operands }).or_default().insert(token, target);
        }
        families.retain(|_, shifts| shifts.len() >= FEWEST);
        families
    }

    /// The call of a step that has at least `shifts`, from the `caller` of `frame`, and what comes after.
    pub(super) fn step(
        &mut self,
        frame: usize,
        family: &Family,
        shifts: &Shifts,
        caller: StateId,
    ) -> Alt {
        let signatures: Vec<_> = shifts
            .iter()
            .map(|(&token, &node)| (token, self.signature(frame, 1, node, family.endings.clone())))
            .collect();
        // The token is no longer given to it.
        let join = signatures[0].1.join.map(|join| {
            let mut own = self.rewritten.join(join).clone();
            own.given.pop();
            own.answers.iter_mut().for_each(|answer| answer.consumed -= 1);
            self.rewritten.intern_join(own)
        });
        let steps = self.steps.entry((family.clone(), join)).or_default();
        let fits = |step: &Step| {
            signatures.iter().all(|(token, own)| step.shifts.get(token).is_none_or(|it| it == own))
        };
        let index = steps.iter().position(fits).unwrap_or_else(|| {
            let role = Role::Rest { root: self.drafts.root(caller) };
            let state = State::new(self.input.rules[family.endings[0].0].rule, role, Vec::new());
            let draft = self.drafts.add(State { join, starts_join: join.is_some(), ..state }, None);
            steps.push(Step { draft, shifts: IndexMap::default() });
            steps.len() - 1
        });
        let (draft, known) = (steps[index].draft, &mut steps[index].shifts);
        let new: Vec<_> = signatures
            .into_iter()
            .filter(|(token, own)| known.insert(*token, own.clone()).is_none())
            .collect();
        for (token, signature) in new {
            let select = join.zip(signature.join).map(|(own, inner)| {
                let select = self.drafts.add_rest(draft);
                for (answer, _) in (0..).zip(&family.endings) {
                    let alt = vec![Sym::Given(inner, answer), Sym::Answer(own, answer)];
                    self.drafts.offer(select, alt, TokenSet::default(), false);
                }
                Sym::Call(select)
            });
            let function = self.function(signature, Some(caller));
            let alt = [Sym::Token(token), Sym::Call(self.functions[function].draft)];
            self.drafts.offer(
                draft,
                alt.into_iter().chain(select).collect(),
                TokenSet::only(token),
                false,
            );
        }
        [Sym::Call(draft)].into_iter().chain(self.after(frame, 1, &family.endings, join)).collect()
    }
}
