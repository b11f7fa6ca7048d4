//! Patterns: of an outside lexer's tokens, and of bindings.

use crate::brought;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Word(String),
    Pair { left: u8, right: (u8, [u8; 2]) },
    Blank,
}

const BLANK: Token = Token::Blank;

fn word() -> Token {
    Token::Word("if".into())
}

fn pair() -> Token {
    Token::Pair { left: 1, right: (2, [3, 4]) }
}

macro_rules! a_word {
    () => {
        Token::Word(..)
    };
}

macro_rules! placed {
    ($module:ident: [$($arm:tt)*] $token:expr) => {
        mod $module {
            #[allow(unused_imports)]
            use super::*;

            fn lex(text: &str) -> impl Iterator<Item = (Result<Token, String>, Range<usize>)> + '_ {
                brought(text.chars().map(|_| $token))
            }

            ll1::grammar! {
                mod lexed;
                lexer Token = lex { token ANY = $($arm)*; }
                pub all: &'i str = ANY;
            }

            ll1::grammar! {
                mod given;
                lexer Token { "any" = $($arm)*; }
                pub all: Token = "any";
            }

            ll1::grammar! {
                mod skipped<T>;
                lexer Token { skip $($arm)*; }
                pub all = ;
            }

            #[test]
            fn matches() {
                assert_eq!((lexed::all("a"), given::all(lex("a"))), (Ok("a"), Ok($token)));
                assert_eq!(skipped::all::<()>(lex("ab")), Ok(()));
                assert!(given::all(brought([Token::Pair { left: 0, right: (0, [0; 2]) }])).is_err());
            }
        }
    };
}

macro_rules! in_fragments {
    ($module:ident: $pattern:pat, $guard:expr, $token:expr) => {
        placed!($module: [$pattern if $guard] $token);
    };
}

placed!(constant: [BLANK] Token::Blank);
placed!(leading_bar: [| Token::Blank | Token::Word(_)] word());
placed!(nested: [Token::Pair { left: 1..=9, right: (_, [3, ..]) }] pair());
placed!(by_macro: [a_word!()] word());
placed!(moving_guard: [Token::Word(text) if text == "if" || text.is_empty()] word());
placed!(borrowing_guard: [Token::Word(ref text) if *text == "if"] word());
placed!(at_binding: [all @ (Token::Word(_) | Token::Blank) if all != Token::Pair { left: 0, right: (0, [0; 2]) }] word());
placed!(braces_in_the_guard: [Token::Pair { left, .. } if match left { 1 => true, _ => false }] pair());
in_fragments!(fragments: Token::Blank | Token::Word(_), false || true, word());

struct Wrapper(u8);

#[test]
fn a_tuple_pattern_is_any_that_cannot_fail() {
    ll1::grammar! {
        mod g;
        pub all: u8 = (mut a, .., Wrapper(b), [ref c, _], &d, r#type @ (_, _)):many => { a += b; a + c + d + r#type.0 };
        many: (u8, (), (), Wrapper, [u8; 2], &'static u8, (u8, u8)) = "a" => { (1, (), (), Wrapper(2), [3, 0], &4, (5, 0)) };
    }
    assert_eq!(g::all("a"), Ok(15));
}
