//! The tokens of the manuals' notations. What a mark means depends on the notation, which a file
//! shows by its look.

use super::brackets::{Brackets, Symbols};
use regex::Regex;
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `a b = c, d;`
    Iso,
    /// `a = b c .`, and the same with `::=`.
    Wirth,
    /// `a ::= [b-c]+`
    W3c,
    /// `a: b c`
    Python,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Token {
    /// A rule's name with the sign after it.
    Head(String),
    Name(String),
    Text(String),
    /// A set of characters, in the syntax of the `regex` crate.
    Class(String),
    Prose(String),
    Number(usize),
    Mark(&'static str),
    Comment(String),
    /// What is written beside the grammar, such as `[WFC: …]`.
    Remark,
    /// `@terminals`: the rules after it are tokens.
    Terminals,
    /// Nothing but a note on the token after it, which could be read in another way.
    Doubt(String),
}

/// The name of the rule for what is skipped.
pub const PASS: &str = "@pass";

pub type Lexeme = (Result<Token, String>, Range<usize>);

/// Each spelling of a mark, longer ones first, with its meaning.
const MARKS: [(&str, &str); 24] = [
    ("::=", "="),
    (":=", "="),
    ("...", "…"),
    ("..", "…"),
    ("->", "="),
    ("→", "="),
    ("=", "="),
    (":", "="),
    ("…", "…"),
    ("|", "|"),
    (",", ","),
    (";", ";"),
    (".", "."),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    ("{", "{"),
    ("}", "}"),
    ("?", "?"),
    ("*", "*"),
    ("+", "+"),
    ("-", "-"),
    ("~", "~"),
];
const ISO_MARKS: [(&str, &str); 6] =
    [("(/", "["), ("/)", "]"), ("(:", "{"), (":)", "}"), ("/", "|"), ("!", "|")];
const PYTHON_MARKS: [(&str, &str); 3] = [("&&", "~"), ("&", "&"), ("!", "&")];

/// `text` with one quote for each of its comments and strings.
fn bare(text: &str) -> Cow<'_, str> {
    let noise = regex!(
        r#"(?sm)\(\*.*?\*\)|/\*.*?\*/|^[^\S\n]*(//|# )[^\n]*|"[^"\n]*"|'[^'\n]*'|`[^`\n]*`"#
    );
    noise.replace_all(text, "\"")
}

impl Notation {
    pub fn of(text: &str) -> Self {
        let bare = bare(text);
        let heads = regex!(
            r"(?m)^[^\S\n]*(?:\[\w+\])?[^\S\n]*<?\w[-\w \t]*>?(?:\[[^\]\n]*\])?(?: \(memo\))?\s*(::=|:=|=|->|→|:)"
        );
        let signs: Vec<_> = heads
            .captures_iter(&bare)
            .filter_map(|head| head.get(1))
            .map(|sign| sign.as_str())
            .collect();
        let is_usual =
            |sign: &str| 2 * signs.iter().filter(|&&other| other == sign).count() > signs.len();
        let has_classes = regex!(r"#x[0-9a-fA-F]|\[\^|\[[^\]\s]*\b\w-\w\b[^\]\s]*\]|\[[^\]\s]*a-z")
            .is_match(&bare)
            || !bare.contains('{')
                && bare.contains(['?', '*', '+'])
                && !regex!(r#"\[\s*"|\[[^\]]*\w\s"#).is_match(&bare);
        if is_usual(":") {
            Self::Python
        } else if has_classes && !is_usual("=") {
            Self::W3c
        } else if regex!(r#"[\w"\])}?]\s*,\s*[\w"\[({?]"#).is_match(&bare) && !is_usual("::=") {
            Self::Iso
        } else {
            Self::Wirth
        }
    }

    /// The token at the start of `rest`, and its length.
    fn token(self, rest: &str, is_apart: bool) -> (Result<Token, String>, usize) {
        let found = |regex: &Regex| {
            regex.captures(rest).map(|all| (all.extract::<1>().1[0].to_owned(), all[0].len()))
        };
        let comment = found(regex!(r"\A(?:(?s)/\*(.*?)\*/|\(\*(.*?)\*\)|(?-s)//(.*))"))
            .or_else(|| {
                found(regex!(r"\A#(.*)")).filter(|_| self != Self::W3c || !rest.starts_with("#x"))
            })
            .or_else(|| found(regex!(r"\A--(.*)")));
        if let Some((text, length)) = comment {
            return (Ok(Token::Comment(text)), length);
        }
        if rest.starts_with("/*") || rest.starts_with("(*") {
            return (Err("this comment has no end".into()), rest.len());
        }
        let number = found(regex!(r"\A(\[\d+[a-z]?\])[^\S\n]*[^\s:]+\s*::=")).filter(|_| is_apart);
        if let Some((number, _)) = number {
            return (Ok(Token::Comment(number.clone())), number.len());
        }
        if let Some((_, length)) = found(regex!(r"\A(@terminals\b|<\?TOKENS\?>)")) {
            return (Ok(Token::Terminals), length);
        }
        if let Some((_, length)) = found(regex!(r"\A(@pass)\b\s*(?:::=|=)?")) {
            return (Ok(Token::Head(PASS.into())), length);
        }
        if let Some((_, length)) = found(regex!(r"(?i)\A(\[\s*(?:wfc|vc|nsc):[^\]]*\]|<\?\w+\?>)"))
        {
            return (Ok(Token::Remark), length);
        }
        if let Some((class, length)) = self.class(rest) {
            return (Ok(Token::Class(class)), length);
        }
        if let Some((text, length)) = self.quoted(rest) {
            return (Ok(Token::Text(text)), length);
        }
        let prose = found(regex!(r"\A\?([^?\n]*)\?")).filter(|(text, _)| match self {
            Self::Iso => true,
            Self::Wirth => is_apart && text.contains(char::is_alphabetic),
            _ => false,
        });
        if let Some((text, length)) = prose {
            return (Ok(Token::Prose(text.trim().into())), length);
        }
        let name = if self == Self::Iso {
            regex!(r"\A(?:<(\w[-\w ]*)>|([\pL_]\w*(?:(?:-|[^\S\n]+)\w+)*))")
        } else {
            regex!(r"\A(?:<(\w[-\w ]*)>|([\pL_]\w*(?:-\w+)*))")
        };
        if let Some((name, length)) = found(name) {
            // Python's newer grammar has a rule's type and `(memo)` before the colon.
            let typed = regex!(r"\A(?:\[[^\]\n]*\])?(?: \(memo\))?:").find(&rest[length..]);
            let more = typed
                .filter(|_| self == Self::Python && is_apart)
                .map_or(0, |typed| typed.len() - 1);
            return (
                Ok(Token::Name(name.split_whitespace().collect::<Vec<_>>().join(" "))),
                length + more,
            );
        }
        if let Some((digits, length)) = found(regex!(r"\A([0-9]+)")) {
            return (
                digits.parse().map(Token::Number).map_err(|_| "this number is too large".into()),
                length,
            );
        }
        let own = match self {
            Self::Iso => &ISO_MARKS[..],
            Self::Python => &PYTHON_MARKS,
            _ => &[],
        };
        let first = rest.chars().next().unwrap_or_default();
        match own.iter().chain(&MARKS).find(|(spelling, _)| rest.starts_with(spelling)) {
            // Only Python's notation gives a dot a meaning inside a rule.
            Some((".", _)) if self != Self::Python => (Ok(Token::Mark(";")), 1),
            Some((spelling, mark)) => (Ok(Token::Mark(mark)), spelling.len()),
            None if matches!(first, '"' | '\'') => {
                (Err("this string has no end".into()), rest.find('\n').unwrap_or(rest.len()))
            }
            None => (
                Err(format!("`{first}` has no meaning here; to match it, put it in quotes")),
                first.len_utf8(),
            ),
        }
    }

    fn quoted(self, rest: &str) -> Option<(String, usize)> {
        let verbatim =
            regex!(r#"\A(?:"([^"\n]*)"|'([^'\n]*)'|`([^`\n]*)`|‘([^’\n]*)’|“([^”\n]*)”)"#);
        // Wirth doubles a quote inside quotes, and Go's manual escapes it.
        let escaped = regex!(r#"\A"((?:""|\\["\\nrt]|[^"\\\n])+)"(?:[\s.;|)\]}]|\z)"#)
            .captures(rest)
            .filter(|_| self == Self::Wirth);
        if let Some(text) =
            escaped.and_then(|all| all.get(1)).filter(|text| !text.as_str().starts_with("\\\" "))
        {
            let plain =
                regex!(r#"""|\\."#).replace_all(text.as_str(), |escape: &regex::Captures<'_>| {
                    match &escape[0] {
                        r"\n" => "\n".into(),
                        r"\r" => "\r".into(),
                        r"\t" => "\t".into(),
                        other => other[1..].to_owned(),
                    }
                });
            return Some((plain.into(), text.end() + 1));
        }
        let all = verbatim.captures(rest)?;
        Some((all.extract::<1>().1[0].into(), all[0].len()))
    }

    fn class(self, rest: &str) -> Option<(String, usize)> {
        let text = regex!(r"\A(?:#x[0-9a-fA-F]+|\[[^\]\n]+\])")
            .find(rest)
            .filter(|_| self == Self::W3c)?
            .as_str();
        let inner = text.strip_prefix('[').map_or(text, |inner| &inner[..inner.len() - 1]);
        let (negation, inner) = inner
            .strip_prefix('^')
            .filter(|rest| !rest.is_empty())
            .map_or(("", inner), |rest| ("^", rest));
        let one = |text: &str| match text.strip_prefix("#x").filter(|digits| !digits.is_empty()) {
            Some(digits) => format!(r"\x{{{digits}}}"),
            None if text.len() > 1 && text.starts_with('\\') => text.into(),
            None => regex::escape(text),
        };
        let ranges = regex!(r"(#x[0-9a-fA-F]+|\\[\\nrt]|.)(?:-(#x[0-9a-fA-F]+|\\[\\nrt]|.))?")
            .captures_iter(inner);
        let ranges = ranges.map(|range| {
            range
                .get(2)
                .map_or(one(&range[1]), |last| format!("{}-{}", one(&range[1]), one(last.as_str())))
        });
        Some((format!("[{negation}{}]", ranges.collect::<String>()), text.len()))
    }
}

/// To W3C and ISO a backslash is a character like any other, but many files have C's escapes.
fn escape_doubts(token: &Token, written: &str) -> impl Iterator<Item = String> {
    let escapes = regex!(r"\\.").find_iter(written).map(|it| it.as_str());
    escapes.filter(|it| it.ends_with(|c: char| c.is_ascii_alphanumeric())).filter_map(move |escape| {
        let is_escape = match token {
            Token::Class(_) => escape.ends_with(['n', 'r', 't']),
            Token::Text(text) => !text.contains(escape),
            _ => return None,
        };
        Some(if is_escape {
            r"`\n`, `\r` and `\t` are read as escapes; for a backslash and a letter, write `\\n`".into()
        } else {
            "a backslash is read as itself, and starts no escape; if one is meant, write it in the output".into()
        })
    })
}

/// All tokens, comments included.
pub fn scan(text: &str) -> Vec<Lexeme> {
    let (notation, mut tokens, mut rest) =
        (Notation::of(text), Vec::<Lexeme>::new(), text.trim_start());
    let (mut last, symbols) = (None, Symbols::of(&bare(text)));
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let before = text[..start].trim_end_matches(|c: char| c.is_whitespace() && c != '\n');
        // Where a name may have a `?` after it, prose stands apart.
        let is_apart = if rest.starts_with('?') {
            before.len() < start
        } else {
            before.is_empty() || before.ends_with('\n')
        };
        let (mut token, mut length) = notation.token(rest, is_apart);
        if matches!(token, Ok(Token::Class(_))) && rest.starts_with('[') {
            let Brackets { is_class, is_certain } = symbols.judge(&rest[1..length - 1]);
            let reading = if is_class {
                "a class of characters; for an option, write `(…)?`"
            } else {
                "an option; for a class of characters, write `'a' | 'b'`"
            };
            let doubt = || Token::Doubt(format!("`{}` is read as {reading}", &rest[..length]));
            tokens.extend((!is_certain).then(|| (Ok(doubt()), start..start + length)));
            if !is_class {
                (token, length) = (Ok(Token::Mark("[")), 1);
            }
        }
        let doubts = token.iter().flat_map(|token| escape_doubts(token, &rest[..length]));
        tokens.extend(doubts.map(|text| (Ok(Token::Doubt(text)), start..start + length)));
        rest = rest[length..].trim_start();
        if token == Ok(Token::Mark("="))
            && let Some((Ok(name), _)) = last.and_then(|last: usize| tokens.get_mut(last))
            && let Token::Name(text) = name
        {
            *name = Token::Head(std::mem::take(text));
            continue;
        }
        if !matches!(token, Ok(Token::Comment(_))) {
            last = Some(tokens.len());
        }
        tokens.push((token, start..start + length));
    }
    tokens
}
