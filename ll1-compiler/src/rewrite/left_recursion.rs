//! Removes left recursion by the left-corner transform.
//!
//! ```text
//! A → B a    B → A c | d    →    A → d A/B    A/B → a A/A    A/A → c A/B | ε
//! ```
//!
//! `A/X` is the rest of an `A`, having just finished an `X`. Each rule of a cycle that is used from
//! outside gets such states of its own, so the result does not depend on the order of the rules.

use super::{Alt, Rewritten, Role, State, Sym};
use crate::collections::graph::Components;
use crate::collections::{RuleId, StateId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;

/// The result grows with a cycle's size times its number of entries.
const MAX_GROWTH: usize = 200_000;

/// The tokens that the outermost use of a cycle of `rules` keeps, if it has this `role`. Going on with any
/// of them is going on with all. An operand is not yet the end of its rule: the operators come after it.
pub(crate) fn greed_of_cycle(grammar: &Grammar, rules: &[RuleId], role: Role) -> TokenSet {
    rules.iter().filter(|_| role != Role::Operand).map(|&it| &grammar.rules[it].greedy).collect()
}

pub(super) fn remove(grammar: &Grammar, rewritten: &mut Rewritten) -> Result<(), Box<Diagnostic>> {
    let corner = |alt: &Alt| alt.first().and_then(|sym| sym.callee()).map(|callee| callee.0);
    let corners: Vec<Vec<usize>> = rewritten
        .states
        .iter()
        .map(|state| state.alternatives.iter().filter_map(corner).collect())
        .collect();
    let components = Components::new(&corners);
    let written = rewritten.states.map(|state| state.alternatives.clone());

    let (mut pending, mut is_seen, mut growth) =
        (rewritten.entries.clone(), vec![false; written.len()], 0);
    while let Some(entry) = pending.pop() {
        if std::mem::replace(&mut is_seen[entry.0], true) {
            continue;
        }
        let (first_tail, component) = (rewritten.states.len(), components.of[entry.0]);
        if components.is_cyclic[component] {
            let (members, rule) = (&components.members[component], rewritten.states[entry].rule);
            let tail = |member: usize| {
                members.binary_search(&member).ok().map(|index| StateId(first_tail + index))
            };
            let rules: Vec<_> =
                members.iter().map(|&it| rewritten.states[StateId(it)].rule).collect();
            for &own in &rules {
                rewritten.entwined.extend((members.len() > 1).then_some(own));
                rewritten.states.push(State::new(rule, Role::Tail, Vec::new()));
            }
            let greedy = greed_of_cycle(grammar, &rules, rewritten.states[entry].role);
            let greedy = rewritten.yielding(&greedy);
            rewritten.states[entry].alternatives.clear();
            for &member in members {
                for alt in &written[StateId(member)] {
                    let (home, rest, end) = corner(alt)
                        .and_then(tail)
                        .map_or((entry, &alt[..], greedy), |tail| (tail, &alt[1..], None));
                    rewritten.states[home].alternatives.push(
                        rest.iter()
                            .copied()
                            .chain(tail(member).map(Sym::Call))
                            .chain(end)
                            .collect(),
                    );
                    growth += alt.len();
                }
            }
            rewritten.states[tail(entry.0).unwrap_or(entry)].alternatives.push(Vec::new());
            if growth > MAX_GROWTH {
                let error = Diagnostic::error(
                    grammar.rules[rule].place,
                    format!(
                        "the left-recursive cycle through `{}` is too large to rewrite",
                        grammar.rules[rule].name
                    ),
                );
                return Err(error.help("use fewer of its rules from outside the cycle").into());
            }
        }
        for state in (first_tail..rewritten.states.len()).map(StateId).chain([entry]) {
            pending.extend(
                rewritten.states[state].targets().into_iter().filter(|it| it.0 < written.len()),
            );
        }
    }
    for state in written.ids().filter(|state| !is_seen[state.0]) {
        rewritten.states[state].alternatives.clear();
    }
    Ok(())
}
