//! Types: of the state, of rules, of tokens, and inside the header's bounds.

use std::fmt::Debug;

trait Family {
    type Member<'a>;
}

impl Family for u8 {
    type Member<'a> = &'a str;
}

struct Sized3<const N: usize, const B: bool = true>;

macro_rules! first {
    ($kept:ty, $dropped:ty) => {
        $kept
    };
}

/// `$written` goes in as it is typed, or as one fragment.
macro_rules! placed {
    ($module:ident: [$($written:tt)*] = $value:expr) => {
        mod $module {
            #[allow(unused_imports)]
            use super::{super::*, *};

            enum Token<T> {
                Value(T),
                Mark,
            }

            fn lex<'i>(_: &'i str) -> impl Iterator<Item = (Result<Token<$($written)*>, String>, std::ops::Range<usize>)> {
                let value: $($written)* = $value;
                [(Ok(Token::Value(value)), 0..1)].into_iter()
            }

            ll1::rules! {
                pub(super) block;
                shared: $($written)* = "s" => { $value };
            }

            ll1::grammar! {
                mod plain;
                use block;
                state kept: Vec<$($written)*>;
                pub own: $($written)* = "a" => { $value } | "b" =>? { Ok::<_, String>($value) } | shared;
                pub all: Vec<$($written)*> = list<own>;
                list<X>: Vec<X> = X+;
                pub stored = value:own => { kept.push(value) };
            }

            ll1::grammar! {
                mod lexed;
                lexer Token<$($written)*> = lex { token VALUE: $($written)* = Token::Value(_); }
                pub own: $($written)* = VALUE;
            }

            ll1::grammar! {
                mod generic<'a, F: FnMut(Option<$($written)*>), const N: usize> where 'i: 'a;
                state sink: F;
                lexer Token<$($written)*> { token VALUE: $($written)* = Token::Value(_); "." = Token::Mark; }
                pub own: ([Option<&'a F>; N], $($written)*) = a:VALUE b:VALUE "."? => { sink(Some(a)); ([None; N], b) };
            }

            ll1::grammar! {
                #[ast(derive(), visit)]
                mod declared;
                use block;
                pub node: enum = shared "!" => One | "(" node pair<shared>* ")" => Many;
                pair<X>: struct = first:X "," others:X*  ";";
            }

            #[test]
            fn parses() {
                assert!(matches!(declared::node("(s!s,s;)"), Ok(declared::Node::Many(_, all)) if all[0].others.len() == 1));
                let (mut kept, mut count) = (Vec::new(), 0);
                assert_eq!(plain::all("abs", &mut kept).map(|all| all.len()).ok(), Some(3));
                assert!(plain::stored("s", &mut kept).is_ok() && kept.len() == 1);
                assert!(lexed::own("v").is_ok());
                let tokens = lex("").chain(lex("")).chain([(Ok(Token::Mark), 1..2)]);
                assert!(generic::own::<_, 2>(tokens, &mut |_| count += 1).is_ok());
                assert_eq!(count, 1);
            }
        }
    };
}

macro_rules! in_one_piece {
    ($written:ty = $value:expr) => {
        placed!(fragment: [$written] = $value);
    };
}

macro_rules! each {
    ($($module:ident: [$($written:tt)*] = $value:expr;)*) => {$(
        mod $module {
            #[allow(unused_imports)]
            use super::{super::*, *};

            placed!(typed: [$($written)*] = $value);
            in_one_piece!($($written)* = $value);
        }
    )*};
}

each! {
    reference: [&'i [&'static str]] = &["a"];
    array: [[u8; 1 << 1 | 1]] = [0; 3];
    pointer: [*const (dyn Debug + Send)] = &0 as &(dyn Debug + Send);
    object: [Box<dyn Iterator<Item = Vec<u8>> + Send + 'i>] = Box::new(std::iter::empty());
    closure: [Box<dyn for<'t> Fn(&'t str, &u8) -> &'t str>] = Box::new(|text, _| text);
    function: [for<'b> unsafe fn(&'b u8, &str) -> &'b u8] = |byte, _| byte;
    projection: [<u8 as Family>::Member<'i>] = "a";
    constants: [Sized3<{ 2 + 1 }, { 1 > 2 }>] = Sized3::<3, false>;
    absolute: [::core::option::Option<crate::types::Sized3<1>>] = None::<Sized3<1>>;
    by_macro: [first!((u8,), dyn Debug)] = (1_u8,);
}

macro_rules! states {
    ($($module:ident: [$($written:tt)*] = $value:expr;)*) => {$(
        #[test]
        fn $module() {
            ll1::grammar! {
                mod plain;
                state out: $($written)*;
                pub size: usize = "a" => { size_of_val(out) };
            }
            ll1::grammar! {
                mod generic<'t, T: Default + 't>;
                state out: $($written)*;
                pub size: (usize, Option<&'t T>) = "a" =>? { Ok::<_, String>((size_of_val(out), None)) };
            }
            let size = size_of_val(&$value);
            assert_eq!(plain::size("a", &mut $value), Ok(size));
            assert_eq!(generic::size::<u8>("a", &mut $value), Ok((size, None)));
        }
    )*};
}

states! {
    two_traits: [dyn std::io::Write + Send] = Vec::<u8>::new();
    with_a_lifetime: [dyn Debug + 'static] = 1_u16;
    with_its_own_lifetime: [dyn Debug + Sync + '_] = 1_u16;
    in_parentheses: [(dyn Debug + Send)] = 1_u16;
    higher_ranked: [dyn for<'u> Fn(&'u str) -> &'u str + Send] = str::trim;
    a_slice: [[&'_ str]] = ["a", "b"];
    a_function: [fn(&str) -> &str] = (str::trim as fn(&str) -> &str);
    nothing: [()] = ();
}

#[test]
fn the_state_may_declare_the_name_of_its_own_lifetime() {
    ll1::grammar! {
        mod g;
        state trim: dyn for<'t> Fn(&'t str) -> &'t str;
        token TEXT = ".+";
        pub all: &'i str = text:TEXT => { trim(text) };
    }
    let ends = ['-'];
    let trim: &mut dyn Fn(&str) -> &str = &mut |text| text.trim_matches(&ends[..]);
    assert_eq!(g::all("-a-", trim), Ok("a"));
}

macro_rules! tokens {
    ($($module:ident: [$($written:tt)*] = $value:expr;)*) => {$(
        #[test]
        fn $module() {
            ll1::grammar! { mod given; lexer $($written)* { token ANY = _; } pub own: $($written)* = ANY; }
            ll1::grammar! {
                mod lexed;
                pub own: &'i str = ANY;
                lexer $($written)* = |_| [(Ok::<_, String>($value), 0..1)] { token ANY = _; }
            }
            assert_eq!(given::own([(Ok::<_, String>($value), 0..1)]), Ok($value));
            assert_eq!(lexed::own("a"), Ok("a"));
        }
    )*};
}

macro_rules! token_in_one_piece {
    ($written:ty = $value:expr) => {
        tokens!(a_token_in_a_fragment: [$written] = $value;);
    };
}

tokens! {
    a_borrowed_token: [&'i u8] = &1_u8;
    a_token_that_leaves_out_its_lifetime: [&str] = "a";
    a_token_that_is_a_tuple: [(u8, &'i str)] = (1_u8, "a");
    a_token_that_is_an_array: [[u8; 2]] = [1_u8, 2];
    a_token_that_is_a_pointer: [*const u8] = std::ptr::null::<u8>();
    a_token_by_its_whole_path: [::core::primitive::u8] = 1_u8;
    a_token_that_is_a_projection: [<u8 as Family>::Member<'i>] = "a";
}
token_in_one_piece!(&'static u8 = &1_u8);

#[test]
fn a_rule_may_still_be_called_lexer() {
    ll1::grammar! { mod plain; pub s = lexer; lexer ::= "a"; }
    ll1::grammar! { mod typed; pub s = lexer; lexer: ::core::primitive::u8 = "a" => { 1 }; }
    ll1::grammar! { mod one; pub s = lexer<"a">; lexer<X> ::= X; }
    ll1::grammar! { mod two; pub s = lexer<"a", "b">; lexer<X, Y> = X Y?; }
    assert_eq!([plain::s("a"), typed::s("a"), one::s("a"), two::s("a")], [const { Ok(()) }; 4]);
}
