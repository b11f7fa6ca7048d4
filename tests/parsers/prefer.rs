//! Choices that are made by looking ahead.

use crate::errors;
use crate::precedence::assert_trees;
use ll1::ErrorKind;

ll1::grammar! {
    mod script;
    skip " +";
    token ID = "[a-zA-Z]+";

    pub e: String = binary | call | lambda | cast | name
                  | "(" all:e ++ "," ")" => { format!("({})", all.join(",")) };
    lambda: String = #[prefer("=>")] #[prefix(1)] "(" all:param ** "," ")" "=>" body:e
        => { format!("fn[{}]{{{body}}}", all.join(",")) };
    binary: String = #[left(2)] a:e "<" b:e => { format!("[{a}<{b}]") }
                   | #[left(2)] a:e ">" b:e => { format!("[{a}>{b}]") }
                   | #[left(3)] a:e "-" b:e => { format!("[{a}-{b}]") };
    call: String = #[prefer("(")] #[postfix(5)] f:e "<" t:ty ">" "(" a:e ")" => { format!("{f}::{t}({a})") };
    cast: String = #[prefer] #[prefix(4)] "(" t:ty ")" a:e => { format!("{{{a} as {t}}}") };
    param: &'i str = name:ID [":" ty] => { name };
    ty: String = n:name all:("[" "]")* => { n + &"[]".repeat(all.len()) };
    name: String = all:ID ++ "." => { all.join(".") };
}

#[test]
fn the_preferred_reading_is_taken_where_the_text_matches_it() {
    assert_trees! { script::e,
        "(a, b) => c - d" => "fn[a,b]{[c-d]}",
        "(a, b) - c" => "[(a,b)-c]",
        "(a) => (b: T[]) => (a)" => "fn[a]{fn[b]{(a)}}",
        "a - f<T>(x)" => "[a-f::T(x)]",
        "a - f < T > x" => "[[[a-f]<T]>x]",
        "(m.T[]) x - y" => "[{x as m.T[]}-y]",
        "(m.t)" => "(m.t)",
        "(m.T) (x)" => "{(x) as m.T}",
    }
}

#[test]
fn an_error_lies_where_the_reading_that_got_furthest_stopped() {
    for (text, error) in [
        ("(a: T, b c) => d", "1:10: expected `,`, `)` or `:`, found `c`"),
        ("(a: T, b)", "1:10: expected `=>`, found end of input"),
        ("(a - b, c d)", "1:11: expected `,`, `)`, an operator or `.`, found `d`"),
        ("f<T[]>x)", "1:7: expected `(`, found `x`"),
        ("(a, b c) => d", "1:7: expected `,`, `)`, an operator, `:` or `.`, found `c`"),
    ] {
        let found = script::e(text).unwrap_err();
        let sorted = |message: &str| {
            let mut words: Vec<_> = message
                .split([' ', '\n'])
                .map(|word| word.trim_end_matches(',').to_owned())
                .collect();
            words.sort();
            words
        };
        assert_eq!(sorted(&found.to_string()), sorted(error), "{found}");
        assert_eq!(script::tree::e(text).errors(), &found[..]);
        assert_eq!(script::tree::e(text).root().text(), text);
    }
}

#[test]
fn a_repair_may_choose_the_other_reading() {
    let repaired = |text| {
        let ll1::Recovered { value, errors, .. } = script::recover::e(text);
        (value.unwrap(), errors.len())
    };
    assert_eq!(repaired("(a, b c) => d"), ("fn[a,b,c]{d}".into(), 1));
    assert_eq!(repaired("(a, b c) - d"), ("[(a,b,c)-d]".into(), 1));
    assert_eq!(repaired("x - a: T) => d"), ("[x-fn[a]{d}]".into(), 1));
    assert_eq!(repaired("(a, b: T) c"), ("fn[a,b]{c}".into(), 1));
}

#[test]
fn completion_offers_what_any_reading_could_take() {
    for text in ["(a, b) ", "(a, b) => c", "(a, b) - c"] {
        let mut offered = script::complete::e(text, 7);
        offered.sort_unstable();
        assert_eq!(offered, ["`-`", "`<`", "`=>`", "`>`", "end of input"], "{text}");
    }
    assert_eq!(script::complete::e("(a: ", 4), ["ID"]);
}

ll1::grammar! {
    mod c;
    state log: Vec<String>;
    skip " +";
    token ID = "[a-z]+";

    pub all = s*;
    s = #[prefer] name "*"* name ";" => { log.push("declaration".into()) }
      | e ";" => { log.push("expression".into()) }
      | "if" e "{" s* "}" otherwise;
    otherwise = #[prefer] "else" ID ":" s | ;
    e = #[prefer] #[left(1)] e "is" "not" e => { log.push("is not".into()) }
      | #[left(1)] e "is" e => { log.push("is".into()) }
      | #[prefix(2)] "not" e => { log.push("not".into()) }
      | #[left(3)] e "*" e
      | #[prefer] #[postfix(4)] e "{" ID ":" e "}" => { log.push("struct".into()) }
      | name | "else";
    name = n:ID =>? { log.push(n.into()); if n == "bad" { Err("bad name") } else { Ok(()) } };
}

fn actions(text: &str) -> String {
    let mut log = Vec::new();
    c::all(text, &mut log).unwrap();
    log.join(" ")
}

#[test]
fn no_action_runs_while_looking_ahead() {
    assert_eq!(actions("a * b; a * b * c;"), "a b declaration a b c expression");
    assert_eq!(actions("a is not b is c;"), "a b is not c is expression");
    assert_eq!(actions("if a * b { x: y } { z; } else;"), "a b y struct z expression expression");
    assert_eq!(actions("if a { } else x: y;"), "a y expression");
    assert_eq!(errors(c::all("a * bad;", &mut Vec::new())), "1:5: bad name");
}

#[test]
fn an_alternative_that_factoring_tells_apart_is_not_tested() {
    ll1::grammar! {
        mod plain;
        pub s: u8 = #[prefer] "a" => { 1 } | "a" "b" => { 2 };
    }
    assert_eq!([plain::s("a"), plain::s("ab")], [Ok(1), Ok(2)]);
}

#[test]
fn several_are_tried_in_written_order() {
    ll1::grammar! {
        mod ordered;
        pub s: u8 = inner | #[prefer] "a"+ => { 2 } | #[prefer] "a" "a" => { 3 } | "a" => { 4 };
        inner: u8 = #[prefer] "a" "a" "a" => { 1 };
        pub t: u8 = first | late;
        first: u8 = "b" => { 0 } | #[prefer] "a" "a" => { 1 };
        late: u8 = #[prefer] "a"+ => { 2 };
    }
    assert_eq!(["a", "aa", "aaa"].map(|text| ordered::s(text).unwrap()), [2; 3]);
    assert_eq!(["a", "aa"].map(|text| ordered::t(text).unwrap()), [2, 1]);
}

ll1::grammar! {
    #[max_depth(100000)]
    mod far;
    pub nested: usize = #[prefer] "(" n:nested ")" "!" => { n + 1 } | "(" n:nested ")" "!"? => { n } | "x" => { 0 };
    pub repeated: usize = all:item* => { all.len() };
    item = #[prefer] "a"+ "!" | "a";
}

/// Quadratic time would not end within any patience.
#[test]
fn looks_ahead_are_not_repeated() {
    const N: usize = 20_000;
    assert_eq!(far::repeated(&"a".repeat(N)), Ok(N));
    assert_eq!(far::repeated(&("a".repeat(N) + "!")), Ok(1));
    assert_eq!(far::repeated(&("a".repeat(N) + "?")).unwrap_err().len(), 1);
    let text = format!("{}x{}", "(".repeat(N), ")!)".repeat(N / 2));
    assert_eq!(far::recover::nested(&text).errors, []);
    assert_eq!(far::nested(&"(".repeat(6 * N)).unwrap_err()[0].kind(), ErrorKind::TooDeep);
}

#[test]
fn lists_of_other_items_are_told_apart() {
    ll1::grammar! {
        mod parameters;
        token ID = "[a-z]";
        pub a: String = all:(ID ",")* "*" => { format!("{all:?}*") } | first:ID rest:("," ID)* => { format!("{first}{rest:?}") };
    }
    assert_trees! { parameters::a, "*" => "[]*", "a,b,*" => r#"["a", "b"]*"#, "a" => "a[]", "a,b,c" => r#"a["b", "c"]"#, }
    assert_eq!(errors(parameters::a("a,b,")), "1:5: expected `*` or ID, found end of input");
    assert!(parameters::a(&("a,".repeat(10_000) + "*")).is_ok());
}

#[test]
fn a_look_ahead_follows_modes_and_outside_lexers() {
    ll1::grammar! {
        mod modes;
        skip " +";
        mode main { "\"" push string; }
        mode string { token TEXT = r#"[^"]+"#; "\"" pop; }
        pub s: u8 = #[prefer] key ":" => { 1 } | value ":"? "!" => { 2 } | value => { 3 };
        key = "\"" TEXT+ "\"";
        value = "\"" TEXT* "\"";
    }
    assert_eq!(
        [r#"" : " :"#, r#"" : " !"#, r#"":""#].map(|text| modes::s(text).unwrap()),
        [1, 2, 3]
    );

    ll1::grammar! {
        mod lexed;
        lexer char = chars { "a" = 'a'; "!" = '!'; }
        pub s: Vec<u8> = item*;
        item: u8 = #[prefer] "a"+ "!" => { 1 } | "a" => { 2 };
    }
    assert_eq!(lexed::s("aa!aa"), Ok(vec![1, 2, 2]));
}

fn chars(text: &str) -> impl Iterator<Item = (Result<char, &str>, std::ops::Range<usize>)> {
    text.char_indices().map(|(at, c)| (Ok(c), at..at + 1))
}

ll1::grammar! {
    mod needless;
    pub r: usize = => { 0 } | #[prefer("b")] "d" "b" all:"e"+ => { 10 * all.len() } | "d" n:r "b" => { n + 1 };
}

#[test]
fn a_recursion_that_is_no_conflict_gets_no_test() {
    assert_eq!(["db", "ddbb", "ddbeeb"].map(needless::r), [Ok(1), Ok(2), Ok(21)]);
}

ll1::grammar! {
    #[lr1]
    mod needless_beside_a_join;
    pub r = | #[prefer("b")] "d" "b" "x" | "d" r "b" | "e" r "b" | "e" s "c";
    s = "a" | "d" s "c";
}

#[test]
fn a_join_elsewhere_brings_no_test_either() {
    for text in ["db", "dbx", "edbxb", "edacc"] {
        assert_eq!(needless_beside_a_join::r(text), Ok(()), "{text}");
    }
}

ll1::grammar! {
    mod refusing_probe;
    skip " +";
    #[inline]
    pub r = "b" r | #[prefer] s "b" "b" | #[prefer] "a" | "b" "a" (r "c")* r "c";
    s = | s "d";
}

#[test]
fn the_search_for_a_repair_may_start_inside_a_look_ahead() {
    assert_eq!(refusing_probe::r("a a c e").unwrap_err()[0].span().range(), 2..3);
}
