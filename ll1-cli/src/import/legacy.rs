//! A file in a legacy encoding. Nobody can tell which, so it is read only where that makes no difference.

use super::print::{Tokens, print};
use super::{Format, Lines, read};
use crate::{Failure, terminal};
use ll1_runtime::__private::with_line_feeds;
use proc_macro2::TokenStream;
use std::path::Path;

/// The text of a grammar file. Without a `format` it may be Rust, which must be Unicode.
pub fn read_text(path: &Path, format: Option<Format>) -> Result<String, Failure> {
    ll1_runtime::read_source(path).or_else(|error| {
        let refusal = || Failure::Usage(error.to_string());
        let ((line, column), format) = error.position().zip(format).ok_or_else(refusal)?;
        let bytes = std::fs::read(path).ok().filter(|bytes| !bytes.contains(&0)).ok_or_else(refusal)?;
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let with = |other: char| {
            with_line_feeds(bytes.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { other }).collect())
        };
        // A letter could be part of a name or a string, and would then show in the grammar.
        let [one, another] = ['é', char::REPLACEMENT_CHARACTER].map(|it| meaning(format, path, &with(it)));
        if one.is_none() || one != another {
            return Err(refusal());
        }
        let text = "the file is not UTF-8, but only in what is no part of the grammar; such bytes are shown as `\u{fffd}`";
        terminal::say("note", &format!("{}:{line}:{column}: {text}", path.display()));
        Ok(with(char::REPLACEMENT_CHARACTER))
    })
}

/// All that is carried over, without comments.
fn meaning(format: Format, path: &Path, text: &str) -> Option<String> {
    let printed = print(&read(format, path, text).ok()?, &Lines::new(text), Tokens::AsDeclared);
    let tokens: TokenStream = printed.text.parse().ok()?;
    Some(without_docs(&tokens).to_string())
}

fn without_docs(code: &TokenStream) -> TokenStream {
    use ll1_compiler::syntax::rust::{is_word, substituted};
    substituted(code, &|tokens, at| {
        (at == 2 && is_word(tokens.first(), "doc")).then(TokenStream::new)
    })
}
