//! `ll1 parse`: the table-driven predictive parser.

mod panic;
mod trace;
mod tree;

use crate::{Failure, Outcome, Selection, explain, terminal};
use clap::ValueEnum;
use ll1_compiler::tables::Interpreter;
use ll1_runtime::__private::{read_from, with_line_feeds};
use ll1_runtime::Errors;
use std::cell::LazyCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use trace::Trace;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// The file to parse, or `-` for standard input
    input: PathBuf,
    /// Start at this entry rule instead of the first
    #[arg(long, value_name = "RULE")]
    entry: Option<String>,
    /// Show each step first: the stack, the remaining input and the action
    #[arg(long)]
    trace: bool,
    /// Show this derivation instead of the tree
    #[arg(long, value_name = "SIDE")]
    derivation: Option<Side>,
    /// How to go on after an error
    #[arg(long, value_name = "METHOD", default_value = "repair")]
    recovery: Recovery,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Side {
    /// Always replace the leftmost rule
    Left,
    /// Always replace the rightmost rule
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Recovery {
    /// The textbook's: an empty cell skips the token, and a synch cell pops the rule
    Panic,
    /// What generated parsers do: the likeliest of the edits after which the parse gets furthest
    Repair,
}

pub fn run(options: &Options, out: &mut dyn Write) -> Outcome {
    let file = options.selection.load()?.first_only();
    let (compiled, entry) = file.runnable(options.entry.as_deref())?;
    let (name, mut text) = read_input(&options.input)?;
    if !compiled.scanner.reads_returns(compiled.grammar) {
        text = with_line_feeds(text);
    }
    let (interpreter, kinds) = (Interpreter::new(&compiled), tree::kinds(&compiled));
    let textbook = LazyCell::new(|| {
        let (mut textbook, _) = explain::rewriting(compiled.grammar);
        textbook.follow_program(compiled.rewritten, compiled.program);
        textbook
    });

    let is_panic = options.recovery == Recovery::Panic;
    let tokens =
        if options.trace || is_panic { interpreter.scan(entry, &text) } else { Vec::new() };
    let mut trace = options.trace.then(|| Trace::new(&compiled, &textbook, &text, &tokens, entry));
    let tree = if is_panic {
        panic::parse(
            &compiled,
            &interpreter.tables,
            &textbook,
            entry,
            (&text, &tokens),
            trace.as_mut(),
            &kinds,
        )
    } else {
        if let Some(trace) = &mut trace {
            interpreter.with_engine(entry, &text, |mut engine| engine.replay(trace));
        }
        interpreter.with_engine(entry, &text, |engine| engine.tree(&text, &kinds))
    };

    let written =
        trace.map_or(Ok(()), |trace| trace.write(out, tree.errors().len())).and_then(|()| {
            match options.derivation {
                Some(side) => tree::write_derivation(out, &compiled, &tree, side),
                None => tree::write_outline(out, &compiled, &tree),
            }
        });
    let written = written.and_then(|()| out.flush());
    if tree.errors().is_empty() {
        return Ok(written?);
    }
    terminal::to_stderr(&Errors::from(tree.errors().to_vec()).render(name, &text));
    Err(Failure::Refused)
}

fn read_input(path: &Path) -> Result<(String, String), Failure> {
    const STDIN: &str = "<stdin>";
    let (name, text) = if path == Path::new("-") {
        (STDIN.into(), read_from(Path::new(STDIN), io::stdin()))
    } else {
        (path.display().to_string(), ll1_runtime::read_source_verbatim(path))
    };
    Ok((name, text.map_err(|error| Failure::Usage(error.to_string()))?))
}
