//! Left factoring, through rules and optional tails.
//!
//! ```text
//! S → b | A a    A → b c    →    S → b S'    S' → ε | c a
//! ```
//!
//! Each state is factored on its own, into itself and its *rests*. Where readings come to lie inside
//! the same readings, substitution would never end, so an attempt has a budget. One that fails is
//! undone, and leaves its conflict to the automaton.

mod bodies;
mod drafts;
mod greed;
mod late_markers;
mod look_ahead;
mod marks;
mod moves;

use crate::collections::{IdVec, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Lookahead, Rewritten, Role, State, Sym};
use drafts::{Factored, Factoring};
pub(crate) use look_ahead::SHORT_ATTEMPT;
use moves::{Budget, Context};
pub(crate) use moves::{Failure, MAX_HELD};
use std::collections::BTreeSet;

/// Factoring gives states new optional tails, which their callers must then be factored around.
const MAX_ROUNDS: usize = 24;

pub(super) fn factor(
    grammar: &Grammar,
    mut base: Rewritten,
    is_hopeless: &dyn Fn() -> bool,
) -> Rewritten {
    let bodies = bodies::bodies(grammar, &mut base);
    let lookahead = Lookahead::new(&base);
    let (marks, follow) = (marks::of_states(&base, &lookahead), lookahead.follow(&base));
    // A test may keep a token from trailing, so only factoring can then tell which do.
    let mut trailing = if marks.is_some() {
        base.states.map(|_| TokenSet::default())
    } else {
        lookahead.trailing(&base)
    };
    let mut budget = Budget::new(&base, &lookahead);
    let mut results: IdVec<StateId, Factored> = base.states.map(|_| Factored::default());
    let mut stale = base.entries.clone();
    let mut round = 0;
    loop {
        // A state that is only ever substituted needs no factoring of its own.
        let mut pending: BTreeSet<_> = stale.into_iter().collect();
        while let Some(root) = pending.pop_first() {
            let follow = &follow[match base.states[base.root(root)].role {
                Role::Probe { like: Some(original) } => original,
                _ => base.root(root),
            }];
            let context = Context {
                grammar,
                marks: marks.as_ref(),
                follow,
                base: &mut base,
                bodies: &bodies,
                lookahead: &lookahead,
                trailing: &trailing,
                budget: &mut budget,
                is_hopeless,
                consulted: Vec::new(),
            };
            results[root] = Factoring::new(context).run(root);
            let callees =
                results[root].drafts.iter().flat_map(|draft| draft.alternatives.iter().flatten());
            let is_new = |callee: &StateId| {
                results.get(callee.0).is_some_and(|result| result.drafts.is_empty())
            };
            let used = callees.filter(|sym| !marks::is_mark(**sym)).filter_map(|sym| sym.target());
            pending.extend(used.filter(is_new));
        }
        let mut factored = assemble(&base, &results);
        let found = Lookahead::new(&factored).trailing(&factored);
        let grown: IdVec<StateId, bool> = trailing
            .iter_mut()
            .zip(found.iter())
            .map(|(known, found): (&mut TokenSet, _)| known.grow_by(found))
            .collect();
        let is_stale = |root: &StateId| {
            results[*root]
                .consulted
                .iter()
                .any(|(callee, claimed)| grown[*callee] && trailing[*callee].overlaps(claimed))
        };
        stale = base.states.ids().filter(is_stale).collect();
        round += 1;
        if stale.is_empty() || round == MAX_ROUNDS {
            for &root in &stale {
                factored.states[root].failure.get_or_insert(Failure::Rounds(MAX_ROUNDS));
            }
            return Rewritten { work: budget.spent, ..factored };
        }
    }
}

fn assemble(base: &Rewritten, results: &IdVec<StateId, Factored>) -> Rewritten {
    let mut factored = base.clone();
    for (root, result) in results.entries() {
        let (first_draft, first_rest) = (base.states.len(), factored.states.len());
        let placed = |state: StateId| {
            state.0.checked_sub(first_draft + 1).map_or(state, |rest| StateId(first_rest + rest))
        };
        let renumber = |&sym: &Sym| match sym {
            Sym::Call(state) => Some(Sym::Call(placed(state))),
            Sym::If(probe) => Some(Sym::If(placed(probe))),
            Sym::Prefer(_) => None,
            _ => Some(sym),
        };
        for (index, draft) in result.drafts.iter().enumerate() {
            let state = State {
                alternatives: draft
                    .alternatives
                    .iter()
                    .map(|alt| alt.iter().filter_map(renumber).collect())
                    .collect(),
                rule: base.states[root].rule,
                role: if index == 0 {
                    base.states[root].role
                } else {
                    Role::Rest { root: base.root(root) }
                },
                absorbed: draft.absorbed.clone(),
                failure: result.failure,
                is_factored: true,
                selection: None,
                join: None,
                starts_join: false,
            };
            if index == 0 {
                factored.states[root] = state;
            } else {
                factored.states.push(state);
            }
        }
    }
    factored
}
