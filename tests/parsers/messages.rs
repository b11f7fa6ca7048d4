//! The parts of an error, and how it is drawn.

use crate::{errors, json};
use ll1::ErrorKind;

fn drawn(text: &str) -> String {
    json::value(text).unwrap_err().render_plain("a.json", text)
}

#[test]
fn an_error_has_its_parts() {
    let error = &json::value("[1, 2 3]").unwrap_err()[0];
    assert_eq!(error.to_string(), "1:7: expected `,` or `]`, found `3`");
    assert_eq!(
        (error.kind(), error.found(), error.expected()),
        (ErrorKind::UnexpectedToken, Some("3"), &["`,`", "`]`"][..])
    );
    let fix = error.fix().unwrap();
    assert_eq!(
        (&*fix.to_string(), fix.edits()[0].span().range(), fix.edits()[0].text()),
        ("insert `,`", 5..5, ",")
    );
}

#[test]
fn a_label_shortens_the_message_but_not_the_expected_set() {
    let error = &json::value("[1,").unwrap_err()[0];
    assert_eq!(error.message(), "expected a value, found end of input");
    assert_eq!(
        error.expected(),
        ["a string", "a number", "`null`", "`true`", "`false`", "`[`", "`{`"]
    );
}

#[test]
fn lines_end_in_three_ways_and_columns_count_characters() {
    assert!(errors(json::value("[\n1,\r\n2,\r\"é日\" 3]")).starts_with("4:6: "));
}

#[test]
fn an_unclosed_bracket_is_marked() {
    let expected = "\
error: expected `]` or `,`, found `}`
 --> a.json:4:1
  |
1 | {\"a\": [
  |       - unclosed `[`
...
3 |   2
  |    - help: insert `]`
4 | }
  | ^
";
    assert_eq!(drawn("{\"a\": [\n  1,\n  2\n}"), expected);
}

#[test]
fn an_unclosed_string_is_one_error_at_its_opener() {
    assert_eq!(errors(json::value("[\n\"abc,\n1]")), "2:1: unterminated string");
}

#[test]
fn a_huge_line_is_cut_to_a_window() {
    let drawn = drawn(&format!("[{0}1 2, {0}3]", "0, ".repeat(10_000)));
    assert!(drawn.len() < 500 && drawn.contains("...") && drawn.contains("1 2"), "{drawn}");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "[\"\u{9b}\u{202e}\", \x1b[2J\x07]";
    let shown = drawn(text) + &errors(json::value(text));
    assert!(!shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{shown:?}");
}

#[test]
fn drawing_with_another_text_does_not_panic() {
    assert!(
        json::value("[1,   2 3]")
            .unwrap_err()
            .render_plain("a", "ééé")
            .starts_with("error: expected")
    );
}

#[test]
fn a_fix_follows_the_habit_of_the_text() {
    ll1::grammar! {
        mod list;
        skip " ";
        pub all = "x" ++ (";" | ",");
    }
    let advice = |text| list::all(text).unwrap_err()[0].fix().unwrap().to_string();
    assert_eq!([advice("x, x x"), advice("x; x x")], ["insert `,`", "insert `;`"]);
}

ll1::grammar! {
    mod calls;
    skip " +";
    token ID = "[a-z]+";
    pub all = statement*;
    #[synch(";")]
    statement = e ";" | "return" e ";";
    e = #[nonassoc(1)] e "<" e | #[left(2)] e "+" e | ID ["(" e ** "," ")"];
}

fn advice(text: &str) -> Vec<String> {
    calls::all(text).unwrap_err().iter().map(|error| error.fix().unwrap().to_string()).collect()
}

#[test]
fn a_fix_keeps_items_and_statements_apart() {
    assert_eq!(advice("f(a + b c);"), ["insert `,`"]);
    assert_eq!(advice("a + ; b;"), ["remove `+`"]);
    assert_eq!(advice("a; ; b;"), ["remove `;`"]);
}

#[test]
fn a_string_in_foreign_quotes_is_one_error() {
    assert_eq!(
        advice("f('a b', “c; d”);"),
        ["replace `'a b'` with ID", "replace `“c; d”` with ID"]
    );
}

#[test]
fn a_misspelt_word_before_the_error_is_named() {
    assert!(
        errors(calls::all("retrun a + b;"))
            .ends_with("found `a`; for `retrun`, did you mean `return`?")
    );
}

#[test]
fn a_chain_of_nonassociative_operators_is_named() {
    let error = &calls::all("a < b < c;").unwrap_err()[0];
    assert!(error.message().ends_with("cannot be chained") && error.fix().is_none(), "{error}");
}

#[test]
fn modes_do_not_mislead() {
    ll1::grammar! {
        #[allow(deprecated)]
        mod tags;
        token TEXT = "[^{]+";
        mode main { "{" push tag; }
        mode tag { "if"; "end"; "}" pop; }
        pub all = (TEXT | "{" "if" "+"? "}" all "{" "end" "}")*;
    }
    assert!(
        errors(tags::all("{if+}{end}"))
            .ends_with("found `+`, which is no token in the scanner's current mode")
    );
    assert_eq!(tags::all("{if}x").unwrap_err()[0].fix().unwrap().edits()[0].text(), "{end}");
}

#[test]
fn blanks_that_are_no_token_have_names() {
    ll1::grammar! {
        mod sums;
        skip " +";
        pub all = "1" "+" "2";
    }
    for (text, name) in
        [("1 + 2\n", "the line end"), ("1 + 2\r\n", "the line end"), ("1 + 2\t", "the tab")]
    {
        let error = &sums::all(text).unwrap_err()[0];
        assert_eq!(error.message(), format!("expected end of input, found {name}"));
        assert_eq!(error.fix().unwrap().to_string(), format!("remove {name}"));
    }
}

#[test]
fn a_caret_stands_in_place_after_an_emoji() {
    for emoji in ["❤️", "👍🏽", "👨‍👩‍👧"] {
        let text = format!("\"{emoji}\" ?");
        let drawn = json::value(&text).unwrap_err().render_plain("a", &text);
        assert!(drawn.contains("\n  |      ^ help"), "{drawn}");
    }
}
