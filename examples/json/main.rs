//! Prints JSON files in compact form: `cargo run --example json -- FILE...`.

mod grammar;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run("json", None, |text, _| Ok(format!("{}\n", grammar::json::value(text)?)))
}
