//! yacc's precedence and its shifts by default give bison's trees.

use super::import;
use crate::run;

/// The tree of `input`, with brackets round each node of several children. `None` if it is refused.
fn tree(file: &str, input: &str) -> Option<String> {
    let verdict = run("g.y", file, "check", "");
    assert_eq!(verdict.status, 0, "{}", verdict.stderr);
    let [direct, imported] = [
        run("g.y", file, "parse -", input),
        run("g.rs", import("g.y", file).stdout, "parse -", input),
    ];
    assert_eq!((direct.status, &direct.stdout), (imported.status, &imported.stdout));
    let lines: Vec<_> = direct.stdout.lines().collect();
    (direct.status == 0).then(|| bracketed(&lines))
}

fn bracketed(lines: &[&str]) -> String {
    let depth = |line: &str| line.len() - line.trim_start().len();
    let children = lines[1..].chunk_by(|_, next| depth(next) > depth(lines[1]));
    match &children.map(bracketed).collect::<Vec<_>>()[..] {
        [] => lines[0].trim().into(),
        [only] => only.clone(),
        all => format!("({})", all.join(" ")),
    }
}

#[track_caller]
fn assert_trees(file: &str, trees: &[&str]) {
    for &expected in trees {
        let input = expected.replace(['(', ')', 'ε'], "");
        assert_eq!(tree(file, &input).as_deref(), Some(expected), "{file}");
    }
}

fn notes(file: &str) -> Vec<String> {
    import("g.y", file).stderr.lines().map(String::from).collect()
}

#[test]
fn a_prefix_and_a_postfix_operator_may_share_a_level() {
    let file = |word: &str| format!("%token N\n%{word} '*' INC\n%%\ne: N | '*' e | e INC;");
    assert_trees(&file("right"), &["(* (N INC))"]);
    assert_trees(&file("left"), &["((* N) INC)"]);
    assert_eq!(tree(&file("nonassoc"), "* N INC"), None);
}

#[test]
fn an_operator_may_start_and_end_at_different_levels() {
    let rules = "%%\ne: N | e '<' '+' e;";
    assert_trees(&format!("%token N\n%left '<'\n%left '+'\n{rules}"), &["((N < + N) < + N)"]);
    assert_trees(&format!("%token N\n%left '+'\n%left '<'\n{rules}"), &["(N < + (N < + N))"]);
}

#[test]
fn an_operator_may_hold_its_own_token() {
    let file = "%token N\n%left '?'\n%%\ne: N | e '?' e '?' e;";
    assert_trees(file, &["(N ? N ? N)", "((N ? N ? N) ? N ? N)"]);
    assert_eq!(tree(file, "N ? N"), None);
}

#[test]
fn prec_counts_on_an_alternative_of_one_symbol() {
    let file = |table: &str| {
        format!("%token N\n{table}\n%%\ne: t %prec ALONE; t: N | t '.' N | \"try\" e;")
    };
    assert_trees(&file("%precedence ALONE\n%precedence '.'"), &["(try ((N . N) . N))"]);
    assert_trees(&file("%precedence '.'\n%precedence ALONE"), &["(((try N) . N) . N)"]);
    assert_eq!(notes(&file("%precedence ALONE\n%precedence '.'")), [] as [std::string::String; 0]);
}

#[test]
fn a_shift_by_default_is_named_and_changes_no_other_decision() {
    let file = "%token N\n%left '-'\n%%\ne: N\n | e '-' e\n | e '*' e\n | '!' e;";
    assert_trees(
        file,
        &["((N - N) - N)", "(N - (N * N))", "(N * (N - N))", "(N * (N * N))", "(! (N - N))"],
    );
    assert_eq!(
        notes(file),
        [
            r#"note: g.y:5:4: this `e` could end before "*"; yacc shifts by default"#,
            r#"note: g.y:6:4: this `e` could end before "-", "*"; yacc shifts by default"#,
            r#"note: g.y:7:4: this `e` could end before "-", "*"; yacc shifts by default"#,
        ]
    );
}

#[test]
fn each_way_to_lack_a_level_shifts() {
    for (table, mark) in [
        ("", ""),
        ("%precedence '-'", ""),
        ("%left '-'", "%prec N"),
        ("%left '-'", "%prec SHIFT"),
        ("%left '-' SHIFT", "%prec N | '!' e %prec SHIFT"),
        ("%left '-'\n%no-default-prec", ""),
    ] {
        let file = format!("%token N\n{table}\n%%\ne: N | e '-' e {mark};");
        assert_trees(&file, &["(N - (N - N))"]);
        assert_eq!(notes(&file).len(), 1, "{file}");
    }
}

#[test]
fn a_shift_by_default_wins_where_more_lookahead_would_tell() {
    let file = "%%\ns: head 'b' 'c' | 'a' 'b' 'd'; head: 'a' | 'h';";
    assert_trees(file, &["(a b d)", "(h b c)"]);
    assert_eq!(tree(file, "a b c"), None);
}

#[test]
fn a_shift_by_default_may_cut_a_cycle() {
    let file = "%%\ns: 'b' doc 'e'; doc: %empty | doc part; part: text; text: %empty | text 'c';";
    assert_trees(file, &["(b (ε ((ε c) c)) e)"]);
}

#[test]
fn a_token_may_have_the_name_of_the_lowest_level() {
    assert_trees("%token N SHIFT\n%%\ne: N | e SHIFT e;", &["(N SHIFT (N SHIFT N))"]);
}

#[test]
fn a_reduce_reduce_conflict_stays_an_error() {
    for file in [
        "%%\ns: a 'y' | b 'y'; a: 'x'; b: 'x';",
        "%%\ns: a 'y' | b 'y' | 'x' 'y' 'z'; a: 'x'; b: 'x';",
        "%left 'y'\n%left HIGH\n%%\ns: a 'y' | b 'y' | 'x' 'y' 'z'; a: 'x'; b: 'x' %prec HIGH;",
    ] {
        let output = run("g.y", file, "check", "");
        assert!(output.status == 1 && output.stderr.contains("conflict"), "{file}");
    }
}

#[test]
fn a_token_is_one_however_it_is_spelt() {
    let file = "%left '\\101'\n%%\ne: e 'A' e | '(' '\\x41' ')' | \"A\" | YYerror;";
    let output = run("g.y", file, "import", "");
    for piece in
        [r#"left("A")"#, r#"e "A" e"#, r#""(" "A" ")""#, r#""A_2""#, "with `error` is dropped"]
    {
        assert!(output.stdout.contains(piece), "{piece}: {}", output.stdout);
    }
}

#[test]
fn the_end_of_the_input_is_zero_however_it_is_spelt() {
    for (number, status) in [("0", 0), ("00", 0), ("0x0", 0), ("0x100", 1)] {
        let file = format!("%token END {number}\n%%\ns: 'a' END;; | 'b';");
        assert_eq!(run("g.y", file, "parse -", "a").status, status, "{number}");
    }
}

#[test]
fn a_stray_character_in_a_rule_is_met_in_yaccs_words() {
    let output = run("g.y", "%%\ns: 'a' é;", "check", "");
    let expected = "expected a symbol, a rule, `%%`, `;`, `|` or end of input";
    assert!(output.stderr.contains(expected), "{}", output.stderr);
}

#[test]
fn line_marks_and_raw_strings_are_passed_over() {
    let file = "#line 1 \"a.y\"\n%%\ns: 'a' t { f(`}`) }\n# 7 \"b.y\"\n;\n#line 9\nt: 'b' { g(R\"x(\"})x\"); };";
    let output = run("g.y", file, "parse -", "a b");
    assert_eq!(output.status, 0, "{}", output.stderr);
}
