//! Sorts conflicts by their cause, so that each cause gets one error.

use super::Conflict;
use super::cause::Cause;
use super::counterexample::Counterexample;
use super::derivation::Deriver;
use super::trial::Subject;
use crate::collections::graph::Components;
use crate::collections::{IndexMap, IndexSet, ProductionId, RuleId, StateId, TokenId, TokenSet};
use crate::grammar::{Edges, TokenKind};
use crate::rewrite::Failure;

/// Bounds on the work for the whole grammar: states visited on the way to conflicts, and steps of
/// the search for ambiguity.
pub(super) const MAX_VISITS: usize = 150_000;
pub(super) const MAX_SEARCH_STEPS: usize = 12_000;

/// What becomes one error.
pub(super) struct Finding {
    /// The written rules whose states have the conflicts.
    pub rules: IndexSet<RuleId>,
    pub tokens: TokenSet,
    /// None if the search for one ran out of steps.
    pub example: Option<(Cause, Counterexample)>,
    pub failure: Option<Failure>,
    /// No steps were left to try whether another rule's conflict causes it.
    pub may_be_innocent: bool,
}

impl Finding {
    /// Whether a conflict on `tokens` could be its own.
    pub fn is_on(&self, tokens: &TokenSet) -> bool {
        tokens.overlaps(&self.tokens) || tokens.is_empty() || self.tokens.is_empty()
    }

    /// The productions that its example is in at the conflict.
    pub fn readings(&self) -> Option<[ProductionId; 2]> {
        self.example.as_ref().map(|(_, case)| [0, 1].map(|side| case.node(side).production))
    }

    pub fn is_ambiguous(&self) -> bool {
        self.example.as_ref().is_some_and(|(_, case)| case.is_ambiguous)
    }
}

impl Subject<'_> {
    pub fn rule_of(self, conflict: &Conflict) -> RuleId {
        self.grammar.owner(self.rewritten.states[conflict.state].rule)
    }

    pub fn finding(self, conflict: &Conflict, example: Option<(Cause, Counterexample)>) -> Finding {
        Finding {
            rules: IndexSet::from_iter([self.rule_of(conflict)]),
            tokens: conflict.tokens.clone(),
            example,
            failure: conflict.failure.filter(|_| !conflict.wants_lr1),
            may_be_innocent: false,
        }
    }
}

pub(super) fn findings(subject: Subject<'_>, conflicts: &[Conflict]) -> Vec<Finding> {
    let Subject { grammar, rewritten, checked } = subject;
    let (deriver, edges) = (Deriver { rewritten, checked }, Edges::new(grammar));
    let mut inquiry = Inquiry {
        subject,
        cycles: edges.sets.left_cycles(&grammar.bnf()),
        edges,
        deriver,
        causes: IndexMap::default(),
        unexplained: IndexMap::default(),
        visits: MAX_VISITS,
        steps: MAX_SEARCH_STEPS,
    };

    // A placeholder stands for something that has had its error.
    let is_real =
        |token: &TokenId| !matches!(grammar.tokens[*token].kind, TokenKind::Placeholder(_));
    let on_real_tokens = |conflict: &Conflict| {
        let tokens: TokenSet = conflict.tokens.iter().filter(is_real).collect();
        (tokens.is_empty() == conflict.tokens.is_empty())
            .then_some(Conflict { tokens, ..conflict.clone() })
    };
    let conflicts: Vec<_> = conflicts.iter().filter_map(on_real_tokens).collect();

    // A conflict may have stayed only because a rule that had to be substituted has one itself.
    let suspects = |conflict: &Conflict, among: &IndexSet<StateId>| -> Vec<StateId> {
        let absorbed = rewritten.states[conflict.state].absorbed.iter().copied();
        absorbed
            .filter(|&other| other != rewritten.root(conflict.state) && among.contains(&other))
            .collect()
    };
    let root = |conflict: &Conflict| rewritten.root(conflict.state);
    let faulty = conflicts.iter().map(root).collect();
    let guilty = conflicts
        .iter()
        .filter(|conflict| suspects(conflict, &faulty).is_empty())
        .map(root)
        .collect();
    let (own, excused): (Vec<_>, Vec<_>) =
        conflicts.iter().partition(|conflict| suspects(conflict, &guilty).is_empty());
    for conflict in own {
        inquiry.add(conflict);
    }
    for conflict in excused {
        inquiry.appeal(conflict, &suspects(conflict, &guilty));
    }

    let Inquiry { mut causes, mut unexplained, .. } = inquiry;
    // Substitution can show one pair of alternatives in several states.
    let mut pairs = IndexSet::default();
    causes.retain(|_, finding| finding.readings().is_none_or(|it| pairs.insert(it)));
    // One rule that goes on with the same tokens in several places has one cure.
    let mut ends = IndexSet::default();
    causes.retain(|cause, finding| match *cause {
        Cause::Dangling(id) => ends.insert((grammar.productions[id].rule, finding.tokens.clone())),
        _ => true,
    });
    unexplained.retain(|rule, _| causes.values().all(|finding| !finding.rules.contains(rule)));
    causes.into_values().chain(unexplained.into_values()).collect()
}

struct Inquiry<'q> {
    subject: Subject<'q>,
    cycles: Components,
    edges: Edges,
    deriver: Deriver<'q>,
    causes: IndexMap<Cause, Finding>,
    /// Those without an example, by rule.
    unexplained: IndexMap<RuleId, Finding>,
    visits: usize,
    steps: usize,
}

impl Inquiry<'_> {
    fn case(&mut self, conflict: &Conflict) -> Option<Counterexample> {
        self.visits = self.visits.checked_sub(self.deriver.rewritten.states.len())?;
        Counterexample::new(self.subject.grammar, &self.deriver, conflict)
    }

    fn cause(&self, case: &Counterexample) -> Cause {
        case.cause(self.subject.grammar, self.subject.rewritten, &self.edges, &self.cycles)
    }

    fn add(&mut self, conflict: &Conflict) {
        let (subject, rule) = (self.subject, self.subject.rule_of(conflict));
        let Some(case) = self.case(conflict) else {
            self.unexplained.entry(rule).or_insert_with(|| subject.finding(conflict, None));
            return;
        };
        let cause = self.cause(&case);
        match self.causes.get_mut(&cause) {
            Some(known) if !matches!(cause, Cause::Rivals(_)) => {
                known.tokens.add(&conflict.tokens);
                known.rules.insert(rule);
            }
            Some(known) if known.is_ambiguous() => {}
            known => {
                let is_first = known.is_none();
                let case = case.prove(subject.grammar, &self.deriver, &mut self.steps);
                if is_first || case.is_ambiguous {
                    self.causes.insert(cause, subject.finding(conflict, Some((cause, case))));
                }
            }
        }
    }

    /// If `conflict` is an ambiguity and those of the `suspects` are not, it is their cause instead.
    fn appeal(&mut self, conflict: &Conflict, suspects: &[StateId]) {
        let subject = self.subject;
        let is_suspect = |finding: &Finding| {
            let mut states = finding.example.iter().map(|(_, case)| case.conflict.state);
            states.any(|state| suspects.contains(&subject.rewritten.root(state)))
        };
        if self.causes.values().any(|finding| is_suspect(finding) && finding.is_ambiguous()) {
            return;
        }
        let case = self
            .case(conflict)
            .map(|case| case.prove(subject.grammar, &self.deriver, &mut self.steps));
        if let Some(case) = case.filter(|case| case.is_ambiguous) {
            let cause = self.cause(&case);
            self.causes.retain(|_, known| !is_suspect(known));
            self.causes
                .entry(cause)
                .or_insert_with(|| subject.finding(conflict, Some((cause, case))));
        }
    }
}
