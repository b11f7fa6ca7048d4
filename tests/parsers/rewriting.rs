//! Grammars that are not LL(1) as written.

use crate::errors;

ll1::grammar! {
    mod calc;
    skip r"\s+";
    token NUM = r"[0-9]+";
    pub expr: i64 = a:expr "+" b:term => { a + b } | a:expr "-" b:term => { a - b } | term;
    term: i64 = a:term "*" b:atom => { a * b } | a:term "/" b:atom => { a / b } | atom;
    atom: i64 = n:NUM =>? { n.parse() } | "(" expr ")";
}

#[test]
fn left_recursion_associates_to_the_left() {
    assert_eq!(calc::expr("9 - 4 - 2"), Ok(3));
    assert_eq!(calc::expr("64 / (2 + 2) / 2 * 3"), Ok(24));
}

#[test]
fn left_recursion_may_be_indirect_and_inside_groups() {
    ll1::grammar! {
        mod cycles;
        pub s: String = x:a "a" => { format!("({x}a)") } | "b" => { "b".into() };
        a: String = x:a "c" => { format!("({x}c)") } | x:s "d" => { format!("({x}d)") } | => { String::new() };
        pub path: usize = before:[path "."] "x" => { before.unwrap_or(0) + 1 };
    }
    assert_eq!(cycles::s("bdcada").unwrap(), "(((((bd)c)a)d)a)");
    assert_eq!(cycles::s("ca").unwrap(), "((c)a)");
    assert_eq!(cycles::path("x.x.x"), Ok(3));
}

#[test]
fn actions_wait_for_a_shared_token() {
    ll1::grammar! {
        mod waiting;
        state log: Vec<&'static str>;
        pub s = a "x" "y" | b "x" "z";
        a = "w" => { log.push("a"); };
        b = "w" => { log.push("b"); };
    }
    let mut log = Vec::new();
    waiting::s("wxz", &mut log).unwrap();
    waiting::s("wxy", &mut log).unwrap();
    assert_eq!(log, ["b", "a"]);
}

#[test]
fn prefixes_are_factored_without_backtracking() {
    ll1::grammar! {
        mod stars;
        skip " ";
        pub s: u8 = "x" a "y";
        a: u8 = "*" "*" => { 2 } | "*" => { 1 };
    }
    assert_eq!((stars::s("x * y"), stars::s("x * * y")), (Ok(1), Ok(2)));
}

#[test]
fn a_list_may_end_in_its_separator() {
    ll1::grammar! {
        mod trailing;
        token N = "[0-9]";
        pub list: Vec<&'i str> = "[" all:N ++ "," ","? "]" => { all };
    }
    assert_eq!(trailing::list("[1,2,]"), trailing::list("[1,2]"));
    assert_eq!(errors(trailing::list("[1,,]")), "1:4: expected `]` or N, found `,`");
}

#[test]
fn a_greedy_else_joins_the_nearest_if() {
    ll1::grammar! {
        mod dangling;
        #[greedy("e")]
        pub s: String = "i" "b" "t" x:s => { format!("[{x}]") }
                      | "i" "b" "t" x:s "e" y:s => { format!("[{x}|{y}]") }
                      | "a" => { "a".into() };
    }
    assert_eq!(dangling::s("ibtibtaea").unwrap(), "[[a|a]]");
    assert_eq!(dangling::s("ibtibtaeaea").unwrap(), "[[a|a]|a]");
}

#[test]
fn a_closer_may_start_as_the_items_before_it_do() {
    ll1::grammar! {
        mod xml;
        skip " +";
        token NAME = "[a-z]+";
        pub element: String = "<" name:NAME "/" ">" => { name.into() }
                            | name:start all:content* end => { format!("{name}({})", all.join(" ")) };
        content: String = element | text:NAME => { text.to_uppercase() };
        start: &'i str = "<" NAME ">";
        end = "<" "/" NAME ">";
    }
    ll1::grammar! {
        mod template;
        skip " +";
        pub node: String = "x" => { "x".into() }
            | "{%" "if" "%}" yes:node* no:["{%" "else" "%}" node*] "{%" "endif" "%}" => { format!("[{}|{}]", yes.concat(), no.unwrap_or_default().concat()) };
    }
    assert_eq!(xml::element("<a>x<b/><c><d></d></c>y</a>").unwrap(), "a(X b c(d()) Y)");
    assert_eq!(
        template::node("{% if %} x {% if %} {% endif %} {% else %} x x {% endif %}").unwrap(),
        "[x[|]|xx]"
    );
    assert_eq!(
        xml::element(&"<a>".repeat(100_000)).unwrap_err()[0].kind(),
        ll1::ErrorKind::TooDeep
    );
}

#[test]
fn a_repeat_or_an_option_may_be_followed_by_its_own_item() {
    ll1::grammar! {
        mod tails;
        token ID = "[a-z]";
        pub e: String = name:ID => { name.into() }
            | "[" all:comma<e> "]" => { format!("[{}]", all.join(" ")) }
            | "{" all:statement* last:e? "}" => { format!("{}->{last:?}", all.concat()) }
            | "<" low:@[e ".."] high:e ">" => { format!("{:?}{:?}{high}", low.value, low.span.range()) };
        statement: String = e ";";
        comma<T>: Vec<T> = mut all:(T ",")* last:T? => { all.extend(last); all };
    }
    for (text, value) in [
        ("[a,[],[b,],c]", "[a [] [b] c]"),
        ("{a;[b];c}", "a[b]->Some(\"c\")"),
        ("<[a]..<b>>", "Some(\"[a]\")1..6None7..7b"),
    ] {
        assert_eq!(tails::e(text).unwrap(), value);
        assert_eq!(tails::recover::e(&format!("{text}?")).value.unwrap(), value);
    }
}

ll1::grammar! {
    mod ring;
    pub either: String = "1" n:count => { n.to_string() } | "2" text:words => { text };
    count: usize = "a" rest:words => { rest.len() } | "." => { 0 };
    words: String = "b" n:count => { "x".repeat(n + 1) } | "." => { String::new() };
}

#[test]
fn a_ring_of_rules_of_two_types_is_entered_at_either() {
    assert_eq!((ring::either("1abab."), ring::either("2bab.")), (Ok("2".into()), Ok("xx".into())));
    let long = format!("1{}.", "ab".repeat(2000));
    assert_eq!(ring::either(&long).unwrap(), "2000");
    assert_eq!(ring::recover::either(&long).value.unwrap(), "2000");
    assert_eq!(ring::tree::either(&long).errors(), []);
}

ll1::grammar! {
    mod late_settling;
    pub s = "a" "c" | t | "c" ("c"*) ++ t "b" ++ "b" | "a" "d" (s "b")* s "d";
    t = "d" | "b" "a";
}

ll1::grammar! {
    mod late_ending;
    pub s = "d" | "d" ("a" | "c") | "c" "a" s* "c" "b";
}

#[test]
fn readings_that_grow_for_a_while_are_followed_to_their_end() {
    assert!(late_settling::s("adcbbbbbad").is_ok() && late_settling::s("adcbbbbd").is_err());
    assert!(late_ending::s("cadcdacb").is_ok() && late_ending::s("cadcc").is_err());
}

ll1::grammar! {
    mod list_before_rule;
    pub s: (usize, char) = list:"d"+ last:pair "b" => { (list.len(), last) };
    pair: char = "d" "d" => { 'd' } | "d" "a" => { 'a' };
}

#[test]
fn a_list_ends_before_a_rule_whose_alternatives_start_as_its_items_do() {
    assert_eq!(list_before_rule::s("dddb"), Ok((1, 'd')));
    assert_eq!(list_before_rule::s(&format!("{}ab", "d".repeat(100))), Ok((99, 'a')));
}

ll1::grammar! {
    mod parted;
    pub s = "c" "b" "d" | nest | "b" "d" "b";
    head = "a" "c" | "a";
    #[greedy("a")] nest = head | "b" head s;
}

#[test]
fn readings_that_recur_side_by_side_need_no_lr1_if_a_token_parts_them() {
    let deep = "bacba".repeat(20);
    assert!(parted::s(&format!("{deep}cbd")).is_ok() && parted::s(&format!("{deep}cbdb")).is_ok());
    assert!(parted::s(&format!("{deep}cb")).is_err());
}

// The `a` after an inner `r` goes on with it or closes the outer one, as the token after that tells.
ll1::grammar! {
    mod clash_in_a_recursion;
    pub r: String = v:r "a" "d" => { v + "+" } | "e" v:r "a" => { format!("({v})") }
        | "c" v:r "a" => { format!("[{v}]") } | #[prefer] "c" tail => { "c".into() };
    tail = | "e" tail;
}

ll1::grammar! {
    mod clash_in_a_cycle;
    pub r = "d" s "a" | #[nonassoc(0)] s "b" r | #[prefer("c")] r "c";
    #[greedy("b")] s = r | "b" ++ "a";
}

#[test]
fn a_recursion_that_clashes_with_its_closer_is_factored_once_for_all_depths() {
    assert_eq!(clash_in_a_recursion::r("eecadaadaad").unwrap(), "((c+)+)+");
    assert!(clash_in_a_cycle::r("dddbabaaca").is_ok() && clash_in_a_cycle::r("ddbaba").is_err());
}

ll1::grammar! {
    mod cycle_through_a_group;
    pub r: String = "c" "a" => { "ca".into() }
        | left:(s | r) s => { format!("({left} ad)") }
        | "e" inner:r "a" => { format!("(e {inner} a)") }
        | "c" inner:r "a" => { format!("(c {inner} a)") }
        | #[prefer] "c" es "b" => { "cb".into() };
    s: String = "a" "d" => { "ad".into() };
    es = | "e" es;
}

#[test]
fn a_test_takes_the_place_of_a_join_also_where_a_marker_waits() {
    let cases =
        [("ecaada", "(e (ca ad) a)"), ("cadadaad", "((c (ad ad) a) ad)"), ("cceba", "(c cb a)")];
    for (text, tree) in cases {
        assert_eq!(cycle_through_a_group::r(text).unwrap(), tree);
    }
}
