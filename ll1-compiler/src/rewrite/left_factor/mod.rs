//! Left factoring, through rules and optional tails.
//!
//! ```text
//! S → b | A a    A → b c    →    S → b S'    S' → ε | c a
//! ```
//!
//! Each state is factored on its own, into itself and its *rests*. Substituting a rule need not end,
//! so every attempt has a budget; one that fails is undone, and leaves its conflict to the check.
//!
//! A rule whose own inside needs factoring, as `N → < a N* < b` does, would bring that work along
//! each time it is substituted. So after a failure the grammar is factored once more, from a form
//! in which such insides are rests of their own: `N → < a N'`. The last try also hoists empty values.

mod hoist;
mod moves;

use crate::collections::{IdVec, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Alt, Lookahead, Rewritten, Role, State, Sym};
use hoist::hoist;
pub use moves::Failure;
use moves::{Budget, Context, Move};
use std::collections::HashMap;

/// Factoring gives states new optional tails, which their callers must then be factored around.
const MAX_ROUNDS: usize = 12;

/// How far factoring goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Means {
    Prefixes,
    Substitution,
}

struct Pass {
    factored: Rewritten,
    has_failed: bool,
}

pub(super) fn factor(grammar: &Grammar, base: Rewritten) -> Rewritten {
    let mut budget = Budget::new(&base);
    let factored = factor_within(grammar, base, &mut budget);
    Rewritten { work: budget.spent, ..factored }
}

fn factor_within(grammar: &Grammar, mut base: Rewritten, budget: &mut Budget) -> Rewritten {
    let direct = pass(grammar, base.clone(), Means::Substitution, budget);
    if !direct.has_failed || budget.is_spent() {
        return direct.factored;
    }
    let mut retry = |base: Rewritten| {
        let split = pass(grammar, base, Means::Prefixes, budget).factored;
        let second = pass(grammar, split, Means::Substitution, budget);
        (!second.has_failed).then_some(second.factored)
    };
    retry(base.clone())
        .or_else(|| hoist(grammar, &mut base).then(|| retry(base))?)
        .unwrap_or(direct.factored)
}

fn pass(grammar: &Grammar, mut base: Rewritten, means: Means, budget: &mut Budget) -> Pass {
    let lookahead = Lookahead::new(&base);
    let mut trailing = lookahead.trailing(&base);
    let mut results: IdVec<StateId, Factored> = base.states.map(|_| Factored::default());
    let mut stale: Vec<StateId> = base.states.ids().collect();
    let mut round = 0;
    loop {
        for root in stale {
            let context = Context {
                grammar,
                base: &mut base,
                lookahead: &lookahead,
                trailing: &trailing,
                budget,
                consulted: Vec::new(),
            };
            results[root] = Factoring {
                context,
                means,
                drafts: Vec::new(),
                known: HashMap::new(),
                failure: None,
            }
            .run(root);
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
            let has_failed = factored
                .reachable()
                .iter()
                .any(|&state| results.get(state.0).is_some_and(|result| result.failure.is_some()));
            return Pass { factored, has_failed };
        }
    }
}

/// A state and its rests. They call the one at index `i` by the number `base.states.len() + i`.
#[derive(Default)]
struct Factored {
    drafts: Vec<Draft>,
    /// The calls that were found not to clash with the tokens after them.
    consulted: Vec<(StateId, TokenSet)>,
    failure: Option<Failure>,
}

struct Draft {
    alternatives: Vec<Alt>,
    absorbed: Vec<StateId>,
}

fn assemble(base: &Rewritten, results: &IdVec<StateId, Factored>) -> Rewritten {
    let mut factored = base.clone();
    for (root, result) in results.entries() {
        let (first_draft, first_rest) = (base.states.len(), factored.states.len());
        let renumber = |&sym: &Sym| match sym {
            Sym::Call(StateId(number)) if number > first_draft => {
                Sym::Call(StateId(first_rest + number - first_draft - 1))
            }
            _ => sym,
        };
        for (index, draft) in result.drafts.iter().enumerate() {
            let alternatives =
                draft.alternatives.iter().map(|alt| alt.iter().map(renumber).collect()).collect();
            let state = State {
                alternatives,
                absorbed: draft.absorbed.clone(),
                failure: result.failure,
                ..base.states[root]
            };
            if index == 0 {
                factored.states[root] = state;
            } else {
                factored.states.push(State { role: Role::Rest { root: base.root(root) }, ..state });
            }
        }
    }
    factored
}

struct Factoring<'f> {
    context: Context<'f>,
    means: Means,
    drafts: Vec<Draft>,
    /// The rests that attempts have made, by their sorted alternatives. Meeting one again is a loop.
    known: HashMap<Vec<Alt>, usize>,
    failure: Option<Failure>,
}

impl Factoring<'_> {
    fn run(mut self, root: StateId) -> Factored {
        let State { alternatives, role, .. } = self.context.base.states[root].clone();
        self.draft(alternatives);
        // Operators of different levels that start alike cannot be told apart by factoring.
        let mut pending =
            if matches!(role, Role::Operators { .. } | Role::Chain) { Vec::new() } else { vec![0] };
        while let Some(draft) = pending.pop() {
            let alternatives = std::mem::take(&mut self.drafts[draft].alternatives);
            for group in self.context.groups(alternatives) {
                let settled = self.plainly(draft, group, &mut pending);
                self.drafts[draft].alternatives.extend(settled);
            }
        }
        Factored { drafts: self.drafts, consulted: self.context.consulted, failure: self.failure }
    }

    fn draft(&mut self, alternatives: Vec<Alt>) -> usize {
        self.drafts.push(Draft { alternatives, absorbed: Vec::new() });
        self.drafts.len() - 1
    }

    fn call(&self, mut prefix: Alt, draft: usize) -> Alt {
        prefix.push(Sym::Call(StateId(self.context.base.states.len() + draft)));
        prefix
    }

    /// Settles a group by taking out shared prefixes, and by an attempt where that is not enough.
    fn plainly(&mut self, draft: usize, mut group: Vec<Alt>, pending: &mut Vec<usize>) -> Vec<Alt> {
        let shares = match self.context.shared_prefix(&mut group) {
            None => return group,
            Some(0) if self.means == Means::Prefixes => self.context.leftovers(group),
            Some(0) => match self.attempt(draft, group.clone()) {
                Ok(settled) => return settled,
                Err(_) => self.context.leftovers(group),
            },
            Some(length) => vec![(length, group)],
        };
        let mut settled = Vec::new();
        for (length, group) in shares {
            if length == 0 {
                settled.extend(group);
            } else {
                let rest = self.draft(group.iter().map(|alt| alt[length..].to_vec()).collect());
                settled.push(self.call(group[0][..length].to_vec(), rest));
                pending.push(rest);
            }
        }
        settled
    }

    /// Settles a group by any means, along with all the rests that this makes, or changes nothing.
    fn attempt(&mut self, draft: usize, group: Vec<Alt>) -> Result<Vec<Alt>, Failure> {
        let (drafts, consulted) = (self.drafts.len(), self.context.consulted.len());
        self.context.budget.renew(&group);
        let mut pending = Vec::new();
        let result = self.settle(draft, group, &mut pending).and_then(|settled| {
            while let Some(rest) = pending.pop() {
                let alternatives = std::mem::take(&mut self.drafts[rest].alternatives);
                self.drafts[rest].alternatives = self.settle(rest, alternatives, &mut pending)?;
            }
            Ok(settled)
        });
        if let Err(failure) = result {
            self.failure =
                self.failure.filter(|&earlier| earlier != Failure::Alike).or(Some(failure));
            // The check wants to know whether the failure may be another rule's fault.
            let tried: Vec<_> =
                self.drafts.drain(drafts..).flat_map(|rest| rest.absorbed).collect();
            let absorbed = &mut self.drafts[draft].absorbed;
            absorbed.extend(tried);
            absorbed.sort_unstable();
            absorbed.dedup();
            self.known.retain(|_, &mut rest| rest < drafts);
            self.context.consulted.truncate(consulted);
        }
        result
    }

    fn settle(
        &mut self,
        draft: usize,
        alternatives: Vec<Alt>,
        pending: &mut Vec<usize>,
    ) -> Result<Vec<Alt>, Failure> {
        let (mut settled, mut open) = (Vec::new(), self.context.groups(alternatives));
        open.reverse();
        while let Some(group) = open.pop() {
            match self.context.next_move(group)? {
                Move::Keep(alt) => settled.push(alt),
                Move::Split(prefix, rests) => {
                    let mut key = rests.clone();
                    key.sort_unstable();
                    let rest = self.known.get(&key).copied().unwrap_or_else(|| {
                        pending.push(self.drafts.len());
                        self.known.insert(key, self.drafts.len());
                        self.draft(rests)
                    });
                    settled.push(self.call(prefix, rest));
                }
                Move::Substituted(states, alternatives) => {
                    self.drafts[draft].absorbed.extend(states);
                    open.extend(self.context.groups(alternatives).into_iter().rev());
                }
            }
        }
        Ok(settled)
    }
}
