//! The LL(1) check: no two alternatives of a state may share a token of their SELECT sets.

mod ambiguity;
mod blame;
mod cause;
mod counterexample;
mod cure;
mod derivation;
mod findings;
mod help;
mod lost_sentence;
mod message;
mod parse_tree;
mod trial;

use crate::collections::{IdVec, StateId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rewrite::{DETOUR, Failure, Lookahead, Rewritten, State};
use findings::Finding;
use trial::{Lab, Subject, Trial};

/// How many pairs of alternatives of one state are looked into.
const MAX_PAIRS: usize = 64;

pub struct Checked {
    pub lookahead: Lookahead,
    pub follow: IdVec<StateId, TokenSet>,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone)]
pub struct Conflict {
    pub state: StateId,
    pub alternatives: [usize; 2],
    pub tokens: TokenSet,
}

impl Checked {
    pub fn new(rewritten: &Rewritten) -> Self {
        let lookahead = Lookahead::new(rewritten);
        let follow = lookahead.follow(rewritten);
        let mut conflicts = Vec::new();
        for state in rewritten.reachable() {
            let alternatives = &rewritten.states[state].alternatives;
            if rewritten.states[state].goes_by_answer() {
                continue;
            }
            // Panic mode could not be sure to leave a join that attributes deny its first answer.
            if rewritten.states[state].starts_join && lookahead.shortest[state].0 >= DETOUR {
                conflicts.push(Conflict {
                    state,
                    alternatives: [0, 0],
                    tokens: TokenSet::default(),
                });
            }
            let selects: Vec<_> = alternatives
                .iter()
                .map(|alt| lookahead.select(rewritten, alt, &follow[state]))
                .collect();
            let is_nullable =
                |index: usize| lookahead.of(rewritten, &alternatives[index]).is_nullable;
            let (mut seen, limit) = (TokenSet::default(), conflicts.len() + MAX_PAIRS);
            for (second, select) in selects.iter().enumerate() {
                if seen.overlaps(select) && conflicts.len() < limit {
                    let rivals = (0..second).filter(|&first| selects[first].overlaps(select));
                    conflicts.extend(rivals.map(|first| Conflict {
                        state,
                        alternatives: [first, second],
                        tokens: selects[first].common(select),
                    }));
                }
                seen.add(select);
            }
            // Two empty readings are ambiguous even where attributes leave them no token to share.
            if let [first, second, ..] =
                (0..alternatives.len()).filter(|&index| is_nullable(index)).collect::<Vec<_>>()[..]
                && !selects[first].overlaps(&selects[second])
            {
                conflicts.push(Conflict {
                    state,
                    alternatives: [first, second],
                    tokens: TokenSet::default(),
                });
            }
        }
        Self { lookahead, follow, conflicts }
    }

    /// One error for each cause of the conflicts.
    pub fn diagnostics(&self, grammar: &Grammar, rewritten: &Rewritten) -> Vec<Diagnostic> {
        if self.conflicts.is_empty() {
            return Vec::new();
        }
        // Examples are sought without joins. The grammar with them tells which conflicts they settle.
        let own = Subject { grammar, rewritten, checked: self };
        let is_nested = |state: &State| state.failure == Some(Failure::Nested);
        let other = (grammar.is_lr1 || rewritten.states.iter().any(is_nested))
            .then(|| Trial::new(Grammar { is_lr1: !grammar.is_lr1, ..grammar.clone() }))
            .flatten();
        let other = other.as_ref().map(Trial::subject);
        let (subject, joined) = match other.filter(|other| !other.checked.conflicts.is_empty()) {
            Some(plain) if grammar.is_lr1 => (plain, Some(own)),
            _ if grammar.is_lr1 => {
                return self
                    .conflicts
                    .iter()
                    .take(1)
                    .map(|it| own.finding(it, None).diagnostic(grammar))
                    .collect();
            }
            _ => (own, other),
        };
        let is_settled = |conflict: &Conflict| {
            joined.is_some_and(|joined| !joined.has_conflict_like(subject, conflict))
        };
        let (mut settled, mut left): (Vec<_>, Vec<_>) =
            subject.checked.conflicts.iter().cloned().partition(is_settled);
        if left.is_empty() && joined.is_some_and(|joined| !joined.checked.conflicts.is_empty()) {
            left = std::mem::take(&mut settled);
        }

        let (mut findings, mut lab) = (findings::findings(subject, &left), Lab::new(subject));
        blame::acquit(&mut Lab::new(subject), &mut findings);
        let diagnostic = |finding: &Finding| {
            let error = finding.diagnostic(grammar);
            let Some((cause, case)) = &finding.example else { return error };
            error.help(help::help(grammar, *cause, case, cure::find(&mut lab, finding, &findings)))
        };
        let mut diagnostics: Vec<_> = findings.iter().map(diagnostic).collect();
        if !grammar.is_lr1 && !settled.is_empty() {
            let findings = findings::findings(subject, &settled);
            diagnostics.extend(
                findings.first().map(|first| help::offer_lr1(grammar, first, &findings[1..])),
            );
        }
        diagnostics
    }
}
