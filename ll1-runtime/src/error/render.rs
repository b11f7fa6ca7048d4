//! Draws errors as rustc does.

use super::{Error, Errors, Place, position};
use crate::text::{Span, bom_length, is_unprintable, printable};
use alloc::string::{String, ToString};
use alloc::{borrow::Cow, format, vec::Vec};
use core::fmt::Display;
use unicode_width::UnicodeWidthStr;

/// How many characters of a line are shown before a mark, under it, and after it.
const WINDOW: usize = 60;

impl Error {
    /// Draws the error with its source line, for standard error: in colour if that is a terminal and
    /// `NO_COLOR` is unset. `path` names the text `src`, which was parsed.
    #[must_use]
    pub fn render(&self, path: impl Display, src: &str) -> String {
        Palette::for_stderr().draw(core::slice::from_ref(self), &path, src)
    }

    /// Like [`render`](Self::render), never in colour.
    #[must_use]
    pub fn render_plain(&self, path: impl Display, src: &str) -> String {
        Palette::PLAIN.draw(core::slice::from_ref(self), &path, src)
    }
}

impl Errors {
    /// Draws each error as [`Error::render`] does.
    #[must_use]
    pub fn render(&self, path: impl Display, src: &str) -> String {
        Palette::for_stderr().draw(self, &path, src)
    }

    /// Like [`render`](Self::render), never in colour.
    #[must_use]
    pub fn render_plain(&self, path: impl Display, src: &str) -> String {
        Palette::PLAIN.draw(self, &path, src)
    }
}

/// Whether standard error is a terminal that has colours, and they are wanted.
#[doc(hidden)]
#[must_use]
pub fn is_stderr_coloured() -> bool {
    #[cfg(feature = "std")]
    {
        use std::{env::var_os, io::IsTerminal};
        var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && var_os("TERM").is_none_or(|term| term != "dumb")
            && std::io::stderr().is_terminal()
    }
    #[cfg(not(feature = "std"))]
    false
}

#[derive(Clone, Copy)]
struct Palette {
    error: &'static str,
    margin: &'static str,
    bold: &'static str,
    reset: &'static str,
}

struct Mark {
    place: Place,
    is_primary: bool,
    label: String,
}

impl Palette {
    const PLAIN: Self = Self { error: "", margin: "", bold: "", reset: "" };

    const COLOURED: Self =
        Self { error: "\x1b[1;91m", margin: "\x1b[1;94m", bold: "\x1b[1m", reset: "\x1b[0m" };

    fn for_stderr() -> Self {
        if is_stderr_coloured() { Self::COLOURED } else { Self::PLAIN }
    }

    fn draw(self, errors: &[Error], path: &dyn Display, src: &str) -> String {
        let (path, mut errors) = (printable(&path.to_string()), Cow::from(errors));
        if errors.iter().any(|error| !error.marks.has_lines) {
            let places = errors.to_mut().iter_mut().flat_map(|error| error.marks.places());
            position::locate(src, places.collect());
        }
        errors
            .iter()
            .map(|error| self.lines(error, &path, src).join("\n") + "\n")
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn lines(self, error: &Error, path: &str, src: &str) -> Vec<String> {
        let Self { error: red, margin, bold, reset } = self;
        let marks = marks(error, src);
        let width = marks.iter().map(|mark| mark.place.line).max().unwrap_or(1).to_string().len();
        let gutter = |number: &str| format!("{margin}{number:>width$} |{reset}");
        let mut lines = Vec::from([
            format!("{red}error{reset}{bold}: {}{reset}", error.message),
            format!("{:width$}{margin}-->{reset} {path}:{}:{}", "", error.line(), error.column()),
        ]);
        lines.extend(marks.first().map(|_| gutter("")));

        let mut shown: Option<(usize, Span)> = None;
        for Mark { place, is_primary, label } in marks {
            let window = match shown {
                Some((line, window)) if line == place.line && place.span.start <= window.end => {
                    window
                }
                _ => {
                    if shown.is_some_and(|(line, _)| line + 1 < place.line) {
                        lines.push(format!("{margin}...{reset}"));
                    }
                    let window = window(src, place.span);
                    let text = format!(
                        "{}{}{}",
                        cut_before(src, window),
                        visible(&src[window.range()]),
                        cut_after(src, window)
                    );
                    lines.push(
                        format!("{} {text}", gutter(&place.line.to_string())).trim_end().into(),
                    );
                    window
                }
            };
            shown = Some((place.line, window));
            let (start, end) = (
                place.span.start.clamp(window.start, window.end),
                place.span.end.clamp(window.start, window.end),
            );
            let indent = cut_before(src, window).len() + columns(&src[window.start..start]);
            let (colour, stroke) = if is_primary { (red, "^") } else { (margin, "-") };
            let stroke = format!("{} {label}", stroke.repeat(columns(&src[start..end]).max(1)));
            lines.push(format!(
                "{} {:indent$}{colour}{}{reset}",
                gutter(""),
                "",
                stroke.trim_end()
            ));
        }
        lines
    }
}

/// The error's places in order. Any that `src` does not have are left out.
fn marks(error: &Error, src: &str) -> Vec<Mark> {
    let mut marks =
        Vec::from([Mark { place: error.marks.place, is_primary: true, label: String::new() }]);
    let help = error.marks.fix.as_ref().map(|fix| (fix.place, format!("help: {fix}")));
    for (place, label) in error.marks.opener.clone().into_iter().chain(help) {
        if place.span.start == error.span().start && marks[0].label.is_empty() {
            marks[0].label = label;
        } else {
            marks.push(Mark { place, is_primary: false, label });
        }
    }
    marks.retain(|mark| src.get(mark.place.span.range()).is_some());
    marks.sort_by_key(|mark| mark.place.span.start);
    marks
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// The part of its first line that is shown for `span`.
fn window(src: &str, span: Span) -> Span {
    fn length(chars: impl Iterator<Item = char>) -> usize {
        chars.take(WINDOW).take_while(|&c| !is_line_end(c)).map(char::len_utf8).sum()
    }
    let start = span.start - length(src[..span.start].chars().rev());
    let marked_end = span.start + length(src[span.range()].chars());
    let end = marked_end + length(src[marked_end..].chars());
    Span { start: start.max(bom_length(src)).min(end), end }
}

fn cut_before(src: &str, window: Span) -> &'static str {
    if window.start <= bom_length(src) || src[..window.start].ends_with(is_line_end) {
        ""
    } else {
        "..."
    }
}

fn cut_after(src: &str, window: Span) -> &'static str {
    if window.end == src.len() || src[window.end..].starts_with(is_line_end) { "" } else { "..." }
}

/// `text` with tabs as spaces, and a picture in place of each control character.
fn visible(text: &str) -> String {
    let picture = |c: char| {
        if c < ' ' { char::from_u32(0x2400 + u32::from(c)) } else { None }.unwrap_or('\u{fffd}')
    };
    text.replace('\t', "    ")
        .chars()
        .map(|c| if is_unprintable(c) { picture(c) } else { c })
        .collect()
}

fn columns(text: &str) -> usize {
    visible(text).width()
}
