//! Spares the tests for `#[prefer]` that factoring has made only because it cannot follow a recursion.
//!
//! ```text
//! r → prefer(d b) d b e | d r b | ε    a test would take the `d b` of `d ε b` for the first
//! ```
//!
//! A test commits the parser, so a needless one could lose sentences.

use super::{Input, Machine, Stake, ascend_by, ascent, written};
use crate::collections::{FormId, IndexMap, IndexSet};
use crate::grammar::Grammar;
use crate::rewrite::{Rewritten, Unfactored};

/// As [`ascend`](super::ascend), for the states with doubted tests too, if there are any and the automaton
/// needs no test at all.
pub(crate) fn without_needless_tests(
    grammar: &Grammar,
    unfactored: &Unfactored,
    rewritten: &Rewritten,
    work: &mut usize,
) -> Option<Rewritten> {
    let doubted = Some(&rewritten.doubted).filter(|it| !it.is_empty())?;
    let (mut rules, mut open) = (written(grammar, unfactored).ok()?, rewritten.clone());
    for &state in doubted {
        open.states[state].is_factored = false;
    }
    let mut unmarked = IndexSet::default();
    for form in rules.forms.iter_mut() {
        unmarked.extend(form.mark.take_if(|mark| !mark.is_required).map(|_| form.source));
    }
    ascend_by((&rules, Stake::Tests(&unmarked)), grammar, unfactored, &open, work).ok()
}

/// Whether the test of one of `forms` stands for a join, wherever that form first meets a rival. Rules
/// that nest alike are what `prefer` is for, also where they could be joined.
pub(super) fn stands_for_join(
    input: &Input<'_>,
    machine: &Machine,
    forms: &IndexSet<FormId>,
) -> bool {
    let (joined, mut firsts) = (ascent::before_joins(input, machine), IndexMap::default());
    for node in machine.nodes.ids() {
        let kernel = &machine.core(node).kernel;
        for item in kernel.iter().filter(|_| kernel.len() > 1) {
            let (source, meeting) =
                (input.rules.forms[item.form].source, (item.dot, joined.contains(&node)));
            if forms.contains(&source) {
                let first = firsts.entry(source).or_insert(meeting);
                *first = meeting.min(*first);
            }
        }
    }
    firsts.is_empty()
        || firsts.values().any(|&(_, is_joined)| is_joined)
        || !input.grammar.is_lr1 && !joined.is_empty()
}
