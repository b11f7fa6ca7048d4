//! The rounds for one set of roots: each builds the automaton, and answers its conflicts.

use super::ascent::{self, Endless};
use super::choices::{Choices, Clash};
use super::delay::Delays;
use super::division::{Division, Root};
use super::input::{Input, Tests};
use super::lanes::{Lanes, Traces};
use super::machine::Machine;
use super::refusal::{self, Refusal};
use super::rules::{Kind, Rules};
use super::sets::Sets;
use super::{endless, idle_greed};
use crate::collections::{FormId, IndexMap, IndexSet, NameId, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Rewritten, SHORT_ATTEMPT, Unfactored};

/// An ambiguity would take any number of delays. They may add this many forms, and as many more as
/// the grammar has; and they may take this many steps, and so many times those of the first automaton.
const MORE_FORMS: usize = 400;
const MORE_WORK: usize = 400_000;
const WORK_FACTOR: usize = 24;

pub(super) struct Attempt<'a> {
    grammar: &'a Grammar,
    unfactored: &'a Unfactored,
    rules: Rules,
    roots: IndexMap<StateId, Root>,
    /// The name of each root, with the tokens that may follow it.
    goals: Vec<(NameId, TokenSet)>,
    tests: Tests,
    /// The tokens on which the level of each form has decided, in any round.
    decided: IndexMap<FormId, TokenSet>,
    /// The most forms that there may be, once delays have begun.
    room: Option<usize>,
    /// The probes that the latest delays were to do without.
    pub spared: IndexSet<StateId>,
}

impl<'a> Attempt<'a> {
    pub fn new(
        grammar: &'a Grammar,
        unfactored: &'a Unfactored,
        mut rules: Rules,
        roots: IndexMap<StateId, Root>,
    ) -> Self {
        let goal = |(&state, root): (&StateId, &Root)| {
            (rules.wrap(Kind::Root(state), NameId(state.0), root.kept.clone()), root.follow.clone())
        };
        let goals = roots.iter().map(goal).collect();
        let (tests, decided, room, spared) = Default::default();
        Self { grammar, unfactored, rules, roots, goals, tests, decided, room, spared }
    }

    pub fn input(&mut self, division: &Division<'_>) -> Input<'_> {
        Input::new(self.grammar, &mut self.rules, &self.goals, division, &self.tests)
    }

    /// Only the probes that are `needed` are tested before delays are tried. It gives `None` if
    /// `division` has had to change, so that there are other roots.
    pub fn run(
        &mut self,
        rewritten: &Rewritten,
        division: &mut Division<'_>,
        needed: &IndexSet<StateId>,
        may_join: bool,
        work: &mut usize,
    ) -> Result<Option<Rewritten>, Refusal> {
        let (grammar, mut undelayed, mut limits) = (self.grammar, None, None);
        loop {
            let input = Input::new(grammar, &mut self.rules, &self.goals, division, &self.tests);
            let mut machine = Machine::new(&input)?;
            let choices = Choices::new(&input, &mut machine);
            let lanes = Lanes { input: &input, machine: &machine };
            *work += machine.work() + choices.walked.work();
            let mut copies = None;
            if choices.clashes.is_empty() {
                let more = lanes.tests_for_open_ends(&choices);
                if !more.is_empty() {
                    self.tests.extend(more);
                    continue;
                }
                match conclude(lanes, &choices, rewritten, division, may_join)? {
                    Ok(outcome) => return Ok(outcome),
                    Err(endless) => copies = Some(endless),
                }
            }

            let (most_work, most_to_spare) = *limits.get_or_insert((
                *work + WORK_FACTOR * machine.work() + MORE_WORK,
                *work + SHORT_ATTEMPT,
            ));
            let is_ambiguous = |clash: &&Clash| clash.is_ambiguous(&input, &machine);
            let ambiguous: Vec<_> = choices.clashes.iter().filter(is_ambiguous).collect();
            let (mut urgent, mut spared) = (Tests::default(), Tests::default());
            if input.has_marks && *work <= most_work {
                // No delay could stand in for these.
                urgent = match &copies {
                    Some(Endless(node)) => lanes.tests_for_join(*node, work),
                    None => lanes.tests_for_clashes(ambiguous.iter().copied(), work),
                };
                if urgent.is_empty() {
                    spared = lanes.tests_for_clashes(&choices.clashes, work);
                    urgent.extend(spared.extract_if(.., |_, probe| needed.contains(probe)));
                }
            }
            if !urgent.is_empty() {
                self.tests.extend(urgent);
                continue;
            }
            if let Some(copies) = copies {
                return Err(refusal::of_copies(lanes, &choices, rewritten, copies, undelayed));
            }
            if !spared.is_empty() {
                self.spared = spared.values().copied().collect();
            }

            let traces = lanes.trace(&choices.clashes);
            // A token that follows a root says nothing of the caller that has brought it.
            let roots = traces.roots.iter();
            if roots.filter(|it| division.open_callers(&self.roots[it.0.0], it.1)).count() > 0 {
                return Ok(None);
            }
            let conflicts =
                undelayed.take().unwrap_or_else(|| refusal::unsettled(lanes, &choices, rewritten));
            let left = refusal::sources(lanes, &choices);
            let needs_joins = !grammar.is_lr1 && ascent::needs_joins(&input, &machine);
            let may_delay = ambiguous.is_empty()
                && *work <= if spared.is_empty() { most_work } else { most_to_spare }
                && !self.unfactored.is_hopeless(grammar);
            for (form, tokens) in &choices.decided {
                self.decided.entry(*form).or_default().add(tokens);
            }
            let sets = input.sets;
            if may_delay && self.delay(rewritten, &sets, &traces) {
                self.tests.clear();
            } else if may_delay && !spared.is_empty() {
                self.tests.extend(spared);
            } else {
                return Err(Refusal::blaming(conflicts, &left, needs_joins));
            }
            undelayed = Some(conflicts);
        }
    }

    /// Says whether it has changed any form.
    fn delay(&mut self, rewritten: &Rewritten, sets: &Sets, traces: &Traces) -> bool {
        let Self { grammar, rules, decided, .. } = self;
        let room = *self.room.get_or_insert_with(|| {
            idle_greed::drop_all(rules, sets, rewritten);
            2 * rules.forms.len() + MORE_FORMS
        });
        let changed = IndexSet::default();
        let mut delays = Delays { grammar, rewritten, rules, sets, decided, traces, room, changed };
        traces.origins.iter().for_each(|(&origin, tokens)| delays.put_off(origin, tokens));
        !delays.changed.is_empty()
    }
}

/// For an automaton without conflicts: its states, or `None` if its probes must become roots first.
fn conclude(
    Lanes { input, machine }: Lanes<'_>,
    choices: &Choices,
    rewritten: &Rewritten,
    division: &mut Division<'_>,
    may_join: bool,
) -> Result<Result<Option<Rewritten>, Endless>, Refusal> {
    let (nodes, starts) = (machine.nodes.ids(), division.starts.len());
    let live = nodes.filter(|&node| choices.nodes[node].is_some());
    division.starts.extend(live.filter_map(|node| machine.layout(node).test));
    if division.starts.len() > starts {
        return Ok(Ok(None));
    }
    if input.grammar.empty_loop.is_some() && endless::goes_round(input, machine, choices) {
        return Err(Refusal::Endless);
    }
    Ok(ascent::derive(input, machine, choices, rewritten, may_join).map(Some))
}
