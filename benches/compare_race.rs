//! The program that `compare.py` builds. `old` and `new` have the same grammars.

#![allow(unused, reason = "the examples have more than a race needs")]

mod new;
mod old;
mod race;

use race::{Entrant, Race};
use std::path::PathBuf;

macro_rules! race {
    ($title:literal, $inputs:expr, |$parsers:ident, $text:ident| $parse:expr) => {{
        let this = |$text| {
            use new as $parsers;
            $parse
        };
        let other = |$text| {
            use old as $parsers;
            $parse
        };
        let entrants = vec![Entrant::new("this checkout", this), Entrant::new("the other", other)];
        Race { title: $title, baseline: "the other", inputs: $inputs, entrants }.run();
    }};
}

fn main() -> Result<(), ll1::ReadError> {
    let (mut json, mut lua) = (Vec::new(), String::new());
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let text = ll1::read_source(&path)?;
        if path.extension().is_some_and(|it| it == "json") {
            json.push((path.file_stem().unwrap_or_default().display().to_string(), text));
        } else {
            let comment = if text.starts_with('#') { "--" } else { "" };
            lua += &format!("_ = function(...)\n{comment}{text}\nend\n");
        }
    }
    let json: Vec<_> = json.iter().map(|(name, text)| (&**name, &**text)).collect();

    race!("JSON, recognising", json.clone(), |it, text| assert!(it::recogniser::recognise(text)));
    race!("JSON, borrowed tree", json, |it, text| it::json::json::value(text).expect("sound JSON"));
    race!("Lua, the example's AST", vec![("all files", &*lua)], |it, text| {
        let mut exps = it::ast::Exps::default();
        (it::lua::lua::chunk(text, &mut exps).expect("sound Lua"), exps)
    });
    Ok(())
}
