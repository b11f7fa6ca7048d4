//! A generated tree in an arena against sonic-rs's value. Each is built and dropped.

use super::with_ll1::tokens;
use crate::race::Entrant;
use ll1::bumpalo::Bump;
use std::hint::black_box;

macro_rules! declared {
    ($(#[$option:meta])* $name:ident) => {
        ll1::grammar! {
            $(#[$option])*
            mod $name;
            use tokens;
            pub value: enum = "null" | "true" | "false" | NUMBER | STRING
                            | "[" value ** "," "]" => Array
                            | "{" (STRING ":" value) ** "," "}" => Object;
        }
    };
}

declared!(boxed);
declared!(
    #[ast(arena)]
    in_arena
);

pub const SONIC: &str = "sonic-rs (its own Value)";

pub fn entrants<'a>() -> Vec<Entrant<'a>> {
    vec![
        Entrant::new("ll1 with `#[ast(arena)]`", |text| {
            assert!(black_box(in_arena::value(text, &Bump::new())).is_ok());
        }),
        Entrant::new("ll1 without", |text| assert!(black_box(boxed::value(text)).is_ok())),
        Entrant::new(SONIC, |text| {
            assert!(black_box(sonic_rs::from_str::<sonic_rs::Value>(text)).is_ok());
        }),
    ]
}
