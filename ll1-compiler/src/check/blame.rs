//! Drops the conflicts that are only there because another rule has one.
//!
//! An ambiguity is its rule's own. Any other conflict is checked again with the other faulty rules
//! *fenced*: a token of their own stands around each of their symbols, so that they can clash with
//! nothing, and still lead to the rules that they use.

use super::findings::Finding;
use super::trial::{Lab, OutOfSteps};
use crate::collections::{IndexMap, IndexSet, RuleId};
use crate::grammar::{Grammar, Symbol};

pub(super) fn acquit(lab: &mut Lab<'_>, findings: &mut Vec<Finding>) {
    let rules = |findings: &[Finding], keep: &dyn Fn(&Finding) -> bool| -> IndexSet<RuleId> {
        findings.iter().filter(|finding| keep(finding)).flat_map(|it| it.rules.clone()).collect()
    };
    // One trial clears all that the ambiguities caused.
    let guilty = rules(findings, &Finding::is_ambiguous);
    let is_suspect = |finding: &Finding| finding.rules.iter().all(|rule| !guilty.contains(rule));
    if !guilty.is_empty()
        && findings.iter().any(is_suspect)
        && let Ok(Some(faulty)) = faulty_without(lab, &guilty)
    {
        findings.retain(|it| !is_suspect(it) || it.rules.iter().any(|rule| faulty.contains(rule)));
    }

    let mut index = 0;
    while let Some(finding) = findings.get(index) {
        let is_own = |rule: &RuleId| finding.rules.contains(rule);
        let others: IndexSet<_> =
            rules(findings, &|_| true).into_iter().filter(|it| !is_own(it)).collect();
        let verdict = if is_suspect(finding) && others.iter().any(|rule| !guilty.contains(rule)) {
            faulty_without(lab, &others)
        } else {
            Ok(None)
        };
        match verdict {
            Ok(Some(faulty)) if !faulty.iter().any(is_own) => drop(findings.remove(index)),
            verdict => {
                findings[index].may_be_innocent = verdict.is_err();
                index += 1;
            }
        }
    }
}

/// The written rules that have conflicts once `fenced` ones have none.
fn faulty_without(
    lab: &mut Lab<'_>,
    fenced: &IndexSet<RuleId>,
) -> Result<Option<IndexSet<RuleId>>, OutOfSteps> {
    let trial = lab.run(|grammar| {
        fence(grammar, fenced);
        Some(())
    })?;
    Ok(trial.map(|trial| {
        let subject = trial.subject();
        subject.checked.conflicts.iter().map(|conflict| subject.rule_of(conflict)).collect()
    }))
}

fn fence(grammar: &mut Grammar, rules: &IndexSet<RuleId>) {
    for id in grammar.productions.ids() {
        let (rule, place) = (grammar.productions[id].rule, grammar.productions[id].place);
        if !rules.contains(&grammar.owner(rule)) {
            continue;
        }
        let [gate, post] = [(); 2].map(|()| grammar.placeholder("", place));
        // Its text no longer says that it is the same as another helper.
        grammar.rules[rule].twin = rule;
        let production = &mut grammar.productions[id];
        let mut symbols = vec![gate];
        for callee in production.rules() {
            symbols.extend([Symbol::Rule(callee), post]);
        }
        production.stub(symbols);
    }
    // Twins of a fenced helper go by the first of those that are left.
    let mut firsts = IndexMap::default();
    for id in
        grammar.rules.ids().filter(|&id| !rules.contains(&grammar.owner(id))).collect::<Vec<_>>()
    {
        grammar.rules[id].twin = *firsts.entry(grammar.rules[id].twin).or_insert_with(|| id);
    }
}
