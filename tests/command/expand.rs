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

#[test]
fn lua_is_short_and_starts_with_its_rules() {
    let code = run("g.rs", include_str!("../../examples/lua/grammar.rs"), "expand", "").stdout;
    let line = |text: &str| code.lines().position(|line| line.contains(text)).unwrap();
    let parts = ["fn chunk<", "fn stat_while<", "mod __api", "mod scanner", "mod tables"].map(line);
    assert!(parts[0] < 200 && parts.is_sorted() && code.lines().count() <= 4500, "{parts:?}");

    let field = code.split("pub fn field<").nth(1).unwrap().split("pub fn").next().unwrap();
    assert!(field.contains("actions::var_name") && !field.contains("actions::exp_"), "{field}");
}

#[test]
fn layout_leaves_the_users_rust_as_it_means() {
    let long = "a_rather_long_name_that_makes_a_line_break";
    let action = format!(
        "let _ = ({long}({long}, {long}),); own!([{long}, {long}, {long},],); (r\"\\\", \"{{ (\n  x\")"
    );
    let code = run(
        "g.rs",
        format!("grammar! {{ mod g; pub s = \"a\" => {{ {action} }}; }}"),
        "expand",
        "",
    );
    let squeezed = code.stdout.split_whitespace().collect::<String>();
    assert!(code.stdout.contains("\"{ (\n  x\""), "{}", code.stdout);
    assert!(squeezed.contains("),);own!") && squeezed.contains(",],)"), "{}", code.stdout);
}
