//! `ll1 expand`. That its output compiles and runs is checked by `.ci/outside`.

use crate::run;

const CALCULATOR: &str = r#"ll1::grammar! {
    pub mod calc;
    skip r" +";
    token NUM = r"[0-9]+";
    pub expr: i64 = a:expr "+" b:term => { a + b } | a:expr "-" b:term => { a - b } | term;
    term: i64 = a:term "*" b:atom => { a * b } | atom;
    atom: i64 = n:NUM =>? { n.parse() } | "(" expr ")";
}"#;

#[test]
fn the_calculator_reads_as_a_person_would_write_it() {
    let code = run("g.rs", CALCULATOR, "expand", "").stdout;
    assert_eq!(code, run("g.rs", CALCULATOR, "expand", "").stdout);
    insta::assert_snapshot!(
        "calculator",
        code.split("/// The same grammar for the table").next().unwrap()
    );
}

#[test]
fn a_faulty_action_is_an_error_with_its_place() {
    let output = run("g.rs", "grammar! { mod g; pub s = \"a\" => { let let }; }", "expand", "");
    assert!(output.status == 1 && output.stderr.contains("g.rs:1:"), "{}", output.stderr);
}
