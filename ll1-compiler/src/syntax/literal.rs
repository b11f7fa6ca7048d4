//! The values of Rust's literals. A crate for this would be a fortieth of each user's cold build, and
//! most of its work is to check what the lexer has already checked.

use std::str::Chars;

/// The value and the suffix of a string, raw or not, or of a character.
pub(super) fn text(literal: &str) -> Option<(String, &str)> {
    if let Some(raw) = literal.strip_prefix('r') {
        let (hashes, rest) = raw.split_once('"')?;
        let (value, end) = rest.rsplit_once('"')?;
        return Some((value.replace("\r\n", "\n"), end.strip_prefix(hashes)?));
    }
    let mut chars = literal.chars();
    let quote = chars.next().filter(|&c| c == '"' || c == '\'')?;
    let mut value = String::new();
    loop {
        match chars.next()? {
            // These need an escape, though the command's lexer takes them without.
            '\'' | '\n' | '\r' | '\t' if quote == '\'' && value.is_empty() => return None,
            c if c == quote => return Some((value, chars.as_str())),
            '\r' if chars.as_str().starts_with('\n') => {}
            '\\' if chars.as_str().starts_with(['\n', '\r']) => {
                chars = chars.as_str().trim_start_matches([' ', '\t', '\n', '\r']).chars();
            }
            '\\' => value.push(escaped(&mut chars)?),
            c => value.push(c),
        }
    }
}

fn escaped(chars: &mut Chars) -> Option<char> {
    let (digits, rest) = match chars.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        '0' => return Some('\0'),
        c @ ('\\' | '\'' | '"') => return Some(c),
        'x' => chars.as_str().split_at_checked(2)?,
        'u' => chars.as_str().strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    *chars = rest.chars();
    char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)
}

/// The value of an integer in any base, with any suffix.
pub(super) fn number(literal: &str) -> Option<u32> {
    let (radix, rest) = match literal.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, literal),
    };
    let rest = rest.replace('_', "");
    let end = rest.find(|c: char| !c.is_digit(radix.max(10))).unwrap_or(rest.len());
    let (digits, suffix) = rest.split_at(end);
    let is_float = suffix.starts_with(['.', 'e', 'E']);
    u32::from_str_radix(digits, radix).ok().filter(|_| !is_float)
}

#[cfg(test)]
mod tests {
    use litrs::Literal;
    use proc_macro2::TokenStream;

    /// Each literal that up to four of `pieces` make between `open` and `close`.
    fn literals(open: &str, pieces: &[&str], close: &str) -> Vec<String> {
        let mut bodies = vec![String::new()];
        for _ in 0..4 {
            let longer =
                bodies.iter().flat_map(|body| pieces.iter().map(move |it| body.clone() + it));
            bodies = longer.chain([String::new()]).collect();
        }
        let is_literal = |text: &String| {
            text.parse::<TokenStream>().is_ok() && text.parse::<proc_macro2::Literal>().is_ok()
        };
        bodies.iter().map(|body| format!("{open}{body}{close}")).filter(is_literal).collect()
    }

    #[test]
    fn texts_have_the_values_that_litrs_gives() {
        let pieces = ["\\", "n", "r", "t", "0", "x4a", "u{1_F6a0}", "\"", "'", "#", "é", "\n", " "];
        let quotes = [("\"", "\""), ("'", "'i"), ("r\"", "\"i"), ("r##\"", "\"##"), ("b\"", "\"")];
        for literal in quotes.iter().flat_map(|(open, close)| literals(open, &pieces, close)) {
            let expected = match Literal::parse(&*literal) {
                Ok(Literal::String(it)) => Some((it.value().to_owned(), it.suffix().to_owned())),
                Ok(Literal::Char(it)) => Some((it.value().into(), it.suffix().to_owned())),
                _ => None,
            };
            let own = super::text(&literal).map(|(value, suffix)| (value, suffix.to_owned()));
            assert_eq!(own, expected, "{literal}");
        }
    }

    #[test]
    fn numbers_have_the_values_that_litrs_gives() {
        let pieces = ["0", "1", "7", "4294967295", "x", "o", "b", "_", ".", "e", "f32", "u8"];
        for literal in literals("", &pieces, "") {
            let expected = match Literal::parse(&*literal) {
                Ok(Literal::Integer(it)) => it.value(),
                _ => None,
            };
            assert_eq!(super::number(&literal), expected, "{literal}");
        }
    }

    #[test]
    fn a_line_ends_in_a_line_feed_alone_as_it_does_for_rustc() {
        for literal in ["\"a\r\nb\"", "r\"a\r\nb\"", "\"a\n\\\r\n  b\""] {
            assert_eq!(super::text(literal), Some(("a\nb".into(), "")));
        }
    }
}
