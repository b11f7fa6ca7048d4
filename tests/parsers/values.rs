//! Bindings, default values, spans, actions, state and parameters.

use crate::errors;
use ll1::{ErrorKind, Span, Spanned};

#[test]
fn items_have_the_values_of_their_forms() {
    ll1::grammar! {
        mod forms;
        skip " +";
        token N = "[0-9]+";
        pub tuple: (&'i str, Option<&'i str>, Vec<&'i str>) = "(" N ["," N] {";" N} ")";
        pub lone ::= '+';
        pub operator: &'i str -> op:("+" | "-") => { op };
        pub separated: Vec<&str> = N ** ",";
        pub pairs: Vec<(&'i str, &'i str)> = (N ":" N) ++ ("," | ";");
        pub as_typed: &'i str = "select"i;
        pub reversed: Vec<&'i str> = mut all:N+ => { all.reverse(); all };
    }
    assert_eq!(forms::tuple("(1, 2; 3; 4)"), Ok(("1", Some("2"), vec!["3", "4"])));
    assert_eq!(forms::tuple("(1)"), Ok(("1", None, vec![])));
    assert_eq!(forms::lone("+"), Ok(()));
    assert_eq!(forms::operator("-"), Ok("-"));
    assert_eq!(forms::separated(""), Ok(vec![]));
    assert_eq!(forms::pairs("1:2; 3:4"), Ok(vec![("1", "2"), ("3", "4")]));
    assert_eq!(forms::as_typed("SeLect"), Ok("SeLect"));
    assert_eq!(forms::reversed("1 2"), Ok(vec!["2", "1"]));
}

#[test]
fn spans_leave_out_skipped_text() {
    ll1::grammar! {
        mod spans;
        skip " +";
        token N = "[0-9]+";
        pub all: (Spanned<Vec<&'i str>>, Span) = "[" list:@N* "]" => |span| { (list, span) };
    }
    let (list, whole) = spans::all(" [ 1 22 ] ").unwrap();
    assert_eq!((list.value, list.span.range(), whole.range()), (vec!["1", "22"], 3..7, 1..9));
    assert_eq!(spans::all("[  ]").unwrap().0.span.range(), 1..1);
}

#[test]
fn return_and_question_mark_leave_only_their_action() {
    ll1::grammar! {
        mod exits;
        skip " +";
        token N = "-?[0-9]+";
        pub all: Vec<(u8, Option<u8>)> = (byte "," maybe)*;
        byte: u8 = n:N =>? { if n == "0" { return Ok(100); } Ok(n.parse::<u8>()? / 2) };
        maybe: Option<u8> = n:N => { Some(n.parse::<u8>().ok()? / 2) };
    }
    assert_eq!(exits::all("0,-1 4,8"), Ok(vec![(100, None), (2, Some(4))]));
    let refused = exits::all("1,1 300,1").unwrap_err();
    assert_eq!((refused[0].kind(), refused[0].span().range()), (ErrorKind::Refused, 4..7));
    assert_eq!(refused.to_string(), "1:5: number too large to fit in target type");
}

#[test]
fn every_action_sees_the_state() {
    ll1::grammar! {
        mod names;
        state seen: Vec<&'i str>;
        skip " +";
        token ID = "[a-z]+";
        pub all: usize = name* => { seen.len() };
        name = id:ID => { seen.push(id); };
    }
    let mut seen = vec!["old"];
    assert_eq!(names::all("a b", &mut seen), Ok(3));
    assert_eq!(names::recover::all("c ? d", &mut seen).value, Some(5));
    assert_eq!(seen, ["old", "a", "b", "c", "d"]);
}

#[test]
fn rules_take_parameters() {
    ll1::grammar! {
        mod nested;
        skip " +";
        token N = "[0-9]+";
        pub matrix: Vec<Vec<&'i str>> = list<list<N>>;
        pub mixed: (u8, Vec<Option<u8>>) = pair<byte, ":", list<("." byte?)>>;
        list<X>: Vec<X> = "[" X ** "," "]";
        pair<A, Separator, B>: (A, B) = a:A Separator b:B => { (a, b) };
        byte: u8 = n:N =>? { n.parse() };
    }
    assert_eq!(nested::matrix("[[1, 2], []]"), Ok(vec![vec!["1", "2"], vec![]]));
    assert_eq!(nested::mixed("1: [.2, .]"), Ok((1, vec![Some(2), None])));
    assert_eq!(errors(nested::matrix("[1]")), "1:2: expected `]` or `[`, found `1`");
}

#[test]
fn any_identifier_is_a_name() {
    ll1::grammar! {
        mod words;
        token fn = "f";
        token skip = "s";
        pub type: usize = ref:match token state Self pub => { ref_count(&r#ref) };
        match: Vec<&'i str> = fn+;
        token = skip;
        state = "t" | mode;
        mode = "m";
        Self = ;
        pub = "p";
    }
    assert_eq!(words::r#type("ffstp"), Ok(2));
}

fn ref_count(all: &[&str]) -> usize {
    all.len()
}

#[test]
fn values_that_nothing_uses_are_not_built() {
    ll1::grammar! {
        mod recogniser;
        skip r"\s+";
        token N = "[0-9]+";
        token ID = "[a-z]+";
        pub all = item*;
        item: Vec<&'i str> = "if" N+ | "(" ID ** "," ")";
    }
    let text = "if 1 2 (a, b) ".repeat(100);
    assert_eq!(allocation_counter::measure(|| recogniser::all(&text).unwrap()).count_total, 0);
}

#[test]
fn an_option_may_be_read_by_only_one_of_the_alternatives_that_share_it() {
    ll1::grammar! {
        mod shared;
        pub all: bool = sign:"-"? "1" => { sign.is_some() } | "-"? "-" "2" => { true };
    }
    assert_eq!(
        ["1", "-1", "-2", "--2"].map(|text| shared::all(text).unwrap()),
        [false, true, true, true]
    );
}

struct Sink<'a>(&'a mut String);

ll1::grammar! {
    mod sunk;
    state sink: Sink<'_>;
    pub all = x:"x" =>? { sink.0.push_str(x); x.parse::<char>().map(drop) };
}

ll1::grammar! {
    mod called;
    state callback: dyn FnMut(&str) -> usize;
    pub all: (fn(u8) -> u8, &str, Box<dyn Fn() -> usize + '_>) = x:"x" =>? {
        if callback(x) == 0 {
            return Err("nothing".into());
        }
        Ok((u8::reverse_bits, x, Box::new(move || x.len())))
    };
}

#[test]
fn the_state_may_outlive_the_input() {
    let mut log = String::new();
    let mut sink = Sink(&mut log);
    for _ in 0..2 {
        let text = String::from("x");
        sunk::all(&text, &mut sink).unwrap();
    }
    let (_, text, length) = called::all("x", &mut |_| log.len()).unwrap();
    assert_eq!((&*log, text, length()), ("xx", "x", 1));
}

ll1::grammar! {
    mod offsets;
    skip " +";
    pub all: Vec<usize> = a:early "b" "c" => { vec![a] } | a:other "b" "d" => { vec![a] }
                        | a:late more:"e"* b:nothing "."? => |_, next| { vec![a, more.len(), b, next] }
                        | "?" a:late =>? { Ok::<_, String>(vec![a]) };
    early: usize = "a" => |_, next| { next };
    other: usize = "a" => |span, next| { 100 * span.end + next };
    #[inline] late: usize = "x" => |_, next| { next };
    nothing: usize = => |_, next| { next };
}

#[test]
fn an_action_may_ask_where_the_next_token_starts() {
    let cases: [(_, &[usize]); 5] = [
        ("a  b c", &[3]),
        ("a  b d", &[103]),
        ("x e  . ", &[2, 1, 5, 6]),
        ("x  ", &[1, 0, 1, 1]),
        ("? x ", &[3]),
    ];
    for (text, offsets) in cases {
        assert_eq!(offsets::all(text).unwrap(), offsets, "{text}");
        assert_eq!(offsets::recover::all(text).value.unwrap(), offsets, "{text}");
    }
    assert_eq!(offsets::recover::all("x e  . !").value.unwrap(), [2, 1, 5, 6]);
}

#[test]
fn a_binding_without_an_action_gets_a_warning() {
    let warnings = |rule: &str| {
        let text = format!(r#"mod g; token ID = "a"; pub s: T = {rule};"#);
        let analysis = ll1_compiler::Analysis::of_tokens(text.parse().unwrap()).unwrap();
        assert!(analysis.is_accepted());
        analysis.diagnostics.iter().map(|it| it.message.clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        warnings(r#"b:ID "=" a:ID"#),
        ["this binding does nothing: its alternative has no action"]
    );
    assert!(warnings("a:@ID _:ID").is_empty() && warnings("a:ID => { a }").is_empty());
}
