//! What `recover` keeps, and which actions run.

use crate::{errors, json};
use ll1::ErrorKind;

ll1::grammar! {
    mod program;
    state log: Vec<String>;
    skip r"\s+";
    token ID = "[a-z]+";
    token INT = "[0-9]+";
    pub all: Vec<String> = statement*;
    #[synch(";")]
    statement: String = "let" name:ID "=" value:value ";" => { log.push(name.into()); format!("{name}={value}") }
                      | "var" ID "=" value ";" =>? { Err("write `let`, not `var`") }
                      | "use" name:ID ";" =>? { log.iter().find(|known| *known == name).cloned().ok_or("unknown name") };
    value: String = n:INT => { n.into() }
                  | "[" all:value ** "," "]" => { format!("[{}]", all.join(",")) }
                  | error => { "?".into() };
}

/// The value, and the number of errors.
fn recovered(text: &str) -> (String, usize) {
    let (mut first, mut second) = (Vec::new(), Vec::new());
    let recovered = program::recover::all(text, &mut first);
    assert_eq!(*program::all(text, &mut second).unwrap_err(), recovered.errors);
    assert_eq!(first, second);
    (recovered.value.unwrap().join(" "), recovered.errors.len())
}

#[test]
fn missing_punctuation_loses_nothing() {
    assert_eq!(recovered("let a = [1 2] let b = 3; use a;"), ("a=[1,2] b=3 a".into(), 2));
}

#[test]
fn a_broken_construct_takes_its_error_alternative_or_drops_out() {
    assert_eq!(recovered("let a = ; let b = 2;"), ("a=? b=2".into(), 1));
    assert_eq!(recovered("let = 1; let b = 2;"), ("b=2".into(), 1));
}

#[test]
fn two_close_mistakes_do_not_cost_the_text_between_them() {
    assert_eq!(recovered("let a = ; let = 3; let b = 2;"), ("a=? b=2".into(), 2));
}

#[test]
fn a_refusal_is_one_error_and_parsing_goes_on() {
    assert_eq!(recovered("var a = 1; let b = 2; use c; use b;"), ("b=2 b".into(), 2));
}

#[test]
fn panic_mode_skips_whole_brackets() {
    assert_eq!(
        recovered("let a = 1 x y z w [; let q = 1;] v u; let b = 2;"),
        ("a=1 b=2".into(), 1)
    );
}

#[test]
fn no_action_runs_twice() {
    ll1::grammar! {
        mod counted;
        state log: Vec<&'i str>;
        skip " ";
        token N = "[0-9]+";
        pub all: Vec<u8> = byte ** ",";
        byte: u8 = noted:noted n:N =>? { n.parse().map(|n: u8| n + noted) };
        noted: u8 = "+" n:N => { log.push(n); 0 };
    }
    let mut log = Vec::new();
    assert_eq!(counted::all("+1 1, +2 300, +3 3 +4 400", &mut log).unwrap_err().len(), 3);
    assert_eq!(log, ["1", "2", "3", "4"]);
}

#[test]
fn the_plain_entry_reports_refusals_after_an_error() {
    ll1::grammar! {
        mod bytes;
        skip " ";
        token N = "[0-9]+";
        pub all: Vec<u8> = byte ** ",";
        byte: u8 = n:N =>? { n.parse() };
    }
    let kinds = bytes::all("1 2, 300, 4, 500")
        .unwrap_err()
        .iter()
        .map(ll1::Error::kind)
        .collect::<Vec<_>>();
    assert_eq!(kinds, [ErrorKind::UnexpectedToken, ErrorKind::Refused, ErrorKind::Refused]);
}

#[test]
fn each_mistake_in_json_is_one_error() {
    let text = r#"{"a" 1, "b": [1, 2,], "c": tru, "d": "\q", "e": {"f": 1}"#;
    assert_eq!(
        errors(json::value(text)),
        "1:6: expected `:`, found `1`\n\
         1:20: expected a value, found `]`\n\
         1:28: expected a value, found `tru`; did you mean `true`?\n\
         1:39: unexpected `\\q` in this string\n\
         1:57: expected `}` or `,`, found end of input"
    );
    assert_eq!(
        json::recover::value(text).value.unwrap().to_string(),
        r#"{"a":1,"b":[1,2],"e":{"f":1}}"#
    );
}

#[test]
fn an_action_never_sees_a_list_of_one_or_more_as_empty() {
    ll1::grammar! {
        mod uses;
        skip " ";
        token ID = "[a-z]+";
        pub all: Vec<&'i str> = one*;
        one: &'i str = "use" path:ID ++ "." ";" =>? { Ok(path[0]) };
    }
    assert_eq!(uses::all("use a; use ;").unwrap_err().len(), 1);
    assert_eq!(uses::recover::all("use ; use . b; use c . ;").value.unwrap(), ["b", "c"]);
    assert_eq!(uses::recover::all("use ;").value.unwrap(), [""; 0]);
}

#[test]
fn a_shared_value_that_one_alternative_does_not_read_is_dropped() {
    ll1::grammar! {
        mod shared;
        pub all: bool = sign:"-"? "(" all ")" => { sign.is_some() } | "-"? "1" => { false };
    }
    assert_eq!(shared::recover::all("(-1").value, Some(false));
}

#[test]
fn a_repair_reaches_back_before_any_action_has_run() {
    for sound in 0..70 {
        let (mut log, text) = (Vec::new(), "let a = 1;".repeat(sound) + "lte b = [1, 2]; use b;");
        let recovered = program::recover::all(&text, &mut log);
        assert_eq!((recovered.errors.len(), log.len()), (1, sound + 1));
        assert_eq!(recovered.value.unwrap()[sound..], ["b=[1,2]", "b"]);
    }
}

#[test]
fn the_plain_entry_refuses_nothing_for_want_of_a_skipped_action() {
    ll1::grammar! {
        mod functions;
        state known: Vec<&'i str>;
        skip " ";
        token ID = "[a-z]+";
        pub all = (def | call)*;
        def = "fn" n:name "{" call* "}" => { known.push(n) };
        name: &'i str = ID;
        call = id:ID =>? { if known.contains(&id) { Ok(()) } else { Err("unknown") } };
    }
    let text = "fn f { typo } f";
    assert_eq!(errors(functions::all(text, &mut Vec::new())), "1:8: unknown");
    assert_eq!(
        errors(functions::recover::all(text, &mut Vec::new()).into_result()),
        "1:8: unknown"
    );
}

#[test]
fn a_refusal_of_text_that_a_repair_changes_is_dropped() {
    ll1::grammar! {
        mod units;
        skip " ";
        token N = "[0-9]+";
        pub all = size ";" | size "%" "!";
        size = n:N =>? { n.parse::<u8>().map(drop) } | N "k" "b";
    }
    for text in ["300 b;", "300 ;", "300 % ;", "300"] {
        assert_eq!(*units::all(text).unwrap_err(), units::recover::all(text).errors, "{text}");
    }
}

#[test]
fn an_error_is_the_same_however_much_text_comes_before_it() {
    // A walk goes back to the last of the states that it has kept, one in some hundred tokens.
    for items in (250..262).chain(4250..4262) {
        let text = format!("[{}{{\"a\": [1, 2}}]", "1,".repeat(items));
        let errors = json::value(&text).unwrap_err();
        assert_eq!(*errors, *json::tree::value(&text).errors());
        let [error] = &errors[..] else { panic!("{errors}") };
        assert_eq!(error.opener().unwrap().start, text.rfind('[').unwrap());
        assert!(crate::fixed(&text, error).ends_with("1,{\"a\": [1, 2]}]"), "{error}");
    }
}
