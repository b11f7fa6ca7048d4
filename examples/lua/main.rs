//! Checks Lua 5.4 files, and with `--print` prints them again from their syntax trees:
//! `cargo run --example lua -- --print FILE...`.

mod ast;
mod grammar;
mod print;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run("lua", Some("--print"), |text, prints| {
        let mut exps = ast::Exps::default();
        let block = grammar::lua::chunk(text, &mut exps)?;
        Ok(if prints { print::chunk(&block, &exps) } else { String::new() })
    })
}
