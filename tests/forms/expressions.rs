//! Blocks: in actions, refusing actions and shared rules, and as functions.

const SIX: usize = 6;

struct Pair {
    left: usize,
    right: usize,
}

/// Each block gives 6.
macro_rules! each {
    ($($module:ident: { $($code:tt)* })*) => {$(
        mod $module {
            #[allow(unused_imports)]
            use super::*;

            macro_rules! with_block {
                ($block:block) => {
                    ll1::grammar! {
                        mod fragment;
                        pub all: usize = "a" => $block | "b" =>? { Ok::<_, String>($block) };
                    }
                };
            }

            fn by_hand() -> usize { $($code)* }

            with_block!({ by_hand() });

            ll1::rules! {
                pub(super) block;
                shared: usize = "s" => { $($code)* };
            }

            ll1::grammar! {
                mod plain;
                use block;
                token LONG = "<" with |_, _| Ok((|| -> usize { { $($code)* } })());
                pub all: usize = "a" => { $($code)* } | shared | text:LONG => { text.len() - 1 }
                               | error => { $($code)* };
            }

            ll1::grammar! {
                mod generic<T>;
                state unused: T;
                use block;
                pub all: usize = "a" => |_, _| { $($code)* } | shared;
            }

            #[test]
            fn means_the_same() {
                for text in ["a", "s", "<123456", "?"] {
                    assert_eq!(plain::recover::all(text).value, Some(by_hand()), "{text}");
                }
                assert_eq!([generic::all("a", &mut ()), generic::all("s", &mut ())], [Ok(6), Ok(6)]);
                assert_eq!([fragment::all("a"), fragment::all("b")], [Ok(6), Ok(6)]);
            }
        }
    )*};
}

each! {
    inner_attribute: { #![allow(unused_variables)] let unused = 1; 6 }
    labels: { 'i: { 't: loop { if SIX > 1 { break 'i SIX } else { break 't } } 0 } }
    early_return: { let Some(six) = Some(SIX) else { return 0 }; return six; }
    items: { fn twice<'t>(n: &'t usize) -> usize { n * 2 } const THREE: usize = 3; use self::SIX as N; twice(&THREE).min(N) }
    closures: { let add = |a: usize| move |b| a | b; let zero = || 0; add(2)(4) + zero() }
    structs: { let Pair { left, right: r#type } = Pair { left: 2, ..Pair { left: 0, right: 4 } }; left + r#type }
    comparisons: { usize::from(1 < 2 && 3 > 2) + (10 >> 1) + Vec::<Vec<u8>>::new().len() }
    matches: { match (SIX, "a") { (0..=5 | 7.., _) => 0, (n @ 6, "a") if n > 1 => n, _ => 1 } }
    literals: { r#"}";|"#.len() + b"=>".len() + c"".count_bytes() + usize::from('\'' == '|') }
    constant: { const { SIX } }
    formatting: { format!("{SIX:>SIX$}").len() }
}

macro_rules! refusing {
    ($($module:ident: { $($code:tt)* })*) => {$(
        #[test]
        fn $module() {
            ll1::rules! {
                pub(self) block;
                pub shared: u8 = "s" =>? { $($code)* };
            }
            ll1::grammar! {
                mod plain;
                use block;
                pub own: u8 = "a" =>? { $($code)* };
            }
            ll1::grammar! {
                mod generic<T>;
                pub own: u8 = "a" =>? |_span| { $($code)* };
            }
            assert_eq!([plain::own("a"), plain::shared("s"), generic::own::<()>("a")], [Ok(6), Ok(6), Ok(6)]);
        }
    )*};
}

refusing! {
    an_inner_attribute: { #![allow(unused_variables)] #![doc = "x"] let unused = 1; "6".parse() }
    two_kinds_of_error: { let n: u8 = "6".parse()?; char::try_from(u32::from(n))?; Ok(n) }
    a_return: { if SIX == 0 { return Err("zero"); } Ok(6) }
    a_refusal: { "6".parse().map_err(ll1::Refusal::of) }
    a_boxed_error: { let n: Result<u8, Box<dyn std::error::Error>> = Ok(6); n }
}

macro_rules! in_fragments {
    ($statement:stmt; $item:item $value:expr) => {
        ll1::grammar! {
            mod fragments;
            pub all: usize = unread:"a" =>? { #![allow(unused_variables)] $item $statement; Ok::<_, String>($value * 2) };
        }
    };
}

in_fragments!(let one = 1; fn two() -> usize { 2 } one + two());

#[test]
fn fragments_stay_whole_beside_an_inner_attribute() {
    assert_eq!(fragments::all("a"), Ok(6));
}
