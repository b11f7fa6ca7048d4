//! Tokens that the caller brings, and skips in a `lexer` block.

use ll1::{ErrorKind, Refusal, Span};
use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use std::cell::Cell;
use std::convert::Infallible;
use std::ops::Range;

fn bytes(all: &[u8]) -> impl Iterator<Item = (Result<u8, Infallible>, Range<usize>)> {
    all.iter().enumerate().map(|(at, &byte)| (Ok(byte), at..at + 1))
}

ll1::grammar! {
    mod frames;
    lexer u8 {
        "STX" = 2;
        "ETX" = 3;
        "DLE" = 0x10;
        skip 0 | b'\n';
        #[label("a byte")]
        token BYTE = _;
    }
    pub all: Vec<(Vec<u8>, Span)> = frame*;
    pub frame: (Vec<u8>, Span) = "STX" body:byte* "ETX" => |span| { (body, span) };
    byte: u8 = BYTE | "DLE" ("STX" | "ETX" | "DLE");
}

#[test]
fn a_token_without_a_type_is_its_own_value() {
    let all = frames::all(bytes(b"\0\x02\xff\x10\x03\x03\0\x02\x03\0")).unwrap();
    assert_eq!(all, [(vec![0xff, 3], (1..6).into()), (vec![], (7..9).into())]);
}

#[test]
fn an_error_lies_at_its_token_and_has_a_line_once_it_is_drawn() {
    let text = "\x02a\x03\n\x02\x10b\x03";
    let recovered = frames::recover::all(bytes(text.as_bytes()));
    let [error] = &recovered.errors[..] else { panic!("{:?}", recovered.errors) };
    assert_eq!(error.to_string(), "1:7: expected `ETX`, `STX` or `DLE`, found a byte");
    assert_eq!((error.span(), error.found()), ((6..7).into(), None));
    assert!(error.render_plain("f", text).contains("f:2:3\n"), "{}", error.render_plain("f", text));
    assert!(error.render_plain("f", "").contains("f:1:7"));
    assert_eq!(recovered.value.unwrap()[0].0, b"a");

    let errors = frames::all(bytes(b"\x02a\0\0")).unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::UnexpectedEnd, (2..2).into()));
    assert_eq!(frames::all(bytes(b"\x03")).unwrap_err()[0].found(), Some("ETX"));
}

#[test]
fn prefix_takes_one_token_more_than_it_needs() {
    let taken = Cell::new(0);
    let endless = bytes(b"\x02a\x03").chain((3..).map(|at| (Ok(2), at..at + 1)));
    let found = frames::prefix::frame(endless.inspect(|_| taken.set(taken.get() + 1)));
    assert_eq!((found, taken.get()), (Ok(((vec![b'a'], (0..3).into()), 3)), 4));
    let errors = frames::prefix::frame((0..).map(|at| (Ok::<_, Infallible>(2), at..at + 1)));
    assert_eq!(errors.unwrap_err().len(), 1);
}

#[test]
fn any_ranges_give_errors_and_no_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut token = || {
            let [start, length] = [rng.usize(..9), rng.usize(..3)];
            let range = [start..start + length, start + 1..start, usize::MAX..usize::MAX];
            let byte = rng.choice([0, 2, 2, 3, 3, 0x10, b'a']).unwrap();
            (
                (rng.u8(..20) > 0).then_some(byte).ok_or("bad"),
                range[rng.usize(..40).saturating_sub(37)].clone(),
            )
        };
        let tokens: Vec<_> = (0..7).map(|_| token()).collect();
        let recovered = frames::recover::all(tokens.clone());
        assert_eq!(frames::all(tokens.clone()), recovered.clone().into_result(), "{tokens:?}");
        let drawn = ll1::Errors::from(recovered.errors.clone()).render_plain("f", "é\né");
        assert_eq!(drawn.is_empty(), recovered.errors.is_empty());
        assert!(frames::prefix::all(tokens).is_ok() || !recovered.errors.is_empty());
    }
}

#[derive(Debug)]
enum Piece {
    Open(Delimiter),
    Close,
    Word(String),
    Mark(char),
    Literal(Literal),
}

/// Each with the span that a procedural macro would report an error at.
fn flattened(stream: TokenStream, pieces: &mut Vec<(Piece, proc_macro2::Span)>) {
    for tree in stream {
        let span = tree.span();
        match tree {
            TokenTree::Group(group) => {
                pieces.push((Piece::Open(group.delimiter()), group.span_open()));
                flattened(group.stream(), pieces);
                pieces.push((Piece::Close, group.span_close()));
            }
            TokenTree::Ident(word) => pieces.push((Piece::Word(word.to_string()), span)),
            TokenTree::Punct(mark) => pieces.push((Piece::Mark(mark.as_char()), span)),
            TokenTree::Literal(literal) => pieces.push((Piece::Literal(literal), span)),
        }
    }
}

ll1::grammar! {
    mod settings;
    lexer Piece {
        "{" = Piece::Open(Delimiter::Brace);
        "}" = Piece::Close;
        "section" = Piece::Word(word) if word == "section";
        "=" = Piece::Mark('=');
        ";" = Piece::Mark(';');
        token NAME: String = Piece::Word(_);
        token VALUE: Literal = Piece::Literal(_);
    }
    pub all: Vec<(String, u8)> = all:item* => { all.concat() };
    item: Vec<(String, u8)> = name:NAME "=" value:@VALUE ";" =>? {
        let number = value.value.to_string().parse().map_err(|it| Refusal::of(it).at(value.span))?;
        Ok(vec![(name, number)])
    }
    | "section" "{" all "}";
}

#[test]
fn a_macros_tokens_get_their_errors() {
    let parse = |text: &str| {
        let mut pieces = Vec::new();
        flattened(text.parse().unwrap(), &mut pieces);
        let (pieces, spans): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let tokens =
            pieces.into_iter().zip(0..).map(|(it, at)| (Ok::<_, Infallible>(it), at..at + 1));
        let culprit = |it: &ll1::Error| (spans[it.span().start].start().column, it.kind());
        settings::all(tokens).map_err(|errors| errors.iter().map(culprit).collect::<Vec<_>>())
    };
    assert_eq!(parse("a = 1; section { b = 2; }"), Ok(vec![("a".into(), 1), ("b".into(), 2)]));
    assert_eq!(
        parse("a = 300; section { b = + 2; } c = 400;"),
        Err(vec![(4, ErrorKind::Refused), (23, ErrorKind::InvalidToken), (34, ErrorKind::Refused)])
    );
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("no such token: {0}")]
struct Unknown(char);

#[derive(Debug, PartialEq)]
enum Lexeme<'a, N> {
    Number(N),
    Name(&'a str),
    Sign(char),
}

ll1::grammar! {
    #[lr1]
    #[max_depth(100_000)]
    mod generic<'a, N: Copy + std::ops::Add<Output = N>>;
    state names: Vec<&'a str>;
    lexer Lexeme<'a, N> {
        token NUM: N = Lexeme::Number(_);
        token NAME: &'a str = Lexeme::Name(_);
        "(" = Lexeme::Sign('(');
        "+" = Lexeme::Sign('+');
        "!" = Lexeme::Sign('!');
    }
    pub all: (N, Lexeme<'a, N>) = sum:sum end:"!" => { (sum, end) } | first:first end:"+" => { (first, end) };
    sum: N = "(" a:NUM b:sum => { a + b } | name:NAME n:NUM => { names.push(name); n };
    first: N = "(" a:NUM first => { a } | NAME n:NUM => { n };
}

#[test]
fn tokens_may_name_the_generics_at_any_depth() {
    let tokens = |depth: usize, end: char| {
        let open = (0..depth).flat_map(|_| [Lexeme::Sign('('), Lexeme::Number(2)]);
        let all = open.chain([Lexeme::Name("n"), Lexeme::Number(1), Lexeme::Sign(end)]);
        all.map(|token| (Ok::<_, String>(token), 0..0))
    };
    let mut names = Vec::new();
    for depth in [1, 20_000] {
        assert_eq!(
            generic::all(tokens(depth, '!'), &mut names),
            Ok((2 * depth + 1, Lexeme::Sign('!')))
        );
        assert_eq!(generic::all(tokens(depth, '+'), &mut names), Ok((2, Lexeme::Sign('+'))));
    }
    assert_eq!(names, ["n", "n"]);
}

#[derive(Clone, Copy)]
enum Token {
    Letter,
    Comment,
    Remark,
    Bar,
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Token, Refusal>, Range<usize>)> {
    text.char_indices().filter(|it| it.1 != ' ').map(|(at, c)| {
        let token = match c {
            'a' => Ok(Token::Letter),
            '#' => Ok(Token::Comment),
            '%' => Ok(Token::Remark),
            '|' => Ok(Token::Bar),
            _ => Err(Refusal::of(Unknown(c)).at(0..at)),
        };
        (token, at..at + 1)
    })
}

ll1::grammar! {
    mod commented;
    lexer Token = lex {
        skip COMMENT = Token::Comment;
        token A = Token::Letter;
        skip Token::Remark;
        "|" = Token::Bar;
    }
    pub all: Vec<(Span, usize)> = pair ** "|";
    pair: (Span, usize) = A A => |span, next| { (span, next) };
}

#[test]
fn the_parser_passes_over_a_skip_and_the_tree_keeps_it() {
    use commented::tree::Kind::{A, Comment, Error, Pipe, Skipped};
    let text = "#a %#a# |aa%";
    assert_eq!(commented::all(text), Ok(vec![((1..6).into(), 8), ((9..11).into(), 11)]));
    let leaves = |text| {
        let tree = commented::tree::all(text);
        tree.root().leaves().map(ll1::Node::kind).collect::<Vec<_>>()
    };
    let kinds = [Comment, A, Skipped, Skipped, Comment, A, Comment, Skipped, Pipe, A, A, Skipped];
    assert_eq!(leaves(text), kinds);
    assert_eq!(leaves("#a %#a# |aa%?"), [&kinds[..], &[Error]].concat());
    assert_eq!(commented::complete::all("a#", 2), ["A"]);
    assert_eq!(commented::prefix::all("aa#a").map(|it| it.1), Ok(2));
}

#[test]
fn a_lexers_error_may_be_a_refusal() {
    let errors = commented::all("aa?").unwrap_err();
    assert_eq!((errors[0].refusal(), errors[0].span()), (Some(&Unknown('?')), (0..2).into()));
    assert_eq!(errors[0].kind(), ErrorKind::InvalidToken);
    let errors = frames::all([(Err(Refusal::of(Unknown('x'))), 7..9)]).unwrap_err();
    assert_eq!(errors[0].refusal(), Some(&Unknown('x')));
    assert_eq!(errors.to_string(), "1:8: no such token: x");
}
