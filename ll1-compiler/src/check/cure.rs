//! The attributes that might settle a conflict. Each is put into the grammar and checked, and is a
//! cure only if the conflict goes.

use super::Conflict;
use super::cause::Cause;
use super::counterexample::Counterexample;
use super::findings::{self, Finding};
use super::levels::Levels;
use super::lost_sentence::Search;
use super::parse_tree::Node;
use super::shape::{self, Candidate};
use super::trial::{Lab, OutOfSteps, Subject};
use crate::collections::{IndexSet, ProductionId, RuleId, TokenId, TokenSet};
use crate::grammar::{Edges, Grammar, Symbol};
use crate::program::Program;
use crate::syntax::{Fixity, Operator};

/// How many of the rules that are open at a conflict are tried with `greedy`.
const MAX_GREEDY_RULES: usize = 3;
/// How many alternatives are tried with `prefer`.
const MAX_PREFERRED: usize = 2;
/// What one step of the search for a lost sentence costs, in steps of factoring.
const SEARCH_COST: usize = 4;

pub(super) enum Change {
    Greedy(RuleId, TokenSet),
    Precedence(Vec<(ProductionId, Operator)>),
    Levels(Levels),
    Prefer(Candidate),
}

pub(super) struct Cure {
    pub change: Change,
    /// A shortest sentence that the grammar would no longer have.
    pub lost: Option<Vec<TokenId>>,
    /// It leaves a whole alternative without a sentence.
    pub is_fatal: bool,
    /// The written rules that still have conflicts, with the tokens.
    left: Vec<(RuleId, TokenSet)>,
}

impl Cure {
    /// Whether it is a cure for `other` too.
    pub fn settles(&self, other: &Finding) -> bool {
        let is_left =
            |(rule, tokens): &(RuleId, TokenSet)| other.rules.contains(rule) && other.is_on(tokens);
        !self.is_fatal && !self.left.iter().any(is_left)
    }
}

/// The cure for `finding` that does the least harm.
pub(super) fn find(
    lab: &mut Lab<'_>,
    finding: &Finding,
    all: &[Finding],
) -> Result<Option<Cure>, OutOfSteps> {
    let (grammar, mut best) = (lab.original.grammar, None::<Cure>);
    let Some((cause, case)) = &finding.example else { return Ok(None) };
    let mut changes = match *cause {
        Cause::Operators(_) if grammar.has_levels => Vec::new(),
        Cause::Operators(rule) => vec![precedence(grammar, rule)],
        Cause::Dangling(_) => {
            let tokens: TokenSet =
                finding.tokens.iter().filter(|&token| token != TokenId::END).collect();
            let rules = open_rules(grammar, case).into_iter().take(MAX_GREEDY_RULES);
            rules.map(|rule| Change::Greedy(rule, tokens.clone())).collect()
        }
        Cause::Rivals(_) => Vec::new(),
    };
    changes.splice(..0, Levels::new(grammar, *cause, case, &finding.tokens).map(Change::Levels));
    if !matches!(cause, Cause::Operators(_)) {
        let candidates = shape::candidates(grammar, case);
        // What has a known shape is not meant to be greedy.
        changes.retain(|_| candidates.first().is_none_or(|first| first.shape.is_none()));
        changes.extend(candidates.into_iter().take(MAX_PREFERRED).map(Change::Prefer));
    }
    for change in changes {
        // A look ahead is the last resort.
        let is_test = |change: &Change| matches!(change, Change::Prefer(_));
        if is_test(&change) && best.as_ref().is_some_and(|best| !is_test(&best.change)) {
            break;
        }
        let Some(trial) = lab.run(|grammar| change.apply(grammar))? else { continue };
        let after = trial.subject();
        if !is_gone(finding, all, lab.original, after) {
            continue;
        }
        let left = after
            .checked
            .conflicts
            .iter()
            .map(|it| (after.rule_of(it), it.tokens.clone()))
            .collect();
        let (mut search, second) = (Search::new(lab.original, after), &case.readings[1].tokens);
        let lost = search.lost(&second[..second.len().min(case.point + 1)]);
        lab.spend(SEARCH_COST * search.steps());
        if lost.is_none() {
            return Ok(Some(Cure { change, lost, is_fatal: false, left }));
        }
        let unmatched = unmatched(after);
        let has_no_sentence = |entry: &RuleId| {
            grammar.rules[*entry].productions.iter().all(|id| unmatched.contains(id))
        };
        let is_fatal = !unmatched.is_empty();
        if !grammar.entries.iter().any(has_no_sentence)
            && best.as_ref().is_none_or(|best| best.is_fatal && !is_fatal)
        {
            best = Some(Cure { change, lost, is_fatal, left });
        }
    }
    Ok(best)
}

/// Whether each conflict that is left on the tokens of `finding` has an error of its own already.
fn is_gone(finding: &Finding, all: &[Finding], before: Subject<'_>, after: Subject<'_>) -> bool {
    let grammar = before.grammar;
    let is_elsewhere = |left: &Conflict| {
        let is_same = |old: &Conflict| {
            before.rule_of(old) == after.rule_of(left) && old.tokens == left.tokens
        };
        !finding.rules.contains(&after.rule_of(left))
            && before.checked.conflicts.iter().any(is_same)
    };
    let mut left = after.checked.conflicts.clone();
    left.retain(|it| finding.is_on(&it.tokens));
    if left.is_empty() {
        return true;
    }
    left.retain(|it| !is_elsewhere(it));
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
    // Which conflicts become errors depends on all of them, so only all can tell that this one stays away.
    let is_back =
        |other: &Finding| other.readings() == finding.readings() && other.is_on(&finding.tokens);
    findings::findings(after, &left).iter().all(is_known)
        && !findings::findings(after, &after.checked.conflicts).iter().any(is_back)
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

/// A level for each operator on `rule` that has none: the next, or that of one which starts alike.
fn precedence(grammar: &Grammar, rule: RuleId) -> Change {
    let edges = Edges::new(grammar);
    let is_operand = |symbol: Option<&Symbol>| {
        symbol.and_then(|symbol| symbol.rule()).is_some_and(|other| {
            (edges.can_be(rule, other) || edges.can_be(other, rule))
                && edges.can_end_in(rule, other)
                && edges.can_end_in(other, rule)
        })
    };
    let (mut bare, mut known) = (Vec::new(), Vec::new());
    for (id, production) in grammar.live_productions().filter(|it| grammar.written(it.0) == it.0) {
        let Some(fixity) = production
            .operator
            .map(|it| it.fixity)
            .or_else(|| edges.fixity(production.rule, &production.symbols))
        else {
            continue;
        };
        let symbols = &production.symbols;
        if is_operand(symbols.first().filter(|_| fixity != Fixity::Prefix))
            || is_operand(symbols.last().filter(|_| fixity != Fixity::Postfix))
        {
            match production.operator {
                Some(operator) => known.push((id, operator)),
                None => bare.push((fixity, id)),
            }
        }
    }
    let symbols = |id: ProductionId| &grammar.productions[id].symbols;
    let goes_on_after = |long, short| {
        symbols(long).len() > symbols(short).len() && symbols(long).starts_with(symbols(short))
    };
    let all: Vec<_> = bare.iter().map(|it| it.1).collect();
    // An operand that two alternatives share loses no sentence at the lowest level.
    bare.sort_by_key(|&(fixity, id)| {
        let is_long = all.iter().any(|&short| goes_on_after(id, short));
        (!is_long && all.iter().all(|&long| !goes_on_after(long, id)), fixity, is_long, id)
    });

    let start = |id: ProductionId, fixity: Fixity| {
        let is_prefix = fixity == Fixity::Prefix;
        (is_prefix, edges.sets.first_of(&symbols(id)[usize::from(!is_prefix)..]))
    };
    let written = known.len();
    for (fixity, id) in bare {
        let (is_prefix, first) = start(id, fixity);
        let alike = known.iter().find(|(other, operator)| {
            let theirs = start(*other, operator.fixity);
            theirs.0 == is_prefix && theirs.1.overlaps(&first) && !goes_on_after(id, *other)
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
    Change::Precedence(known.split_off(written))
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
            Self::Precedence(operators) => {
                for &(id, operator) in operators {
                    grammar.productions[id].operator = Some(operator);
                }
                (!operators.is_empty()).then_some(())
            }
            Self::Levels(levels) => {
                levels.apply(grammar);
                Some(())
            }
            Self::Prefer(candidate) => {
                grammar.productions[candidate.production].preference = Some(candidate.preference());
                Some(())
            }
        }
    }
}
