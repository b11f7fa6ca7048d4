//! Grammars that mix all attributes, with a type for each rule, through the real macro and rustc.

use crate::enumeration::{self, Tree};
use crate::generated_parsers::run_driver;
use crate::meaning::{MOST_TREES, Meaning};
use crate::model::{Model, TOKENS, damage, spell};
use crate::{cases, prefer, recovery, taken, trees};
use fastrand::Rng;
use ll1_compiler::tables::Interpreter;
use regex::{Captures, Regex};
use std::fmt::Write;

/// By its `count`, it has operators across rules, rules that nest alike, or neither.
fn model(rng: &mut Rng, count: usize) -> Model {
    let mut model = match count % 3 {
        0 => Model::with_operators_across(rng),
        1 => Model::with_attributes(rng),
        _ => {
            let mut model = Model::with_lookalikes(rng, 10);
            model.greedy.push((rng.usize(..model.written), rng.u8(..TOKENS)));
            if rng.bool() {
                model.add_operators(rng);
            }
            model
        }
    };
    if count % 5 < 2 {
        model.add_preferences(rng);
    }
    model.inline = (1..model.written).filter(|_| rng.u8(..5) == 0).collect();
    model
}

/// With the attributes and `error` alternatives that leave the trees of sentences as they are.
fn text(rng: &mut Rng, model: &Model, name: &str) -> String {
    let text = model.text(name, if rng.bool() { "=>" } else { "=>?" });
    let rule = Regex::new(r"(?ms)^((?:pub )?r(\d+))(: String)? =(.*?;)$").unwrap();
    let action = Regex::new(r"act\(log, .*?\]\)").unwrap();
    let text = rule.replace_all(&text, |rule: &Captures<'_>| {
        let attribute = ["", "", "#[synch(C)] ", "#[label(\"it\")] "][rng.usize(..4)];
        let (head, number, has_value) = (&rule[1], &rule[2], rule.get(3).is_some());
        let end = if has_value { "" } else { ";" };
        let fallback = format!(" error => {{ act(log, 99, None, &[]){end} }} |");
        let body = format!("{}{}", if rng.u8(..4) == 0 { &fallback } else { "" }, &rule[4]);
        if has_value && number != "0" {
            format!(
                "{attribute}{head}: Typed<{number}> ={}",
                action.replace_all(&body, "Typed($0)")
            )
        } else {
            format!("{attribute}{head}{} ={body}", if has_value { ": String" } else { "" })
        }
    });
    ["", "", "#[contextual(A, B)] ", "#[contextual(D)] "][rng.usize(..4)].to_owned() + &text
}

/// The trees that a parser may give, and whether it must give one. `None` if they are too many.
///
/// Without `prefer`, that is the one tree that the attributes leave. With it, a tree is certain only
/// where it has each preferred alternative that the text matches.
fn allowed(model: &Model, input: &[u8]) -> Option<(Vec<Tree>, bool)> {
    let mut left = Meaning::new(model).trees(input);
    if model.productions.iter().all(|it| it.preferred.is_none()) {
        assert!(left.len() < 2, "{input:?} is ambiguous in\n{}", model.outline());
        let is_sentence = !left.is_empty();
        return Some((left, is_sentence));
    }
    let all = Meaning::new(&model.without_attributes()).trees(input);
    (all.len() < MOST_TREES).then_some(())?;
    let matches = prefer::matches(model, input);
    let is_dangling = all.iter().any(|tree| trees::has_dangling_operator(model, tree));
    left.retain(|tree| !is_dangling && prefer::is_as_preferred(model, input, tree, &matches));
    Some(if left.is_empty() { (all, false) } else { (left, true) })
}

#[test]
fn grammars_with_all_attributes_compile_and_agree_with_the_oracle() {
    let (mut rng, mut modules, mut checks) = (Rng::with_seed(13), String::new(), String::new());
    let (mut count, mut certain) = (0, 0);
    while count < cases(30) {
        let (model, name) = (model(&mut rng, count), format!("m{count}"));
        let text = text(&mut rng, &model, &name);
        let Some(analysis) = taken(&text) else { continue };
        let compiled = analysis.compile().unwrap();
        if compiled.rewritten.contested().is_empty()
            || count % 5 == 0 && !compiled.tables.looks_ahead
        {
            continue;
        }
        let (interpreter, mut all) = (Interpreter::new(&compiled), String::new());
        let mut inputs = model.sentences(&mut rng, 16, 7);
        inputs.extend(inputs.iter().step_by(3).map(|it| damage(&mut rng, it)).collect::<Vec<_>>());
        for input in inputs {
            let Some((trees, is_certain)) = allowed(&model, &input) else { continue };
            let spelt = spell(&input);
            let errors = recovery::tree(&interpreter, &spelt).errors().to_vec();
            assert!(
                errors.is_empty() || !is_certain,
                "{spelt:?} is refused by\n{}",
                model.outline()
            );
            let logs = trees.iter().map(|tree| format!("&{:?}, ", enumeration::log(&model, tree)));
            let (errors, logs) =
                (ll1::Errors::from(errors).to_string(), logs.collect::<Vec<_>>().concat());
            let _ = write!(all, "({spelt:?}, {errors:?}, &[{logs}]), ");
            certain += usize::from(is_certain);
        }
        modules += &crate::module(&text, count);
        let may_wait = !model.inline.is_empty();
        let _ = writeln!(
            checks,
            "means({name:?}, {name}::r0, {name}::recover::r0, {may_wait}, &[{all}]);"
        );
        count += 1;
    }
    assert!(certain > 3 * count && modules.contains("Typed<1>"), "{certain}");
    run_driver("mixed", &modules, &checks);
}
