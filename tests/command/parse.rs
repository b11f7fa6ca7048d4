//! `ll1 parse`.

use crate::{EXPRESSIONS, bnf, example, run};

const SUMS: &str = "E → E + T | T ; T → id";

#[test]
fn the_tree_is_of_the_grammar_as_written() {
    assert_eq!(
        bnf(SUMS, "parse -", "id + id").stdout,
        "E\n  E\n    T\n      id\n  +\n  T\n    id\n"
    );
    assert_eq!(
        bnf("S → x A y ; A → * * | *", "parse -", "x * y").stdout,
        "S\n  x\n  A\n    *\n  y\n"
    );
}

#[test]
fn derivations_replace_the_leftmost_or_the_rightmost_rule() {
    let derived = |side| {
        bnf(SUMS, &format!("parse - --derivation {side}"), "id + id").stdout.replace('\n', " ")
    };
    assert_eq!(derived("left"), "  E ⇒ E + T ⇒ T + T ⇒ id + T ⇒ id + id ");
    assert_eq!(derived("right"), "  E ⇒ E + T ⇒ E + id ⇒ T + id ⇒ id + id ");
}

#[test]
fn a_trace_shows_the_repair() {
    let output = bnf(EXPRESSIONS, "parse - --trace", "( id + id");
    assert!(output.status == 1 && output.stdout.contains("error: insert )"), "{}", output.stdout);
    assert!(output.stderr.contains("unclosed `(`"), "{}", output.stderr);
}

#[test]
fn both_recoveries_reach_the_end_of_any_input() {
    for options in ["--recovery panic", "--recovery repair", "--derivation right"] {
        for input in ["", "]]", "[1 2 {,} \"a\" : ? [", "{\"a\": [tru, }", &"[".repeat(300)] {
            let output = run(
                "g.rs",
                example("json/grammar.rs"),
                &format!("parse - --trace {options}"),
                input,
            );
            assert!(
                output.status == 1 && output.stdout.contains("end, with"),
                "{input}: {}",
                output.stderr
            );
        }
    }
}

#[test]
fn each_step_of_a_trace_acts_on_the_top_of_its_stack() {
    let grammar = r#"grammar! { mod g; pub e = "x" | "[" (e ",")* e? "]" | "{" "a" e* "{" "/"; }"#;
    let trace = crate::run("g.rs", grammar, "parse - --trace", "{a[x]{a{/{/").stdout;
    let rows: Vec<_> = trace.lines().skip(1).take_while(|row| !row.ends_with("accept")).collect();
    assert!(rows.len() > 11, "{trace}");
    for row in rows {
        let cells: Vec<_> =
            row.split("   ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let subject = cells[2].trim_start_matches("match ").split(' ').next();
        assert_eq!(cells[0].rsplit(' ').next(), subject, "{trace}");
    }
}

#[test]
fn joined_rules_work_in_every_command() {
    let rules = "#[lr1] S → A x | B y ; A → ( A ) | a ; B → ( B ) | b";
    for options in
        ["", " --trace", " --derivation left", " --recovery panic", " --recovery panic --trace"]
    {
        let run = |input| bnf(rules, &format!("parse -{options}"), input);
        let output = run("( ( ( ( ( b ) ) ) ) ) y");
        assert!(output.status == 0 && output.stdout.contains('B'), "{options}: {}", output.stderr);
        assert_eq!(
            [run("( ( ( ( ( b ) ) ) ) ) x").status, run("( ( ( ( (").status],
            [1, 1],
            "{options}"
        );
    }
    for command in ["explain", "explain --json", "report"] {
        assert!(
            bnf(rules, command, "").stdout.contains("In `S`, `A` and `B` are parsed together"),
            "{command}"
        );
    }
    assert!(bnf(rules, "expand", "").stdout.contains("enum AOrB"));
    assert!(
        bnf(&rules.replace("#[lr1] ", ""), "check", "")
            .stderr
            .contains("`#[lr1]` before the first rule")
    );
}

#[test]
fn a_look_ahead_works_in_every_command() {
    let rules = r#"E → #[prefer("=>")] ( P ) => E | ( L ) | id ; P → id | P , id ; L → E | L , E"#;
    for recovery in ["repair", "panic"] {
        let parsed =
            |text| bnf(rules, &format!("parse - --trace --recovery {recovery}"), text).stdout;
        assert!(parsed("( id , id ) => id").contains("accept\n\nE\n  (\n  P\n"), "{recovery}");
        assert!(parsed("( id , id )").contains("accept\n\nE\n  (\n  L\n"), "{recovery}");
    }
    let sentence = "`E → ( P ) => E` is taken if the text ahead matches `( P ) =>`.";
    assert_eq!(crate::explained(rules, "")["tests"][0], sentence);
    assert!(bnf(rules, "report", "").stdout.contains("is taken if the text ahead matches"));
    for text in bnf(rules, "generate", "").stdout.lines() {
        assert_eq!(bnf(rules, "parse -", text).status, 0, "{text}");
    }
}

#[test]
fn contextual_tokens_and_conditions_work_in_every_command() {
    let files = ["grammar.rs", "expressions.rs", "main.rs"]
        .map(|it| (it, crate::example(&format!("typed/{it}"))));
    let command = |words: &str, text: &str| crate::run_among(&files, words, text);
    let text = "let fn: A<B<C>>= a >> // c\nb";
    assert!(command("parse - --trace", text).stdout.contains("COMMENT \"// c\""));
    assert_eq!(command("parse - --trace --recovery panic", text).status, 0);
    let generated = command("generate", "");
    assert!(
        generated.stdout.contains(">>") && !generated.stderr.contains("found no"),
        "{}",
        generated.stderr
    );
    assert!(command("report", "").stdout.contains("<th>DIGITS</th>"));
}

#[test]
fn rests_that_attributes_leave_no_way_out_of_are_shown_as_rules() {
    let grammar = r#"ll1::grammar! {
        #[lr1] mod g; skip " +";
        pub r0 = "c" r1 "c";
        #[greedy("c")] r1 = r3;
        r2 = "a" | "d" r2;
        #[greedy("e")] r3 = "e" | ("c")+ | "e" r2 "a" | "e" r4 "c";
        #[greedy("e")] r4 = "d" | "d" r4;
    }"#;
    for words in ["parse - --trace", "explain", "report"] {
        let output = run("g.rs", grammar, words, "c e c");
        assert!(output.status == 0 && output.stdout.contains("r3"), "{words}: {}", output.stderr);
    }
}

#[test]
fn a_node_past_the_deepest_indentation_says_its_depth() {
    let outline = bnf("S → a S | ε", "parse -", &"a ".repeat(62)).stdout;
    let last: Vec<_> = outline.lines().rev().take(6).map(str::trim_start).collect();
    assert_eq!(last, ["[63] ε", "[62] S", "[62] a", "[61] S", "[61] a", "S"]);
}
