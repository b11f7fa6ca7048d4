//! Reads source files as people save them.

mod encoding;

use encoding::decode;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::{fmt, fs, io, vec::Vec};

/// Reads a text file in UTF-8 or UTF-16, with or without a byte-order mark. The result has no such
/// mark, and each CRLF or lone CR in it has become LF.
///
/// # Errors
///
/// If the file cannot be read, or is in another encoding.
pub fn read_source(path: impl AsRef<Path>) -> Result<String, ReadError> {
    read_source_verbatim(path).map(with_line_feeds)
}

/// Like [`read_source`], but it keeps the line ends as they are, for a grammar that reads `\r`.
///
/// # Errors
///
/// If the file cannot be read, or is in another encoding.
pub fn read_source_verbatim(path: impl AsRef<Path>) -> Result<String, ReadError> {
    let path = path.as_ref();
    let file = fs::File::open(path)
        .map_err(|error| ReadError { path: path.into(), cause: Cause::Io(error) })?;
    read_from(path, file)
}

/// [`read_source_verbatim`] for a stream that `path` only names.
#[doc(hidden)]
pub fn read_from(path: &Path, mut stream: impl io::Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    let text = stream.read_to_end(&mut bytes).map_err(Cause::Io).and_then(|_| decode(bytes));
    text.map_err(|cause| ReadError { path: path.into(), cause })
}

/// `text` with LF for each CRLF and each lone CR.
#[doc(hidden)]
#[must_use]
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Why [`read_source`] failed. It displays with the path, and for bad bytes with their place.
#[derive(Debug)]
pub struct ReadError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    Io(io::Error),
    Encoding { position: (usize, usize), message: String },
}

impl ReadError {
    /// The line and column of the first bad byte, if the file could be read but is no Unicode text.
    #[must_use]
    pub fn position(&self) -> Option<(usize, usize)> {
        match self.cause {
            Cause::Io(_) => None,
            Cause::Encoding { position, .. } => Some(position),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.display().to_string().replace(char::is_control, "\u{fffd}");
        match &self.cause {
            Cause::Io(error) => write!(f, "{path}: cannot read the file: {error}"),
            Cause::Encoding { position: (line, column), message } => {
                write!(f, "{path}:{line}:{column}: {message}; save it as UTF-8")
            }
        }
    }
}

impl std::error::Error for ReadError {}
