//! The manual's pages link to each other as files. rustdoc needs links to modules.

use std::path::PathBuf;
use std::{env, fs, io};

/// The page's text. A link to anything but another page, and a picture, leave only their words.
pub fn page(file: &str) -> io::Result<String> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let text = fs::read_to_string(package.join("docs").join(file))?;
    let mut page = String::new();
    // Every other piece is a block of code.
    for (index, piece) in text.split_inclusive("```").enumerate() {
        let mut rest = piece;
        while index % 2 == 0
            && let Some((before, after)) = rest.split_once("](")
            && let Some(((before, words), (target, after))) =
                before.rsplit_once('[').zip(after.split_once(')'))
        {
            page += before.trim_end_matches('!');
            let link = match target.split_once(".md") {
                Some((name, section)) => {
                    format!("[{words}](crate::manual::{}{section})", name.replace('-', "_"))
                }
                None if target.starts_with('#') => format!("[{words}]({target})"),
                None => words.into(),
            };
            page += &link;
            rest = after;
        }
        page += rest;
    }
    Ok(page)
}
