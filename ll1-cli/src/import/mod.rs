//! `ll1 import`: a grammar in another notation, as a `grammar!` block.
//!
//! A reader for each format makes a [`Document`], and one printer writes that out. The other commands
//! compile the printed block, with its places led back to the file.

mod bnf;
mod document;
mod ebnf;
mod lalrpop;
mod legacy;
mod lines;
mod names;
mod places;
mod print;
mod yacc;

use crate::{Failure, Outcome, terminal};
use clap::ValueEnum;
pub use document::Document;
pub use legacy::read_text;
pub use lines::Lines;
use ll1_compiler::diagnostic::Diagnostic;
pub use places::analyse;
pub use print::Tokens;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A `.y`, `.yy`, `.ypp`, `.lalrpop`, `.ebnf` or `.bnf` file
    file: PathBuf,
    /// The file's format, where its extension does not say it
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// yacc and bison
    Yacc,
    Lalrpop,
    /// ISO 14977, Wirth's, W3C's or Python's
    Ebnf,
    /// Textbook notation
    Bnf,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "y" | "yy" | "ypp" => Some(Self::Yacc),
            "lalrpop" => Some(Self::Lalrpop),
            "ebnf" => Some(Self::Ebnf),
            "bnf" => Some(Self::Bnf),
            _ => None,
        }
    }
}

/// The errors are those of a file that is not of its format.
pub fn read(format: Format, path: &Path, text: &str) -> Result<Document, Vec<Diagnostic>> {
    let lines = Lines::new(text);
    let read = match format {
        Format::Yacc => yacc::read(text),
        Format::Lalrpop => lalrpop::read(text),
        Format::Ebnf => ebnf::read(text),
        Format::Bnf => Ok(bnf::read(text)?),
    };
    let mut document = read.map_err(|faults| {
        let error = |fault: document::Note| Diagnostic::error(lines.place(fault.span), fault.text);
        faults.into_iter().map(error).collect::<Vec<_>>()
    })?;
    if document.rules.is_empty() {
        let start = lines.place(ll1::Span::default());
        return Err(vec![Diagnostic::error(start, "the file has no rules")]);
    }
    document.name = names::module_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    document.drop_rules_without_alternatives();
    names::respell(&mut document);
    document.gather_losses(&lines);
    if format == Format::Yacc {
        yacc::name_levels(&mut document);
        yacc::spell_out_shifts(&mut document, &lines);
    }
    places::add_skip(&mut document, &lines);
    Ok(document)
}

/// Says on standard error what was not carried over, and what was added.
pub fn show_losses(document: &Document, path: &str, lines: &Lines<'_>, all: bool) {
    let losses = document.losses.iter().filter(|loss| all || loss.alters_grammar);
    let warnings = losses.map(|loss| ("warning", loss.span, &loss.text));
    let notes = document.remarks.iter().map(|remark| ("note", remark.span, &remark.text));
    for (level, span, text) in warnings.chain(notes) {
        let (line, column) = lines.position(span.start);
        terminal::say(level, &format!("{path}:{line}:{column}: {text}"));
    }
}

/// The `grammar!` block for a file. `inspect` sees what is about to be printed.
pub fn convert(
    format: Format,
    path: &Path,
    text: &str,
    inspect: impl FnOnce(&Document),
) -> Result<String, Vec<Diagnostic>> {
    let (mut document, lines) = (read(format, path, text)?, Lines::new(text));
    let module = places::parse(&print::print(&document, &lines, Tokens::AsDeclared), &lines)?;
    // It changes nothing where it is not needed, and other conditions may need it.
    document.is_lr1 =
        document.levels.is_empty() && (document.has_conditions() || places::needs_lr1(&module));
    inspect(&document);
    Ok(print::print(&document, &lines, Tokens::AsDeclared).text)
}

pub fn run(options: &Options, out: &mut dyn Write) -> Outcome {
    let (path, name) = (&options.file, options.file.display().to_string());
    let Some(format) = options.from.or_else(|| Format::of(path)) else {
        return Err(Failure::Usage(format!(
            "the extension of {name} names no format; add --from yacc, lalrpop, ebnf or bnf"
        )));
    };
    let text = read_text(path, Some(format))?;
    let lines = Lines::new(&text);
    match convert(format, path, &text, |document| show_losses(document, &name, &lines, true)) {
        Ok(printed) => Ok(out.write_all(printed.as_bytes())?),
        Err(errors) => {
            terminal::show(&errors, &[terminal::Text::new(&name, &text)]);
            Err(Failure::Refused)
        }
    }
}
