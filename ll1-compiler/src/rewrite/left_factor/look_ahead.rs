//! Choices that are made by looking ahead, where factoring has failed.
//!
//! One kind is `#[prefer]`. The other is between lists that cut the same text into other items, as
//! `(x ",")* "*" | x ("," x)*` do. Without their markers those can be factored, which proves that at
//! most one of them fits, and gives a probe that finds which.

use super::drafts::{Aim, Factoring, Scope};
use super::marks::{self, Parting};
use super::moves::Failure;
use crate::rewrite::{Alt, Sym};

/// The most steps for finding out that a preferred alternative needs no test.
pub(crate) const SHORT_ATTEMPT: usize = 60_000;

/// Alternatives that are settled, and readings that are not.
pub(super) type Progress = (Vec<Alt>, Vec<Alt>);

impl Factoring<'_> {
    pub fn needs_test(&self, draft: usize, group: &[Alt]) -> bool {
        marks::given_test(group).is_some()
            || self.context.contest(group, &self.drafts[draft].ending).is_some()
    }

    /// Takes one step with a group that [needs a test](Self::needs_test).
    pub fn by_test(
        &mut self,
        draft: usize,
        group: &[Alt],
        pending: &mut Vec<usize>,
    ) -> Result<Option<Progress>, Failure> {
        let parting = if let Some(given) = marks::given_test(group) {
            given
        } else {
            let is_open = self.scope.aim == Aim::Parse;
            let contest = is_open.then(|| self.context.contest(group, &self.drafts[draft].ending));
            let Some(parting) = contest.flatten() else { return Ok(None) };
            match self.aside(Aim::ParseUntested, draft, group.into()) {
                Ok(settled) => return Ok(Some((settled, Vec::new()))),
                Err(failure) if failure != Failure::Alike && self.is_parted(draft, &parting) => {
                    self.has_spared_test = true;
                    return Err(failure);
                }
                Err(_) => {}
            }
            parting
        };
        let Parting { probe, with, undecided, without } = parting;
        if !undecided.is_empty() {
            let (states, opened) = self.context.substitute(undecided)?;
            self.drafts[draft].absorbed.extend(states);
            let marked = with.into_iter().map(|alt| [&[Sym::Prefer(probe)], &alt[..]].concat());
            return Ok(Some((Vec::new(), marked.chain(opened).chain(without).collect())));
        }
        let rest = self.rest(with, pending);
        Ok(Some((vec![self.call(vec![Sym::If(probe)], rest)], without)))
    }

    /// Whether factoring tells the preferred readings from the others. What it cannot settle among
    /// either is then for the automaton.
    fn is_parted(
        &mut self,
        draft: usize,
        Parting { with, undecided, without, .. }: &Parting,
    ) -> bool {
        let rivals = without.iter().map(|alt| [&alt[..], &[Sym::Refuse]].concat());
        undecided.is_empty()
            && self.aside(Aim::Part, draft, with.iter().cloned().chain(rivals).collect()).is_ok()
    }

    /// A test for the first reading of `group`, if only the markers of lists keep it from being factored.
    pub fn by_recognising(&mut self, draft: usize, group: &[Alt]) -> Option<Sym> {
        let verdict = |(index, alt): (usize, &Alt)| {
            let symbols = alt.iter().copied().filter(|&sym| !self.context.may_wait(sym));
            symbols.chain((index > 0).then_some(Sym::Refuse)).collect()
        };
        let readings = group.iter().enumerate().map(verdict).collect();
        if group.len() < 2 || self.context.ahead(&group[0]).is_nullable {
            return None;
        }
        self.context.budget.renew(group);
        let settled = self.aside(Aim::Recognise, draft, readings).ok()?;
        let probe = self.draft(settled);
        Some(Sym::If(self.state(probe)))
    }

    /// Settles `readings` for another aim, or changes nothing. The result has no conflict even with
    /// what may follow.
    fn aside(&mut self, aim: Aim, draft: usize, readings: Vec<Alt>) -> Result<Vec<Alt>, Failure> {
        let (checkpoint, absorbed) = (self.checkpoint(), self.drafts[draft].absorbed.clone());
        let scope = std::mem::replace(&mut self.scope, Scope::new(aim));
        let reserve = self.context.budget.set_aside_all_but(SHORT_ATTEMPT);
        let result = self.settle_all(draft, readings);
        self.context.budget.give_back(reserve);
        if result.is_err() {
            self.undo(draft, checkpoint);
            self.drafts[draft].absorbed = absorbed;
        }
        self.scope = scope;
        result
    }
}
