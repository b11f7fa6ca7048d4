//! A grammar for which the canonical LR(1) automaton has no conflict, once levels have decided, is taken.
//! It has that automaton's trees and refusals, by the walker and by generated code.

use crate::canonical::{Automaton, EMPTY, first_of, firsts};
use crate::families::FAMILIES;
use crate::generated_parsers::run_driver;
use crate::model::{Model, Symbol, damage, letter, spell};
use crate::parser::{self, Parser};
use crate::prospects::Prospects;
use crate::rewriting::all_inputs;
use crate::table::Table;
use crate::{analyse, cases, derivation, enumeration, lr1, module, taken};
use fastrand::Rng;
use ll1_compiler::Analysis;
use ll1_compiler::tables::Interpreter;
use regex::Regex;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::iter::repeat_with;

/// Where the first error starts, and the names of what it expects, in order.
type Refusal = (usize, Vec<String>);

fn refusal(prospects: &Prospects<'_>, input: &[u8]) -> Option<Refusal> {
    let name = |token: Option<u8>| {
        token.map_or("end of input".into(), |it| letter(it).to_ascii_uppercase().into())
    };
    let (at, tokens) = prospects.first_error(input)?;
    Some((2 * at, tokens.into_iter().map(name).collect::<BTreeSet<_>>().into_iter().collect()))
}

/// Sentences of the rules alone, which levels may refuse, and each of them damaged.
fn inputs(model: &Model, rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let mut all = derivation::sentences(model, rng, count, 12 + model.rules());
    all.extend(all.clone().iter().map(|sentence| damage(rng, sentence)));
    all.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    all.dedup();
    all
}

fn short_inputs() -> Vec<Vec<u8>> {
    all_inputs().into_iter().filter(|input| input.len() <= 3).collect()
}

#[track_caller]
fn accepted(model: &Model) -> Analysis {
    let analysis = analyse(&model.text("m", "=>"));
    let errors: Vec<_> = analysis.diagnostics.iter().filter(|it| it.is_error()).collect();
    assert!(errors.is_empty(), "{}\n{}", errors[0].text(), shown(model));
    analysis
}

fn shown(model: &Model) -> String {
    format!("{}\n{}", model.table.header(), model.outline())
}

fn assert_walker_agrees(model: &Model, inputs: &[Vec<u8>]) {
    let (automaton, analysis) = (Automaton::new(model).expect("a conflict"), accepted(model));
    let (prospects, compiled) = (Prospects::new(&automaton), analysis.compile().unwrap());
    let (parser, interpreter) = (Parser::new(model, &compiled), Interpreter::new(&compiled));
    let kinds = vec![(); model.rules() + 16];
    for input in inputs {
        let (text, tree) = (spell(input), automaton.parse(input));
        let actions = tree.map(|tree| parser::actions_of(model, &tree));
        assert_eq!(parser.actions(input), actions, "{text:?} in\n{}", shown(model));

        let tree = interpreter.with_engine(0, &text, |engine| engine.tree(&text, &kinds));
        let first = tree.errors().first().map(|error| {
            let mut names: Vec<_> = error.expected().iter().map(ToString::to_string).collect();
            names.sort();
            (error.span().start, names)
        });
        assert_eq!(first, refusal(&prospects, input), "{text:?} in\n{}", shown(model));
    }
}

fn assert_generated_code_agrees(name: &str, rng: &mut Rng, models: &[Model]) {
    let (mut modules, mut checks) = (String::new(), String::new());
    for (count, model) in models.iter().enumerate() {
        let automaton = Automaton::new(model).expect("a conflict");
        let (prospects, name) = (Prospects::new(&automaton), format!("m{count}"));
        let (mut sound, mut refused) = (String::new(), String::new());
        for input in inputs(model, rng, 20) {
            let text = spell(&input);
            if let Some((at, expected)) = refusal(&prospects, &input) {
                let _ = write!(refused, "({text:?}, {at}, &{expected:?}), ");
            } else {
                let log = enumeration::log(model, &automaton.parse(&input).unwrap());
                let _ = write!(sound, "({text:?}, &{log:?}), ");
            }
        }
        // With actions that may refuse, `recover` runs them by the outline.
        modules += &module(&model.text(&name, if rng.bool() { "=>" } else { "=>?" }), count);
        let entries = format!("{name:?}, {name}::r0, {name}::recover::r0");
        let _ = writeln!(checks, "check({entries}, &[{sound}], &[]);");
        let _ = writeln!(checks, "refuses({entries}, &[{refused}]);");
    }
    run_driver(name, &modules, &checks);
}

/// A grammar with conflicts, all of which its levels settle, and with some sentence left.
fn with_levels(rng: &mut Rng) -> Model {
    loop {
        let mut model = match rng.u8(..5) {
            0 => Model::with_lookalikes(rng, 0),
            1 => Model::of_size(rng, 0, 3..=7),
            _ => Model::random(rng, 0),
        };
        for _ in 0..rng.u8(..3) {
            model.add_operators(rng);
        }
        model.productions.iter_mut().for_each(|production| production.operator = None);
        model.table = Table::random(rng, model.productions.len());
        let is_fit = |automaton: Automaton<'_>| {
            automaton.settled > 0
                && Prospects::new(&automaton).first_error(&[]).is_none_or(|it| !it.1.is_empty())
        };
        // The oracle gives levels to plain alternatives, and an operator may have brought a group.
        let is_plain = model.rules() == model.written;
        // The parser of such a grammar may never stop, and then the compiler must refuse it.
        let ends = || !recurs_in_place(&model) || taken(&model.text("m", "=>")).is_some();
        if is_plain && Automaton::new(&model).is_some_and(|it| ends() && is_fit(it)) {
            return model;
        }
    }
}

/// Whether a rule derives just itself, or starts with itself behind an empty one.
fn recurs_in_place(model: &Model) -> bool {
    let firsts = firsts(model);
    let is_empty = |symbols: &[Symbol]| first_of(&firsts, symbols, EMPTY) & EMPTY != 0;
    // A rule, one that can start it, whether that one is hidden, and whether it can be all of it.
    let mut steps = Vec::new();
    for production in &model.productions {
        for (at, symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Rule(corner) = *symbol
                && is_empty(&production.symbols[..at])
            {
                steps.push((
                    production.rule,
                    corner,
                    at > 0,
                    is_empty(&production.symbols[at + 1..]),
                ));
            }
        }
    }
    let (mut paths, mut pending) = (BTreeSet::new(), steps.clone());
    while let Some(path @ (from, to, is_hidden, is_all)) = pending.pop() {
        if paths.insert(path) {
            let onward = steps.iter().filter(|step| step.0 == to);
            pending
                .extend(onward.map(|step| (from, step.1, is_hidden || step.2, is_all && step.3)));
        }
    }
    paths.iter().any(|&(from, to, is_hidden, is_all)| from == to && (is_hidden || is_all))
}

fn without_levels(rng: &mut Rng) -> Model {
    let ebnf = if rng.bool() { 0 } else { 25 };
    let make = || match rng.u8(..3) {
        0 => Model::of_size(rng, ebnf, 3..=12),
        _ => Model::with_lookalikes(rng, ebnf),
    };
    let mut model = repeat_with(make).find(|it| lr1::is_lr1(it) && !lr1::is_ll1(it)).unwrap();
    model.is_lr1 = true;
    model
}

#[test]
fn levels_give_the_canonical_trees_and_errors() {
    let mut rng = Rng::with_seed(40);
    let short = short_inputs();
    for _ in 0..cases(120) {
        let model = with_levels(&mut rng);
        assert_walker_agrees(&model, &[short.clone(), inputs(&model, &mut rng, 30)].concat());
    }
}

#[test]
fn lr1_grammars_give_the_canonical_trees_and_errors() {
    let mut rng = Rng::with_seed(41);
    for _ in 0..cases(100) {
        let model = without_levels(&mut rng);
        assert_walker_agrees(&model, &inputs(&model, &mut rng, 30));
    }
}

#[test]
fn lr1_grammars_of_hundreds_of_rules_are_taken() {
    let mut rng = Rng::with_seed(42);
    for family in FAMILIES.iter().cycle().take(cases(FAMILIES.len())) {
        for sizes in [1..4, 4..20, 100..130] {
            let size = rng.usize(sizes);
            let model = family(&mut rng, size);
            assert_walker_agrees(&model, &inputs(&model, &mut rng, 20));
        }
    }
}

#[test]
fn generated_code_with_levels_agrees_with_the_canonical_automaton() {
    let mut rng = Rng::with_seed(43);
    let models: Vec<_> = repeat_with(|| with_levels(&mut rng)).take(cases(25)).collect();
    assert_generated_code_agrees("levels", &mut rng, &models);
}

#[test]
fn generated_code_that_leaves_its_automaton_to_the_walker_agrees_too() {
    let mut rng = Rng::with_seed(46);
    let only_hands_over = Regex::new(r"> \{ deep :: r\d \(p\) \}").unwrap();
    let is_walked = |model: &Model| only_hands_over.is_match(&module(&model.text("m", "=>"), 0));
    let models = repeat_with(|| with_levels(&mut rng)).filter(is_walked);
    let models: Vec<_> = models.take(cases(4)).collect();
    assert_generated_code_agrees("walked", &mut rng, &models);
}

#[test]
fn generated_code_with_lr1_agrees_with_the_canonical_automaton() {
    let mut rng = Rng::with_seed(44);
    let mut models: Vec<_> = repeat_with(|| without_levels(&mut rng)).take(cases(8)).collect();
    for (count, family) in FAMILIES.iter().cycle().take(cases(FAMILIES.len())).enumerate() {
        // rustc takes long over the large ones, so only a longer run has them.
        let size = if count % 13 == 12 { 100 } else { rng.usize(2..8) };
        models.push(family(&mut rng, size));
    }
    assert_generated_code_agrees("lr1", &mut rng, &models);
}

#[test]
fn adding_lr1_never_loses_a_grammar() {
    let (mut rng, short, mut left) = (Rng::with_seed(45), short_inputs(), cases(150));
    while left > 0 {
        let mut model =
            if rng.bool() { Model::with_attributes(&mut rng) } else { Model::random(&mut rng, 25) };
        match rng.u8(..6) {
            0 => model.add_block(&mut rng),
            1 => model.add_preferences(&mut rng),
            2 => model.inline = (1..model.written).collect(),
            _ => {}
        }
        model.is_lr1 = false;
        if lr1::is_ll1(&model) {
            continue;
        }
        let Some(plain) = taken(&model.text("m", "=>")) else { continue };
        model.is_lr1 = true;
        let with_lr1 = accepted(&model);
        let compiled = [&plain, &with_lr1].map(|analysis| analysis.compile().unwrap());
        let [before, after] = compiled.each_ref().map(|it| Parser::new(&model, it));
        for input in short.iter().chain(&inputs(&model, &mut rng, 20)) {
            assert_eq!(
                after.actions(input),
                before.actions(input),
                "{input:?} in\n{}",
                shown(&model)
            );
        }
        left -= 1;
    }
}
