//! The values of Rust's literals.

use proc_macro2::TokenTree;
use syn::Lit;

/// The value and the suffix of a string, raw or not, or of a character.
pub(super) fn text(token: &TokenTree) -> Option<(String, String)> {
    let (literal, written) = (literal(token)?, token.to_string());
    // The command's lexer leaves `\r\n` as it is.
    let value = match &literal {
        Lit::Str(raw) if written.starts_with('r') => raw.value().replace("\r\n", "\n"),
        Lit::Str(string) => string.value(),
        Lit::Char(c) => c.value().into(),
        _ => return None,
    };
    Some((value, literal.suffix().into()))
}

/// The value of an integer in any base, with any suffix.
pub(super) fn number(token: &TokenTree) -> Option<u32> {
    let Lit::Int(integer) = literal(token)? else { return None };
    integer.base10_parse().ok()
}

fn literal(token: &TokenTree) -> Option<Lit> {
    let TokenTree::Literal(literal) = token else { return None };
    Some(Lit::new(literal.clone()))
}

#[cfg(test)]
mod tests {
    use proc_macro2::{Literal, TokenTree};

    fn token(literal: &str) -> TokenTree {
        literal.parse::<Literal>().unwrap().into()
    }

    #[test]
    fn strings_and_characters_have_a_value_and_a_suffix() {
        for (literal, value, suffix) in [
            (r#""\x4a\u{1_F6a0}\r\n""#, "J\u{1f6a0}\r\n", ""),
            ("r#\"\\n\"\"#i", "\\n\"", "i"),
            (r"'\''i", "'", "i"),
            ("'é'", "é", ""),
        ] {
            assert_eq!(super::text(&token(literal)), Some((value.into(), suffix.into())));
        }
        for literal in ["b\"a\"", "c\"a\"", "b'a'", "1"] {
            assert_eq!(super::text(&token(literal)), None, "{literal}");
        }
    }

    #[test]
    fn a_number_is_whole_and_has_32_bits() {
        for (literal, value) in
            [("1_0u8", 10), ("0x1e", 30), ("0o17", 15), ("0b11", 3), ("4294967295", u32::MAX)]
        {
            assert_eq!(super::number(&token(literal)), Some(value));
        }
        for literal in ["4294967296", "1.0", "1e3", "'1'"] {
            assert_eq!(super::number(&token(literal)), None, "{literal}");
        }
    }

    #[test]
    fn what_rustc_cannot_lex_is_no_literal() {
        for text in ["'\n'", "'\t'", "'''", "0e"] {
            assert!(text.parse::<Literal>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_line_ends_in_a_line_feed_alone_as_it_does_for_rustc() {
        for literal in ["\"a\r\nb\"", "r\"a\r\nb\"", "\"a\n\\\r\n  b\""] {
            assert_eq!(super::text(&token(literal)), Some(("a\nb".into(), String::new())));
        }
    }
}
