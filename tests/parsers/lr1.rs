//! `#[lr1]` takes grammars in which many readings recur together, and their parsers stay small.

use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::tables::Interpreter;

ll1::grammar! {
    mod plain;
    pub s: usize = all:("-" item)+ => { all.len() };
    item = "x" "-" | "x";
}

ll1::grammar! {
    #[lr1]
    mod with_lr1;
    pub s: usize = all:("-" item)+ => { all.len() };
    item = "x" "-" | "x";
}

#[test]
fn a_grammar_that_only_factoring_takes_is_kept() {
    for (text, items) in [("-x", Some(1)), ("-x-x-", Some(2)), ("-x--x", Some(2)), ("-x--", None)] {
        assert_eq!([plain::s(text).ok(), with_lr1::s(text).ok()], [items; 2], "{text}");
    }
}

/// `piece` for each number below `count`, with that number for each `#`.
fn each(count: usize, piece: &str) -> String {
    (0..count).map(|number| piece.replace('#', &number.to_string())).collect()
}

#[track_caller]
fn assert_taken(rules: &str, most_functions: usize, sound: &[&str], unsound: &[&str]) {
    let text = format!("#[lr1] mod g; skip \" +\"; {rules}");
    let analysis = Analysis::of_tokens(text.parse().unwrap()).unwrap();
    let errors: Vec<_> = analysis.diagnostics.iter().map(Diagnostic::text).collect();
    assert!(errors.is_empty(), "{errors:#?}");
    let compiled = analysis.compile().unwrap();
    let functions = compiled.program.reachable().count();
    assert!(functions <= most_functions, "{functions} functions");
    let interpreter = Interpreter::new(&compiled);
    for text in sound.iter().chain(unsound) {
        let is_sound = interpreter.with_engine(0, text, |mut engine| engine.is_sound());
        assert_eq!(is_sound, sound.contains(text), "{text}");
    }
}

#[test]
fn rules_may_recur_behind_many_prefixes() {
    for count in [15, 16, 60] {
        let [a, b] = [r#""p#" a | "#, r#""p#" b | "#].map(|piece| each(count, piece));
        let rules = format!(r#"pub s = a "x" | b "y"; a = {a} "z"; b = {b} "z";"#);
        // bison has three states for each prefix, and nine more.
        assert_taken(&rules, 3 * count + 9, &["p0 p14 p0 z x", "p3 z y"], &["p3 x", "p3 z"]);
    }
}

#[test]
fn rules_may_recur_in_many_kinds_of_brackets() {
    for count in [4, 12, 40] {
        let [a, b] = [r#""(#" a "a#" | "#, r#""(#" b "b#" | "#].map(|piece| each(count, piece));
        let rules = format!(r#"pub s = a "x" | b "y"; a = {a} "z"; b = {b} "z";"#);
        let (sound, unsound) = (["(0 (3 z a3 a0 x", "(1 z b1 y"], ["(0 (3 z a3 b0 y", "(1 z a2 x"]);
        assert_taken(&rules, 5 * count + 9, &sound, &unsound);

        let [a, b] = [r#""(#" a ")#" | "#, r#""(#" b ")#" | "#].map(|piece| each(count, piece));
        let rules = format!(r#"pub s = a "x" | b "y"; a = {a} "a"; b = {b} "b";"#);
        let (sound, unsound) = (["(0 (3 a )3 )0 x", "(1 b )1 y"], ["(0 a )0 y", "(1 a )2 x"]);
        assert_taken(&rules, 5 * count + 9, &sound, &unsound);
    }
}

#[test]
fn matched_and_unmatched_if_may_have_many_kinds_of_loop() {
    let [matched, open] =
        [r#""loop#" "c" matched | "#, r#""loop#" "c" open | "#].map(|it| each(14, it));
    let rules = format!(
        r#"pub s = matched | open;
           matched = {matched} "if" "c" matched "else" matched | "x";
           open = {open} "if" "c" s | "if" "c" matched "else" open;"#
    );
    let sound =
        ["if c loop13 c if c x else loop0 c x else x", "loop2 c if c loop3 c if c x else x"];
    assert_taken(&rules, 4 * 14 + 13, &sound, &["if c loop1 c x else x else x"]);
}
