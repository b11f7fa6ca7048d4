//! `ll1 explain`: what the macro makes of a grammar, in a textbook's terms.

mod class;
mod json;
mod substitution;
mod text;

use crate::textbook::{Table, Textbook, checked_table};
use crate::{Failure, Outcome, Selection};
pub use class::Class;
use indexmap::IndexSet;
use ll1_compiler::Analysis;
use ll1_compiler::check;
use ll1_compiler::collections::{RuleId, StateId};
use ll1_compiler::diagnostic::list;
use ll1_compiler::grammar::{Grammar, TokenKind};
use ll1_compiler::rewrite::{self, Alt, Role};
use std::collections::HashSet;
use std::io::Write;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Also remove left recursion by ordered substitution, taking the rules in this order: `S,A`
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    order: Option<Vec<String>>,
    /// Print JSON, with `ε` for the empty string and `$` for the end
    #[arg(long)]
    json: bool,
}

pub struct Explanation<'a> {
    pub analysis: &'a Analysis,
    pub written: (Textbook<'a>, Table),
    pub class: Class,
    /// Those that change something.
    pub steps: Vec<Step>,
    /// Missing where the grammar has a fault that no rewriting can cure.
    pub rewritten: Option<(Textbook<'a>, Table)>,
}

pub struct Step {
    pub title: &'static str,
    /// Only the rules that change.
    pub before: Vec<String>,
    pub after: Vec<String>,
}

impl Step {
    fn new(title: &'static str, before: &[String], after: &[String]) -> Self {
        let only_in = |own: &[String], other: &[String]| {
            let other: HashSet<_> = other.iter().collect();
            own.iter().filter(|rule| !other.contains(rule)).cloned().collect()
        };
        Self { title, before: only_in(before, after), after: only_in(after, before) }
    }
}

/// The grammar of `analysis` with its faults left in.
pub fn as_written(analysis: &Analysis) -> Grammar {
    Grammar::as_written(&analysis.module, &mut Vec::new())
}

/// The textbook after all steps of the rewriting, and those steps.
pub fn rewriting(grammar: &Grammar) -> (Textbook<'_>, Vec<Step>) {
    let (mut textbook, mut steps) = (Textbook::new(grammar), Vec::new());
    let mut rules: Vec<_> = grammar
        .rules
        .ids()
        .filter(|&rule| grammar.rules[rule].is_written() && grammar.rules[rule].is_reachable)
        .map(|rule| {
            let alternatives = grammar.productions_of(rule).map(|production| &production.symbols);
            crate::textbook::rule_text(&grammar.rules[rule].name, alternatives, |it| {
                grammar.show_all(it)
            })
        })
        .collect();
    // A grammar that is too large to rewrite has had its error, and shows the steps up to there.
    let _ = check::decide(grammar, &mut |step, rewritten| {
        let title = match step {
            rewrite::Step::Written => "Groups, options and repeats become rules",
            rewrite::Step::Precedence => "Precedence becomes one loop for each level",
            rewrite::Step::LeftRecursion => "Left recursion is removed",
            rewrite::Step::Factoring => "Common prefixes are factored out",
            rewrite::Step::Automaton => "What is left becomes the states of an LR(1) automaton",
        };
        textbook.follow_rewriting(rewritten);
        let before = std::mem::replace(&mut rules, textbook.rules());
        steps.extend((before != rules).then(|| Step::new(title, &before, &rules)));
    });
    (textbook, steps)
}

impl<'a> Explanation<'a> {
    pub fn new(analysis: &'a Analysis, as_written: &'a Grammar) -> Self {
        let written = Textbook::written(as_written);
        let table = written.table();
        let mut explanation = Self {
            analysis,
            class: Class::of(&written, &table),
            written: (written, table),
            steps: Vec::new(),
            rewritten: None,
        };
        let is_whole = !analysis
            .grammar
            .tokens
            .iter()
            .any(|token| matches!(token.kind, TokenKind::Placeholder(_)));
        if let Some((rewritten, checked)) = analysis.rewriting.as_ref().filter(|_| is_whole) {
            let (textbook, steps) = rewriting(&analysis.grammar);
            (explanation.rewritten, explanation.steps) =
                (Some((textbook, checked_table(rewritten, checked))), steps);
        }
        explanation
    }

    /// A sentence for each set of rules that `#[lr1]` parses together.
    pub fn joins(&self) -> IndexSet<String> {
        let (grammar, mut sentences) = (&self.analysis.grammar, IndexSet::new());
        let Some((rewritten, _)) = &self.analysis.rewriting else { return sentences };
        let name = |rule: RuleId| format!("`{}`", grammar.rules[grammar.owner(rule)].name);
        for id in rewritten.reachable() {
            let state = &rewritten.states[id];
            if let Some(join) = state.join.filter(|_| state.starts_join) {
                let rules: IndexSet<_> =
                    rewritten.join(join).answers.iter().map(|answer| name(answer.rule)).collect();
                let readings = if rules.len() == 1 { "alternatives of " } else { "" };
                sentences.insert(format!(
                    "In {}, {readings}{} are parsed together: they can start alike for any length.",
                    name(rewritten.states[rewritten.root(id)].rule),
                    list(rules.into_iter().collect(), "and"),
                ));
            }
        }
        sentences
    }

    /// A sentence for each alternative of the rewritten grammar that is chosen by looking ahead.
    pub fn tests(&self) -> Vec<String> {
        let Some(((rewritten, _), (textbook, _))) =
            self.analysis.rewriting.as_ref().zip(self.rewritten.as_ref())
        else {
            return Vec::new();
        };
        let sentence = |rule: RuleId, index: usize, alt: &Alt| {
            let probe = rewrite::test_of(alt)?;
            let condition = match &textbook.bnf.rules[RuleId(probe.0)][..] {
                [only] if rewritten.states[probe].role == (Role::Probe { like: None }) => {
                    format!("the text ahead matches `{}`", textbook.symbols(only))
                }
                _ => "a look ahead finds that it fits".into(),
            };
            Some(format!("`{}` is taken if {condition}.", textbook.production(rule, index)))
        };
        let of_rule = |&rule: &RuleId| {
            let alternatives = rewritten.states[StateId(rule.0)].alternatives.iter().enumerate();
            alternatives.filter_map(move |(index, alt)| sentence(rule, index, alt))
        };
        textbook.order.iter().flat_map(of_rule).collect()
    }

    pub fn verdict(&self) -> &'static str {
        match (self.analysis.is_accepted(), self.class.is_ll1()) {
            (true, true) => "The macro takes it.",
            (true, false) if !self.tests().is_empty() => {
                "The macro takes it, with some choices made by looking ahead."
            }
            (true, false) if !self.joins().is_empty() => {
                "The macro takes it, with some rules joined."
            }
            (true, false) => "The macro takes it: rewritten, it is LL(1).",
            (false, _) => "The macro refuses it.",
        }
    }
}

pub fn run(options: &Options, out: &mut dyn Write) -> Outcome {
    let file = options.selection.load()?;
    let file = if options.json || options.order.is_some() { file.first_only() } else { file };
    let written = file.grammars.iter().try_for_each(|analysis| {
        let grammar = as_written(analysis);
        let explanation = Explanation::new(analysis, &grammar);
        let substitution = options
            .order
            .as_ref()
            .map(|order| substitution::Substitution::new(&explanation.written.0, order))
            .transpose()?;
        let write = if options.json { json::write } else { text::write };
        write(out, &explanation, substitution.as_ref())
            .and_then(|()| out.flush())
            .map_err(Failure::from)
    });
    file.verdict().and(written)
}
