//! Tokens: the longest match, Unicode, modes and outside lexers.

use crate::errors;
use std::ops::Range;

#[test]
fn the_longest_match_wins_then_a_literal_then_the_earlier_pattern() {
    ll1::grammar! {
        mod tokens;
        skip r"\s+";
        token HEX = "[0-9a-f]+";
        token WORD = r"\w+";
        pub all: Vec<char> = one*;
        one: char = "face" => { 'k' } | "interface" => { 'i' } | HEX => { 'h' } | WORD => { 'w' } | "<" => { '1' } | "<<=" => { '3' };
    }
    let kinds = tokens::all("face faced facet\u{a0}größe 日本 interface interfaces <<<=").unwrap();
    assert_eq!(String::from_iter(kinds), "khwwwiw13");
}

#[test]
fn there_may_be_more_tokens_than_bits_in_a_word() {
    macro_rules! keywords {
        ($($word:literal)*) => {
            ll1::grammar! {
                mod many;
                skip " ";
                token ID = "[a-z0-9]+";
                pub all: Vec<&'i str> = ($($word |)* "," ID)*;
            }
            let words = [$($word),*];
            assert_eq!(many::all(&words.join(" ")).unwrap(), words);
            assert_eq!(many::all("k").unwrap_err()[0].expected().len(), words.len() + 2);
        };
    }
    keywords!("a0" "a1" "a2" "a3" "a4" "a5" "a6" "a7" "a8" "a9" "b0" "b1" "b2" "b3" "b4" "b5" "b6" "b7" "b8" "b9"
        "c0" "c1" "c2" "c3" "c4" "c5" "c6" "c7" "c8" "c9" "d0" "d1" "d2" "d3" "d4" "d5" "d6" "d7" "d8" "d9"
        "e0" "e1" "e2" "e3" "e4" "e5" "e6" "e7" "e8" "e9" "f0" "f1" "f2" "f3" "f4" "f5" "f6" "f7" "f8" "f9"
        "g0" "g1" "g2" "g3" "g4" "g5" "g6" "g7" "g8" "g9");
}

#[test]
fn a_with_function_may_not_leave_the_text() {
    ll1::grammar! {
        mod faulty;
        token BAD = "<" with |_, _| Ok(1);
        pub all = BAD;
    }
    assert!(faulty::all("<a").is_ok());
    assert!(errors(faulty::all("<é")).contains("inside a character"));
}

ll1::grammar! {
    pub mod template;
    skip " +";
    token ID = "[a-z]+";
    mode main {
        "\"" push string;
        "{" push main;
        "}" pop;
    }
    mode string {
        token TEXT = r#"[^"$]+"#;
        "${" push main;
        "\"" pop;
    }
    pub all: Vec<String> = value ** ",";
    value: String = id:ID => { id.into() }
                  | "{" inner:value "}" => { format!("{{{inner}}}") }
                  | "\"" parts:part* "\"" => { format!("<{}>", parts.concat()) };
    part: String = text:TEXT => { text.into() } | "${" value "}";
}

#[test]
fn recovery_keeps_the_stack_of_modes_right() {
    for (text, values) in [
        (r#""a ${x y} b", z"#, "<a x b> z"),
        (r#""a ${} b", z"#, "<a  b> z"),
        (r#""a ${{x} ? } b", z"#, "<a {x} b> z"),
        (r#""a $ b", z"#, "<a  b> z"),
        (r#"x }, "a b""#, "x <a b>"),
        (r#""a ${"b ${x"#, "<a <b x>>"),
    ] {
        let recovered = template::recover::all(text);
        assert_eq!(
            (&*recovered.value.unwrap().join(" "), recovered.errors.len()),
            (values, 1),
            "{text}"
        );
    }
}

/// It is not `Clone`, so a payload has to be moved.
enum Token {
    Word(String),
    Comma,
    Stray,
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Token, &'static str>, Range<usize>)> {
    text.char_indices().filter(|&(_, c)| c != ' ').map(|(at, c)| {
        let token = match c {
            ',' => Ok(Token::Comma),
            '!' => Ok(Token::Stray),
            _ if c.is_alphabetic() => Ok(Token::Word(c.to_uppercase().collect())),
            _ => Err("not a letter"),
        };
        (token, at..at + c.len_utf8())
    })
}

ll1::grammar! {
    mod outside;
    lexer Token = lex {
        "," = Token::Comma;
        token WORD: String = Token::Word(_);
    }
    pub all: Vec<ll1::Spanned<String>> = word ** ",";
    word: ll1::Spanned<String> = word:@WORD;
}

#[test]
fn an_outside_lexer_gives_payloads_spans_and_errors() {
    let words = outside::all("\u{feff}é, b").unwrap();
    assert_eq!(
        words.iter().map(|word| (&*word.value, word.span.range())).collect::<Vec<_>>(),
        [("É", 3..5), ("B", 7..8)]
    );
    let text = "a b, c 1, d !";
    assert_eq!(
        errors(outside::all(text)),
        "1:3: expected `,` or end of input, found `b`\n1:8: not a letter\n1:13: expected `,` or end of input, found `!`"
    );
    assert_eq!(outside::recover::all(text).value.unwrap().len(), 4);
    assert_eq!(
        outside::tree::all(text).root().leaves().map(ll1::Node::text).collect::<String>(),
        text
    );
    assert_eq!(outside::complete::all("a, ", 3), ["WORD"]);
}

#[test]
fn a_lazy_repeat_matches_what_the_regex_crate_matches() {
    ll1::grammar! {
        mod comments;
        skip r"\s+";
        skip r"//[^\n]*|/\*(?s:.)*?\*/";
        token ID = "[a-z]+";
        token RAW = r"<.*?>+";
        pub all: Vec<&'i str> = (ID | RAW)*;
    }
    assert_eq!(comments::all("a /* x */ b // c d").unwrap(), ["a", "b"]);
    assert_eq!(comments::all("<a>> /**/ <b> /* */").unwrap(), ["<a>>", "<b>"]);
}

#[test]
fn an_anchor_binds_its_own_branch() {
    ll1::grammar! {
        mod scripts;
        skip r"\s+";
        skip r"\A#![^\n]*|//[^\n]*";
        skip r"(?x) -- [^\n]* | \A %";
        skip r"\A@rem"i;
        token ID = "[a-z]+";
        pub all: Vec<&'i str> = ID*;
    }
    for text in ["a // b", "#!sh\na", "% a -- b", "@REM a"] {
        assert_eq!(scripts::all(text).unwrap(), ["a"]);
    }
    for text in ["a #!b", "a %", "a @rem"] {
        assert_eq!(scripts::all(text).unwrap_err()[0].span().start, 2);
    }
}

/// Each `>` and `<` is a token with the span of the next and of the last word.
fn lex_blocks(text: &str) -> Vec<(Result<char, &'static str>, Range<usize>)> {
    let token = |(at, c): (usize, char)| match c {
        '>' => (Ok(c), at + 1..at + 2),
        '<' => (Ok(c), at - 1..at),
        '~' => (Ok('w'), at + 1..at),
        _ => (Ok('w'), at..at + 1),
    };
    text.char_indices().map(token).collect()
}

ll1::grammar! {
    mod blocks;
    lexer char = lex_blocks {
        token INDENT = '>';
        token DEDENT = '<';
        token WORD = 'w';
    }
    pub all: Vec<&'i str> = head:WORD open:INDENT words:WORD+ close:DEDENT => {
        [vec![head, open], words, vec![close]].concat()
    };
}

#[test]
fn an_outside_lexers_spans_may_overlap() {
    use blocks::tree::Kind::{Dedent, Indent, Skipped, Word};
    let (text, values) = ("a>bc<", ["a", "b", "b", "c", "c"]);
    assert_eq!(blocks::all(text).unwrap(), values);
    assert_eq!(blocks::recover::all("a>bc<d").value.unwrap(), values);
    let tree = blocks::tree::all(text);
    assert_eq!(
        tree.root().leaves().map(|leaf| (leaf.kind(), leaf.text())).collect::<Vec<_>>(),
        [
            (Word, "a"),
            (Skipped, ">"),
            (Indent, ""),
            (Word, "b"),
            (Word, "c"),
            (Dedent, ""),
            (Skipped, "<")
        ]
    );
    assert_eq!(
        errors(blocks::all("a>b~c<")),
        "1:4: the lexer gave a span that ends before it starts"
    );
}

#[test]
fn a_fragment_in_any_case_leaves_the_rest_as_it_is() {
    ll1::grammar! {
        mod g;
        fragment HEX = "0x"i;
        fragment BOTH = "(?&HEX)a";
        token N = "(?&BOTH)b";
        pub all = N;
    }
    assert_eq!(
        ["0xab", "0Xab", "0xAb", "0xaB"].map(|it| g::all(it).is_ok()),
        [true, true, false, false]
    );
}

// Each repeat before a counted part makes a cycle of 512 states or more.
ll1::grammar! {
    mod tangled;
    skip " +";
    token LONG = "[ab]*a[ab]{10}";
    token TOLD = "x[ab]*a[ab]{8}y";
    token TESTED = "z(?=[ab]*a[ab]{8}y)";
    token REST = "[aby]|z";

    pub all: Vec<(u8, usize)> = one*;
    one: (u8, usize) = t:LONG => { (0, t.len()) } | t:TOLD => { (1, t.len()) }
                     | TESTED => { (2, 1) } | REST => { (3, 1) };
}

#[test]
fn a_very_large_cycle_of_states_is_scanned_by_the_table() {
    let (ten, eight) = ("b".repeat(10), "b".repeat(8));
    let text = format!("bba{ten}b xba{eight}y zb");
    assert_eq!(tangled::all(&text).unwrap(), [(0, 13), (3, 1), (1, 12), (3, 1), (3, 1)]);
    assert_eq!(tangled::all(&format!("za{eight}y")).unwrap()[0], (2, 1));
    assert_eq!(tangled::tree::all(&text).root().leaves().count(), 7);
    assert!(tangled::all(&format!("xa{ten}y")).is_err());
}

#[test]
fn a_match_stands_where_the_pattern_runs_on_towards_an_empty_class() {
    ll1::grammar! {
        mod g;
        token T = "a(b*c[a&&b])?";
        pub s = T "b"*;
    }
    assert_eq!(g::s("abb"), Ok(()));
}
