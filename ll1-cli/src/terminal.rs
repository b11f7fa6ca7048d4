//! Text for a terminal: diagnostics, notes and aligned columns.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indexmap::IndexMap;
use ll1_compiler::diagnostic::{Diagnostic, Place};
use ll1_runtime::__private::is_unprintable;
use std::io::{self, Write};

/// `text` with its control and invisible characters spelled out, but for line breaks.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(
            |c| {
                if is_unprintable(c) && c != '\n' {
                    c.escape_default().to_string()
                } else {
                    c.into()
                }
            },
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

fn stderr_renderer() -> Renderer {
    if ll1_runtime::__private::is_stderr_coloured() {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
}

/// A file that diagnostics point into.
pub struct Text {
    pub name: String,
    pub content: String,
    /// What the spans of its tokens call it. The first file needs none.
    pub label: Option<String>,
}

impl Text {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), content: text.into(), label: None }
    }
}

/// Draws diagnostics on standard error.
pub fn show(diagnostics: &[Diagnostic], texts: &[Text]) {
    // Drawing one takes time by the size of the file.
    const MOST: usize = 100;
    let renderer = stderr_renderer();
    let mut shown: Vec<_> = diagnostics.iter().collect();
    if shown.len() > MOST {
        shown.sort_by_key(|diagnostic| !diagnostic.is_error());
        shown.truncate(MOST);
    }
    for diagnostic in shown {
        to_stderr(&(draw(&renderer, diagnostic, texts) + "\n"));
    }
    if diagnostics.len() > MOST {
        say("note", &format!("{} more are not shown", diagnostics.len() - MOST));
    }
}

/// Draws a diagnostic with all its places.
pub fn draw(renderer: &Renderer, diagnostic: &Diagnostic, texts: &[Text]) -> String {
    let Diagnostic { place, message, related, notes, help, .. } = diagnostic;
    let locate = |place: &Place| {
        let label = Some(place.spans().0.file());
        let index = texts.iter().position(|text| text.label == label).unwrap_or(0);
        let range = Some(place.bytes()).filter(|it| texts[index].content.get(it.clone()).is_some());
        (index, range.unwrap_or(0..0))
    };
    let (first, range) = locate(place);
    let mut annotations = IndexMap::from([(first, vec![AnnotationKind::Primary.span(range)])]);
    for (other, label) in related.iter().filter(|(other, _)| locate(other) != locate(place)) {
        let (index, range) = locate(other);
        annotations
            .entry(index)
            .or_default()
            .push(AnnotationKind::Context.span(range).label(label));
    }
    let snippets = annotations.into_iter().map(|(index, annotations)| {
        Snippet::source(&texts[index].content).path(&texts[index].name).annotations(annotations)
    });
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let footers = notes
        .iter()
        .map(|note| Level::NOTE.message(printable(note)))
        .chain(help.iter().map(|help| Level::HELP.message(printable(help))));
    renderer.render(&[Group::with_title(level.primary_title(message))
        .elements(snippets)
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
