//! Why the automaton does not take a grammar.

use super::ascent::{self, Endless};
use super::choices::{Choices, Clash};
use super::example::Example;
use super::lanes::Lanes;
use super::levels::MAX_SPELT;
use super::machine::{MAX_ITEMS, MAX_NODES};
use super::rules::Kind;
use crate::collections::{FormId, IndexMap, IndexSet, NodeId, RuleId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rewrite::{Rewritten, Role};
use std::rc::Rc;

/// How many conflicts get an example.
const MAX_EXAMPLES: usize = 200;

pub(crate) enum Refusal {
    /// It would, with `#[lr1]`.
    NeedsJoins,
    Conflicts {
        conflicts: Vec<Unsettled>,
        /// Whether it lacks `#[lr1]`, and would need that without them.
        needs_joins: bool,
    },
    /// Levels let it go round the grammar's empty loop.
    Endless,
    TooLarge(TooLarge),
}

#[derive(Clone, Copy)]
pub(crate) enum TooLarge {
    States,
    Spelling,
}

/// A conflict of the rules as written.
pub(crate) struct Unsettled {
    /// The rules of the items that take part, one that ends first.
    pub rules: IndexSet<RuleId>,
    pub tokens: TokenSet,
    pub example: Option<Rc<Example>>,
    /// The sources of the forms that end.
    pub endings: Vec<FormId>,
}

impl From<TooLarge> for Refusal {
    fn from(limit: TooLarge) -> Self {
        Self::TooLarge(limit)
    }
}

impl Refusal {
    /// Those of `conflicts` that delays have not settled: the forms `left` still clash.
    pub(super) fn blaming(
        mut conflicts: Vec<Unsettled>,
        left: &IndexSet<FormId>,
        needs_joins: bool,
    ) -> Self {
        let is_left =
            |conflict: &Unsettled| conflict.endings.iter().any(|form| left.contains(form));
        if conflicts.iter().any(is_left) {
            conflicts.retain(is_left);
        }
        Self::Conflicts { conflicts, needs_joins }
    }
}

impl TooLarge {
    pub fn diagnostic(self, grammar: &Grammar) -> Diagnostic {
        let place = grammar.rules[grammar.entries[0]].place;
        match self {
            Self::States => Diagnostic::error(place, "the grammar's LR(1) automaton is too large")
                .note(format!("it may have {MAX_NODES} states, with {MAX_ITEMS} items in all"))
                .help("let rules that start alike share a rule for that text"),
            Self::Spelling => Diagnostic::error(
                place,
                "an alternative has too many ways to find its level",
            )
            .note(format!(
                "groups and options are spelt out up to the last token, in at most {MAX_SPELT} ways"
            ))
            .help("move the options at its end into a rule of their own"),
        }
    }
}

/// For an automaton without conflicts whose copies do not end. `undelayed` are the conflicts that it
/// had before its delays.
pub(super) fn of_copies(
    Lanes { input, machine }: Lanes<'_>,
    choices: &Choices,
    rewritten: &Rewritten,
    Endless(mut node): Endless,
    undelayed: Option<Vec<Unsettled>>,
) -> Refusal {
    if !input.grammar.is_lr1 {
        match ascent::derive(input, machine, choices, rewritten, true) {
            Ok(_) => return Refusal::NeedsJoins,
            Err(Endless(with_joins)) => node = with_joins,
        }
    }
    // With joins, only markers that wait make copies, and these would wait in any number.
    let left = machine.core(node).kernel.iter().map(|item| input.rules.forms[item.form].source);
    undelayed.map_or(TooLarge::States.into(), |it| Refusal::blaming(it, &left.collect(), false))
}

/// The sources of all forms that end in a conflict.
pub(super) fn sources(Lanes { input, machine }: Lanes<'_>, choices: &Choices) -> IndexSet<FormId> {
    let forms = choices.clashes.iter().flat_map(|clash| clash.endings(machine));
    forms.map(|(_, form)| input.rules.forms[form].source).collect()
}

/// One for all the states in which the same forms clash.
pub(super) fn unsettled(
    lanes: Lanes<'_>,
    choices: &Choices,
    rewritten: &Rewritten,
) -> Vec<Unsettled> {
    let (Lanes { input, machine }, mut found) = (lanes, IndexMap::<_, Unsettled>::default());
    let is_start = |node: NodeId| {
        let root = input.roots.get(node.0).map(|root| input.rules.kind(root.0));
        matches!(root, Some(Kind::Root(it)) if !matches!(rewritten.states[it].role, Role::Probe { .. }))
    };
    for clash @ Clash { node, tokens, .. } in &choices.clashes {
        let layout = machine.layout(*node);
        let endings: Vec<_> = clash.endings(machine).map(|ending| ending.1).collect();
        for token in tokens.iter() {
            let takers = layout.takers(token).map(|index| layout.closure.items[index].form);
            let takers: Vec<_> = takers.filter(|_| endings.len() < clash.rivals.len()).collect();
            let rule = |form: &FormId| input.rules[input.rules.forms[*form].head].rule;
            let rules: IndexSet<_> = endings.iter().chain(&takers).map(rule).collect();
            let wants_example = found.len() < MAX_EXAMPLES;
            let key = (endings.clone(), rules.iter().copied().collect::<Vec<_>>());
            let conflict = found.entry(key).or_insert_with(|| Unsettled {
                rules,
                tokens: TokenSet::default(),
                example: wants_example
                    .then(|| lanes.example(clash, token, is_start))
                    .flatten()
                    .map(Rc::new),
                endings: endings.iter().map(|&form| input.rules.forms[form].source).collect(),
            });
            conflict.tokens.insert(token);
        }
    }
    found.into_values().collect()
}
