//! What else holds in the rules that the LR(1) automaton takes over, and what it refuses.

use crate::conflicts::assert_says;
use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::Diagnostic;

fn errors(grammar: &str) -> String {
    let analysis = Analysis::of_tokens(grammar.parse().unwrap()).unwrap();
    analysis.diagnostics.iter().filter(|it| it.is_error()).map(Diagnostic::text).collect()
}

ll1::grammar! {
    #[precedence(level(THEN), level("else"), left("+", "-"), left("*", "/"), right(NEG), right("^"))]
    #[max_depth(20)]
    mod levels;
    pub s = #[prec(THEN)] "if" e "then" s | "if" e "then" s "else" s | e ";";
    e = e "+" e | e "-" e | e "*" e | e "/" e | e "^" e | #[prec(NEG)] "-" e | "(" e ")" | "n";
}

#[test]
fn each_bracket_and_each_prefix_operator_is_one_level() {
    for (open, close) in [("(", ")"), ("(n+", "*n)"), ("-", "")] {
        let nested =
            |depth: usize| levels::s(&format!("{}n{};", open.repeat(depth), close.repeat(depth)));
        assert!(nested(20).is_ok() && nested(21).is_err(), "{open}");
    }
}

#[test]
fn chains_to_the_right_have_any_length() {
    assert!(levels::s(&format!("{}n;", "n^".repeat(100_000))).is_ok());
    assert!(levels::s(&format!("{}n;", "ifnthenn;else".repeat(100_000))).is_ok());
}

// After `a`, the shortest way on is `+`, which only leads back there.
ll1::grammar! {
    #[lr1]
    mod loops;
    pub s = x "1" | y "2";
    x = "(" x ")" ")" ")" | x "+" | "a" "x" "x";
    y = "(" y ")" "]" "]" | y "+" "+" | "a" "y";
}

#[test]
fn recovery_leaves_a_join_from_any_place() {
    for sentence in ["((axx+)))+)))1", "((ay++)]])]]++2"] {
        assert!(loops::s(sentence).is_ok());
        for end in 0..sentence.len() {
            let tree = loops::tree::s(&sentence[..end]);
            assert_eq!((tree.errors().len(), tree.root().text()), (1, &sentence[..end]));
        }
    }
}

// One join serves both callers, and only the first lets `>>` come after it.
ll1::grammar! {
    #[lr1]
    #[contextual(">>")]
    mod contextual;
    pub s = "1" a ">>" | "1" b "!" | "2" a ">" ">" | "2" b "!";
    a = "(" a "a" | "x";
    b = "(" b "b" | "x";
}

#[test]
fn a_join_knows_the_contextual_tokens_of_each_caller() {
    for text in ["1x>>", "2x>>", "1((xaa>>", "2((xaa>>", "2(xb!"] {
        assert!(
            contextual::s(text).is_ok() && contextual::tree::s(text).errors().is_empty(),
            "{text}"
        );
    }
}

ll1::grammar! {
    #[lr1]
    mod spans;
    pub s: String = v:a "1" => { v } | v:b "2" => { v };
    a: String = ("p" | "q") v:a => |span| { format!("{v} {:?}", span.range()) }
        | "r" v:a => |span| { format!("{v} r{:?}", span.range()) }
        | "s" v:a => |span| { format!("{v} s{:?}", span.range()) }
        | "t" v:a => |span| { format!("{v} t{:?}", span.range()) }
        | "u" v:a => |span| { format!("{v} u{:?}", span.range()) }
        | "z" => { "a".into() };
    b: String = "r" v:b => { v } | "s" v:b => { v } | "t" v:b => { v } | "u" v:b => { v } | "z" => { "b".into() };
}

#[test]
fn a_choice_that_many_states_share_keeps_the_places() {
    assert_eq!(spans::s("rstz1").unwrap(), "a t2..4 s1..4 r0..4");
    assert_eq!(spans::s("upz1").unwrap(), "a 1..3 u0..3");
    assert_eq!(spans::s("rstz2").unwrap(), "b");
}

#[test]
fn levels_that_would_reduce_for_ever_are_an_error() {
    let rules = r#"mod g; pub a = m a "x" | "y"; m = #[prec(EMPTY)];"#;
    let endless = errors(&format!(r#"#[precedence(level("y"), level(EMPTY))] {rules}"#));
    assert!(endless.contains("the levels let the parser go round it for ever"), "{endless}");
    assert_eq!(errors(&format!(r#"#[precedence(level(EMPTY), level("y"))] {rules}"#)), "");

    // This loop starts only after some text.
    let unit = errors(
        r#"#[precedence(level("c"), level(UNIT))] mod g; pub s = r "c"; r = "d" | #[prec(UNIT)] r;"#,
    );
    assert!(unit.contains("go round it for ever"), "{unit}");
}

#[test]
fn the_levels_that_the_help_names_settle_the_conflict() {
    let rules = |prec: &str| format!(r#"mod g; pub s = {prec} "if" s | "if" s "else" s | "x";"#);
    let help = errors(&format!(r#"#[precedence(left("x"))] {}"#, rules("")));
    for words in
        [r#"`right("else")` at its end"#, "`level(LOWEST)` at its start", r#"before `"if" s`"#]
    {
        assert!(help.contains(words), "{help}");
    }
    let table = r#"#[precedence(level(LOWEST), left("x"), right("else"))]"#;
    assert_eq!(errors(&format!("{table} {}", rules("#[prec(LOWEST)]"))), "");
}

#[test]
fn an_automaton_past_the_limit_has_its_own_error() {
    // Each set of the rules is a state.
    let rule = |own: usize| {
        let others = (0..18).filter(|&it| it != own).map(|it| format!(r#""t{it}" a{own} | "#));
        format!(r#"a{own} = {} "e{own}";"#, others.collect::<String>())
    };
    let starts: Vec<_> = (0..18).map(|own| format!("a{own}")).collect();
    let rules: String = (0..18).map(rule).collect();
    let error = errors(&format!("#[lr1] mod g; pub s = {}; {rules}", starts.join("|")));
    assert!(error.starts_with("the grammar's LR(1) automaton is too large"), "{error}");
}

#[test]
fn the_help_for_prefer_loses_nothing_or_says_what() {
    let rules = r#"pub s = "(" a ")"; a = ty | e; e = e "+" ID | ID; ty = ID | "int""#;
    assert_says(&format!("{rules};"), &["to take `e` wherever"], &["refuses"]);
    assert_says(&format!(r#"{rules} | ID "*";"#), &["`#[prefer]`", "; that refuses `( ID "], &[]);
}

// After `c a`, the `a` may be the first `r` or the second, and only the first could go on with `c`.
#[test]
fn greed_does_not_take_two_uses_that_end_alike_for_one() {
    let error = errors(r#"mod g; #[greedy("c")] pub r = | "c" r (r "c") | "a";"#);
    assert!(error.starts_with("conflict in `r` on `a`"), "{error}");
    let rules = r#"pub r = #[right(2)] r "c" r r | #[right(1)] r "a" r | ;"#;
    assert!(errors(&format!(r#"#[lr1] mod g; #[greedy("c")] {rules}"#)).starts_with("conflict in"));
}

ll1::grammar! {
    #[lr1]
    mod parity;
    pub s: usize = n:pairs => { 2 * n } | "a" n:pairs => { 2 * n + 1 };
    pairs: usize = ("z" | "a") "a" n:pairs => { n + 1 } | => { 0 };
}

#[test]
fn a_group_may_wait_for_a_recursion_after_it() {
    for length in 0..8 {
        assert_eq!(parity::s(&"a".repeat(length)), Ok(length));
    }
    assert_eq!(parity::s("azaaa"), Ok(5));
}

#[test]
fn prefer_does_not_choose_among_the_ways_to_spell_out_its_own_alternative() {
    let error = errors(r#"mod g; pub r = | #[prefer("d")] "d" [r] "a";"#);
    assert!(error.starts_with("conflict in `r`"), "{error}");
}

// After `a`, a `d` ends `r1`, or an `r0` that starts with an empty one. A further `a` leads to a join.
ll1::grammar! {
    #[lr1]
    mod beside_a_delay;
    pub r0: String = v:r0 "a" "d" => { v + "0" } | => { "1".into() } | "a" v:r0 "b" => { v + "2" }
                   | "c" u:r1 v:r0 "b" => { u + &v + "3" } | "c" u:r1 v:r1 "d" => { u + &v + "4" };
    r1: String = "a" v:r1 "d" "c" => { v + "5" } | "a" "d" => { "6".into() };
}

#[test]
fn a_join_takes_only_its_own_operands_where_markers_wait() {
    assert_eq!(beside_a_delay::r0("cadaaadbbb").unwrap(), "610223");
    assert_eq!(beside_a_delay::r0("cadaaaddcdcd").unwrap(), "66554");
}
