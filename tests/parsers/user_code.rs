//! What is valid in a plain function is valid in a grammar, and means the same.

use crate::errors;
use std::borrow::Cow;
use std::ops::Range;

const TEN: i32 = 10;
const M: usize = 6;

macro_rules! scaled {
    ($e:expr) => {
        ll1::grammar! {
            mod scaled;
            state all: [&str; $e * 2];
            token REST = "<" with |_, _| Ok($e * 2);
            pub product: i32 = "x" => { $e * super::TEN };
            pub sizes: ([u8; $e * 3], usize) = rest:REST => { ([0; 6], rest.len() + all.len()) };
        }
    };
}

scaled!(1 + 1);

#[test]
fn a_fragment_stays_one_operand() {
    assert_eq!(scaled::product("x", &mut [""; 4]), Ok(20));
    assert_eq!(scaled::sizes("<abcd", &mut [""; 4]), Ok(([0; 6], 9)));
}

#[test]
fn super_stays_as_it_is_written() {
    ll1::grammar! {
        mod quoted;
        pub all: (&'static str, i32) = "x" => {
            mod inner {
                pub const TEN: i32 = super::TEN;
            }
            (stringify!(super::TEN), inner::TEN)
        };
    }
    assert_eq!(quoted::all("x"), Ok(("super::TEN", 10)));
}

ll1::grammar! {
    mod refusals;
    token S = "[a-z0-9]+";
    pub ensured: &'i str = s:S =>? { anyhow::ensure!(s.len() < 3, "long"); Ok(s) };
    pub matched: bool = s:S =>? {
        let is_word = matches!(s.parse::<char>(), Err(_) | Ok('?'));
        let n: u8 = s.parse()?;
        Ok(is_word && n > 0)
    };
    pub mixed: u8 = s:S =>? {
        let n: u8 = s.parse()?;
        if n == 0 {
            return Err("zero".into());
        }
        Ok(n)
    };
    pub inner: u8 = s:S =>? {
        let check = |n: u8| if n > 9 { Err(std::fmt::Error) } else { Ok(n) };
        let n = check(s.parse()?)?;
        Result::Ok(n)
    };
    pub borrowed: u8 = s:S =>? { s.parse().ok().ok_or(s) };
    pub number: u8 = S =>? { Err(404) };
}

#[test]
fn a_refusing_action_has_whatever_error_rustc_infers() {
    assert_eq!((refusals::ensured("ab"), refusals::matched("12")), (Ok("ab"), Ok(true)));
    assert_eq!(errors(refusals::ensured("abc")), "1:1: long");
    assert_eq!(errors(refusals::mixed("0")), "1:1: zero");
    assert_eq!(errors(refusals::mixed("x")), "1:1: invalid digit found in string");
    assert_eq!(errors(refusals::inner("10")), format!("1:1: {}", std::fmt::Error));
    assert_eq!(errors(refusals::borrowed("abc")), "1:1: abc");
    assert_eq!(errors(refusals::number("a")), "1:1: 404");
}

mod replaced {
    mod elsewhere {
        macro_rules! shout {
            ($text:expr) => {
                $text.to_uppercase()
            };
        }
        pub(crate) use {shout as format, shout as println, shout as eprintln};
    }
    mod anyhow {
        pub(crate) use super::elsewhere::format as bail;
    }
    use elsewhere::{eprintln, format, println};

    macro_rules! logged {
        ($text:expr) => {
            eprintln!($text)
        };
    }

    fn format(text: &str) -> String {
        text.repeat(2)
    }

    ll1::grammar! {
        pub mod loud;
        pub all: Vec<String> = x:"x" => {
            vec![println!(x), logged!(x), format(&format!(x)), anyhow::bail!(x)]
        };
    }

    pub mod child {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use super::*;

        ll1::grammar! {
            pub mod loud;
            pub all: String = y:"y" => { println!(y) };
        }
    }
}

#[test]
fn an_imported_name_hides_one_of_the_prelude() {
    assert_eq!(replaced::loud::all("x").unwrap(), ["X", "X", "XX", "X"]);
    assert_eq!(replaced::child::loud::all("y").unwrap(), "Y");
}

macro_rules! pair {
    ($left:ty => $right:ty) => {
        ($left, $right)
    };
}

ll1::grammar! {
    mod types;
    state pick: dyn for<'s> Fn(&'s str, &str) -> &'s str;
    token S = "[a-z]";
    pub masked: [u8; M & 3] = "1" => { [1, 2] };
    pub hidden: Cow<str> = s:S => { pick(s, "").into() };
    pub higher: Box<dyn for<'a> Fn(&'a str, &str) -> &'a str> = "1" => { Box::new(|a, _| a) };
    pub items: usize = all:each<S> => { all.1.count() };
    each<Item>: pair!(&str => Box<dyn Iterator<Item = Item> + '_>) = s:S all:Item* => {
        (s, Box::new(all.into_iter()))
    };
}

#[test]
fn any_type_stays_what_it_is() {
    let pick: &mut dyn for<'s> Fn(&'s str, &str) -> &'s str = &mut |text, _| text;
    assert_eq!(types::masked("1", pick), Ok([1, 2]));
    assert_eq!(types::hidden("a", pick), Ok(Cow::Borrowed("a")));
    assert_eq!(types::higher("1", pick).unwrap()("a", "b"), "a");
    assert_eq!(types::items("abc", pick), Ok(2));
}

macro_rules! typed {
    ($object:ty, $life:lifetime, $path:path, $pattern:pat) => {
        ll1::grammar! {
            mod typed;
            lexer T = lex {
                "1" = $pattern;
                token NUM: u32 = T::Hex { 0: _ };
            }
            pub object: &$life $object -> "1" => { &1 };
            pub function: (fn(&str) -> &$life str, &str) ::= "1" => { (|_| "a", "b") };
            pub path: Vec<$path> = NUM*;
        }
    };
}

typed!(dyn std::fmt::Debug + Send, 'static, std::primitive::u32, T::Dec(1 | 2));

#[test]
fn a_type_or_a_pattern_may_come_in_fragments() {
    assert_eq!(format!("{:?}", typed::object("2").unwrap()), "1");
    let (function, text) = typed::function("1").unwrap();
    assert_eq!((function(""), text), ("a", "b"));
    assert_eq!(typed::path("#a #b"), Ok(vec![10, 11]));
}

enum T {
    Dec(u32),
    Hex(u32),
    Signed(bool, Result<u32, u32>),
    Word(String),
}

fn lex(text: &str) -> impl Iterator<Item = (Result<T, String>, Range<usize>)> {
    text.split(' ').map(move |word| {
        let token = match (word.parse(), word.strip_prefix('#')) {
            (Ok(number), _) => T::Dec(number),
            (_, Some(digits)) => T::Hex(u32::from_str_radix(digits, 16).unwrap()),
            _ if word == "-" => T::Signed(true, Err(1)),
            _ => T::Word(word.into()),
        };
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (Ok(token), start..start + word.len())
    })
}

ll1::grammar! {
    mod patterns;
    lexer T = |text| { lex(text).take(if text.len() < 99 { 99 } else { 0 }) } {
        "from" = T::Word(w) if w == "from";
        "0" = T::Dec(n) if n < 1;
        token NUM: u32 = T::Dec(_) | T::Hex(_) | T::Signed(true, Ok(_) | Err(_));
        token WORD: String = T::Word(_);
    }
    pub all: (Vec<u32>, String) = NUM* "0" "from" WORD;
}

#[test]
fn a_lexers_patterns_may_have_alternatives_and_guards() {
    assert_eq!(patterns::all("7 #10 - 0 from here"), Ok((vec![7, 16, 1], "here".into())));
}

#[test]
fn a_with_function_is_any_expression() {
    ll1::grammar! {
        mod compared;
        token TAG = "<" with |_, rest| if rest.len() < 2 { Err("short") } else { Ok(1) } push inner;
        mode inner { "!" pop; }
        pub all: &'i str = TAG "!";
    }
    assert_eq!(compared::all("<a!"), Ok("<a"));
}

#[allow(non_upper_case_globals, dead_code)]
mod constants {
    const src: u8 = 1;
    const offset: u8 = 2;

    ll1::grammar! {
        pub mod sum;
        pub all: u8 = "x" => { src + offset };
    }
}

#[test]
fn the_names_of_our_parameters_are_free() {
    assert_eq!(constants::sum::all("x"), Ok(3));
}
