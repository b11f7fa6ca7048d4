//! Precedence attributes.

use crate::conflicts::diagnostics;
use crate::errors;

ll1::grammar! {
    mod operators;
    skip " +";
    token N = "[0-9a-z]";
    pub e: String = #[right(1)] a:e "?" b:e ":" c:e => { format!("({a}?{b}:{c})") }
        | #[nonassoc(2)] a:e op:("<" | "==") b:e => { format!("({a}{op}{b})") }
        | #[left(3)] a:e op:("+" | "-") b:e => { format!("({a}{op}{b})") }
        | #[left(4)] a:e "*" b:e => { format!("({a}*{b})") }
        | #[prefix(5)] "-" a:e => { format!("(-{a})") }
        | #[prefix(0)] "~" a:e => { format!("(~{a})") }
        | #[right(6)] a:e "^" b:e => { format!("({a}^{b})") }
        | #[postfix(7)] a:e "!" => { format!("({a}!)") }
        | #[postfix(7)] a:e "(" all:e ** "," ")" => { format!("({a}[{}])", all.join(",")) }
        | n:N => { n.into() }
        | "(" e ")";
}

#[test]
fn operators_bind_as_their_attributes_say() {
    for (text, tree) in [
        ("1 - 2 - 3 * 4", "((1-2)-(3*4))"),
        ("1 ^ 2 ^ 3", "(1^(2^3))"),
        ("-1 ^ 2 * 3", "((-(1^2))*3)"),
        ("2 ^ -3 * 4", "((2^(-3))*4)"),
        ("1 * ~2 + 3", "(1*(~(2+3)))"),
        ("-f(1, 2 + 3)!", "(-((f[1,(2+3)])!))"),
        ("a ? b ? c : d : e ? f : g", "(a?(b?c:d):(e?f:g))"),
        ("1 + 2 < 3 ? (4 < 5) == 6 : 7", "(((1+2)<3)?((4<5)==6):7)"),
    ] {
        assert_eq!(operators::e(text).unwrap(), tree);
        assert_eq!(operators::recover::e(&format!("{text} $")).value.unwrap(), tree);
    }
}

#[test]
fn a_nonassociative_operator_cannot_be_chained() {
    assert!(errors(operators::e("1 < 2 + 3 == 4")).starts_with("1:11: "));
    let expected = operators::e("1 < 2 < 3").unwrap_err()[0].expected().join(" ");
    assert_eq!(expected, "`?` `+` `-` `*` `^` `!` `(` end of input");
}

#[test]
fn only_some_levels_may_need_a_span() {
    ll1::grammar! {
        mod mixed;
        pub e: u8 = #[left(1)] a:e "-" b:e =>? { a.checked_sub(b).ok_or("negative") }
                  | #[left(2)] a:@e "@" e => { u8::try_from(a.span.len()).unwrap() }
                  | #[left(3)] a:e "*" b:e => { a * b }
                  | "2" => { 2 };
    }
    assert_eq!(mixed::e("2*2*2-2*2@2"), Ok(5));
    assert_eq!(errors(mixed::e("2-2*2")), "1:1: negative");
}

/// Checks the descent and, by junk at the end, the table.
macro_rules! assert_trees {
    ($module:ident::$rule:ident, $($text:literal => $tree:literal,)*) => {$(
        assert_eq!($module::$rule($text).unwrap(), $tree);
        assert_eq!($module::recover::$rule(concat!($text, " $")).value.unwrap(), $tree);
    )*};
}
pub(crate) use assert_trees;

ll1::grammar! {
    mod across;
    skip " +";
    token N = "[0-9a-z]";

    pub e: String = binary | call | lambda | t;
    binary: String = #[left(2)] a:e "+" b:e => { format!("({a}+{b})") }
                   | #[left(4)] a:e "*" b:e => { format!("({a}*{b})") }
                   | #[right(6)] a:e "^" b:e => { format!("({a}^{b})") };
    call: String = #[postfix(9)] f:e "(" a:e ")" => { format!("({f}[{a}])") };
    lambda: String = #[prefix(1)] "fn" a:e => { format!("(fn {a})") };
    t: String = n:N => { n.into() }
              | #[prefix(3)] "try" a:e => { format!("(try {a})") }
              | #[postfix(8)] a:t "." b:N => { format!("({a}.{b})") }
              | #[postfix(0)] a:t "!" => { format!("({a}!)") };
}

#[test]
fn levels_decide_whichever_rules_they_are_in() {
    assert_trees! { across::e,
        "1 + 2 * 3 + 4" => "((1+(2*3))+4)",
        "1 ^ 2 ^ f(3)" => "(1^(2^(f[3])))",
        "try 1 * 2 + 3" => "((try (1*2))+3)",
        "1 * try 2 * 3 + 4" => "((1*(try (2*3)))+4)",
        "1 * fn 2 + 3" => "(1*(fn (2+3)))",
        "try a.b !" => "((try (a.b))!)",
        "1 + 2 !" => "(1+(2!))",
    }
    assert!(across::e(&("2^".repeat(10_000) + "2")).is_ok());
}

#[test]
fn the_rule_of_an_operator_can_be_used_on_its_own() {
    ll1::grammar! {
        mod statements;
        skip " +";
        token N = "[a-z]";
        pub s: String = c:call ";" => { format!("do {c}") } | a:e "=" b:e => { format!("{a}={b}") };
        e: String = call | #[postfix(2)] a:e "." b:N => { format!("({a}.{b})") } | n:N => { n.into() };
        call: String = #[postfix(2)] f:e "(" ")" => { format!("({f}())") };
    }
    assert_trees! { statements::s, "a().b();" => "do (((a()).b)())", "a().b = c()" => "((a()).b)=(c())", }
    assert_eq!(errors(statements::s("a().b;")), "1:6: expected `(`, `=` or `.`, found `;`");
}

#[test]
fn one_rule_can_hold_its_own_operators_and_those_of_a_wider_one() {
    ll1::grammar! {
        mod mixed;
        skip " +";
        pub e: String = t | "x" => { "x".into() };
        t: String = #[postfix(1)] a:t "!" => { format!("({a}!)") }
                  | #[postfix(2)] a:e "?" => { format!("({a}?)") };
    }
    assert_trees! { mixed::e, "x?!!?" => "((((x?)!)!)?)", }
    assert!(mixed::e("x!").is_err());
}

#[test]
fn a_longer_alternative_at_a_higher_level_goes_on() {
    ll1::grammar! {
        mod php;
        skip " +";
        token N = "[0-9]";
        pub e: String = #[left(1)] a:e "or" b:e => { format!("({a} or {b})") }
            | #[prefix(2)] "yield" a:e => { format!("(yield {a})") }
            | #[prefix(3)] "yield" a:e "=>" b:e => { format!("(yield {a}=>{b})") }
            | #[left(4)] a:e "+" b:e => { format!("({a}+{b})") }
            | n:N => { n.into() };
    }
    assert_trees! { php::e,
        "yield 1 + 2 or 3" => "((yield (1+2)) or 3)",
        "yield 1 + 2 => 3 + 4 or 5" => "((yield (1+2)=>(3+4)) or 5)",
        "yield yield 1 => 2" => "(yield (yield 1=>2))",
        "yield yield 1 => 2 => 3" => "(yield (yield 1=>2)=>3)",
    }
}

#[test]
fn operators_may_start_alike_at_different_levels() {
    ll1::grammar! {
        mod alike;
        skip " +";
        token N = "[0-9a-z]";
        pub e: String = #[right(1)] a:e "[" b:e "]" "=" c:e => { format!("({a}[{b}]={c})") }
            | #[nonassoc(2)] a:e "<" b:e => { format!("({a}<{b})") }
            | #[left(3)] a:e "+" b:e => { format!("({a}+{b})") }
            | #[left(4)] a:e "<" "<" b:e => { format!("({a}<<{b})") }
            | #[postfix(5)] a:e "[" b:e "]" => { format!("({a}[{b}])") }
            | n:N => { n.into() };
    }
    assert_trees! { alike::e,
        "1 + 2 < 3 + 4" => "((1+2)<(3+4))",
        "1 + 2 << 3 + 4" => "((1+(2<<3))+4)",
        "1 < 2 << 3 << 4" => "(1<((2<<3)<<4))",
        "a + b[1][2] = c[3] = d[4]" => "((a+(b[1]))[2]=(c[3]=(d[4])))",
    }
    assert_eq!(errors(alike::e("1 < 2 < 3")), "1:9: expected `<`, found `3`");
    assert_eq!(errors(alike::e("1 + 2 << ]")), "1:10: expected N, found `]`");
}

#[test]
fn a_right_associative_level_goes_on_after_an_operand_of_another_rule() {
    ll1::grammar! {
        mod typed;
        skip " +";
        token N = "[a-z]";
        pub e: String = #[right(1)] a:e "=" b:e => { format!("({a}={b})") }
            | #[right(1)] a:e ":" b:ty => { format!("({a}:{b})") }
            | n:N => { n.into() };
        ty: String = n:N => { n.into() } | "[" e "]";
    }
    assert_trees! { typed::e, "a = b : t = c" => "(a=((b:t)=c))", "a = b : t : u" => "(a=((b:t):u))", }
    assert!(typed::e(&("a=".repeat(1000) + "a")).is_ok());
}

#[test]
fn the_loosest_level_of_a_rule_need_not_be_in_use() {
    ll1::grammar! {
        #[allow(deprecated)]
        mod casts;
        skip " +";
        pub e = "x" | #[left(2)] e "as" ty;
        ty = "t" | #[left(3)] ty "&" ty | #[left(1)] ty "|" e;
    }
    assert_eq!([casts::e("x as t"), casts::e("x as t & t as t")], [Ok(()), Ok(())]);
    assert_eq!(
        errors(casts::e("x as t | x")),
        "1:8: expected `as`, `&` or end of input, found `|`"
    );

    ll1::grammar! {
        #[allow(deprecated)]
        mod signs;
        pub s: i8 = "2" => { 2 } | #[prefix(2)] "-" a:e => { -a };
        e: i8 = s | #[left(3)] a:e "*" b:e => { a * b } | #[left(1)] a:e "+" b:e => { a + b };
    }
    assert_eq!([signs::s("-2*2*2"), signs::s("-2*-2")], [Ok(-8), Ok(4)]);
    assert!(signs::s("-2+2").is_err());
}

#[test]
fn a_chain_loses_no_sentence_of_its_operand() {
    ll1::grammar! {
        mod chain;
        #[greedy("!")]
        pub e: String = "x" => { "x".into() }
            | a:e "!" => { format!("({a}!)") }
            | #[right(1)] a:e "^" b:e => { format!("({a}^{b})") };
    }
    assert_trees! { chain::e, "x^x^x" => "(x^(x^x))", "x^x^x!" => "(x^(x^(x!)))", "x!^x" => "((x!)^x)", }
}

#[test]
fn a_conflict_is_explained_where_levels_leave_a_reading_no_token() {
    let all = diagnostics(r#"pub s = b a | b; a = "c"; b = #[nonassoc(2)] s "c" b | ;"#);
    assert!(all[0].starts_with("conflict in "), "{all:#?}");
}

#[test]
fn greed_does_not_send_an_operand_into_unmarked_left_recursion() {
    ll1::grammar! {
        mod marks;
        skip " +";
        #[greedy("!", "?")]
        pub e: String = "x" => { "x".into() }
            | a:e "?" => { format!("({a}?)") }
            | #[postfix(1)] a:e "!" => { format!("({a}!)") }
            | #[prefix(0)] "-" a:e => { format!("(-{a})") };
    }
    assert_trees! { marks::e, "-x!" => "(-(x!))", "-x!?!" => "(-(((x!)?)!))", }
}

ll1::grammar! {
    mod used_alone;
    pub r: String = "e" => { "e".into() } | #[postfix(0)] v:r "d" => { format!("({v}d)") } | s;
    s: String = #[prefix(4)] "d" "c" v:r => { format!("(dc{v})") }
        | #[right(0)] a:r "a" b:s c:r => { format!("({a}a{b}{c})") };
}

#[test]
fn an_operator_may_hold_its_own_rule_where_that_needs_a_second_token() {
    for tree in ["(ea(dce)(dce))", "(ea(((dce)d)a(dce)e)e)", "(ea(ea(ea(dce)e)e)e)"] {
        assert_eq!(used_alone::r(&tree.replace(['(', ')'], "")).unwrap(), tree);
    }
}

// `aaa` is `a` and then `aa`, or `aa` and then `a`. The look ahead in the operand of `a` says nothing of that.
#[test]
fn a_test_among_operators_hides_no_reading_outside_its_operand() {
    let all = diagnostics(r#"pub r = | #[nonassoc(3)] r "a" r | #[left(4)] r "a" "a" r;"#);
    assert!(all[0].contains("the grammar is ambiguous"), "{all:#?}");
}

ll1::grammar! {
    mod two_ladders;
    #[greedy("a")]
    pub r = "b" | s | #[right(3)] r "d" r | #[left(2)] r "a" r;
    s = "a" | #[postfix(1)] s "c" | #[postfix(2)] r "d";
}

ll1::grammar! {
    mod low_postfix;
    pub r = "a" | s;
    s = "b" | #[left(2)] r "b" r | #[right(3)] s "d" r | #[postfix(1)] s "a" "c";
}

#[test]
fn an_operator_that_is_left_out_does_not_come_back_as_a_left_operand() {
    assert!(low_postfix::r("abbac").is_ok());
    assert!(two_ladders::r("babd").is_ok() && two_ladders::r("babdc").is_ok());
}

ll1::grammar! {
    mod greedy_cluster;
    #[greedy("b", "d")]
    pub r: String = "d" => { "d".into() } | #[postfix(3)] v:r "b" => { format!("({v}b)") }
        | #[nonassoc(3)] x:r "d" y:r => { format!("({x}d{y})") }
        | #[left(0)] x:r "b" y:r => { format!("({x}b{y})") };
}

#[test]
fn greed_does_not_lead_a_test_into_an_operator_that_is_left_out() {
    assert_eq!(greedy_cluster::r("dbdbbddb").unwrap(), "(db((((db)b)dd)b))");
}

#[test]
fn operators_that_start_alike_are_a_conflict_where_no_test_can_tell_them_apart() {
    let all = diagnostics(
        r#"pub r = s; s = "a" | #[left(1)] s "b" r "a" r | #[left(0)] s "b" r | #[postfix(0)] r "d";"#,
    );
    assert!(all[0].starts_with("conflict in"), "{all:#?}");
}

// In `b b c c c`, the last `t` of `r "c" t` ends before a `c`, and only that first `r` could go on with it.
#[test]
fn only_the_right_operand_keeps_the_tokens_of_its_rivals() {
    let all = diagnostics(
        r#"pub r = "b" | #[right(3)] s t; s = r t; t = "c" | #[left(2)] r "c" "a" t | #[left(1)] r "c" t;"#,
    );
    assert!(all[0].starts_with("conflict in `t` on `c`"), "{all:#?}");
}

// In `ac d ac b a ac`, the operand of `d` ends after the postfix `b`, though `a` could start an operand of `b`.
#[test]
fn an_operand_keeps_no_token_of_an_operator_that_it_leaves_out() {
    let all = diagnostics(
        r#"pub r = "a" "c" | #[right(3)] r "b" r | #[postfix(3)] r "b" | #[left(2)] r "a" r | #[left(2)] r "d" r;"#,
    );
    assert!(all[0].starts_with("conflict in `r` on `a`"), "{all:#?}");
}
