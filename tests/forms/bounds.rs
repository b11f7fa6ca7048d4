//! The header's parameters, bounds and `where` clauses.

use crate::brought;
use std::fmt::Display;

macro_rules! each {
    ($($module:ident: [$($header:tt)*] [$($arguments:tt)*];)*) => {$(
        #[test]
        fn $module() {
            ll1::rules! {
                pub(self) block;
                shared: String = "s" => { value.to_string() };
            }
            ll1::grammar! {
                mod text $($header)*;
                use block;
                state value: T;
                pub all: (String, Option<Box<T>>) = shown:shared =>? { Ok::<_, String>((shown, None)) };
            }
            ll1::grammar! {
                mod tokens $($header)*;
                lexer Option<Box<T>> { token SOME: Box<T> = Some(_); "none" = None; }
                pub all: Vec<Box<T>> = SOME* "none";
            }
            assert_eq!(text::all::<$($arguments)*>("s", &mut 7), Ok(("7".into(), None)));
            let all = tokens::all::<$($arguments)*>(brought([Some(Box::new(7)), None]));
            assert_eq!(all, Ok(vec![Box::new(7)]));
        }
    )*};
}

each! {
    relaxed: [<T: ?Sized + Display>] [u8];
    in_parentheses: [<T: (Display) + (Copy),>] [u8];
    associated: [<T: Display + std::ops::Add<T, Output: Into<u64>>>] [u8];
    higher_ranked: [<T> where for<'x> &'x T: std::ops::Not<Output = T>, T: Display,] [u8];
    a_function: [<T: Display, F: for<'x> Fn(&'x T) -> &'x T + Copy>] [u8, fn(&u8) -> &u8];
    lifetimes: [<'a, 'b: 'a + 'i, 'i, T: Display + 'b> where 'b: 'a] [u8];
    constants: [<const N: usize, T: Display, const B: bool> where [T; N]: Default] [2, u8, true];
    an_attribute: [<#[allow(non_camel_case_types)] r#type, T: Display>] [(), u8];
    our_names: [<G, T: Display, Errors, Range, IntoIterator, T0>] [(), u8, (), (), (), ()];
    an_empty_clause: [<T: Display> where] [u8];
}

macro_rules! in_fragments {
    ($life:lifetime, $name:ident, $bound:path, $value:ty) => {
        ll1::grammar! {
            mod fragments<$life, $name: $bound + $life> where $value: Copy;
            state value: &$life $name;
            pub all: $value = "a" => { *value };
        }
    };
}

in_fragments!('a, T, std::fmt::Display, &'a T);

#[test]
fn a_header_may_come_in_fragments() {
    assert_eq!(fragments::all("a", &mut &1), Ok(&1));
}

#[test]
fn a_clause_needs_no_parameters() {
    ll1::grammar! {
        mod g<>;
        pub all: u8 = "a" => { 1 };
    }
    assert_eq!(g::all("a"), Ok(1));
}
