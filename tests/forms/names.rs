//! The user may have any name that the macro has.
#![allow(nonstandard_style)]

use crate::brought;

#[derive(Debug, PartialEq)]
struct Node;
#[derive(Debug, PartialEq)]
struct __Node;
#[derive(Debug, Default, PartialEq)]
struct __State(u8);
struct __Actions;
struct __Generics;
struct __Payload;

mod __rt {
    pub const ONE: u8 = 1;
}

mod __api {
    pub const TWO: u8 = 2;
}

fn __classify() -> u8 {
    3
}

const src: u8 = 1;
const tokens: u8 = 1;
static state: u8 = 1;

fn lex(text: &str) -> impl Iterator<Item = (Result<u8, String>, std::ops::Range<usize>)> + '_ {
    brought(text.bytes())
}

ll1::grammar! {
    mod plain;
    state own: __State;
    lexer u8 = lex { token BYTE: u8 = _; }
    pub all: (Node, __Node) = node:node __value:BYTE => {
        let _ = (__Actions, __Payload);
        own.0 = __rt::ONE + __api::TWO + __classify() + __value;
        (node, __Node)
    };
    node: Node = => { Node };
}

ll1::grammar! {
    mod generic<__Lexeme: Default>;
    state own: __State;
    lexer u8 { token BYTE = _; }
    pub all: __Lexeme = byte:BYTE =>? {
        let _ = __Generics;
        own.0 = byte + src + tokens + state;
        Ok::<_, String>(__Lexeme::default())
    };
}

#[test]
fn ours_give_way() {
    let mut own = __State::default();
    assert_eq!((plain::all("\x04", &mut own), own.0), (Ok((Node, __Node)), 10));
    assert_eq!((generic::all(lex("\x04"), &mut own), own.0), (Ok(0), 7));
}

mod like_macros {
    ll1::rules! {
        format;
        pub shown: String = text:"a" => { format!("<{text}>") };
    }
    ll1::rules! {
        vec;
        use format;
        pub list: Vec<String> = first:shown => { vec![first; 2] };
    }
    ll1::rules! {
        matches;
        pub is_long: bool = all:list => { matches!(all[..], [_, _, ..]) };
    }
    ll1::grammar! {
        pub mod beside;
        use vec;
        use matches;
    }
}

mod imported {
    use super::like_macros::{format, vec};

    ll1::grammar! {
        pub mod g;
        use vec;
    }

    pub fn expected() -> Vec<String> {
        vec![format!("<{}>", 'a'); 2]
    }
}

#[test]
fn a_block_may_have_the_name_of_a_macro_of_the_prelude() {
    assert_eq!(like_macros::beside::is_long("a"), Ok(true));
    assert_eq!(imported::g::list("a"), Ok(imported::expected()));
}
