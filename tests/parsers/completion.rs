//! The tokens that may come at an offset.

ll1::grammar! {
    mod query;
    skip " +";
    #[label("a name")]
    token ID = r"\p{L}+";
    pub all = ("select" ID ++ "," "from" ID ["where" ID] ";" | "set" ID ";")*;
}

/// At the `|` in `text`.
fn offered(text: &str) -> String {
    query::complete::all(&text.replace('|', ""), text.find('|').unwrap()).join(" ")
}

#[test]
fn between_tokens() {
    assert_eq!(offered("|"), "`select` `set` end of input");
    assert_eq!(offered("select a | from b;"), "`,` `from`");
    assert_eq!(offered("select a,|"), "a name");
}

#[test]
fn inside_a_half_typed_word() {
    assert_eq!(offered("se|"), "`select` `set`");
    assert_eq!(offered("select a from b wh|ere c;"), "`where`");
    assert_eq!(offered("select a from fo|"), "a name");
}

#[test]
fn after_earlier_errors() {
    assert_eq!(offered("select , from ?; set x; select a from b |"), "`where` `;`");
}

#[test]
fn any_offset_will_do() {
    assert_eq!(query::complete::all("set é", 5), query::complete::all("set é", 4));
    assert_eq!(query::complete::all("set ", 99), ["a name"]);
}

#[test]
fn letter_case_is_ignored_in_any_script() {
    ll1::grammar! {
        mod sizes;
        pub all = "größe"i | "grün"i;
    }
    assert_eq!(sizes::complete::all("GRÖ", 4), ["`größe`"]);
}

ll1::grammar! {
    mod alike;
    skip " +";

    pub e = #[left(1)] e "!" e | #[nonassoc(2)] e "<" e | #[prefix(3)] "-" e | #[postfix(4)] e "!" | "x";
}

#[test]
fn a_looser_operator_may_go_on_where_a_tighter_one_has_matched() {
    let deep = "- ".repeat(100) + "x ! ";
    for (text, expected) in [
        ("- x ! ", "`!` `-` `<` `x` end of input"),
        (&deep, "`!` `-` `<` `x` end of input"),
        ("x < x ! ", "`!` `-` `x` end of input"),
    ] {
        let errors = alike::e(&format!("{text}?")).unwrap_err();
        for mut names in [alike::complete::e(text, text.len()), errors[0].expected().to_vec()] {
            names.sort_unstable();
            assert_eq!(names.join(" "), expected, "{text}");
        }
    }
}

ll1::grammar! {
    mod alike_and_greedy;
    skip " +";

    #[greedy("?")]
    pub e = #[left(1)] e "!" e | #[prefix(2)] "-" e | #[postfix(3)] e "!" | "x" | "x" "?";
}

#[test]
fn so_it_may_where_the_parser_looks_for_all_of_its_operand() {
    let mut names = alike_and_greedy::complete::e("- x ! ", 6);
    names.sort_unstable();
    assert_eq!(names, ["`!`", "`-`", "`x`", "end of input"]);
    let errors = alike_and_greedy::e("- x ! - -").unwrap_err();
    assert_eq!((errors.len(), errors[0].span().start), (1, 9));
    assert_eq!(alike_and_greedy::tree::e("- x ! - -").root().text(), "- x ! - -");
}
