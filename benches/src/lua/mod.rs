//! Lua by ll1, by full_moon, and by Lua's own compiler.

#[allow(dead_code, reason = "the tree is built and not read")]
#[path = "../../../examples/lua/ast.rs"]
mod ast;
#[path = "../../../examples/lua/grammar.rs"]
mod example;
pub mod half_typed;
mod typed;

use crate::race::{Entrant, Race};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

// The example's grammar without its actions, as `build.rs` strips them.
#[allow(deprecated, reason = "the bindings are left without their actions")]
mod recogniser {
    use super::example::long_bracket;
    include!(concat!(env!("OUT_DIR"), "/lua_recogniser.rs"));
}

pub use example::lua::tree::chunk as tree;
pub use recogniser::lua::chunk as recognise;

const LUAC: &str = "luac5.4 -p";
const AST: &str = "ll1, the example's AST";

fn luac(path: &Path) -> Option<Duration> {
    let start = Instant::now();
    let status = Command::new("luac5.4").arg("-p").arg(path).status().ok()?;
    assert!(status.success(), "luac refuses the input");
    Some(start.elapsed())
}

/// All files as one, each the body of a function, so that luac is started once.
pub fn joined(texts: &[String]) -> String {
    texts
        .iter()
        .map(|text| {
            format!(
                "_ = function(...)\n{}{text}\nend\n",
                if text.starts_with('#') { "--" } else { "" }
            )
        })
        .collect()
}

fn ast(text: &str) -> (Result<ast::Block<'_>, ll1::Errors>, ast::Exps<'_>) {
    let mut exps = ast::Exps::default();
    (example::lua::chunk(text, &mut exps), exps)
}

fn recover(text: &str) -> (ll1::Recovered<ast::Block<'_>>, ast::Exps<'_>) {
    let mut exps = ast::Exps::default();
    (example::lua::recover::chunk(text, &mut exps), exps)
}

/// `path` holds `text`.
pub fn races<'a>(path: &'a Path, text: &'a str) -> Vec<Race<'a>> {
    assert!(
        recognise(text).is_ok() && ast(text).0.is_ok() && full_moon::parse(text).is_ok(),
        "the Lua input is refused"
    );
    let inputs = vec![("all files", text)];
    let mut entrants = vec![
        Entrant::new("ll1, recognising", recognise),
        Entrant::new(AST, ast),
        Entrant::new("ll1 tree", tree),
        Entrant::new("full_moon", full_moon::parse),
    ];
    // Starting the process is taken off, by the same call on an empty file.
    let overhead = (0..30).filter_map(|_| luac(Path::new("/dev/null"))).min();
    entrants.extend(overhead.map(|overhead| {
        Entrant::outside(LUAC, move || luac(path).unwrap_or_default().saturating_sub(overhead))
    }));
    vec![
        Race {
            title: "Lua",
            baseline: if overhead.is_some() { LUAC } else { "full_moon" },
            inputs: inputs.clone(),
            entrants,
        },
        Race {
            title: "Lua: `recover` on sound input",
            baseline: AST,
            inputs,
            entrants: vec![Entrant::new(AST, ast), Entrant::new("ll1 recover", recover)],
        },
        typed::race(text),
    ]
}
