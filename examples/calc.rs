//! A calculator: `cargo run --example calc -- "1 + 2 * 3"`.

use std::process::ExitCode;

const OVERFLOW: &str = "the result does not fit in 64 bits";

ll1::grammar! {
    /// Integer arithmetic.
    mod calc;

    skip r"\s+";
    #[label("a number")]
    token NUM = r"[0-9]+";

    pub expr: i64 = a:expr "+" b:term =>? { a.checked_add(b).ok_or(OVERFLOW) }
                  | a:expr "-" b:term =>? { a.checked_sub(b).ok_or(OVERFLOW) }
                  | term;
    term: i64     = a:term "*" b:atom =>? { a.checked_mul(b).ok_or(OVERFLOW) }
                  | a:term "/" b:atom =>? { divide(a, b) }
                  | atom;
    atom: i64     = n:NUM =>? { n.parse() }
                  | "-" a:atom =>? { a.checked_neg().ok_or(OVERFLOW) }
                  | "(" expr ")";
}

fn divide(a: i64, b: i64) -> Result<i64, &'static str> {
    a.checked_div(b).ok_or(if b == 0 { "division by zero" } else { OVERFLOW })
}

fn main() -> ExitCode {
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if words.is_empty() {
        eprintln!("usage: calc \"1 + 2 * 3\"");
        return ExitCode::from(2);
    }
    let text = words.join(" ");
    match calc::expr(&text) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(errors) => {
            eprint!("{}", errors.render("<expression>", &text));
            ExitCode::FAILURE
        }
    }
}
