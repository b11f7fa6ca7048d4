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
