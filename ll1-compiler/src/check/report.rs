//! The errors for a grammar's conflicts: one for each cause, the likeliest first.

use super::cause::Cause;
use super::findings::{self, Finding};
use super::trial::{Lab, Subject};
use super::{Checked, Conflict, blame, cure, help};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rewrite::Rewritten;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::fmt::Write;

/// Any further errors get a line each.
const IN_FULL: usize = 10;

impl Checked {
    pub(crate) fn diagnostics(&self, grammar: &Grammar, rewritten: &Rewritten) -> Vec<Diagnostic> {
        if self.conflicts.is_empty() {
            return Vec::new();
        }
        let subject = Subject { grammar, rewritten, checked: self };
        let (settled, left): (Vec<_>, Vec<_>) =
            self.conflicts.iter().cloned().partition(|it| it.wants_lr1);
        let mut errors = errors(subject, &left);
        if let [first, others @ ..] = &findings::findings(subject, &settled)[..] {
            errors.push(help::offer_lr1(grammar, first, others));
        }
        abridged(errors)
    }
}

fn errors(subject: Subject<'_>, conflicts: &[Conflict]) -> Vec<Diagnostic> {
    let (grammar, mut all) = (subject.grammar, findings::findings(subject, conflicts));
    blame::acquit(&mut Lab::new(subject), &mut all);
    // Operators without levels clash with much else, and an ambiguity is surely a fault.
    let rank = |finding: &Finding| {
        let is_of_operators = matches!(finding.example, Some((Cause::Operators(_), _)));
        (!is_of_operators, !finding.is_ambiguous(), finding.example.is_none())
    };
    let mut all: Vec<_> =
        all.into_iter().map(|it| (it.diagnostic(grammar).place.line(), it)).collect();
    all.sort_by_key(|(line, finding)| (rank(finding), *line));
    let all: Vec<_> = all.into_iter().map(|(_, finding)| finding).collect();

    let (mut open, mut lab, mut errors): (VecDeque<_>, _, _) =
        (all.iter().collect(), Lab::new(subject), Vec::new());
    while let Some(finding) = open.pop_front() {
        let (mut error, mut cured) = (finding.diagnostic(grammar), Vec::new());
        if let Some((cause, case)) = finding.example.as_ref().filter(|_| errors.len() < IN_FULL) {
            let cure = cure::find(&mut lab, finding, &all);
            if let Ok(Some(cure)) = &cure {
                cured.extend(open.iter().filter(|other| cure.settles(other)));
                open.retain(|other| !cure.settles(other));
            }
            error = error.help(
                help::help(grammar, *cause, case, cure) + &help::also_settled(grammar, &cured),
            );
        }
        errors.push((rank(finding), Reverse(cured.len()), error));
    }
    errors.sort_by_key(|&(rank, cured, _)| (cured, rank));
    errors.into_iter().map(|(.., error)| error).collect()
}

fn abridged(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let rest = errors.split_off(errors.len().min(IN_FULL));
    if let Some(first) = rest.first() {
        let mut message = "further conflicts, of which those above may be the cause:".to_owned();
        for error in &rest {
            let _ = write!(message, "\n{}: {}", error.place.seen_from(first.place), error.message);
        }
        errors.push(Diagnostic::error(first.place, message));
    }
    errors
}
