//! Text for a terminal: diagnostics, notes and aligned columns.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use ll1_compiler::diagnostic::{Diagnostic, Place};
use std::io::{self, Write};

/// `text` with its control characters spelled out, but for line breaks.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(
            |c| if c.is_control() && c != '\n' { c.escape_default().to_string() } else { c.into() },
        )
        .collect()
}

/// Writes to standard error. If that is closed, nobody is left to tell.
pub fn to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn say(level: &str, message: &str) {
    to_stderr(&format!("{level}: {}\n", printable(message)));
}

pub fn stderr_renderer() -> Renderer {
    if ll1_runtime::__private::is_stderr_coloured() {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
}

/// Draws a diagnostic with all its places.
pub fn draw(renderer: &Renderer, diagnostic: &Diagnostic, path: &str, text: &str) -> String {
    let Diagnostic { place, message, related, notes, help, .. } = diagnostic;
    let range = |place: &Place| {
        Some(place.bytes()).filter(|range| text.get(range.clone()).is_some()).unwrap_or(0..0)
    };
    let others = related
        .iter()
        .filter(|(other, _)| range(other) != range(place))
        .map(|(place, label)| AnnotationKind::Context.span(range(place)).label(label));
    let snippet = Snippet::source(text)
        .path(path)
        .annotation(AnnotationKind::Primary.span(range(place)))
        .annotations(others);
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let footers = notes
        .iter()
        .map(|note| Level::NOTE.message(printable(note)))
        .chain(help.iter().map(|help| Level::HELP.message(printable(help))));
    renderer.render(&[Group::with_title(level.primary_title(message))
        .element(snippet)
        .elements(footers)])
        + "\n"
}

/// Writes rows with their columns aligned. A very wide cell does not widen its column.
pub fn columns(out: &mut dyn Write, indent: &str, rows: &[Vec<String>]) -> io::Result<()> {
    const WIDEST: usize = 60;
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().min(WIDEST).max(*width);
        }
    }
    rows.iter().try_for_each(|row| {
        let cells: Vec<_> = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$}", printable(cell)))
            .collect();
        writeln!(out, "{indent}{}", cells.join("   ").trim_end())
    })
}
