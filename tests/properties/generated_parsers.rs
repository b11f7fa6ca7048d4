//! Random grammars through the real macro and rustc: values, spans and the order of actions are the
//! oracle's, and errors are the table-driven parser's.

use crate::model::{Model, damage, spell};
use crate::{cases, enumeration, lr1, recovery, run_through_rustc, taken};
use fastrand::Rng;
use ll1_compiler::tables::Interpreter;
use regex::{Captures, Regex};
use std::fmt::Write;

/// A random grammar. By its `count`, it may have a loop with several entrances, or need a join.
fn model(rng: &mut Rng, ebnf: u8, count: usize) -> Model {
    if count % 5 == 3 {
        let mut model = Model::of_size(rng, ebnf, 1..=2);
        model.add_ring(rng);
        return model;
    }
    if count % 3 != 1 {
        return Model::random(rng, ebnf);
    }
    std::iter::repeat_with(|| Model::with_lookalikes(rng, ebnf)).find(lr1::is_lr1).unwrap()
}

#[test]
fn generated_parsers_agree_with_the_oracle_and_the_table() {
    let (mut rng, mut modules, mut checks, mut count) =
        (Rng::with_seed(7), String::new(), String::new(), 0);
    while count < cases(50) {
        let mut model = model(&mut rng, if count % 2 == 0 { 0 } else { 25 }, count);
        if count % 5 == 0 {
            model.add_block(&mut rng);
        }
        // With actions that may refuse, `recover` runs them by the outline.
        let name = format!("m{count}");
        let text = model.text(&name, if count % 4 < 2 { "=>" } else { "=>?" });
        let Some(analysis) = taken(&text) else { continue };
        let Some(compiled) = analysis.compile().filter(|_| model.productions.len() > 4) else {
            continue;
        };
        let (interpreter, language) =
            (Interpreter::new(&compiled), enumeration::sentences(&model, 7));
        let (mut sound, mut damaged) = (String::new(), String::new());
        for (sentence, trees) in rng.choose_multiple(&language, 20) {
            let _ = write!(
                sound,
                "({:?}, &{:?}), ",
                spell(sentence),
                enumeration::log(&model, &trees[0])
            );
            let input = spell(&damage(&mut rng, sentence));
            let errors = ll1::Errors::from(recovery::tree(&interpreter, &input).errors().to_vec());
            let _ = write!(damaged, "({input:?}, {:?}), ", errors.to_string());
        }
        modules += &crate::module(&text, count);
        let _ = writeln!(
            checks,
            "check({name:?}, {name}::r0, {name}::recover::r0, &[{sound}], &[{damaged}]);"
        );
        count += 1;
    }
    assert!(Regex::new(r"pub enum \w+Next").unwrap().is_match(&modules), "no loop is shared");
    run_driver("parsers", &modules, &checks);
}

/// A grammar with what no oracle knows: operators, `greedy`, `prefer`, contextual tokens, `error` alternatives and literals.
fn elaborate(rng: &mut Rng, model: &mut Model, name: &str) -> String {
    if rng.u8(..3) > 0 {
        model.add_operators(rng);
    }
    if rng.bool() {
        model.add_preferences(rng);
    }
    model.inline = (0..model.written).filter(|_| rng.u8(..3) == 0).collect();
    let text = model.text(name, if rng.bool() { "=>" } else { "=>?" });
    let rule = Regex::new(r"(?m)^((?:pub )?r\d(: String)? =)").unwrap();
    let text = rule.replace_all(&text, |head: &Captures<'_>| {
        let greedy = ["", "", "#[greedy(A)] ", "#[greedy(B)] "][rng.usize(..4)];
        let value =
            if head.get(2).is_some() { "act(log, 99, Some(span), &[])" } else { "let _ = span;" };
        let fallback =
            if rng.bool() { format!(" error => |span| {{ {value} }} |") } else { String::new() };
        format!("{greedy}{}{fallback}", &head[1])
    });
    let text = ["", "#[contextual(A, B)] ", "#[contextual(B)] "][rng.usize(..3)].to_owned() + &text;
    let text = text.replace("token C = \"c\"; token D = \"d\";", "");
    text.replace('C', "\"c\"").replace('D', "\"d\"")
}

#[test]
fn the_descent_and_the_table_run_the_same_actions() {
    let (mut rng, mut modules, mut checks, mut count) =
        (Rng::with_seed(8), String::new(), String::new(), 0);
    while count < cases(30) {
        let (mut model, name) = (model(&mut rng, 20, count), format!("m{count}"));
        let text = elaborate(&mut rng, &mut model, &name);
        if model.productions.len() > 4 && taken(&text).is_some() {
            let (language, mut inputs) = (enumeration::sentences(&model, 6), Vec::new());
            for sentence in rng.choose_multiple(language.keys(), 40) {
                inputs.extend([spell(sentence), spell(&damage(&mut rng, sentence))]);
            }
            modules += &crate::module(&text, count);
            let _ = writeln!(
                checks,
                "compare({name:?}, {name}::r0, {name}::recover::r0, {prefers}, &{inputs:?});
                same_tree({name:?}, {name}::tree::r0, &{inputs:?});
                start_of({name:?}, {name}::r0, {name}::prefix::r0, {prefers}, &{inputs:?});",
                prefers = text.contains("#[prefer")
            );
            count += 1;
        }
    }
    run_driver("elaborate", &with_switch(&modules), &checks);
}

/// The same with actions that refuse, by their operands or by the state, and with an entry rule
/// whose brackets use up the stack.
fn refusing(rng: &mut Rng, model: &mut Model, name: &str) -> String {
    let text = elaborate(rng, model, name);
    let is_pure = rng.bool();
    let action = Regex::new(r"Ok::<_, String>\(\{ act\(log, (.*?\]\))(;?) \}\)").unwrap();
    let text = action.replace_all(&text, |action: &Captures<'_>| {
        let (log, known) = if is_pure { ("&mut Vec::new()", "0") } else { ("log", "log.len()") };
        let value = if action[2].is_empty() { "" } else { ".map(drop)" };
        format!("judge(act({log}, {}, {known}){value}", &action[1])
    });
    let top = r#"pub top: String = "(" top ")" | "!" v:r0 "!" => { note_stack(); v };"#;
    format!("#[max_depth(100000)] {text}\n{top}")
}

#[test]
fn errors_and_actions_depend_on_neither_the_entry_nor_the_stack() {
    let (mut rng, mut modules, mut checks, mut count) =
        (Rng::with_seed(9), String::new(), String::new(), 0);
    while count < cases(30) {
        let (mut model, name) = (model(&mut rng, 20, count), format!("m{count}"));
        if count % 3 == 0 {
            model.add_block(&mut rng);
        }
        let text = refusing(&mut rng, &mut model, &name);
        if model.productions.len() > 4 && taken(&text).is_some() {
            let (language, mut inputs) = (enumeration::sentences(&model, 7), Vec::new());
            for sentence in rng.choose_multiple(language.keys(), 30) {
                inputs.extend([spell(sentence), spell(&damage(&mut rng, sentence))]);
            }
            modules += &crate::module(&text, count);
            let _ =
                writeln!(checks, "within({name:?}, {name}::r0, {name}::recover::r0, &{inputs:?});");
            let _ = writeln!(checks, "resumes({name:?}, {name}::recover::r0, &{inputs:?});");
            let _ = writeln!(checks, "at_any_depth({name:?}, {name}::top, &{inputs:?});");
            count += 1;
        }
    }
    run_driver("refusing", &with_switch(&modules), &checks);
}

/// Lets the driver turn off the outline of each printed module. The macro gives a debug build none.
fn with_switch(modules: &str) -> String {
    let outline = Regex::new(r"outline :: \w+ :: < Cursor < _ , _ > ?>").unwrap();
    assert!(outline.is_match(modules));
    outline.replace_all(modules, "crate::switched($0)").into_owned()
}

pub fn run_driver(name: &str, modules: &str, checks: &str) {
    let driver = include_str!("drivers/parsers.rs");
    run_through_rustc(
        name,
        &format!("#![allow(dead_code, unused_braces)]\n{driver}{modules}fn main() {{\n{checks}}}"),
    );
}

#[test]
fn a_grammar_with_hundreds_of_nested_rules_compiles() {
    let mut rules = String::new();
    for n in 0..200 {
        let _ = writeln!(
            rules,
            r#"r{n}: usize = "(" inner:r{}* ")" => {{ inner.iter().sum::<usize>() + 1 }};"#,
            (n + 1) % 200
        );
    }
    let main = r#"fn main() {
        assert_eq!(g::r0(&("(".repeat(256) + &")".repeat(256))), Ok(256));
        assert_eq!(g::r0(&("(".repeat(257) + &")".repeat(257))).unwrap_err()[0].kind(), ll1::ErrorKind::TooDeep);
    }"#;
    run_through_rustc("large", &format!("ll1::grammar! {{ mod g; pub {rules} }}\n{main}"));
}

#[test]
fn an_alternative_of_thousands_of_tokens_compiles() {
    let grammar = crate::module(&format!("mod g; pub s = {};", r#""a" "#.repeat(6000)), 0);
    let main = r#"fn main() { assert!(g::tree::s(&"a".repeat(6000)).errors().is_empty()); }"#;
    run_through_rustc("long", &(grammar + main));
}

/// A grammar that is taken, of any kind.
fn any_grammar(rng: &mut Rng, name: &str, count: usize) -> String {
    loop {
        let ebnf = rng.u8(..30);
        let mut model = model(rng, ebnf, count);
        if rng.u8(..3) == 0 {
            model.add_block(rng);
        }
        let text =
            if rng.bool() { elaborate(rng, &mut model, name) } else { model.text(name, "=>?") };
        if model.productions.len() > 4 && taken(&text).is_some() {
            return text;
        }
    }
}

/// Elsewhere all values are strings, and one could pass for another.
#[test]
fn rules_with_a_type_each_compile() {
    let (mut rng, mut program) =
        (Rng::with_seed(10), "#![allow(warnings)] fn main() {}".to_owned());
    let head = Regex::new(r"\br(\d+): String").unwrap();
    let action = Regex::new(r"act\(log, .*?\]\);?").unwrap();
    for count in 0..cases(30) {
        let text = any_grammar(&mut rng, &format!("m{count}"), count);
        let text = head.replace_all(&text, "r$1: [u8; $1]");
        program += &crate::module(&action.replace_all(&text, "Default::default()"), count);
    }
    run_through_rustc("typed", &program);
}
