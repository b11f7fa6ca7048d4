//! Lists that are spelt differently, `#[inline]`, and the rules that `#[lr1]` parses together.

use crate::errors;
use ll1::ErrorKind;

ll1::grammar! {
    mod lists;
    skip " +";
    token N = "[0-9]";

    pub e: String = n:N => { n.into() }
        | "[" all:@(e ",")* last:@e? "]" => { format!("{:?}{:?} {:?}{:?}", all.value, all.span.range(), last.value, last.span.range()) }
        | "[" body:e "for" "]" => { format!("for {body}") };

    pub declaration: usize = types:"int"* d "{" => { types.len() } | types:"int"+ d ";" => { 10 * types.len() };
    d = N | "(" d ")";

    pub arguments: Vec<&'i str> = "(" all:N ++ ("," "\n"*) ","? "\n"* ")" => { all };
    pub cast = N | "(" cast ")" | "(" N "[" "]" ")" cast;
}

#[test]
fn a_list_is_shared_however_it_is_spelt() {
    let cases = [
        ("[ ]", "[]1..1 None1..1"),
        ("[ 1]", r#"[]1..1 Some("1")2..3"#),
        ("[1, 2, ]", r#"["1", "2"]1..6 None6..6"#),
        ("[1 for]", "for 1"),
    ];
    for (text, value) in cases {
        assert_eq!(lists::e(text).unwrap(), value);
        // Junk at the end makes the table run the actions.
        assert_eq!(lists::recover::e(&format!("{text}?")).value.unwrap(), value);
    }
    assert_eq!(
        ["((1)){", "int int (1){", "int (1);"].map(|text| lists::declaration(text).unwrap()),
        [0, 2, 10]
    );
    assert_eq!(lists::arguments("(1,\n2,\n\n)").unwrap(), ["1", "2"]);
    assert!(lists::cast("((1[])(2))").is_ok());
}

ll1::grammar! {
    mod late;
    state log: Vec<&'static str>;
    skip " +";

    pub ty = "dyn" path | "dyn" binder path "(" ")";
    #[inline]
    binder = => { log.push("no binder") } | "for" => { log.push("binder") };
    path = "a" ++ "::" => { log.push("path") };
}

#[test]
fn an_inline_action_waits_only_where_it_must() {
    for (text, order) in
        [("dyn a::a ()", ["path", "no binder"]), ("dyn for a ()", ["binder", "path"])]
    {
        let mut log = Vec::new();
        late::ty(text, &mut log).unwrap();
        assert_eq!(log, order);
    }
    let tree = late::tree::ty("dyn a::a ()");
    let children: Vec<_> = tree.root().children().map(ll1::Node::text).collect();
    assert_eq!(children, ["dyn", "", " ", "a::a", " ", "(", ")"]);
    assert_eq!(tree.root().children().nth(1).unwrap().kind(), late::tree::Kind::Binder);
}

ll1::grammar! {
    #[lr1]
    #[max_depth(5000)]
    mod joined;
    skip " +";
    token ID = "[a-z]";

    pub parameter: String = "int" d:named => { format!("named {d}") } | "int" n:unnamed => { format!("unnamed {n}") };
    named: String = id:ID => { id.into() } | "(" d:named ")" => { format!("<{d}>") };
    unnamed: usize = "*" => { 0 } | "(" n:unnamed ")" => { n + 1 };

    pub statement: String = open | closed;
    open: String = "if" s:statement => { format!("if({s})") }
                 | "if" a:closed "else" b:open => { format!("if({a}, {b})") };
    closed: String = "x" => { "x".into() } | "if" a:closed "else" b:closed => { format!("if({a}, {b})") };

    pub node: (usize, usize) = properties children;
    properties: usize = => { 0 } | n:properties property => { n + 1 };
    children: usize = => { 0 } | child n:children => { n + 1 };
    property = ID ";" | "label" property;
    child = ID "{" "}" | "label" child;
}

#[test]
fn rules_that_start_alike_keep_their_own_types() {
    assert_eq!(joined::parameter("int ((a))").unwrap(), "named <<a>>");
    assert_eq!(joined::parameter("int (((((*)))))").unwrap(), "unnamed 5");
    assert_eq!(
        joined::statement("if if if if x else x else x").unwrap(),
        "if(if(if(if(x, x), x)))"
    );
    assert_eq!(joined::node("a; label label label b; label label c{} d{} e{}").unwrap(), (2, 3));
}

#[test]
fn errors_inside_a_join_are_as_exact_as_elsewhere() {
    let text = "int ((((( ;";
    assert_eq!(joined::complete::parameter(text, 9), joined::complete::parameter("int ", 4));
    assert_eq!(errors(joined::parameter("int (((((a))))")).lines().count(), 1);
    let recovered = joined::recover::parameter("int (((((* * )))))");
    assert_eq!((recovered.value.unwrap().as_str(), recovered.errors.len()), ("unnamed 5", 1));
    assert_eq!(joined::tree::parameter(text).root().text(), text);
}

#[test]
fn a_join_nests_up_to_the_limit_and_its_lists_have_none() {
    let nested = |depth| format!("int {}*{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(joined::parameter(&nested(4990)).unwrap(), "unnamed 4990");
    assert_eq!(joined::parameter(&nested(5010)).unwrap_err()[0].kind(), ErrorKind::TooDeep);
    assert_eq!(joined::node(&("label ".repeat(50_000) + "a{}")).unwrap(), (0, 1));
}

ll1::grammar! {
    mod lagging;
    pub run: usize = all:(c)+ c "c" => { all.len() };
    c = "c";

    pub blocks = "a"+ "d" | "d" "d" (blocks "b")* blocks "b";
}

#[test]
fn markers_that_all_readings_wait_with_do_not_pile_up() {
    assert_eq!(lagging::run(&"c".repeat(100)), Ok(98));
    assert!(lagging::blocks("ddadbaadbddadbb").is_ok());
}

#[test]
fn lists_of_different_rules_are_told_to_be_repeats() {
    let grammar = r#"mod g; pub s = p "u" | q "v"; p = p "c" | "c"; q = q "c" | "c";"#;
    let analysis = ll1_compiler::Analysis::of_tokens(grammar.parse().unwrap()).unwrap();
    assert!(
        analysis.diagnostics[0].text().contains(r#"`"c"+`"#),
        "{}",
        analysis.diagnostics[0].text()
    );
}

#[test]
fn readings_that_recur_through_a_shared_prefix_are_joined() {
    let grammar = r#"#[lr1] mod g;
        pub s = "d" "d" "b" | "b" s "a" | s "d" "d" | "b" s "a" "b" | "d" "a" s "a" | "d" "a" t "c";
        t = "b" t "c" | "d" "d" "b";"#;
    assert!(ll1_compiler::Analysis::of_tokens(grammar.parse().unwrap()).unwrap().is_accepted());
}

// After `b c d d a b`, only the token beyond the next `a` tells which rule has ended.
ll1::grammar! {
    #[lr1] mod held_back;
    skip " +";
    pub outer: String = a:"a" "b" => |span| { format!("{a}@{:?}", span.range()) }
        | "d" inner:outer "c" "d" => { format!("({inner})") }
        | "b" "c" inner:outer "c" => { format!("[{inner}]") }
        | "b" "c" inner:other "a" => { format!("<{inner}>") }
        | "d" "d" all:outer* "d" "c" => { all.join("+") };
    other: String = "d" inner:other a:@"a" "a" => { format!("{inner} {}", a.span.start) }
        | "a" "b" => |span| { format!("other@{:?}", span.range()) };
}

#[test]
fn a_token_that_is_held_back_outlasts_the_choice_of_a_rule() {
    assert_eq!(held_back::outer("b c d d a b a b d c c").unwrap(), "[a@8..11+a@12..15]");
    assert_eq!(held_back::outer("b c d d a b a a a a a").unwrap(), "<other@8..11 12 16>");
}
