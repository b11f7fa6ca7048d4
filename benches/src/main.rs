//! Races ll1 against its peers, and prints Markdown tables.
//!
//! ```text
//! cargo run --release -- [--only TEXT] [--chart OUT.svg] [PATH...]
//! ```
//!
//! Each PATH is a `.json`, `.lua` or `.py` file, or a folder of them; a kind without files gets seeded
//! input. `--only` keeps the tables whose title has TEXT in it.

mod chart;
mod context;
mod inputs;
mod json;
mod lua;
mod python;
mod race;
mod scaling;

// The Python example, whose modules find each other at the root.
#[path = "../../examples/python/checks.rs"]
mod checks;
#[path = "../../examples/python/grammar.rs"]
mod grammar;
#[path = "../../examples/python/tokens.rs"]
mod tokens;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs, io};

fn gather(path: PathBuf, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if fs::metadata(&path)?.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| gather(entry?.path(), files));
    }
    files.push(path);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut only, mut chart, mut files, mut arguments) =
        (String::new(), None, Vec::new(), env::args().skip(1));
    while let Some(argument) = arguments.next() {
        match &*argument {
            "--only" => only = arguments.next().ok_or("--only needs a text")?,
            "--chart" => chart = Some(arguments.next().ok_or("--chart needs a file")?),
            path => gather(path.into(), &mut files).map_err(|error| format!("{path}: {error}"))?,
        }
    }
    files.sort();
    let with = |extension: &str| {
        files
            .iter()
            .filter(|path| path.extension().is_some_and(|own| own == extension))
            .cloned()
            .collect::<Vec<_>>()
    };

    let read = |path: &PathBuf| {
        Ok((
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            ll1::read_source(path)?,
        ))
    };
    let mut json_inputs =
        with("json").iter().map(read).collect::<Result<Vec<_>, ll1::ReadError>>()?;
    if json_inputs.is_empty() {
        json_inputs.push(("seeded".into(), inputs::json(1_000_000)));
    }
    let lua_texts = with("lua").iter().map(ll1::read_source).collect::<Result<Vec<_>, _>>()?;
    let lua_text =
        if lua_texts.is_empty() { inputs::lua(1_000_000) } else { lua::joined(&lua_texts) };
    let lua_file = tempfile::NamedTempFile::new()?;
    fs::write(&lua_file, &lua_text)?;

    let races = json::races(&json_inputs).into_iter().chain(lua::races(lua_file.path(), &lua_text));
    let script = context::input(1_000_000);
    let needs_cuts = lua::half_typed::TITLE.contains(&only);
    let cuts = if needs_cuts { lua::half_typed::cuts(&lua_text) } else { Vec::new() };
    let modules = with("py").iter().map(ll1::read_source).collect::<Result<Vec<_>, _>>()?;
    let python_text =
        if modules.is_empty() { inputs::python(1_000_000) } else { modules.join("\n") };
    let results: Vec<_> = races
        .chain([lua::half_typed::race(&cuts), python::race(&python_text), context::race(&script)])
        .filter(|race| race.title.contains(&only))
        .map(|race| (race.title, race.run()))
        .collect();
    if let Some(path) = chart {
        fs::write(path, chart::draw(&results[..results.len().min(2)]))?;
    }
    if "Scaling".contains(&only) {
        scaling::run();
    }
    Ok(())
}
