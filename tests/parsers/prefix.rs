//! `prefix`: a sentence at the start of other text.

use ll1::ErrorKind;
use std::cell::Cell;

ll1::grammar! {
    #[lr1]
    #[contextual(">>", NL)]
    mod g;
    state log: Vec<String>;
    skip " +|\n";
    token ID = "[a-z]+";
    token N = "[0-9]+";

    pub e: String = #[nonassoc(1)] a:e "==" b:e => { format!("({a}=={b})") }
                  | #[left(2)] a:e op:("+" | ">>") b:e => { format!("({a}{op}{b})") }
                  | #[prefer("=>")] "(" all:ID ** "," ")" "=>" b:atom => { format!("fn{all:?}{b}") }
                  | atom;
    atom: String = "(" all:e ++ "," ")" => { all.join(",") }
                 | id:ID => { log.push(id.into()); id.into() }
                 | n:N =>? { n.parse::<u8>().map(|n| n.to_string()) };
    pub record: String = e:e NL => { e };
    pub ty = ID ["<" ty ">"];
    pub names: usize = all:ID* => { all.len() };
    pub joined: &'static str = pattern "=" ID => { "assignment" } | list => { "list" };
    pattern = "[" (pattern "!" | ID "]") => { log.push("pattern".into()) };
    list = "[" (list | ID) "]" => { log.push("list".into()) };
    token NL = ";";
}

fn start(text: &str) -> Result<(String, &str), String> {
    let result = g::prefix::e(text, &mut Vec::new());
    result.map(|(value, end)| (value, &text[end..])).map_err(|errors| errors.to_string())
}

#[test]
fn it_stops_at_what_cannot_go_on() {
    for (text, value, rest) in [
        ("a + b", "(a+b)", ""),
        ("a + b  ", "(a+b)", "  "),
        ("a + b c + d", "(a+b)", " c + d"),
        ("\u{feff} a }} é \"", "a", " }} é \""),
        ("a == b == c", "(a==b)", " == c"),
        ("a >> b > c", "(a>>b)", " > c"),
        ("(a, b) => c)", "fn[\"a\", \"b\"]c", ")"),
        ("(a, b) = c", "a,b", " = c"),
    ] {
        assert_eq!(start(text), Ok((value.into(), rest)), "{text}");
    }
    let log = &mut Vec::new();
    assert_eq!(g::prefix::ty("a<b<c>>> d", log), Ok(((), 7)));
    assert_eq!(g::prefix::names("  1", log), Ok((0, 0)));
}

#[test]
fn rules_that_are_parsed_together_end_as_at_the_end_of_the_input() {
    for (text, value, end, rule) in [
        ("[[a]] ]", "list", 5, "list"),
        ("[[a]]?", "list", 5, "list"),
        ("[[a]! = b b", "assignment", 9, "pattern"),
    ] {
        let mut log = Vec::new();
        assert_eq!(g::prefix::joined(text, &mut log), Ok((value, end)));
        assert_eq!(log, [rule, rule]);
    }
}

#[test]
fn a_syntax_error_is_the_only_one_and_runs_no_action() {
    let mut log = Vec::new();
    let errors = g::prefix::record("a + (b c); ) ) ?", &mut log).unwrap_err();
    assert_eq!((errors.len(), errors[0].found(), log.len()), (1, Some("c"), 0));
    let errors = g::prefix::record("(a + b", &mut log).unwrap_err();
    assert_eq!(
        (errors[0].kind(), errors[0].opener()),
        (ErrorKind::UnexpectedEnd, Some((0..1).into()))
    );
    assert_eq!(g::prefix::e("a + ?? b", &mut log).unwrap_err()[0].found(), Some("??"));
    assert_eq!(
        g::prefix::e(&"(".repeat(9999), &mut log).unwrap_err()[0].kind(),
        ErrorKind::TooDeep
    );
    assert_eq!(start("1 + 300 + 400 x").unwrap_err().lines().count(), 2);
}

#[test]
fn a_stream_of_records_takes_linear_time() {
    // Reading all the rest for each would take minutes.
    let (text, mut count) = ("a + 1;".repeat(20_000) + &"?".repeat(1_000_000), 0);
    let (mut rest, log) = (&text[..], &mut Vec::new());
    while rest.starts_with('a') {
        rest = &rest[g::prefix::record(rest, log).unwrap().1..];
        count += 1;
    }
    assert_eq!(count, 20_000);
    let text = format!("a{rest}");
    assert!((0..20_000).all(|_| g::prefix::names(&text, log) == Ok((1, 1))));
}

thread_local!(static LEXED: Cell<usize> = const { Cell::new(0) });

fn lex(text: &str) -> impl Iterator<Item = (Result<char, &str>, std::ops::Range<usize>)> {
    let all = text.char_indices().filter(|it| it.1 != ' ');
    all.map(|(at, c)| (Ok(c), at..at + 1)).inspect(|_| LEXED.set(LEXED.get() + 1))
}

ll1::grammar! {
    mod outside;
    lexer char = lex { "+" = '+'; token X = 'x'; }
    pub sum: usize = all:X ++ "+" => { all.len() };
}

#[test]
fn an_outside_lexer_runs_only_as_far_as_it_is_needed() {
    let rest = " x".repeat(100_000);
    for count in 1..200 {
        let sum = vec!["x"; count].join(" +");
        LEXED.set(0);
        assert_eq!(outside::prefix::sum(&format!("{sum}{rest}")), Ok((count, sum.len())));
        assert!(LEXED.get() < 64 + 12 * count, "{count}");
        assert_eq!(outside::prefix::sum(&sum), Ok((count, sum.len())));
    }
    assert_eq!(outside::prefix::sum("x ++").unwrap_err()[0].column(), 4);
}

// The parser tests the `"a"` of an operand, but its look ahead takes one before `"d"` for a separator.
ll1::grammar! {
    #[lr1]
    mod tested;
    skip " +";

    pub e = #[prefer] "a" | "b" e "c" | "d" "d" e "c" | #[left(0)] e "a" "b" e
          | #[prefix(0)] #[prefer] "b" ["c"] ++ "a" e;
}

#[test]
fn a_look_ahead_that_fails_past_the_end_does_not_lose_the_sentence() {
    let text = "b b b c a d a";
    assert_eq!(tested::e(text).unwrap_err()[0].span().start, 10);
    assert_eq!(tested::prefix::e(text), Ok(((), 9)));
    assert!(tested::e("b b b c a c").is_err() && tested::prefix::e("b b b c a c ?").is_err());
}
