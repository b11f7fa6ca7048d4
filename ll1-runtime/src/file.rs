//! Reads source files as people save them.

use crate::report::end_position;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::{fmt, format, fs, io, vec::Vec};

/// Reads a text file in UTF-8 or UTF-16, with or without a byte-order mark. The result has no such
/// mark, and each CRLF or lone CR in it has become LF.
///
/// # Errors
///
/// If the file cannot be read, or is in another encoding.
pub fn read_source(path: impl AsRef<Path>) -> Result<String, ReadError> {
    let path = path.as_ref();
    let file = fs::File::open(path)
        .map_err(|error| ReadError { path: path.into(), cause: Cause::Io(error) })?;
    read_from(path, file)
}

/// [`read_source`] for a stream that `path` only names.
#[doc(hidden)]
pub fn read_from(path: &Path, mut stream: impl io::Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    let text = stream.read_to_end(&mut bytes).map_err(Cause::Io).and_then(|_| decode(bytes));
    let text = text.map_err(|cause| ReadError { path: path.into(), cause })?;
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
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

fn decode(mut bytes: Vec<u8>) -> Result<String, Cause> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(bad("", "the file is UTF-32".into()))
        }
        [0xff, 0xfe, ref rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, ref rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => utf8(bytes.split_off(3)),
        _ if is_mostly_ascii_utf16(&bytes, 1) => utf16(&bytes, u16::from_le_bytes),
        _ if is_mostly_ascii_utf16(&bytes, 0) => utf16(&bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

/// Without a mark, UTF-16 shows in the zero that most pairs of bytes have at `high`. One pair is
/// too few to tell.
fn is_mostly_ascii_utf16(bytes: &[u8], high: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(512);
    let count = pairs.len();
    bytes.len().is_multiple_of(2)
        && count > 1
        && 2 * pairs.filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count() > count
}

fn bad(before: &str, message: String) -> Cause {
    Cause::Encoding { position: end_position(before), message }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Cause> {
    String::from_utf8(bytes).map_err(|error| {
        let (good, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let cause = match error.utf8_error().error_len() {
            _ if error.as_bytes().contains(&0) => "the file is probably not text",
            None if rest.len() > 1 => "the file seems cut off inside a character",
            _ => "the file is probably in a legacy encoding, such as Windows-1252 or Latin-1",
        };
        bad(
            &String::from_utf8_lossy(good),
            format!("byte {:#04X} is not valid UTF-8: {cause}", rest[0]),
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Cause> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    for c in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        match c {
            Ok(c) => text.push(c),
            Err(_) => {
                return Err(bad(&text, "the file is UTF-16 with half a character here".into()));
            }
        }
    }
    if odd.is_empty() {
        Ok(text)
    } else {
        Err(bad(&text, "the file is UTF-16, cut off inside a character".into()))
    }
}
