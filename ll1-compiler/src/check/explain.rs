//! Sorts conflicts by their cause, so that each cause gets one error.

use super::case::{Case, Cause};
use super::witness::Deriver;
use super::{Checked, Conflict, wording};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::ids::{RuleId, StateId};
use crate::lean::Gather;
use crate::rewrite::Rewritten;
use indexmap::IndexMap;
use std::collections::HashSet;

/// Bounds on the work for the whole grammar: states visited on the way to conflicts, and steps of
/// the search for ambiguity.
const MAX_VISITS: usize = 150_000;
const MAX_SEARCH_STEPS: usize = 12_000;

pub(super) fn explain(
    grammar: &Grammar,
    rewritten: &Rewritten,
    checked: &Checked,
) -> Vec<Diagnostic> {
    let deriver = Deriver { rewritten, checked, shortest: rewritten.shortest() };
    let mut inquiry = Inquiry {
        grammar,
        deriver,
        causes: IndexMap::new(),
        unexplained: IndexMap::new(),
        visits: MAX_VISITS,
        steps: MAX_SEARCH_STEPS,
    };

    // A conflict may have stayed only because a rule that had to be substituted has one itself.
    let suspects = |conflict: &Conflict, among: &HashSet<StateId>| -> Vec<StateId> {
        let absorbed = rewritten.states[conflict.state].absorbed.iter().copied();
        absorbed
            .filter(|&other| other != rewritten.root(conflict.state) && among.contains(&other))
            .gather()
    };
    let root = |conflict: &Conflict| rewritten.root(conflict.state);
    let faulty = checked.conflicts.iter().map(root).gather();
    let guilty = checked
        .conflicts
        .iter()
        .filter(|conflict| suspects(conflict, &faulty).is_empty())
        .map(root)
        .gather();
    let (own, excused): (Vec<_>, Vec<_>) =
        checked.conflicts.iter().partition(|conflict| suspects(conflict, &guilty).is_empty());
    for conflict in own {
        inquiry.add(conflict);
    }
    for conflict in excused {
        inquiry.appeal(conflict, &suspects(conflict, &guilty));
    }

    let Inquiry { mut causes, mut unexplained, .. } = inquiry;
    // Substitution can show one pair of alternatives in several states.
    let mut pairs = HashSet::new();
    causes.retain(|_, case| pairs.insert([0, 1].map(|side| case.node(side).production)));
    causes.values().for_each(|case| {
        drop(unexplained.shift_remove(&grammar.owner(rewritten.states[case.conflict.state].rule)));
    });
    causes
        .iter()
        .map(|(cause, case)| case.diagnostic(grammar, cause))
        .chain(unexplained.into_values())
        .gather()
}

struct Inquiry<'q> {
    grammar: &'q Grammar,
    deriver: Deriver<'q>,
    causes: IndexMap<Cause, Case>,
    /// Errors without an example, by rule.
    unexplained: IndexMap<RuleId, Diagnostic>,
    visits: usize,
    steps: usize,
}

impl Inquiry<'_> {
    fn case(&mut self, conflict: &Conflict) -> Option<Case> {
        self.visits = self.visits.checked_sub(self.deriver.rewritten.states.len())?;
        Case::new(self.grammar, &self.deriver, conflict)
    }

    fn add(&mut self, conflict: &Conflict) {
        let Some(case) = self.case(conflict) else {
            let rule = self.grammar.owner(self.deriver.rewritten.states[conflict.state].rule);
            self.unexplained
                .entry(rule)
                .or_insert_with(|| wording::bare(self.grammar, rule, conflict));
            return;
        };
        let cause = case.cause(self.grammar, self.deriver.rewritten);
        match self.causes.get_mut(&cause) {
            Some(known) if !matches!(cause, Cause::Rivals(_)) => {
                known.conflict.tokens.add(&conflict.tokens);
            }
            Some(known) if known.is_ambiguous => {}
            known => {
                let is_first = known.is_none();
                let case = case.prove(self.grammar, &self.deriver, &mut self.steps);
                if is_first || case.is_ambiguous {
                    self.causes.insert(cause, case);
                }
            }
        }
    }

    /// If `conflict` is an ambiguity and those of the `suspects` are not, it is their cause instead.
    fn appeal(&mut self, conflict: &Conflict, suspects: &[StateId]) {
        let rewritten = self.deriver.rewritten;
        let is_suspect = |case: &Case| suspects.contains(&rewritten.root(case.conflict.state));
        if self.causes.values().any(|case| is_suspect(case) && case.is_ambiguous) {
            return;
        }
        let case = self
            .case(conflict)
            .map(|case| case.prove(self.grammar, &self.deriver, &mut self.steps));
        if let Some(case) = case.filter(|case| case.is_ambiguous) {
            self.causes.retain(|_, known| !is_suspect(known));
            self.causes.entry(case.cause(self.grammar, rewritten)).or_insert(case);
        }
    }
}
