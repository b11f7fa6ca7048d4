//! Faults that users of other parser generators reported, each named after its report. Those that
//! end in a compile error are in `tests/compile_errors`.

use crate::errors;
use crate::limits::on_small_stack;
use ll1::ErrorKind;

/// A grammar with `ID` and `INT`, in which spaces are skipped.
macro_rules! usual {
    ($($items:tt)*) => {
        ll1::grammar! {
            #[allow(dead_code)]
            mod g;
            skip " +";
            token ID = "[a-z]+";
            token INT = "[0-9]+";
            $($items)*
        }
    };
}

#[test]
fn rhai_lsp_62_a_range_is_no_float() {
    usual!(token FLOAT = r"[0-9]+\.[0-9]+"; pub s: char = INT ".." INT => { 'r' } | FLOAT => { 'f' };);
    assert_eq!((g::s("1..2"), g::s("1.2")), (Ok('r'), Ok('f')));
}

#[test]
fn pest_506_a_keyword_ends_with_its_word() {
    usual!(pub s: &'i str = "let" ID;);
    assert_eq!(g::s("let letter"), Ok("letter"));
    assert!(g::s("letx").is_err());
}

#[test]
fn lalrpop_248_a_keyword_may_be_a_name() {
    usual!(pub s: Vec<&'i str> = "from" a:name => { vec![a] } | a:name "=" b:name => { vec![a, b] }; name: &'i str = ID | "from";);
    assert_eq!((g::s("from from"), g::s("from = a")), (Ok(vec!["from"]), Ok(vec!["from", "a"])));
}

#[test]
fn lalrpop_202_a_keyword_in_any_case_needs_no_priority() {
    usual!(pub s: &'i str = "begin"i ID;);
    assert_eq!(g::s("BeGiN beginner"), Ok("beginner"));
}

#[test]
fn lalrpop_1078_a_lazy_comment_ends_at_its_first_closer() {
    usual!(skip r"/\*(?s:.)*?\*/"; pub s: Vec<&'i str> = ID*;);
    assert_eq!(g::s("a /*x*/ b /***/ c"), Ok(vec!["a", "b", "c"]));
    assert_eq!(errors(g::s("a /* b")), "1:3: unterminated comment");
}

fn nested_comment(_: &str, rest: &str) -> Result<usize, &'static str> {
    let is_end =
        |&end: &usize| rest[..end].matches("*/").count() > rest[..end].matches("/*").count();
    (0..=rest.len()).find(is_end).ok_or("unterminated comment")
}

#[test]
fn lalrpop_14_comments_nest() {
    usual!(skip r"/\*" with nested_comment; pub s: Vec<&'i str> = ID*;);
    assert_eq!(g::s("a /* /* */ */ b"), Ok(vec!["a", "b"]));
    assert_eq!(errors(g::s("a /* /* */")), "1:3: unterminated comment");
}

#[test]
fn lalrpop_706_strings_nest_and_keep_their_spaces() {
    assert_eq!(crate::scanner::template::all(r#""a ${"b ${x}"} c""#).unwrap(), ["<a <b x> c>"]);
}

#[test]
fn logos_384_long_input_needs_no_stack() {
    usual!(skip "#[^\n]*\n"; token STRING = r#""([^"\\]|\\.)*""#; pub s: &'i str = STRING;);
    on_small_stack(|| {
        let text = format!("{}\"{}\"", "# x\n".repeat(1_000_000), "abcdefgh\\n".repeat(1_000_000));
        assert_eq!(g::s(&text).map(str::len), Ok(10_000_002));
    });
}

#[test]
fn grammars_v4_1952_a_byte_order_mark_is_skipped() {
    usual!(pub s: ll1::Span = ID => |span| { span }; pub number = INT;);
    assert_eq!(g::s("\u{feff}a").unwrap().range(), 3..4);
    let error = &g::number("\u{feff}a").unwrap_err()[0];
    assert_eq!((error.span().range(), error.column()), (3..4, 1));
}

#[test]
fn pest_674_deep_nesting_is_an_error() {
    usual!(pub e = "(" e ")" | INT;);
    let errors = g::e(&"(".repeat(100_000)).unwrap_err();
    assert_eq!((errors.len(), errors[0].kind()), (1, ErrorKind::TooDeep));
}

#[test]
fn rust_peg_359_a_cycle_has_several_entries() {
    usual!(pub p: String = field | a:ID => { a.into() }; pub field: String = a:p "." b:ID => { format!("({a}.{b})") };);
    assert_eq!([g::p("a.b.c").unwrap(), g::field("a.b.c").unwrap()], ["((a.b).c)"; 2]);
}

#[test]
fn rust_peg_404_a_nonassociative_chain_fails_at_its_second_operator() {
    usual!(pub e = #[nonassoc(1)] e "<" e | INT;);
    assert_eq!(
        errors(g::e("1<2<3")),
        "1:4: expected end of input, found `<`; this operator cannot be chained"
    );
}

#[test]
fn javacc_163_a_repeat_leaves_what_follows_it() {
    usual!(pub s = t "a" "c"; t = ("a" "b")*;);
    assert_eq!(g::s("a b a c"), Ok(()));
}

#[test]
fn antlr4_1922_the_expected_set_is_whole() {
    usual!(pub s = "f" ID* ";";);
    assert_eq!(g::s("f 1").unwrap_err()[0].expected(), ["ID", "`;`"]);
}

#[test]
fn parol_354_one_error_and_always_the_same() {
    usual!(pub b = "{" st* "}"; st = "on" ID b;);
    for _ in 0..3 {
        assert_eq!(errors(g::b("{ on a }")), "1:8: expected `{`, found `}`");
    }
}

#[test]
fn lalrpop_563_parsing_goes_on_after_text_that_is_no_token() {
    usual!(pub s: Vec<&'i str> = INT*;);
    let recovered = g::recover::s("1 @ 2 # 3");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(vec!["1", "2", "3"]), 2));
}

#[test]
fn chumsky_327_an_unclosed_list_keeps_its_items() {
    usual!(pub s: Vec<&'i str> = "[" INT* "]";);
    let ll1::Recovered { value, errors } = g::recover::s("[1 2");
    assert_eq!(
        (value, errors.len(), errors[0].opener()),
        (Some(vec!["1", "2"]), 1, Some((0..1).into()))
    );
}
