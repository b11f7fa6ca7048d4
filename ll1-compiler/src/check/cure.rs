//! The attributes that might settle a conflict. Each is put into the grammar and checked, and is a
//! cure only if the conflict goes.

use super::cause::Cause;
use super::counterexample::Counterexample;
use super::findings::{self, Finding};
use super::lost_sentence::Search;
use super::parse_tree::Node;
use super::trial::{Lab, OutOfSteps, Subject};
use crate::collections::{ProductionId, RuleId, TokenId, TokenSet};
use crate::grammar::{Grammar, Production, Sets, Symbol};
use crate::program::Program;
use crate::syntax::{Fixity, Operator};
use indexmap::IndexSet;

/// How many of the rules that are open at a conflict are tried with `greedy`.
const MAX_GREEDY_RULES: usize = 3;
/// What one step of the search for a lost sentence costs, in steps of factoring.
const SEARCH_COST: usize = 4;

pub(super) enum Change {
    Greedy(RuleId, TokenSet),
    /// These alternatives get precedence, and become this rule's if they are another's.
    Precedence(RuleId, Vec<(ProductionId, Operator)>),
}

pub(super) struct Cure {
    pub change: Change,
    /// A shortest sentence that the grammar would no longer have.
    pub lost: Option<Vec<TokenId>>,
    /// It leaves a whole alternative without a sentence.
    pub is_fatal: bool,
}

/// The cure for `finding` that does the least harm.
pub(super) fn find(
    lab: &mut Lab<'_>,
    finding: &Finding,
    all: &[Finding],
) -> Result<Option<Cure>, OutOfSteps> {
    let (grammar, mut best) = (lab.original.grammar, None::<Cure>);
    let Some((cause, case)) = &finding.example else { return Ok(None) };
    let changes = match *cause {
        Cause::Operators(rule) => vec![precedence(grammar, rule)],
        Cause::Dangling(_) => {
            let tokens: TokenSet =
                finding.tokens.iter().filter(|&token| token != TokenId::END).collect();
            let rules = open_rules(grammar, case).into_iter().take(MAX_GREEDY_RULES);
            rules.map(|rule| Change::Greedy(rule, tokens.clone())).collect()
        }
        Cause::Rivals(_) => Vec::new(),
    };
    for change in changes {
        let Some(trial) = lab.run(|grammar| change.apply(grammar))? else { continue };
        let after = trial.subject();
        if !is_gone(finding, all, lab.original.grammar, after) {
            continue;
        }
        let (mut search, second) = (Search::new(lab.original, after), &case.readings[1].tokens);
        let lost = search.lost(&[&second[..second.len().min(case.point + 1)]]);
        lab.spend(SEARCH_COST * search.steps());
        if lost.is_none() {
            return Ok(Some(Cure { change, lost, is_fatal: false }));
        }
        let unmatched = unmatched(after);
        let has_no_sentence = |entry: &RuleId| {
            grammar.rules[*entry].productions.iter().all(|id| unmatched.contains(id))
        };
        let is_fatal = !unmatched.is_empty();
        if !grammar.entries.iter().any(has_no_sentence)
            && best.as_ref().is_none_or(|best| best.is_fatal && !is_fatal)
        {
            best = Some(Cure { change, lost, is_fatal });
        }
    }
    Ok(best)
}

/// Whether each conflict that is left on the tokens of `finding` has an error of its own already.
fn is_gone(finding: &Finding, all: &[Finding], grammar: &Grammar, after: Subject<'_>) -> bool {
    let is_on_own_tokens =
        |tokens: &TokenSet| tokens.overlaps(&finding.tokens) || tokens.is_empty();
    if !after.checked.conflicts.iter().any(|conflict| is_on_own_tokens(&conflict.tokens)) {
        return true;
    }
    // States have other numbers after a change, and alternatives do not.
    let place = |finding: &Finding| {
        finding.example.as_ref().map(|(_, case)| grammar.written(case.node(0).production))
    };
    let is_known = |left: &Finding| {
        let mut others = all.iter().filter(|&other| !std::ptr::eq(other, finding));
        place(left) != place(finding)
            && others
                .any(|other| place(other) == place(left) && other.tokens.overlaps(&left.tokens))
    };
    findings::findings(after, &after.checked.conflicts)
        .iter()
        .all(|left| !is_on_own_tokens(&left.tokens) || is_known(left))
}

fn unmatched(Subject { grammar, rewritten, checked }: Subject<'_>) -> Vec<ProductionId> {
    if checked.conflicts.is_empty() {
        Program::new(grammar, rewritten, &checked.lookahead).unmatched(grammar)
    } else {
        Vec::new()
    }
}

/// The written rules that the first reading goes on with where the second ends them, innermost first.
fn open_rules(grammar: &Grammar, case: &Counterexample) -> IndexSet<RuleId> {
    let rule = |node: &Node| grammar.productions[node.production].rule;
    let [going_on, ending] = &case.readings;
    let is_ended = |open: &&Node| {
        let mut ended = ending.nodes.iter().filter(|ended| ended.end == case.point);
        ended.any(|ended| ended.start == open.start && rule(ended) == rule(open))
    };
    let open = going_on.nodes.iter().filter(|node| (node.start..node.end).contains(&case.point));
    open.filter(is_ended).map(rule).filter(|&rule| grammar.rules[rule].is_written()).collect()
}

/// `rule`, and the written rules that are a whole alternative of one of these.
fn parts_of(grammar: &Grammar, rule: RuleId) -> IndexSet<RuleId> {
    let mut parts = IndexSet::from([rule]);
    for index in 0.. {
        let Some(&part) = parts.get_index(index) else { break };
        parts.extend(grammar.productions_of(part).filter_map(
            |production| match production.symbols[..] {
                [Symbol::Rule(only)] if grammar.rules[only].is_written() => Some(only),
                _ => None,
            },
        ));
    }
    parts
}

/// A level for each operator on `rule` that has none: the next, or that of one which starts alike.
fn precedence(grammar: &Grammar, rule: RuleId) -> Change {
    let shape =
        |id: ProductionId| Production { rule, ..grammar.productions[id].clone() }.fixity_by_form();
    let parts = parts_of(grammar, rule);
    let productions =
        parts.iter().flat_map(|&part| grammar.rules[part].productions.iter().copied());
    let mut bare: Vec<_> = productions
        .filter(|&id| grammar.productions[id].operator.is_none())
        .filter_map(|id| Some((shape(id)?, id)))
        .collect();
    bare.sort();

    let sets = Sets::new(&grammar.bnf());
    let start = |id: ProductionId, fixity: Fixity| {
        let is_prefix = fixity == Fixity::Prefix;
        (is_prefix, sets.first_of(&grammar.productions[id].symbols[usize::from(!is_prefix)..]))
    };
    let own = grammar.rules[rule].productions.iter();
    let mut known: Vec<_> =
        own.filter_map(|&id| Some((id, grammar.productions[id].operator?))).collect();
    let written = known.len();
    for (fixity, id) in bare {
        let (is_prefix, first) = start(id, fixity);
        let alike = known.iter().find(|(other, operator)| {
            let theirs = start(*other, operator.fixity);
            theirs.0 == is_prefix && theirs.1.overlaps(&first)
        });
        let highest = known.iter().map(|(_, operator)| operator.level).max().unwrap_or(0);
        let level = alike.map_or(highest.saturating_add(1), |(_, operator)| operator.level);
        let mut of_level = known
            .iter()
            .map(|known| known.1)
            .filter(|it| it.level == level && it.fixity.is_binary());
        let fixity = of_level
            .next()
            .filter(|_| fixity.is_binary())
            .map_or(fixity, |operator| operator.fixity);
        known.push((id, Operator { fixity, level }));
    }
    Change::Precedence(rule, known.split_off(written))
}

impl Change {
    fn apply(&self, grammar: &mut Grammar) -> Option<()> {
        match self {
            Self::Greedy(rule, tokens) => {
                // The attribute stands on the rule as written, and so on all its instances.
                let item = grammar.rules[*rule].item();
                let instances = grammar.rules.iter_mut().filter(|rule| rule.item() == item);
                instances.for_each(|rule| rule.greedy.add(tokens));
                Some(())
            }
            Self::Precedence(rule, operators) => {
                let parts = parts_of(grammar, *rule);
                for &(id, operator) in operators {
                    let home = std::mem::replace(&mut grammar.productions[id].rule, *rule);
                    grammar.productions[id].operator = Some(operator);
                    if home != *rule {
                        grammar.rules[home].productions.retain(|&other| other != id);
                        grammar.rules[*rule].productions.push(id);
                    }
                }
                // A rule that is left empty goes, and so does the alternative that was just its name.
                for &part in parts.iter().rev() {
                    let mut productions = grammar.rules[part].productions.clone();
                    productions.retain(|&id| {
                        !matches!(grammar.productions[id].symbols[..], [Symbol::Rule(only)] if grammar.rules[only].productions.is_empty())
                    });
                    grammar.rules[part].productions = productions;
                }
                let (is_reachable, shortest) = (grammar.bnf().reachable(), grammar.shortest());
                let is_whole =
                    grammar.rules.ids().all(|rule| !is_reachable[rule] || shortest[rule].is_some());
                (is_whole && !operators.is_empty()).then_some(())
            }
        }
    }
}
