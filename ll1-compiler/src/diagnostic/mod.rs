//! Errors and warnings, as plain values.

mod edit_distance;

use edit_distance::distance;
use proc_macro2::Span;
use std::fmt::Write;
use std::ops::Range;

/// Where something was written.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// From the first token to the last: stable Rust cannot join spans.
    Tokens(Span, Span),
    /// In a `.bnf` file.
    Text { start: usize, end: usize, line: usize },
}

impl Place {
    pub fn line(self) -> usize {
        match self {
            Self::Tokens(first, _) => first.start().line,
            Self::Text { line, .. } => line,
        }
    }

    /// `line 3`, and the file if `other` is in another.
    pub(crate) fn seen_from(self, other: Self) -> String {
        let (line, file) = (self.line(), self.spans().0.file());
        match () {
            () if file == other.spans().0.file() => format!("line {line}"),
            // Outside a macro, files have only numbers in angle brackets.
            () if file.starts_with('<') => format!("line {line} of another file"),
            () => format!("line {line} of {file}"),
        }
    }

    /// Only meaningful outside a macro.
    pub fn bytes(self) -> Range<usize> {
        match self {
            Self::Tokens(first, last) => first.byte_range().start..last.byte_range().end,
            Self::Text { start, end, .. } => start..end,
        }
    }

    pub fn spans(self) -> (Span, Span) {
        match self {
            Self::Tokens(first, last) => (first, last),
            Self::Text { .. } => (Span::call_site(), Span::call_site()),
        }
    }

    #[cfg(feature = "bnf")]
    pub(crate) fn to(self, last: Self) -> Self {
        match (self, last) {
            (Self::Text { start, line, .. }, Self::Text { end, .. }) => {
                Self::Text { start, end, line }
            }
            _ => Self::Tokens(self.spans().0, last.spans().1),
        }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self::Tokens(span, span)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// A syntax error in a `rules!` block, which that macro reports itself.
    SharedError,
    Warning,
    /// A warning about the rule of this name.
    UnusedRule(String),
    /// The same for a token or a fragment.
    UnusedToken(String),
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub place: Place,
    pub message: String,
    /// Further places. rustc cannot draw them, so a note names each one's line as well.
    pub related: Vec<(Place, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            place: place.into(),
            message: message.into(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn warning(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, message) }
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    #[must_use]
    pub(crate) fn related(mut self, place: Place, label: impl Into<String>) -> Self {
        self.related.push((place, label.into()));
        self
    }

    /// Says that `what` is at `place`, in a way that both rustc and the command can show.
    #[must_use]
    pub(crate) fn also(self, place: Place, what: &str) -> Self {
        let note = format!("{what} is on {}", place.seen_from(self.place));
        self.related(place, what).note(note)
    }

    /// Suggests the candidate nearest to `name`, if one is near.
    #[must_use]
    pub(crate) fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match nearest(name, &mut candidates.into_iter()) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        matches!(self.severity, Severity::Error | Severity::SharedError)
    }

    /// The message with its notes and help, for where only one string can be shown.
    pub fn text(&self) -> String {
        let mut text = self.message.clone();
        let notes = self.notes.iter().map(|note| ("note", note));
        for (kind, body) in notes.chain(self.help.iter().map(|help| ("help", help))) {
            let _ = write!(text, "\n{kind}: {}", body.replace('\n', "\n      "));
        }
        text
    }
}

fn nearest<'a>(name: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let limit = name.chars().count().max(3) / 3;
    let similar =
        candidates.filter(|it| it.len().abs_diff(name.len()) <= 2 * limit && name.len() < 64);
    let near = similar
        .map(|candidate| (distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= limit && distance < name.len());
    near.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}

/// `a`, `a or b`, `a, b or c`; a long list is cut short.
pub fn list(mut items: Vec<String>, conjunction: &str) -> String {
    const MOST: usize = 8;
    if items.len() > MOST + 1 {
        let more = items.split_off(MOST).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}
