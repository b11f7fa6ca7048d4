//! The operators that take one rule as their left operand, in order of their levels.
//!
//! An operator may stand in another rule, which the first can be by alternatives of one symbol:
//!
//! ```text
//! e → sum #1 | n #2    sum → e + e #3    →    e → e + e #3 #1 | n #2
//! ```

use crate::collections::{IndexMap, IndexSet, ProductionId, RuleId, TokenSet};
use crate::grammar::{Edges, Grammar, Production, Symbol};
use crate::syntax::{Fixity, Operator};

/// A production, then those of one symbol that make it one of the ladder's rule.
pub(super) type Form = Vec<ProductionId>;

pub(super) struct Rung {
    pub form: Form,
    pub fixity: Fixity,
    /// The index of its level.
    pub height: usize,
    /// The tokens that it goes on with.
    pub first: TokenSet,
    pub is_preferred: bool,
}

pub(super) struct Ladder {
    /// The alternatives that are no such operator.
    pub operands: Vec<Form>,
    pub rungs: Vec<Rung>,
    pub levels: usize,
    /// Indices of rungs that one token cannot choose among, though that decides how far they reach.
    pub clusters: Vec<Vec<usize>>,
}

impl Ladder {
    /// `None` if `rule` has no operators.
    pub fn new(grammar: &Grammar, edges: &Edges, rule: RuleId) -> Option<Self> {
        let is_operator = |id: ProductionId| grammar.productions[id].left_operand() == Some(rule);
        let forms = forms(grammar, rule, is_operator);
        let (operators, operands): (Vec<_>, _) =
            forms.into_iter().partition(|form| is_operator(form[0]));
        let productions = || operators.iter().map(|form| &grammar.productions[form[0]]);
        let attributes: Vec<_> = productions().filter_map(|it| it.operator).collect();
        // A chain goes on in its operators' right operands. So one that does not end in `rule`
        // goes before the right-associative level of its number.
        let key = |(production, &Operator { level, .. }): (&Production, &Operator)| {
            let is_right =
                attributes.iter().any(|it| (it.fixity, it.level) == (Fixity::Right, level));
            (level, is_right && production.right_operand() != Some(rule))
        };
        let keys: Vec<_> = productions().zip(&attributes).map(key).collect();
        let mut levels = keys.clone();
        levels.sort_unstable();
        levels.dedup();
        let rung = |((form, operator), key): ((Form, &Operator), _)| Rung {
            fixity: operator.fixity,
            height: levels.partition_point(|&level| level < key),
            first: edges.sets.first_of(&grammar.productions[form[0]].symbols[1..]),
            is_preferred: form.iter().any(|&id| grammar.productions[id].preference.is_some()),
            form,
        };
        let rungs: Vec<_> = operators.into_iter().zip(&attributes).zip(keys).map(rung).collect();
        let (levels, clusters) = (levels.len(), clusters(&rungs));
        (levels > 0).then_some(Self { operands, rungs, levels, clusters })
    }

    pub fn tokens(&self, keep: impl Fn(&Rung) -> bool) -> TokenSet {
        self.rungs.iter().filter(|rung| keep(rung)).map(|rung| &rung.first).collect()
    }

    pub fn is_clustered(&self, rung: usize) -> bool {
        self.clusters.iter().any(|cluster| cluster.contains(&rung))
    }
}

/// The alternatives of `rule`, with each rule written out that leads to an operator.
fn forms(grammar: &Grammar, rule: RuleId, is_operator: impl Fn(ProductionId) -> bool) -> Vec<Form> {
    let unit = |id: ProductionId| match grammar.productions[id].symbols[..] {
        [Symbol::Rule(only)] => Some(only),
        _ => None,
    };
    // The production by which each rule is first met.
    let mut parents = IndexMap::from_iter([(rule, None)]);
    for index in 0.. {
        let Some((&outer, _)) = parents.get_index(index) else { break };
        for &id in &grammar.rules[outer].productions {
            if let Some(inner) = unit(id) {
                parents.entry(inner).or_insert_with(|| Some(id));
            }
        }
    }
    let form = |id: ProductionId| -> Form {
        std::iter::successors(Some(id), |&id| parents[&grammar.productions[id].rule]).collect()
    };
    let (all, mut opened) = (grammar.productions_in(parents.keys().copied()), IndexSet::default());
    for &id in all.iter().filter(|&&id| is_operator(id)) {
        opened.extend(form(id).split_off(1));
    }
    let is_open = |id: ProductionId| {
        parents[&grammar.productions[id].rule].is_none_or(|it| opened.contains(&it))
    };
    all.into_iter().filter(|&id| is_open(id) && !opened.contains(&id)).map(form).collect()
}

fn clusters(rungs: &[Rung]) -> Vec<Vec<usize>> {
    let mut alike: Vec<(TokenSet, Vec<usize>)> = Vec::new();
    for (index, rung) in rungs.iter().enumerate() {
        let (mut first, mut members) = (rung.first.clone(), vec![index]);
        for (tokens, more) in alike.extract_if(.., |(tokens, _)| tokens.overlaps(&rung.first)) {
            first.add(&tokens);
            members.extend(more);
        }
        members.sort_unstable();
        alike.push((first, members));
    }
    let is_cluster = |members: &Vec<usize>| {
        let rungs = || members.iter().map(|&index| &rungs[index]);
        let lowest = rungs().map(|rung| rung.height).min();
        let mut higher = rungs().filter(|rung| Some(rung.height) > lowest).peekable();
        // After a non-associative operator, its first token is an error, whatever it starts.
        (higher.peek().is_some() || rungs().all(|rung| rung.is_preferred))
            && higher.all(|rung| rung.fixity != Fixity::Nonassoc)
    };
    alike.into_iter().map(|(_, members)| members).filter(is_cluster).collect()
}
