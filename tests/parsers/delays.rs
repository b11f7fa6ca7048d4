//! Choices that need a second token or a test, in rules that the automaton takes over for another reason.

use crate::precedence::assert_trees;

ll1::grammar! {
    #[lr1]
    mod unrolled;
    pub s: String = "b" "e" "d" => { "bed".into() } | x:x "e" => { x } | y;
    x: String = => { "x".into() } | "b" x:x => { x + "b" } | "c" x:x => { x + "c" };
    y: String = => { "y".into() } | "c" y:y => { y + "c" };
}

#[test]
fn only_the_first_level_of_a_recursion_waits() {
    assert_trees! { unrolled::s, "bed" => "bed", "be" => "xb", "bce" => "xcb", "cbe" => "xbc", "cc" => "ycc", }
}

ll1::grammar! {
    #[lr1]
    mod operand;
    pub s: String = "c" "-" => { "c-".into() } | e | n:ds => { n.to_string() };
    e: String = "c" => { "c".into() }
        | "d" e:e "c" => { format!("d{e}c") }
        | #[left(1)] a:e "-" b:e => { format!("({a}-{b})") };
    ds: usize = => { 0 } | "d" n:ds => { n + 1 };
}

#[test]
fn an_operand_waits_for_its_operator() {
    assert_trees! { operand::s, "c-" => "c-", "c-c-c" => "((c-c)-c)", "dc-cc-c" => "(d(c-c)c-c)", "dd" => "2", }
}

ll1::grammar! {
    mod empty_operand;
    pub e: String = => { String::new() } | #[right(1)] a:e "," t:t b:e => { format!("({a}{t}{b})") };
    t: String = "x" => { "x".into() } | t:t "," "y" => { t + "y" };
}

#[test]
fn an_empty_operand_takes_no_token_from_the_rule_before_it() {
    assert_trees! { empty_operand::e, ",x,y" => "(xy)", ",x,x" => "(x(x))", ",x,y,x,y,y" => "(xy(xyy))", }
}

ll1::grammar! {
    mod cycle;
    #[greedy("c")]
    pub r: String = t:t "c" => { t + "c" } | "d" r:r "a" => { format!("d{r}a") } | "d" u "b" => { "u".into() };
    t: String = => { String::new() } | r:r "a" => { format!("({r})") };
    u = "c";
}

#[test]
fn the_greed_of_a_cycle_lets_its_inner_rules_wait() {
    assert_trees! { cycle::r, "dcb" => "u", "dca" => "dca", "cac" => "(c)c", "dcaca" => "d(c)ca", }
}

ll1::grammar! {
    #[lr1]
    mod after_an_end;
    pub r: String = p | "e" p | "e" q | #[prefer] r:r "c" => { r + "!" };
    p: String = "e" => { "e".into() } | "d" p;
    q: String = "c" => { "c".into() } | "d" q;
}

#[test]
fn a_test_may_lie_beyond_the_end_of_a_rule() {
    assert_trees! { after_an_end::r, "ec" => "e!", "edc" => "c", "edecc" => "e!!", }
}

ll1::grammar! {
    #[lr1]
    mod nested_only;
    pub r: u8 = "a" r | "b" "d" => { 1 } | s => { 2 };
    s = #[prefer] "b" | "a" s "d";
}

ll1::grammar! {
    #[lr1]
    mod two_tokens;
    pub r: u8 = "b" "a" "a" => { 1 } | #[prefer] s "a" => { 2 };
    s = "b" | "d" s | "e" s | "e" t "b";
    t = "b" | "d" t;
}

#[test]
fn a_test_stands_only_where_it_is_needed() {
    assert_eq!(["bd", "b", "abd"].map(nested_only::r), [Ok(1), Ok(2), Ok(2)]);
    assert_eq!(["baa", "ba", "edbba"].map(two_tokens::r), [Ok(1), Ok(2), Ok(2)]);
}

ll1::grammar! {
    #[lr1]
    mod in_order;
    pub r: u8 = #[prefer] "a" "b" "c" => { 1 } | #[prefer] "a" "b" => { 2 } | "a" "b" => { 3 }
        | p "x" => { 4 } | q "y" => { 5 };
    p = "(" p ")" | "n";
    q = "(" q ")" | "m";
}

#[test]
fn tests_keep_their_written_order() {
    assert_eq!(["abc", "ab", "(m)y"].map(in_order::r), [Ok(1), Ok(2), Ok(5)]);
}

ll1::grammar! {
    #[lr1]
    mod bars;
    pub e: String = "n" => { "n".into() }
        | #[prefer] a:e "|" b:e => { format!("({a}|{b})") }
        | "n" e:e => { format!("n{e}") }
        | "[" e:e "|" => { format!("[{e}|") }
        | "[" ns "]" => { "[]".into() };
    ns = | "n" ns;
}

#[test]
fn a_look_ahead_makes_the_tests_that_the_parser_makes() {
    assert_trees! { bars::e, "n|n|n" => "(n|(n|n))", "[n|n|n|" => "[(n|(n|n))|", "[n|" => "[n|", }
}

#[test]
fn greed_is_neither_lost_nor_widened_where_an_action_waits() {
    for rules in [
        // The empty `s` cannot end before `c`, so `c` is no sentence.
        r#"pub r = "c" "d" | s; #[greedy("c")] s = #[nonassoc(4)] r "c" r | ;"#,
        // The left operand `b c` cannot end before `b`, so `b c b b` is none.
        r#"#[greedy("b")] pub r = "b" "c" | "b" | #[nonassoc(2)] r "b" r | #[nonassoc(2)] r "c" r;"#,
        // Nor can `b` before `a`.
        r#"#[greedy("a")] pub r = "b" "a" "c" | #[postfix(1)] r "a" | #[postfix(4)] r "b" | ;"#,
        // `c a c` has two trees, and the empty right operand has no say in that.
        r#"pub r = | #[left(0)] t "c" r; s = "c" | #[postfix(1)] t "c"; t = | #[right(1)] s "a" r;"#,
        // `d d d d` has two trees, which both end an inner `s` at each place.
        r#"pub r = s "d" | ; #[greedy("d")] s = r "d" | s "d" "d";"#,
        // `d b b` is a sentence: the empty right operand does not go on with the second `b`.
        r#"pub r = "d" | | #[postfix(1)] s "b"; s = "d" | #[left(1)] r "b" r;"#,
        r#"pub r = "d" | | t | #[postfix(1)] s "b"; s = "d" | #[left(1)] r "b" r; t = "c" | #[left(3)] t "c" s;"#,
    ] {
        let all = crate::conflicts::diagnostics(rules);
        assert!(all.first().is_some_and(|it| it.starts_with("conflict in")), "{rules}: {all:#?}");
    }
}

ll1::grammar! {
    mod barred_rival;
    pub t = u "a" "z" | u;
    #[greedy("a")]
    u = "d" r "c" | "d" "a";
    r = | #[nonassoc(3)] r "a" r;
}

#[test]
fn a_reading_that_nonassoc_ends_is_no_way_to_go_on() {
    assert_eq!(["daaz", "dac", "da"].map(barred_rival::t), [Ok(()), Ok(()), Ok(())]);
}

ll1::grammar! {
    mod inner_use;
    pub r = s "b" t | "b" "b" t | "a" "b" "b";
    t = | "b";
    #[greedy("b")]
    s = r "b";
}

#[test]
fn an_inner_use_of_a_cycle_stays_one_when_its_action_waits() {
    assert_eq!(inner_use::r("abbbb"), Ok(()));
}

ll1::grammar! {
    mod no_cycle;
    pub r = | s;
    #[greedy("d")]
    s = #[right(4)] r "c" r "d" r | #[prefix(0)] "d" "b" r;
}

#[test]
fn an_operator_does_not_make_its_left_operand_greedy() {
    assert_eq!(no_cycle::r("cd"), Ok(()));
}

macro_rules! with_and_without_lr1 {
    ($($rules:tt)*) => {
        ll1::grammar! { mod without_lr1; $($rules)* }
        ll1::grammar! { #[lr1] mod with_lr1; $($rules)* }
    };
}

with_and_without_lr1! {
    pub r = #[prefer] "c" ("c" "a") "a" | #[prefer] "c" r "a" | "d" r "a" | "d" s "b";
    s = "c" s "b" s | "c" ("c" "a") "a" | ;
}

#[test]
fn lr1_leaves_the_tests_of_a_grammar_that_needs_no_join() {
    for parse in [without_lr1::r, with_lr1::r] {
        assert_eq!(["dccaaa", "dcbb", "dccaab"].map(|it| parse(it).is_ok()), [true, true, false]);
    }
}

ll1::grammar! {
    mod outer_first;
    pub r: u8 = "d" s => { 1 } | #[prefer] t "a" => { 2 };
    s = #[prefer("a")] "a" u "c" | "a" v "e";
    t = "d";
    u = | "d" u;
    v = | "d" v;
}

#[test]
fn a_test_does_not_overrule_a_reading_that_is_preferred_from_an_earlier_place() {
    assert_eq!(outer_first::r("da"), Ok(2));
}
