// Sums, with most of what the format has.

use std::str::FromStr;
use lalrpop_util::ParseError;

/// What the actions name of lalrpop's runtime. If your functions return the real type, remove this.
mod lalrpop_util {
    pub enum ParseError<E> {
        User { error: E },
    }

    impl<E> From<E> for ParseError<E> {
        fn from(error: E) -> Self {
            Self::User { error }
        }
    }
}

/// Runs an action that may fail.
#[allow(dead_code, clippy::all, clippy::pedantic)]
fn refusing<'i, Value>(
    action: impl FnOnce() -> core::result::Result<Value, lalrpop_util::ParseError<&'static str>>,
) -> core::result::Result<Value, ll1::Refusal> {
    action().map_err(|error| match error {
        lalrpop_util::ParseError::User { error } => ll1::Refusal::new(error),
    })
}

ll1::grammar! {
    pub mod sums;

    state scale: i32;

    skip r"\s+";
    skip r"#[^\n]*"; // comments

    pub Sums: Vec<i32> = Comma<Sum>;

    Comma<T>: Vec<T> = mut all:(T ",")* last:T? => {
        all.extend(last);
        all
    };

    Sum: i32 =
          Term
        | #[left(2)] l:Sum "/" r:Sum =>? {
              refusing(|| l.checked_div(r).ok_or(ParseError::User { error: "by zero" }))
          }
        | #[left(1)] l:Sum "-" r:Sum => { l - r };

    Term: i32 =
          Num
        | "(" Sum ")"
        | "width" item:@Num => |span| {
              let l = item.span.start;
              let r = span.end;
              i32::try_from(r - l).unwrap()
          }
        | "[" a:Num b:Num "]" => { i32::max(a, b) }
        | "!" Size_big
        | error               => { 0 };

    Size_big: i32 = "a" => { 100 };

    #[inline]
    Num: i32 = value:NUM => { let scale = *scale; i32::from_str(value).unwrap() * scale };

    token NUM = r"[0-9]+";
}
