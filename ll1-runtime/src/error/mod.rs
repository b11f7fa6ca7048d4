//! What a failed parse returns.

#[cfg(feature = "miette")]
mod miette;
mod position;
mod refusal;
mod render;

use crate::text::{Span, printable};
use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Deref};
#[cfg(feature = "std")]
pub(crate) use position::end_position;
use refusal::Cause;
pub use refusal::Refusal;
pub use render::is_stderr_coloured;

/// The most errors reported for one input, before the one that says so.
pub(crate) const MAX_ERRORS: usize = 1000;

/// One mistake in the input. It displays as `line:column: message`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) marks: Marks,
    pub(crate) message: String,
    pub(crate) found: Option<String>,
    pub(crate) expected: Vec<&'static str>,
    pub(crate) cause: Cause,
}

/// What an error marks in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Marks {
    pub place: Place,
    pub fix: Option<Fix>,
    pub opener: Option<(Place, String)>,
    /// Whether a text has told the lines and columns of the places.
    pub has_lines: bool,
}

impl Marks {
    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let opener = self.opener.as_mut().map(|(place, _)| place);
        [&mut self.place].into_iter().chain(opener).chain(self.fix.as_mut().map(|it| &mut it.place))
    }
}

/// A span with the line and column of its start, which are filled in once all errors are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub span: Span,
    pub line: usize,
    pub column: usize,
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self { span, line: 0, column: 0 }
    }
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot stand at its place.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Text that is no token.
    InvalidToken,
    /// A string, comment or similar token that starts and never ends.
    Unterminated,
    /// An `=>?` action returned `Err`.
    Refused,
    /// Nesting, in the text or in a generated tree, beyond what the grammar's `#[max_depth]` allows.
    TooDeep,
    /// The input has more than 1,000 errors; the rest are not reported.
    TooManyErrors,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, span: Span, message: String) -> Self {
        Self {
            kind,
            marks: Marks { place: span.into(), fix: None, opener: None, has_lines: true },
            message,
            found: None,
            expected: Vec::new(),
            cause: Cause::default(),
        }
    }

    pub(crate) fn too_many(span: Span) -> Self {
        let message = alloc::format!("too many errors: stopped after {MAX_ERRORS}");
        Self::new(ErrorKind::TooManyErrors, span, message)
    }

    /// The sort of error.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The offending text. It is empty at the end of the input.
    #[must_use]
    pub fn span(&self) -> Span {
        self.marks.place.span
    }

    /// The line, from 1. LF, CRLF and a lone CR each end a line. It is 1 where the caller has
    /// brought the tokens.
    #[must_use]
    pub fn line(&self) -> usize {
        self.marks.place.line
    }

    /// The column, from 1, in characters. Where the caller has brought the tokens, it is one more than
    /// the start of the span.
    #[must_use]
    pub fn column(&self) -> usize {
        self.marks.place.column
    }

    /// The message without its place: one line, free of control characters.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The offending token's text. `None` at the end of the input, and where no token is at fault.
    /// Of the tokens that a caller brings, only literals have one.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// Exactly the tokens that could stand here: a literal in backticks, a named token by its label
    /// or else its name, and `end of input`. Empty unless this is a syntax error.
    #[must_use]
    pub fn expected(&self) -> &[&'static str] {
        &self.expected
    }

    /// The change that was most likely meant, where one is clearly best.
    #[must_use]
    pub fn fix(&self) -> Option<&Fix> {
        self.marks.fix.as_ref()
    }

    /// The opener of the bracket or block that this error leaves unclosed.
    #[must_use]
    pub fn opener(&self) -> Option<Span> {
        self.marks.opener.as_ref().map(|(place, _)| place.span)
    }

    /// The error that an action or a lexer gave to [`Refusal::of`], if it is a `T`.
    #[must_use]
    pub fn refusal<T: core::error::Error + 'static>(&self) -> Option<&T> {
        self.cause.get()
    }
}

/// One line, as an `unwrap` should show it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?} {self}", self.kind, self.span().range())?;
        self.fix().map_or(Ok(()), |fix| write!(f, " (help: {fix})"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message)
    }
}

impl core::error::Error for Error {}

/// A suggested change to the input. It displays as advice, such as ``insert `,` ``.
#[derive(Clone, PartialEq, Eq)]
pub struct Fix {
    pub(crate) advice: String,
    pub(crate) place: Place,
    pub(crate) edits: Vec<Edit>,
}

impl Fix {
    /// The edits to apply, in order and without overlap. Empty where the fix needs text that only
    /// the author can supply, such as a name.
    #[must_use]
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The place that the advice is about, which may lie lines before the error. It is empty for an insertion.
    #[must_use]
    pub fn span(&self) -> Span {
        self.place.span
    }
}

impl fmt::Debug for Fix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fix")
            .field("advice", &self.advice)
            .field("edits", &self.edits)
            .finish_non_exhaustive()
    }
}

impl fmt::Display for Fix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.advice)
    }
}

/// One replacement in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(crate) span: Span,
    pub(crate) text: String,
}

impl Edit {
    /// The bytes to replace; empty for an insertion.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// Their replacement; empty for a deletion.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Every error of an input, in order. It displays one error a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errors(Vec<Error>);

impl Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl From<Vec<Error>> for Errors {
    fn from(errors: Vec<Error>) -> Self {
        Self(errors)
    }
}

impl From<Errors> for Vec<Error> {
    fn from(errors: Errors) -> Self {
        errors.0
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = alloc::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = core::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl core::error::Error for Errors {}

/// What `recover` kept of an input, and its errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovered<T> {
    /// The value, unless a broken construct reached the entry rule without meeting a list or an
    /// `error` alternative.
    pub value: Option<T>,
    /// Every error, in order.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    /// The value of a sound input, or else the errors.
    ///
    /// # Errors
    ///
    /// If the input had any error, even where a partial value was kept.
    pub fn into_result(self) -> Result<T, Errors> {
        match self.value {
            Some(value) if self.errors.is_empty() => Ok(value),
            _ => Err(self.errors.into()),
        }
    }
}

/// Sorts the errors, caps their number, and works out their lines and columns.
#[doc(hidden)]
#[must_use]
pub fn arrange(text: &str, mut errors: Vec<Error>) -> Vec<Error> {
    errors.sort_by_key(|error| error.span().start);
    if let Some(excess) = errors.get(MAX_ERRORS).map(Error::span) {
        errors.truncate(MAX_ERRORS);
        let mut last = Error::too_many(excess);
        last.marks.has_lines = errors[0].marks.has_lines;
        errors.push(last);
    }
    position::locate(text, errors.iter_mut().flat_map(|error| error.marks.places()).collect());
    errors
}

/// An error that the `ll1` command's textbook parser found.
#[doc(hidden)]
#[must_use]
pub fn unexpected(span: Span, message: &str) -> Error {
    Error::new(ErrorKind::UnexpectedToken, span, printable(message))
}
