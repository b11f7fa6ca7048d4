//! Random LR(1) grammars of any size, in which many rules must be parsed together.
//!
//! There are only four tokens, so a keyword is a word of `a` and `b`. All have one length.

use crate::model::{Model, Symbol};
use fastrand::Rng;

/// Each rule's alternatives.
type Rules = Vec<Vec<Vec<Symbol>>>;

const C: Symbol = Symbol::Token(2);
const D: Symbol = Symbol::Token(3);

/// Each makes about twice as many rules as the size that it is given, or more.
pub const FAMILIES: [fn(&mut Rng, usize) -> Model; 4] = [twins, statements, ladders, crossings];

/// So many different keywords.
fn keywords(rng: &mut Rng, count: usize) -> Vec<Vec<Symbol>> {
    let bit = |number: usize, at| Symbol::Token(u8::from(number >> at & 1 == 1));
    let word = |number| (0..=count.ilog2()).map(|at| bit(number, at)).collect();
    let mut all: Vec<_> = (0..count).map(word).collect();
    rng.shuffle(&mut all);
    all
}

/// Two copies of rules that recur through each other. Only a closing token tells which it was.
fn twins(rng: &mut Rng, size: usize) -> Model {
    let mut rules: Rules = vec![vec![vec![Symbol::Rule(1), C], vec![Symbol::Rule(2), D]]];
    for index in 0..size {
        let count = rng.usize(1..=4);
        let mut pair = [vec![vec![C]], vec![vec![C]]];
        for (at, keyword) in keywords(rng, count).into_iter().enumerate() {
            let inner = if at == 0 { (index + 1) % size } else { rng.usize(..size) };
            let is_closed = rng.bool();
            for (side, alternatives) in pair.iter_mut().enumerate() {
                let mut symbols = [&keyword[..], &[Symbol::Rule(1 + 2 * inner + side)]].concat();
                symbols.extend(is_closed.then_some([C, D][side]));
                alternatives.push(symbols);
            }
        }
        rules.extend(pair);
    }
    Model::of_rules(rng, rules)
}

/// Matched and unmatched `if`, with many kinds of loop, each of which has a rule for both.
fn statements(rng: &mut Rng, size: usize) -> Model {
    let [any, matched, unmatched] = [0, 1, 2].map(Symbol::Rule);
    let mut words = keywords(rng, size + 1);
    let condition = words.pop().unwrap();
    let after_if = |rest: &[Symbol]| [&condition, rest].concat();
    let mut rules: Rules = vec![
        vec![vec![matched], vec![unmatched]],
        vec![vec![C], after_if(&[matched, D, matched])],
        vec![after_if(&[any]), after_if(&[matched, D, unmatched])],
    ];
    for word in words {
        let head = if rng.bool() { [&word[..], &[any, C]].concat() } else { word };
        for body in [1, 2] {
            let own = Symbol::Rule(rules.len());
            rules[body].push(vec![own]);
            rules.push(vec![[&head[..], &[Symbol::Rule(body)]].concat()]);
        }
    }
    Model::of_rules(rng, rules)
}

/// Two ladders of the same prefix operators, as for expressions and patterns, each rung a rule.
fn ladders(rng: &mut Rng, size: usize) -> Model {
    let rung = |height: usize, side: usize| Symbol::Rule(1 + 2 * height + side);
    let mut rules: Rules = vec![vec![vec![rung(0, 0), C], vec![rung(0, 1), D]]];
    for (height, operator) in keywords(rng, size).into_iter().enumerate() {
        let operand = height + usize::from(rng.bool());
        for side in 0..2 {
            let longer = [&operator[..], &[rung(operand, side)]].concat();
            rules.push(vec![vec![rung(height + 1, side)], longer]);
        }
    }
    rules.extend((0..2).map(|side| vec![vec![C], vec![D, rung(0, side), [C, D][side]]]));
    Model::of_rules(rng, rules)
}

/// Pairs of equal rules that the next token tells apart, but the other way round in each of two
/// places. So the grammar is LR(1) and not LALR(1).
fn crossings(rng: &mut Rng, size: usize) -> Model {
    let mut rules: Rules = vec![vec![vec![C]]];
    for pair in keywords(rng, 2 * size).chunks(2) {
        let [one, other] = [0, 1].map(|side| Symbol::Rule(rules.len() + side));
        for (word, ends) in pair.iter().zip([[C, D], [D, C]]) {
            for (rule, end) in [one, other].into_iter().zip(ends) {
                rules[0].push([word, &[rule, end][..]].concat());
            }
        }
        let (last, recurs) = (Symbol::Token(rng.u8(..2)), rng.bool());
        for own in [one, other] {
            rules.push(vec![vec![last], if recurs { vec![C, own] } else { vec![D, D] }]);
        }
    }
    Model::of_rules(rng, rules)
}
