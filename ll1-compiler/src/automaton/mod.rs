//! One LR(1) automaton for all that factoring cannot settle, and for grammars with yacc's levels.
//!
//! ```text
//! rules → closure → layout → machine (split) → choices → ascent
//!   └────────── delay ← lanes ←──────────────────┘
//! ```
//!
//! It calls a rule top-down wherever the next token singles it out, and opens only the others into
//! their items. An LR(1) grammar is taken by the first automaton that has all its callers. For any
//! other conflict, a test for `#[prefer]` is added or a marker is put off, and it is built again. A
//! test also takes the place of a join that the grammar may not have.

mod ascent;
mod choices;
mod closure;
mod delay;
mod division;
mod endless;
mod example;
mod idle_greed;
mod input;
mod lanes;
mod layout;
mod levels;
mod machine;
mod needless_tests;
mod refusal;
mod rivals;
mod rules;
mod sets;
mod split;

use crate::collections::{
    FormId, IndexMap, IndexSet, NameId, ProductionId, StateId, TokenId, TokenSet,
};
use crate::grammar::Grammar;
use crate::rewrite::{Rewritten, SHORT_ATTEMPT, Unfactored};
use choices::Choices;
use delay::Delays;
use division::{Division, Root};
pub use example::Example;
use input::{Input, Tests};
use lanes::{Lanes, Traces};
use machine::Machine;
pub(crate) use needless_tests::without_needless_tests;
pub(crate) use refusal::{Refusal, TooLarge, Unsettled};
use rivals::Rival;
use rules::Rules;

/// An ambiguity would take any number of delays. They may add this many forms, and as many more as
/// the grammar has; and they may take this many steps, and so many times those of the first automaton.
const MORE_FORMS: usize = 400;
const MORE_WORK: usize = 400_000;
const WORK_FACTOR: usize = 24;

/// `rewritten`, with the automaton in the place of all states that have conflicts or are not factored.
pub(crate) fn ascend(
    grammar: &Grammar,
    unfactored: &Unfactored,
    rewritten: &Rewritten,
    work: &mut usize,
) -> Result<Rewritten, Refusal> {
    ascend_by(
        (&written(grammar, unfactored)?, Stake::Verdict),
        grammar,
        unfactored,
        rewritten,
        work,
    )
}

/// What a failure costs.
#[derive(Clone, Copy)]
enum Stake<'s> {
    Verdict,
    /// Only that these forms keep their tests.
    Tests(&'s IndexSet<FormId>),
}

impl Stake<'_> {
    /// The steps for delays and tests, after the `first` automaton.
    fn budget(self, first: &Machine) -> usize {
        match self {
            Self::Verdict => WORK_FACTOR * first.work() + MORE_WORK,
            Self::Tests(_) => SHORT_ATTEMPT,
        }
    }
}

fn ascend_by(
    (rules, stake): (&Rules, Stake<'_>),
    grammar: &Grammar,
    unfactored: &Unfactored,
    rewritten: &Rewritten,
    work: &mut usize,
) -> Result<Rewritten, Refusal> {
    let mut division = Division::new(rewritten, rules);
    loop {
        let roots = division.roots();
        let mut attempt = Attempt::new(grammar, rewritten, rules.clone(), roots);
        if let Some(outcome) = attempt.run(unfactored, &mut division, stake, work).transpose() {
            return outcome;
        }
    }
}

/// Where an alternative could end and a token could go on, no level decides, and no second
/// alternative could end, in order. It is empty for a grammar that is too large.
pub fn undecided(grammar: &Grammar) -> Vec<(ProductionId, TokenId)> {
    let find = || {
        let unfactored = Unfactored::new(grammar, &mut |_, _| {}).ok()?;
        let rules = written(grammar, &unfactored).ok()?;
        let mut division = Division::new(&unfactored.rewritten, &rules);
        let mut attempt =
            Attempt::new(grammar, &unfactored.rewritten, rules.clone(), division.roots());
        let input =
            Input::new(grammar, &mut attempt.rules, &attempt.goals, &division, &attempt.tests);
        let (mut machine, mut found) = (Machine::new(&input).ok()?, IndexSet::default());
        let choices = Choices::new(&input, &mut machine);
        for clash in choices.clashes.iter().filter(|it| matches!(it.rivals[..], [Rival::GoOn, _])) {
            for id in clash.endings(&machine).filter_map(|it| input.rules.forms[it.1].production())
            {
                found.extend(clash.tokens.iter().map(|token| (id, token)));
            }
        }
        found.sort_unstable();
        Some(found.into_iter().collect())
    };
    find().unwrap_or_default()
}

fn written(grammar: &Grammar, unfactored: &Unfactored) -> Result<Rules, TooLarge> {
    let mut rules = Rules::new(grammar, unfactored);
    if grammar.has_levels {
        levels::assign(grammar, &mut rules)?;
    }
    Ok(rules)
}

/// The automaton for one set of roots.
struct Attempt<'a> {
    grammar: &'a Grammar,
    rewritten: &'a Rewritten,
    rules: Rules,
    roots: IndexMap<StateId, Root>,
    /// The name of each root, with the tokens that may follow it.
    goals: Vec<(NameId, TokenSet)>,
    tests: Tests,
    /// The tokens on which the level of each form has decided, in any round.
    decided: IndexMap<FormId, TokenSet>,
}

impl<'a> Attempt<'a> {
    fn new(
        grammar: &'a Grammar,
        rewritten: &'a Rewritten,
        mut rules: Rules,
        roots: IndexMap<StateId, Root>,
    ) -> Self {
        let goal = |(&state, root): (&StateId, &Root)| {
            (
                rules.wrap(rules::Kind::Root(state), NameId(state.0), root.kept.clone()),
                root.follow.clone(),
            )
        };
        let goals = roots.iter().map(goal).collect();
        Self {
            grammar,
            rewritten,
            rules,
            roots,
            goals,
            tests: Tests::default(),
            decided: IndexMap::default(),
        }
    }

    /// `None` if `division` has had to change, so that there are other roots.
    fn run(
        &mut self,
        unfactored: &Unfactored,
        division: &mut Division<'_>,
        stake: Stake<'_>,
        work: &mut usize,
    ) -> Result<Option<Rewritten>, Refusal> {
        let (grammar, mut undelayed) = (self.grammar, None::<Vec<Unsettled>>);
        let (mut room, mut most_work) = (None, None);
        loop {
            let input = Input::new(grammar, &mut self.rules, &self.goals, division, &self.tests);
            let mut machine = Machine::new(&input)?;
            *work += machine.work();
            let (choices, lanes) =
                (Choices::new(&input, &mut machine), Lanes { input: &input, machine: &machine });
            *work += choices.walked.work();
            if let Stake::Tests(forms) = stake
                && undelayed.is_none()
                && needless_tests::stands_for_join(&input, &machine, forms)
            {
                return Err(Refusal::NeedsJoins);
            }
            let mut endless = None;
            if choices.clashes.is_empty() {
                let tests = machine.nodes.ids().filter(|&it| choices.nodes[it].is_some());
                let probes = tests
                    .filter_map(|it| Some(input.rules.mark_at(machine.layout(it).test?)?.probe));
                let probes: Vec<_> = probes.filter(|it| !division.starts.contains(it)).collect();
                if !probes.is_empty() {
                    division.starts.extend(probes);
                    return Ok(None);
                }
                if grammar.empty_loop.is_some() && endless::goes_round(&input, &machine, &choices) {
                    return Err(Refusal::Endless);
                }
                match ascent::derive(&input, &machine, &choices, self.rewritten, grammar.is_lr1) {
                    Ok(rewritten) => return Ok(Some(rewritten)),
                    Err(copies) => endless = Some(copies),
                }
            }

            let most_work = *most_work.get_or_insert(*work + stake.budget(&machine));
            if input.has_marks && *work <= most_work {
                let contests = match &endless {
                    Some(copies) => lanes.contests_of_join(copies.0),
                    None => lanes.contests_of_clashes(&choices.clashes),
                };
                let marks = lanes.marks(contests, work).into_iter();
                let tests: Tests =
                    marks.map(|(node, item)| (machine.core(node).clone(), item)).collect();
                if !tests.is_empty() {
                    self.tests.extend(tests);
                    continue;
                }
            }
            if let Some(copies) = endless {
                let rewritten = self.rewritten;
                return Err(refusal::of_endless_copies(
                    lanes, &choices, rewritten, copies, undelayed,
                ));
            }
            let is_ambiguous =
                choices.clashes.iter().any(|clash| clash.is_ambiguous(&input, &machine));
            let traces = lanes.trace(&choices.clashes);
            // A token that follows a root says nothing of the caller that has brought it.
            let opened = traces
                .roots
                .iter()
                .filter(|(root, tokens)| division.open_callers(&self.roots[root.0], tokens));
            if opened.count() > 0 {
                return Ok(None);
            }
            let conflicts = undelayed
                .take()
                .unwrap_or_else(|| refusal::unsettled(lanes, &choices, self.rewritten));
            let left = refusal::sources(lanes, &choices);
            let needs_joins = !grammar.is_lr1 && !ascent::before_joins(&input, &machine).is_empty();
            for (form, tokens) in &choices.decided {
                self.decided.entry(*form).or_default().add(tokens);
            }
            let (sets, forms) = (input.sets, self.rules.forms.len());
            let may_delay = !is_ambiguous && *work <= most_work && !unfactored.is_hopeless(grammar);
            if may_delay && room.is_none() {
                idle_greed::drop_all(&mut self.rules, &sets);
            }
            let room = *room.get_or_insert(2 * forms + MORE_FORMS);
            if !may_delay || !self.delay(&sets, &traces, room) {
                return Err(Refusal::blaming(conflicts, &left, needs_joins));
            }
            undelayed = Some(conflicts);
        }
    }

    /// Says whether it has changed any form.
    fn delay(&mut self, sets: &sets::Sets, traces: &Traces, room: usize) -> bool {
        let Self { grammar, rewritten, rules, decided, .. } = self;
        let changed = IndexSet::default();
        let mut delays = Delays { grammar, rewritten, rules, sets, decided, traces, room, changed };
        traces.origins.iter().for_each(|(&origin, tokens)| delays.put_off(origin, tokens));
        self.tests.clear();
        !delays.changed.is_empty()
    }
}
