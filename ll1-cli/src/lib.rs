//! The `ll1` command. It runs the macro's compiler and the runtime's table walker.
//!
//! This is a library only for the sake of the fuzzers. It has no stable interface.

#![doc(hidden)]

mod expand;
mod explain;
mod generate;
mod import;
mod load;
mod parse;
mod report;
mod terminal;
mod textbook;

use clap::{Args, Parser, Subcommand};
use import::Tokens;
pub use import::{Format, convert};
use load::{GrammarFile, conditions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Check, explain, trace, draw and import a grammar.
///
/// FILE is a Rust file with `grammar!` blocks, a yacc, lalrpop or EBNF file, or a `.bnf` file in
/// textbook notation:
///
///     E  → T E'
///     E' → + T E' | ε
///
/// Exit status: 0 fine, 1 the grammar or the input is refused, 2 wrong usage or an unreadable file.
#[derive(Parser)]
#[command(name = "ll1", version, verbatim_doc_comment)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Give the macro's verdict and diagnostics, without a build
    Check {
        /// Rust files with `grammar!` blocks, or `.bnf`, `.ebnf`, `.lalrpop` or `.y` files
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The files' format, where their extension does not say it
        #[arg(long, value_name = "FORMAT")]
        from: Option<Format>,
        #[command(flatten)]
        conditions: conditions::Options,
    },
    /// Show each rewriting step, the FIRST, FOLLOW and SELECT sets, the parse table and the class
    Explain(explain::Options),
    /// Parse an input by the table, and show its tree, a trace or a derivation
    Parse(parse::Options),
    /// Print the generated parser as formatted Rust
    Expand(Selection),
    /// Write one self-contained HTML page with railroad diagrams, sets, table and conflicts
    Report(report::Options),
    /// Print random sentences that between them use every alternative
    Generate(generate::Options),
    /// Print a yacc, lalrpop, EBNF or BNF grammar as a `grammar!` block
    Import(import::Options),
}

#[derive(Args)]
struct Selection {
    /// A Rust file with `grammar!` blocks, or a `.bnf`, `.ebnf`, `.lalrpop` or `.y` file
    file: PathBuf,
    /// The file's format, where its extension does not say it
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// Use only the grammar with this module name, in a file that has several
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    #[command(flatten)]
    conditions: conditions::Options,
}

impl Selection {
    fn load(&self) -> Result<GrammarFile, Failure> {
        self.load_with(Tokens::ByName)
    }

    fn load_with(&self, tokens: Tokens) -> Result<GrammarFile, Failure> {
        GrammarFile::load(&self.file, self.from, tokens, &self.conditions)?
            .select(self.module.as_deref())
    }
}

/// Why a command did not succeed.
enum Failure {
    /// The reasons have been shown.
    Refused,
    /// The grammar is sound, but this command cannot work with it.
    Unable(String),
    Usage(String),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    /// Shows it, and returns the exit status.
    fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Refused => return 1,
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Self::Output(error) => (format!("cannot write the output: {error}"), 2),
            Self::Unable(message) => (message, 1),
            Self::Usage(message) => (message, 2),
        };
        terminal::say("error", &message);
        status
    }
}

type Outcome = Result<(), Failure>;

fn check(
    path: &Path,
    format: Option<Format>,
    conditions: &conditions::Options,
    out: &mut dyn Write,
) -> Outcome {
    let file = GrammarFile::load(path, format, Tokens::ByName, conditions)?;
    file.verdict()?;
    for analysis in &file.grammars {
        writeln!(
            out,
            "{}: `{}` is accepted",
            terminal::printable(&file.name),
            terminal::printable(&analysis.module.name.text)
        )?;
    }
    Ok(out.flush()?)
}

fn run(command: &Command) -> u8 {
    let out = &mut io::BufWriter::new(io::stdout().lock());
    let status = |outcome: Outcome| outcome.map_or_else(Failure::report, |()| 0);
    let outcome = match command {
        Command::Check { files, from, conditions } => {
            return files
                .iter()
                .map(|file| status(check(file, *from, conditions, out)))
                .max()
                .unwrap_or(0);
        }
        Command::Explain(options) => explain::run(options, out),
        Command::Parse(options) => parse::run(options, out),
        Command::Expand(selection) => expand::run(selection, out),
        Command::Report(options) => report::run(options, out),
        Command::Generate(options) => generate::run(options, out),
        Command::Import(options) => import::run(options, out),
    };
    let flushed = out.flush();
    status(outcome.and(flushed.map_err(Failure::from)))
}

pub fn main() -> ExitCode {
    // syn and prettyplease recurse over the user's actions.
    const STACK: usize = 512 << 20;
    let Arguments { command } = Arguments::parse();
    match std::thread::Builder::new().stack_size(STACK).spawn(move || run(&command)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).into(),
        Err(error) => Failure::Usage(format!("cannot start: {error}")).report().into(),
    }
}
