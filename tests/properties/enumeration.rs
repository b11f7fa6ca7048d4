//! Every short sentence of a grammar with its trees, by brute force.

use crate::model::{Binding, Model, Symbol, has_span, letter};
use std::collections::BTreeMap;

/// A tree, in postfix order.
pub type Tree = Vec<Step>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Token(u8),
    Production(usize),
}

/// Sentences, each with one of its trees, or two if it is ambiguous.
pub type Language = BTreeMap<Vec<u8>, Vec<Tree>>;

fn add(language: &mut Language, sentence: Vec<u8>, tree: Tree) -> bool {
    let trees = language.entry(sentence).or_default();
    let is_new = trees.len() < 2 && !trees.contains(&tree);
    trees.extend(is_new.then_some(tree));
    is_new
}

pub fn sentences(model: &Model, longest: usize) -> Language {
    let (mut languages, mut has_grown) = (vec![Language::new(); model.rules()], true);
    while std::mem::take(&mut has_grown) {
        for (number, production) in model.productions.iter().enumerate() {
            let mut starts = Language::from([(vec![], vec![vec![]])]);
            for &symbol in &production.symbols {
                starts = match symbol {
                    Symbol::Token(token) => joined(
                        &starts,
                        &[(vec![token], vec![vec![Step::Token(token)]])].into(),
                        longest,
                    ),
                    Symbol::Rule(rule) => joined(&starts, &languages[rule], longest),
                };
            }
            for (sentence, trees) in starts {
                for mut tree in trees {
                    tree.push(Step::Production(number));
                    has_grown |= add(&mut languages[production.rule], sentence.clone(), tree);
                }
            }
        }
    }
    languages.swap_remove(0)
}

fn joined(starts: &Language, ends: &Language, longest: usize) -> Language {
    let mut all = Language::new();
    for (start, lefts) in starts {
        for (end, rights) in ends.iter().filter(|(end, _)| start.len() + end.len() <= longest) {
            for (left, right) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                add(&mut all, [&start[..], end].concat(), [&left[..], right].concat());
            }
        }
    }
    all
}

/// What the actions log for `tree`, in order: each its number, its span and its bound values.
pub fn log(model: &Model, tree: &Tree) -> Vec<String> {
    let (mut log, mut operands, mut tokens) =
        (Vec::new(), Vec::<(String, usize, usize)>::new(), 0_usize);
    let span = |first: usize, after: usize| {
        let end = (2 * after).saturating_sub(1);
        format!("@{}..{end}", end.min(2 * first))
    };
    for &step in tree {
        let number = match step {
            Step::Production(number) => number,
            Step::Token(token) => {
                tokens += 1;
                operands.push((letter(token).into(), tokens - 1, tokens));
                continue;
            }
        };
        let production = &model.productions[number];
        let own = operands.split_off(operands.len() - production.symbols.len());
        let first = own.first().map_or(tokens, |operand| operand.1);
        let show = |((value, first, after), binding): ((String, _, _), &Binding)| match binding {
            Binding::Unbound => String::new(),
            Binding::Plain => value,
            Binding::Spanned => value + &span(first, after),
        };
        let mut value: String = own.into_iter().zip(&production.bindings).map(show).collect();
        if production.rule < model.written {
            value = format!(
                "({number}{} {value})",
                if has_span(number) { span(first, tokens) } else { String::new() }
            );
            log.push(value.clone());
        }
        operands.push((
            if model.has_value[production.rule] { value } else { String::new() },
            first,
            tokens,
        ));
    }
    log
}
