//! `#[greedy]` where factoring takes readings out of their rule.

ll1::grammar! {
    mod shared_start;
    pub all = pairs "a" "d" | "c" pairs;
    #[greedy("a")] pairs = "a" "c" | "a" "c" "c" | ;
}

#[test]
fn it_holds_where_alternatives_share_their_start() {
    assert!(shared_start::all("acad").is_ok() && shared_start::all("ad").is_err());
}

ll1::grammar! {
    mod after_actions;
    pub s: Vec<u8> = ("c" | "d") "d" "d" => { Vec::new() } | items:item ++ "d" "a" => { items };
    #[greedy("d")] item: u8 = "d" => { 1 } | => { 0 } | "b" n:item => { n + 10 };
}

#[test]
fn it_holds_where_both_readings_wait_to_run_the_same_action() {
    assert_eq!(after_actions::s("ddd"), Ok(vec![]));
    assert_eq!(after_actions::s("ddda"), Ok(vec![1, 1]));
    assert_eq!(after_actions::s("ddbda"), Ok(vec![1, 11]));
}

ll1::grammar! {
    mod cycle;
    #[greedy("d")] pub a = d "b" | "d" "c" d | ;
    b = "b" | "b" "a" | c "d" "b";
    c = a | ;
    d = b "c" "d" | "d" "c";
}

#[test]
fn it_holds_in_a_left_recursive_cycle_whose_rules_start_alike() {
    assert!(cycle::a("dcbcd").is_ok() && cycle::a("dcdbcd").is_ok() && cycle::a("dcd").is_err());
}

ll1::grammar! {
    mod optional;
    #[greedy("a")] pub s = "a" "c" "c" | item "b"+ "b" | ;
    nest = "b" nest item | item;
    #[greedy("b")] item = "a" nest | "b" "c" "c" s;
}

#[test]
fn a_rule_that_may_be_empty_keeps_its_tokens_from_all_that_follows() {
    assert!(optional::s("bccaccbb").is_ok() && optional::s("bccbb").is_err());
}

ll1::grammar! {
    mod nested_choice;
    #[greedy("a")] pub s = "c" "c" | "a" pair last;
    last = "a" | s | "d";
    pair = "c" "a" | "b" "c" | ;
}

#[test]
fn a_choice_before_a_recursion_is_factored_once() {
    assert!(nested_choice::s("acaaacc").is_ok() && nested_choice::s("aaaca").is_err());
}

ll1::grammar! {
    #[allow(deprecated)]
    mod inside_a_cycle;
    pub r = "c" "b" | before "c";
    #[greedy("c")] before = r | ;
}

#[test]
fn a_rule_keeps_its_token_for_another_of_its_cycle() {
    assert!(inside_a_cycle::r("cb").is_ok() && inside_a_cycle::r("cbc").is_ok());
    assert!(inside_a_cycle::r("c").is_err() && inside_a_cycle::r("cc").is_err());
}

// No longer use of either greedy rule starts with the text of the one that waits and its token.
ll1::grammar! {
    #[lr1]
    mod idle;
    #[greedy("b")] pub r: String = "c" => { "r".into() } | "d" v:s => { format!("({v})") };
    s: String = v:r "b" "a" => { v + "a" } | "d" t "b" => { "t".into() };
    t = "c";
}

ll1::grammar! {
    mod idle_inline;
    pub r: usize = "c" => { 0 } | "d" item n:r => { n + 1 };
    #[greedy("c")] #[inline] item = "a" | "a" item "b" | "d" "a";
}

#[test]
fn greed_that_strikes_out_nothing_lets_an_action_wait() {
    assert_eq!(
        ["ddcb", "dcba", "dddcbba"].map(|it| idle::r(it).unwrap()),
        ["(t)", "(ra)", "((t)a)"]
    );
    assert_eq!(["dadac", "dadabc", "dadadabddac"].map(idle_inline::r), [Ok(2), Ok(1), Ok(3)]);
}

#[test]
fn the_help_names_what_is_lost_where_the_automaton_calls_an_optional_rule() {
    let all = crate::conflicts::diagnostics(r#"pub s = r r "b"; r = | "c" o "c" | o; o = "b" | ;"#);
    let mut cures = all.iter().filter(|it| it.contains(r#"#[greedy("b", "c")]"#)).peekable();
    assert!(cures.peek().is_some() && cures.all(|it| it.contains("refuses `b`")), "{all:#?}");
}

ll1::grammar! {
    #[allow(deprecated)]
    mod dead_end;
    pub r: usize = all:"c" ++ s "b" t => { all.len() };
    s = u "a" | "c";
    #[greedy("a")]
    u = "a" "d" ++ "a" | "b" "d";
    t = "d" "b" | s;
}

#[test]
fn a_dead_end_does_not_become_the_call_of_a_rule_that_has_it_too() {
    assert_eq!(["cbc", "cccbdb", "cbdacbbda"].map(dead_end::r), [Ok(1), Ok(2), Ok(2)]);
    assert!(dead_end::r("cbada").is_err());
}
