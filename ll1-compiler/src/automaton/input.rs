//! All that one automaton is built from.

use super::closure::Core;
use super::division::Division;
use super::rules::{Kind, Rules};
use super::sets::Sets;
use crate::collections::{IdVec, IndexMap, NameId, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Role, greed_of_cycle};

/// The states that look ahead, each with the probe that it tries.
pub(super) type Tests = IndexMap<Core, StateId>;

pub(super) struct Input<'i> {
    pub grammar: &'i Grammar,
    pub rules: &'i Rules,
    pub sets: Sets,
    /// The name of each root, with the tokens that may follow it.
    pub roots: &'i [(NameId, TokenSet)],
    pub tests: &'i Tests,
    /// At least the tokens that may follow each name.
    pub follow: IdVec<NameId, TokenSet>,
    /// The tokens that anything is greedy for.
    pub greedy: TokenSet,
    pub has_marks: bool,
    pub has_delays: bool,
    /// For each state: whether it stays as it is, and whether it may be called so.
    pub is_plain: IdVec<StateId, bool>,
    is_callable: IdVec<StateId, bool>,
}

impl<'i> Input<'i> {
    /// Adds the names that calls need to `rules`.
    pub fn new(
        grammar: &'i Grammar,
        rules: &'i mut Rules,
        roots: &'i [(NameId, TokenSet)],
        division: &Division<'_>,
        tests: &'i Tests,
    ) -> Self {
        let cycles = rules.left_cycles();
        for members in cycles.cycles() {
            let written: Vec<_> = members.iter().map(|&it| rules[NameId(it)].rule).collect();
            for name in members.iter().copied().map(NameId) {
                if rules.is_callable(name) && rules.find(Kind::Whole(name)).is_none() {
                    let role = rules.state(name).map_or(Role::Rule, |it| division.role(it));
                    rules.wrap(Kind::Whole(name), name, greed_of_cycle(grammar, &written, role));
                }
            }
        }
        for name in rules.ids() {
            if rules.is_callable(name) && rules.find(Kind::Goal(name)).is_none() {
                rules.wrap(Kind::Goal(name), name, TokenSet::default());
            }
        }
        let (sets, mut greedy) = (Sets::new(rules), TokenSet::default());
        for form in rules.forms.iter() {
            greedy.add(&form.greedy);
            form.gaps.iter().for_each(|gap| greedy.add(&gap.tokens));
        }
        Self {
            follow: sets.follow(rules, roots, false),
            has_marks: rules.forms.iter().any(|form| form.mark.is_some()),
            has_delays: rules.forms.iter().any(|form| form.waits),
            is_plain: division.is_plain.clone(),
            is_callable: (0..rules.states()).map(|it| division.is_callable(StateId(it))).collect(),
            grammar,
            rules,
            sets,
            roots,
            tests,
            greedy,
        }
    }

    /// The factored state that serves for a call of `name`, if any does.
    pub fn plain(&self, name: NameId) -> Option<StateId> {
        self.rules
            .state(name)
            .filter(|&it| self.is_callable[it] && !self.sets.is_left_recursive(name))
    }
}
