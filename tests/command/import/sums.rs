// Sums, with most of what the format has.

use std::str::FromStr;

/// What an action refuses with.
enum ParseError {
    User { error: &'static str },
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self::User { error } = self;
        write!(f, "{error}")
    }
}

ll1::grammar! {
    pub mod sums;

    // Not carried over, line 4: this import from `lalrpop_util` is dropped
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
              l.checked_div(r).ok_or(ParseError::User { error: "by zero" })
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
        | "!" Size_big;
    // Not carried over, line 40: an alternative with `!` is dropped: ll1 recovers by itself, and `error => { … }` can give a value

    Size_big: i32 = "a" => { 100 };

    #[inline]
    Num: i32 = value:NUM => { let scale = *scale; i32::from_str(value).unwrap() * scale };

    token NUM = r"[0-9]+";
}
