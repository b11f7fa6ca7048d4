//! Every tree of every short sentence that precedence allows.

use crate::enumeration::{Step, Tree};
use crate::model::{Model, Operator, Production, Symbol};
use std::collections::BTreeMap;

const MOST_TREES: usize = 500;

#[derive(Clone, Default, PartialEq)]
struct Derived {
    tokens: Vec<u8>,
    tree: Tree,
    /// The operators whose left operand starts it, and those whose right operand ends it.
    left_edge: Vec<Operator>,
    right_edge: Vec<Operator>,
}

/// `None` if they are too many.
pub fn trees(model: &Model, longest: usize) -> Option<BTreeMap<Vec<u8>, Vec<Tree>>> {
    let mut rules = vec![Vec::<Derived>::new(); model.rules()];
    loop {
        let mut next = vec![Vec::new(); model.rules()];
        for (number, production) in model.productions.iter().enumerate() {
            let mut starts = vec![Derived::default()];
            for (position, &symbol) in production.symbols.iter().enumerate() {
                let parts = match symbol {
                    Symbol::Rule(rule) => &rules[rule],
                    Symbol::Token(token) => &vec![Derived {
                        tokens: vec![token],
                        tree: vec![Step::Token(token)],
                        ..Derived::default()
                    }],
                };
                let pairs =
                    starts.iter().flat_map(|start| parts.iter().map(move |part| (start, part)));
                starts = pairs
                    .filter(|(start, part)| start.tokens.len() + part.tokens.len() <= longest)
                    .filter_map(|(start, part)| extended(model, number, position, start, part))
                    .take(MOST_TREES)
                    .collect();
                (starts.len() < MOST_TREES).then_some(())?;
            }
            for derived in &mut starts {
                derived.tree.push(Step::Production(number));
            }
            next[production.rule].extend(starts);
        }
        if next.iter().any(|trees| trees.len() >= MOST_TREES) {
            return None;
        }
        if std::mem::replace(&mut rules, next).iter().map(Vec::len).eq(rules.iter().map(Vec::len)) {
            let mut all = BTreeMap::<_, Vec<_>>::new();
            for Derived { tokens, tree, .. } in rules.swap_remove(0) {
                all.entry(tokens).or_default().push(tree);
            }
            return Some(all);
        }
    }
}

/// `start` with `part` at `position` of a production, if its operators may stand there.
fn extended(
    model: &Model,
    number: usize,
    position: usize,
    start: &Derived,
    part: &Derived,
) -> Option<Derived> {
    let production = &model.productions[number];
    let mut whole = start.clone();
    whole.tokens.extend(&part.tokens);
    whole.tree.extend(&part.tree);
    if let [Symbol::Rule(only)] = production.symbols[..]
        && model
            .productions_of(only)
            .any(|(_, it)| it.operator.is_some() && it.operand() != Symbol::Rule(only))
    {
        return Some(part.clone());
    }
    let Some(own @ (name, level)) = production.operator else { return Some(whole) };
    let is_right = model.productions.iter().any(|other| other.operator == Some(("right", level)));
    if position == 0 && name != "prefix" {
        let is_chained = |inner: &Operator| inner.0 == "nonassoc" && name == "nonassoc";
        let ends_first = |inner: &Operator| {
            inner.1 > level || inner.1 == level && !is_right && !is_chained(inner)
        };
        part.right_edge.iter().all(ends_first).then_some(())?;
        whole.left_edge = [&part.left_edge[..], &[own]].concat();
    }
    if position + 1 == production.symbols.len() && name != "postfix" {
        part.left_edge
            .iter()
            .all(|inner| inner.1 > level || inner.1 == level && is_right)
            .then_some(())?;
        whole.right_edge = [&part.right_edge[..], &[own]].concat();
    }
    Some(whole)
}

/// Whether a tree has an operator that ends where another alternative goes on, or that other one.
pub fn has_dangling_operator(model: &Model, tree: &Tree) -> bool {
    let is_short = |short: &Production, long: &Production| {
        short.operator.is_some_and(|it| it.0 != "postfix")
            && long.symbols.len() > short.symbols.len()
            && long
                .symbols
                .iter()
                .zip(&short.symbols)
                .all(|(&a, &b)| model.name(a) == model.name(b))
    };
    let is_dangling = |own: &Production| {
        model.productions.iter().any(|it| is_short(own, it) || is_short(it, own))
    };
    tree.iter().any(
        |&step| matches!(step, Step::Production(number) if is_dangling(&model.productions[number])),
    )
}

/// The rules that `rule` can start with, itself among them only if it is left-recursive.
pub fn left_corners(model: &Model, rule: usize) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![rule]);
    while let Some(rule) = pending.pop() {
        for (_, production) in model.productions_of(rule) {
            if let Some(&Symbol::Rule(first)) = production.symbols.first()
                && !found.contains(&first)
            {
                found.push(first);
                pending.push(first);
            }
        }
    }
    found
}
