//! Where conflicts are reported, what they advise, and what attributes leave behind.

use ll1_compiler::Analysis;
use ll1_compiler::tables::Interpreter;
use std::fmt::Write;

/// The errors and warnings of these rules, each with its notes and help.
pub fn diagnostics(rules: &str) -> Vec<String> {
    let tokens =
        [("ID", "[a-z]+"), ("N", "[0-9]+")].into_iter().filter(|(name, _)| rules.contains(name));
    let tokens: Vec<_> =
        tokens.map(|(name, pattern)| format!("token {name} = {pattern:?};")).collect();
    let text = format!("mod g; {} {rules}", tokens.concat());
    let analysis = Analysis::of_tokens(text.parse().unwrap()).unwrap();
    analysis.diagnostics.iter().map(ll1_compiler::diagnostic::Diagnostic::text).collect()
}

#[track_caller]
pub fn only(rules: &str) -> String {
    let mut all = diagnostics(rules);
    assert_eq!(all.len(), 1, "{all:#?}");
    all.remove(0)
}

#[track_caller]
pub fn assert_says(rules: &str, words: &[&str], not: &[&str]) {
    let text = only(rules);
    assert!(words.iter().all(|words| text.contains(words)), "{text}");
    assert!(!not.iter().any(|words| text.contains(words)), "{text}");
}

#[test]
fn greed_settles_nothing_for_an_unmarked_operator() {
    let all = diagnostics(r#"#[greedy("!")] pub e = #[left(1)] e "+" e | e "!" | N;"#);
    assert!(all[0].starts_with("conflict in `e`"), "{all:#?}");
}

#[test]
fn an_empty_operand_settles_nothing_for_the_list_before_it() {
    let all = diagnostics(r#"#[greedy("c")] pub e = | #[right(1)] e "c" "c"+ e;"#);
    assert!(all[0].contains("on `c`: the grammar is ambiguous"), "{all:#?}");
}

#[test]
fn an_empty_operand_after_a_group_keeps_no_operator_that_it_leaves_out() {
    // If the operand went on, as the start of `e "a"`, then `c b b d` would be lost.
    let rules = r#"#[greedy("a")]
        pub e = e "a" | | #[nonassoc(0)] e "d" e | #[prefix(4)] "c" ("b" "b") e;"#;
    assert_says(rules, &["conflict in `e` on `d`"], &[]);
}

#[test]
fn greed_stays_inside_its_rule() {
    let rules =
        r#"pub top = s "a"; s = t g | t "b" "c"; t = "x" "a"?; #[greedy("a")] g = "b" "a"? | ;"#;
    let analysis = Analysis::of_tokens(format!("mod g; {rules}").parse().unwrap()).unwrap();
    let parses =
        |compiled| Interpreter::new(&compiled).with_engine(0, "xa", |mut engine| engine.is_sound());
    assert_ne!(analysis.compile().map(parses), Some(false));
}

#[test]
fn an_alternative_without_a_sentence_gets_a_warning_and_is_never_expected() {
    ll1::grammar! {
        #[expect(deprecated)]
        mod ranges;
        skip " ";
        token ID = "[a-z]";
        #[greedy("and")]
        pub e = #[left(1)] e "and" e | #[left(2)] e "between" e "and" e | ID;
    }
    assert_eq!(ranges::complete::e("a ", 2), ["`and`", "end of input"]);
    assert_eq!(
        ranges::e("a between b and c").unwrap_err()[0].to_string(),
        "1:3: expected `and` or end of input, found `between`"
    );
    assert_says(
        r#"#[greedy("and")] pub e = #[left(1)] e "and" e | #[left(2)] e "between" e "and" e | ID;"#,
        &[r#"`e = e "between" e "and" e` can never match"#],
        &[],
    );
    assert_says(
        r#"pub s = t "a" "c"; #[greedy("a")] t = "a" "b" t | ;"#,
        &[r#"`s = t "a" "c"` can never match"#],
        &[],
    );
    assert_says(
        r#"pub d = s init? ";"; #[greedy(ID)] s = ID+; init = ID "=";"#,
        &["`init = ID \"=\"` can never"],
        &[],
    );
}

#[test]
fn a_dead_end_in_one_place_is_open_in_another() {
    ll1::grammar! {
        mod places;
        pub s = "1" t "a" | "2" t "b";
        #[greedy("a")]
        t = "x" | "y" "a"*;
    }
    assert_eq!([1, 2].map(|at| places::complete::s(&at.to_string(), 1).len()), [1, 2]);
    assert!(["1xa", "2xb", "2yaab"].iter().all(|text| places::s(text).is_ok()));
    assert_eq!(places::s("1ya").unwrap_err()[0].to_string(), "1:2: expected `x`, found `y`");
}

#[test]
fn operators_are_told_their_precedence() {
    let levels = ["#[left(1)] e \"-\" e", "#[left(2)] e \"*\" e"];
    assert_says(r#"pub e = op | N; op = e "-" e | e "*" e;"#, &levels, &["greedy"]);
    assert_says(
        r#"pub e = #[left(1)] e "+" e | t; t = N | "try" e;"#,
        &["#[prefix(2)] \"try\" e"],
        &["greedy"],
    );
    assert_says(r#"pub e = N ("-" e | "*" e)*;"#, &["precedence"], &["greedy"]);
    assert_says(r#"pub e = e "+" t | t; t = N | "-" e;"#, &["precedence"], &["greedy"]);
    assert_says(r#"pub e = e "-" e | e "-" "!" | N;"#, &["#[left(1)]", "#[postfix(1)]"], &[]);
}

#[test]
fn a_cure_says_what_it_would_lose() {
    assert_says(r#"pub s = t "a" "c"; t = "a" "b" t | ;"#, &["write it with `*`"], &["greedy"]);
    assert_says(
        r#"pub d = specs init? ";"; specs = ("int" | ID)+; init = ID ["=" N];"#,
        &["`#[greedy(ID)]` before the rule `specs` is no cure: it refuses `", " ID = N ;`"],
        &[],
    );
    assert_says(
        r#"pub s = t "a" "c" | "z" t; t = "a" "b" t | "x" | ;"#,
        &["write it with `*` or `+`\n      or, to always", "that refuses `a c`"],
        &[],
    );
}

#[test]
fn a_cure_says_what_it_would_lose_beside_a_level() {
    // With it, the right operand would go on before the second `d`, as the start of `[r] "c"`.
    let all = diagnostics(r#"pub r = [r] "c" | #[left(4)] r "d" r | "a" r;"#).concat();
    assert!(all.contains("before the rule `r`; that refuses `c d c d c`"), "{all}");
}

#[test]
fn no_level_is_offered_to_an_operator_that_has_a_twin() {
    let rules = r#"token A = "a"; token C = "c"; token D = "d";
        pub s = D e C; e = | t; t = e A e | #[right(2)] e A e | ;"#;
    let all = diagnostics(rules).concat();
    assert!(all.contains("t#1⟨A⟩") && !all.contains("#[left("), "{all}");
}

#[test]
fn no_cure_is_offered_that_moves_its_conflict_to_another_rule() {
    let rules = "token B = \"b\"; token C = \"c\";\npub s = t;\nt = (s)+ t\n | C s\n | B C;";
    let all = diagnostics(rules).concat();
    assert!(all.contains("conflict in `s`") && !all.contains("#[prefer]"), "{all}");
}

#[test]
fn one_rules_failure_blames_no_other() {
    let list = r#"pub s = "[" (e ",")* e? "]"; e = N | s | "!" bad;"#;
    assert_says(&format!(r#"{list} bad = "x" | "x" "y"?;"#), &["conflict in `bad`"], &[]);
    let far = r#"bad = a "x" | b "y"; a = "(" a ")" | "a"; b = "(" b ")" | "b";"#;
    assert_says(&format!("{list} {far}"), &["conflict in `bad`"], &[]);
}

#[test]
fn a_budget_that_runs_out_says_so() {
    let shared = r#""x" "#.repeat(30);
    let held = format!(r#"pub s = a {shared} "1" | b {shared} "2"; a = "y"; b = "y";"#);
    assert_says(&held, &["waits for at most 24 tokens"], &[]);

    let mut wide = String::from(r#"pub s = a0 "1" | b0 "2"; a20 = "z"; b20 = "z";"#);
    for (rule, n) in ["a", "b"].into_iter().flat_map(|rule| (0..20).map(move |n| (rule, n))) {
        let _ = write!(wide, r#"{rule}{n} = "x" {rule}{0} "p" | "y" {rule}{0} "q";"#, n + 1);
    }
    assert_says(&wide, &["factoring stopped at its limit of"], &[]);
}

#[test]
fn a_scanner_that_is_too_large_gets_one_error() {
    let keywords: Vec<_> = (0..50_000).map(|n| format!("\"word{n}\"")).collect();
    assert_says(&format!("pub s = {};", keywords.join(" ")), &["more than 300000 parts"], &[]);
    assert_says(r#"skip r" *[a-z&&0-9]*"; pub s = "a";"#, &["matches the empty string"], &[]);
    assert_says(r#"skip r"a?\Ab"; pub s = "c";"#, &[r"`\A` comes after text"], &[]);
}

#[test]
fn the_help_knows_the_usual_shapes() {
    for (rules, shape, attribute) in [
        (
            r#"pub e = ID | "(" e ++ "," ")" | "(" p ** "," ")" "=>" e; p = ID [":" ID];"#,
            "a lambda",
            r#"`#[prefer("=>")]`"#,
        ),
        (
            r#"pub e = n | "(" e ")" | #[prefix(2)] "(" t ")" e | #[left(1)] e "-" e | #[prefix(2)] "-" e; n = ID ++ "."; t = n "[]"*;"#,
            "a cast",
            "`#[prefer]`",
        ),
        (
            r#"pub s = "if" e "{" s* "}" | e ";"; e = ID | "!" e | ID "{" (ID ":" e) ** "," "}";"#,
            "a struct literal",
            "`#[prefer]`",
        ),
        (
            r#"pub e = ID | "(" e ")" | #[left(1)] e ("<" | ">") e | #[postfix(2)] e "<" t ">" "(" e ")"; t = ID;"#,
            "type arguments",
            r#"`#[prefer("(")]`"#,
        ),
    ] {
        assert_says(rules, &[shape, attribute], &["greedy", "lr1"]);
    }
}

#[test]
fn one_cause_is_one_error_and_the_likeliest_comes_first() {
    let all = diagnostics(
        r#"pub s = e ";" | "do" l "a" "c"; l = "a" "b" l | ;
        t = N | "." | "." "?" | "@" | "@" "?" | t "[]" | t "[]" "?";
        e = #[left(1)] e "|" e | #[left(2)] e "+" e | #[postfix(3)] e "?" | "try" e | "try" e "catch" e | t;"#,
    );
    let heads: Vec<_> = all.iter().map(|text| text.split(" on ").next().unwrap()).collect();
    assert_eq!(heads, ["conflict in `e`", "conflict in `t`", "conflict in `s`"], "{all:#?}");
    assert!(
        all[0].contains(r#"#[prefix(5)] "try" e "catch" e"#) && all[0].contains("also settles"),
        "{all:#?}"
    );
}

#[test]
fn past_ten_errors_the_rest_get_a_line_each() {
    let names: Vec<_> = (0..13).map(|n| format!("r{n}")).collect();
    let rules: Vec<_> =
        names.iter().map(|name| format!(r#"{name} = "{name}" | "{name}";"#)).collect();
    let all = diagnostics(&format!("pub s = {};\n{}", names.join(" "), rules.join("\n")));
    assert_eq!((all.len(), all[10].lines().count()), (11, 4), "{all:#?}");
    assert!(
        all[10].ends_with(
            "line 14: conflict in `r12` at the end of the input: the grammar is ambiguous"
        ),
        "{}",
        all[10]
    );
}

#[test]
fn a_misused_preference_gets_its_own_error() {
    assert_says(r#"pub s = #[prefer] "a"* | "a" "b";"#, &["cannot be empty"], &[]);
    assert_says(r#"pub s = #[prefer("b")] "a" "b"? | "a";"#, &[r#"need not have the "b""#], &[]);
    assert_says(r#"pub s = #[prefer("c")] "a" | "a";"#, &[r#"no rule has the token "c""#], &[]);
    assert_says(r#"pub s = #[prefer(s)] "a" | "a";"#, &["`s` is a rule"], &[]);
    assert_says(r#"#[prefer] pub s = "a";"#, &["does not apply to a rule"], &[]);
}

#[test]
fn an_operator_that_starts_as_another_with_its_operand_is_ambiguous() {
    let rules = r#"pub e = "d" | #[left(0)] e "d" e | #[right(3)] e "d" "d" e;"#;
    assert_says(rules, &["on `d`: the grammar is ambiguous"], &[]);
}
