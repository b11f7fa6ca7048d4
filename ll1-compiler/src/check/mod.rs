//! The LL(1) check: no two alternatives of a state may share a token of their SELECT sets.
//! What fails it goes to the automaton, and is a conflict only if that has one too.

mod all_readings;
mod ambiguity;
mod blame;
mod cause;
mod counterexample;
mod cure;
mod derivation;
mod findings;
mod help;
mod levels;
mod lost_sentence;
mod message;
mod parse_tree;
mod report;
mod shape;
mod trial;

use crate::automaton::{self, Example, Refusal, Unsettled};
use crate::collections::{IdVec, IndexSet, StateId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rewrite::{Failure, Lookahead, Rewritten, Step, Unfactored};
use std::rc::Rc;

pub struct Checked {
    pub lookahead: Lookahead,
    pub follow: IdVec<StateId, TokenSet>,
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone)]
pub struct Conflict {
    state: StateId,
    tokens: TokenSet,
    rivals: Rivals,
    /// Why factoring has given up.
    failure: Option<Failure>,
    /// `#[lr1]` settles it.
    wants_lr1: bool,
}

#[derive(Clone)]
enum Rivals {
    /// Two alternatives of the state.
    Alternatives([usize; 2]),
    /// Two moves of the automaton, in that state's rule.
    Moves(Option<Rc<Example>>),
}

/// Rewrites and checks `grammar`, and shows it to `observe` after each step.
pub fn decide(
    grammar: &Grammar,
    observe: &mut dyn FnMut(Step, &Rewritten),
) -> Result<(Rewritten, Checked), Box<Diagnostic>> {
    let unfactored = Unfactored::new(grammar, observe)?;
    // Levels decide on the rules as written, also where factoring could have.
    let may_factor = !grammar.has_levels && !unfactored.is_left_recursive;
    let mut plain =
        if may_factor { unfactored.factored(grammar) } else { unfactored.rewritten.clone() };
    let mut checked = may_factor.then(|| {
        observe(Step::Factoring, &plain);
        Checked::new(&plain)
    });
    if let Some(checked) = checked.take_if(|it| it.conflicts.is_empty()) {
        return Ok((plain, checked));
    }
    let mut work = plain.work;
    let outcome = automaton::ascend(grammar, &unfactored, &plain, &mut work);
    if let Some((error, id)) = &grammar.empty_loop {
        let production = &grammar.productions[*id];
        let rules: Vec<_> =
            production.rules().chain([production.rule]).map(|it| grammar.owner(it)).collect();
        let is_own = |conflict: &Unsettled| rules.contains(&grammar.owner(conflict.rules[0]));
        match &outcome {
            Err(Refusal::Endless) => {
                return Err(error
                    .clone()
                    .note("the levels let the parser go round it for ever")
                    .into());
            }
            Err(Refusal::Conflicts { conflicts, .. }) if conflicts.iter().any(is_own) => {
                return Err(error.clone().into());
            }
            _ => {}
        }
    }
    let refusal = match outcome {
        Ok(mut rewritten) => {
            rewritten.work = work;
            observe(Step::Automaton, &rewritten);
            let checked = Checked::without_conflicts(&rewritten);
            return Ok((rewritten, checked));
        }
        Err(refusal) => refusal,
    };
    let mut checked = checked.unwrap_or_else(|| Checked::without_conflicts(&plain));
    match refusal {
        Refusal::TooLarge(limit) if grammar.is_lr1 => return Err(limit.diagnostic(grammar).into()),
        Refusal::TooLarge(_) | Refusal::Endless => {}
        Refusal::NeedsJoins => checked.conflicts.iter_mut().for_each(|it| it.wants_lr1 = true),
        Refusal::Conflicts { conflicts, needs_joins } => {
            checked.keep_unsettled(grammar, &plain, conflicts, needs_joins);
        }
    }
    plain.work = work;
    Ok((plain, checked))
}

impl Checked {
    /// Whether `#[lr1]` would settle any conflict.
    pub fn wants_lr1(&self) -> bool {
        self.conflicts.iter().any(|conflict| conflict.wants_lr1)
    }

    /// Only the sets.
    pub fn without_conflicts(rewritten: &Rewritten) -> Self {
        let lookahead = Lookahead::new(rewritten);
        Self { follow: lookahead.follow(rewritten), lookahead, conflicts: Vec::new() }
    }

    fn new(rewritten: &Rewritten) -> Self {
        let mut checked = Self::without_conflicts(rewritten);
        for state in rewritten.reachable() {
            let overlaps = checked.lookahead.overlaps(rewritten, state, &checked.follow[state]);
            checked.conflicts.extend(overlaps.into_iter().map(|(pair, tokens)| Conflict {
                state,
                tokens,
                rivals: Rivals::Alternatives(pair),
                failure: rewritten.states[state].failure,
                wants_lr1: false,
            }));
        }
        checked
    }

    /// Keeps the conflicts in the rules that the automaton has one in, since they show where the
    /// readings part. Without any, it takes the automaton's own.
    fn keep_unsettled(
        &mut self,
        grammar: &Grammar,
        rewritten: &Rewritten,
        unsettled: Vec<Unsettled>,
        needs_lr1: bool,
    ) {
        let faulty: IndexSet<_> =
            unsettled.iter().flat_map(|it| &it.rules).map(|&it| grammar.owner(it)).collect();
        let failure = self.conflicts.first().and_then(|conflict| conflict.failure);
        for conflict in &mut self.conflicts {
            // Where the automaton agrees, that limit has only stopped what would never end.
            conflict.failure.take_if(|failure| matches!(failure, Failure::Length(_)));
            let mut states =
                rewritten.states[conflict.state].absorbed.iter().chain([&conflict.state]);
            conflict.wants_lr1 =
                !states.any(|&it| faulty.contains(&grammar.owner(rewritten.states[it].rule)));
        }
        if self.conflicts.iter().all(|conflict| conflict.wants_lr1) {
            let conflict = |Unsettled { rules, tokens, example, .. }| Conflict {
                state: rules[0].into(),
                tokens,
                rivals: Rivals::Moves(example),
                failure,
                wants_lr1: false,
            };
            self.conflicts = unsettled.into_iter().map(conflict).collect();
        }
        self.conflicts.retain(|conflict| needs_lr1 || !conflict.wants_lr1);
    }
}
