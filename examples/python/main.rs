//! Checks Python 3.11 files, and with `--count` counts each kind of statement and expression in them:
//! `cargo run --example python -- --count FILE...`.

mod checks;
mod count;
mod grammar;
#[path = "../support/mod.rs"]
mod support;
mod tokens;

use std::path::Path;

/// A file may name a legacy encoding in one of its first two lines. It is then read as Latin-1, which keeps
/// the syntax of any encoding that has a byte for each character.
fn read(path: &Path) -> Result<String, ll1::ReadError> {
    let names_other = |line: &str| {
        let name = ["coding:", "coding="].iter().find_map(|it| line.split_once(it));
        line.trim_start().starts_with('#')
            && name.is_some_and(|it| !it.1.to_lowercase().contains("utf"))
    };
    ll1::read_source_verbatim(path).or_else(|error| {
        let text: String =
            std::fs::read(path).unwrap_or_default().into_iter().map(char::from).collect();
        if text.lines().take(2).any(names_other) { Ok(text) } else { Err(error) }
    })
}

fn main() -> std::process::ExitCode {
    support::run_reading("python", Some("--count"), read, |text, counts| {
        let module = grammar::python::file_input(text)?;
        Ok(if counts { count::lines(&module) } else { String::new() })
    })
}

#[cfg(test)]
mod tests {
    use super::{count, grammar::python};

    fn counts(text: &str) -> Result<String, String> {
        let module = python::file_input(text).map_err(|errors| errors.to_string())?;
        Ok(count::lines(&module).trim_end().replace('\n', ", "))
    }

    #[test]
    fn forms_that_start_alike_get_their_own_trees() {
        for (text, expected) in [
            ("match(x)", "Call 1, Expr 1, Name 2"),
            ("match[x]: case = 1", "AnnAssign 1, Constant 1, Name 3, Subscript 1"),
            (
                "match (x):\n  case -1 | None | a.b: pass",
                "Attribute 1, Constant 1, Match 1, Name 2, Pass 1, UnaryOp 1",
            ),
            ("with (a, b as c): pass", "Name 3, Pass 1, With 1"),
            ("with (a, b) as c: pass", "Name 3, Pass 1, Tuple 1, With 1"),
            ("f(x for x in y)", "Call 1, Expr 1, GeneratorExp 1, Name 4"),
            (
                "a[*b] = 'c' f'{d}'",
                "Assign 1, JoinedStr 1, Name 2, Starred 1, Subscript 1, Tuple 1",
            ),
            (
                "-a ** -b or c or (d := 1)",
                "BinOp 1, BoolOp 1, Constant 1, Expr 1, Name 4, NamedExpr 1, UnaryOp 2",
            ),
        ] {
            assert_eq!(counts(text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn what_the_rules_let_through_is_checked() {
        for (text, expected) in [
            ("a, f() = 1", "1:1: cannot assign to this expression"),
            ("f(a=1, b)", "1:3: a positional argument follows a keyword argument"),
            ("def f(a=1, b): pass", "1:7: a parameter without a default follows one that has one"),
        ] {
            assert_eq!(counts(text).unwrap_err(), expected);
        }
    }
}
