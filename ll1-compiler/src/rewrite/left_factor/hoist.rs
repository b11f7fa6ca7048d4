//! Starts an option or a repeat with its empty value, where what follows it starts alike.
//!
//! ```text
//! H → x #some | #none    →    H → #none H'    H' → x #replace | ε
//! ```
//!
//! In `(e ",")* e?`, a marker stands before the second `e` but not before the first, so the two
//! cannot be shared. Hoisted, it stands before both. These markers run no action, so nothing that
//! a user sees changes its order.

use crate::collections::StateId;
use crate::grammar::{Grammar, Helper};
use crate::rewrite::{Lookahead, Rewritten, Role, State, Sym};

/// Returns whether it changed anything.
pub(super) fn hoist(grammar: &Grammar, rewritten: &mut Rewritten) -> bool {
    let lookahead = Lookahead::new(rewritten);
    let (follow, mut has_changed) = (lookahead.follow(rewritten), false);
    for (id, rule) in grammar.rules.entries() {
        let state = StateId::from(id);
        let [some, none] = &rewritten.states[state].alternatives.clone()[..] else { continue };
        let (&[item, Sym::Reduce(_)], &[empty @ Sym::Reduce(_)]) = (&some[..], &none[..]) else {
            continue;
        };
        if !lookahead.states[state].first.overlaps(&follow[state]) {
            continue;
        }
        let rest = match (rule.helper(), rule.replacement) {
            (Some(Helper::PossiblyEmptyList), _) => {
                item.callee().and_then(|list| tail_of(rewritten, list))
            }
            (_, Some(replacement)) => {
                let alternatives = vec![vec![item, Sym::Reduce(replacement)], Vec::new()];
                Some(rewritten.states.push(State::new(
                    id,
                    Role::Rest { root: state },
                    alternatives,
                )))
            }
            _ => None,
        };
        if let Some(rest) = rest {
            rewritten.states[state].alternatives = vec![vec![empty, Sym::Call(rest)]];
            has_changed = true;
        }
    }
    has_changed
}

/// The loop of a list that has no separator, and so takes its first item as it takes the others.
fn tail_of(rewritten: &Rewritten, list: StateId) -> Option<StateId> {
    let [first] = &rewritten.states[list].alternatives[..] else { return None };
    let [item, Sym::Reduce(_), Sym::Call(tail)] = first[..] else { return None };
    let State { alternatives, role, .. } = &rewritten.states[tail];
    let [more, end] = &alternatives[..] else { return None };
    let is_plain = matches!(more[..], [next, Sym::Reduce(_), again] if next == item && again == Sym::Call(tail));
    (is_plain && end.is_empty() && *role == Role::Tail).then_some(tail)
}
