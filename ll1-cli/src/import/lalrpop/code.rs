//! Rust code as text: where it ends, and the words in it.

use crate::import::names::Namer;
use std::ops::Range;

/// Each piece of `code` that is no comment, string or character: a word, a lifetime, or one mark.
pub fn pieces(code: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = code[at..].trim_start();
            let (start, first) = (code.len() - rest.len(), rest.chars().next()?);
            let hidden = hidden_length(rest);
            let word = |from: usize| {
                rest[from..].find(|c| !is_in_word(c)).map_or(rest.len(), |it| from + it)
            };
            at = start
                + hidden.unwrap_or_else(|| match first {
                    '\'' => word(1),
                    'r' if rest.starts_with("r#") => word(2),
                    _ if is_in_word(first) => word(0),
                    _ => first.len_utf8(),
                });
            if hidden.is_none() {
                return Some(start..at);
            }
        }
    })
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the comment, string or character that `rest` starts with.
fn hidden_length(rest: &str) -> Option<usize> {
    if rest.starts_with("//") {
        return Some(rest.find('\n').unwrap_or(rest.len()));
    }
    if let Some(inside) = rest.strip_prefix("/*") {
        return Some(2 + rest_of_comment("", inside).unwrap_or(inside.len()));
    }
    if let Some(after) = rest.strip_prefix(['b', 'c']).unwrap_or(rest).strip_prefix('r')
        && let Some(inside) = after.trim_start_matches('#').strip_prefix('"')
    {
        let opener = &rest[..rest.len() - inside.len()];
        return Some(opener.len() + rest_of_raw_string(opener, inside).unwrap_or(inside.len()));
    }
    let mut chars = rest.char_indices();
    let quote = chars.next().map(|(_, c)| c).filter(|c| matches!(c, '"' | '\''))?;
    if quote == '\'' && !rest[1..].starts_with('\\') && rest.chars().nth(2) != Some('\'') {
        return None;
    }
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            _ if c == quote => return Some(at + 1),
            _ => {}
        }
    }
    Some(rest.len())
}

pub fn rest_of_comment(_: &str, rest: &str) -> Result<usize, &'static str> {
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        (depth, at) = match rest.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            [_, ..] => (depth, at + 1),
            [] => return Err("this comment has no end"),
        };
    }
    Ok(at)
}

pub fn rest_of_raw_string(opener: &str, rest: &str) -> Result<usize, &'static str> {
    let closer = format!("\"{}", "#".repeat(opener.matches('#').count()));
    rest.find(&closer).map(|at| at + closer.len()).ok_or("this string has no end")
}

/// Code runs to a `,`, a `;` or a closer that it has not opened.
pub fn rest_of_code(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut open = Vec::new();
    for piece in pieces(rest) {
        match &rest[piece.clone()] {
            "(" => open.push(")"),
            "[" => open.push("]"),
            "{" => open.push("}"),
            "," | ";" | ")" | "]" | "}" if open.is_empty() => {
                return Ok(rest[..piece.start].trim_end().len());
            }
            closer @ (")" | "]" | "}") if open.pop() != Some(closer) => {
                return Err("the brackets in this code do not match");
            }
            _ => {}
        }
    }
    Err("this code has no end")
}

/// Whether `code` has `word`, also inside a format string.
pub fn mentions(code: &str, word: &str) -> bool {
    let word = word.trim_start_matches("r#");
    pieces(code).any(|piece| code[piece].trim_start_matches("r#") == word) || formats(code, word)
}

fn formats(code: &str, word: &str) -> bool {
    [format!("{{{word}}}"), format!("{{{word}:"), format!("{word}$")]
        .iter()
        .any(|it| code.contains(it))
}

/// Whether `code` may read a variable of this name, which is then no field or part of a path.
pub fn reads(code: &str, name: &str) -> bool {
    let is_variable = |piece: Range<usize>| {
        let (before, after) = (code[..piece.start].trim_end(), code[piece.end..].trim_start());
        let is_member = before.ends_with('.') && !before.ends_with("..") || before.ends_with("::");
        code[piece] == *name && !is_member && !after.starts_with(':')
    };
    pieces(code).any(is_variable) || formats(code, name)
}

/// Whether `code` has a `let` or a closure that binds `name` alone.
pub fn declares(code: &str, name: &str) -> bool {
    let words: Vec<_> =
        pieces(code).map(|piece| &code[piece]).filter(|&word| word != "mut").collect();
    words.windows(2).any(|pair| matches!(*pair, ["let" | "for" | "|", own] if own == name))
}

/// One that avoids the words of `texts`.
pub fn namer(texts: &[&str]) -> Namer {
    let words = texts.iter().flat_map(|text| {
        text.split(|c| !is_in_word(c)).chain(pieces(text).map(|word| &text[word]))
    });
    Namer::avoiding(words)
}

/// A type or a bound on one line, and without comments.
pub fn tidied(written: &str) -> String {
    let (mut text, mut end) = (String::new(), 0);
    for piece in pieces(written) {
        let is_tight = text.ends_with(['(', '<']) || written[piece.clone()].starts_with([')', '>']);
        text += if end < piece.start && !is_tight && end > 0 { " " } else { "" };
        text += &written[piece.clone()];
        end = piece.end;
    }
    text
}

/// Each piece of a type, with how many brackets are open after it.
fn depths(written: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
    pieces(written).scan(0_usize, |depth, piece| {
        match &written[piece.clone()] {
            "<" | "(" | "[" => *depth += 1,
            ">" if written[..piece.start].ends_with('-') => {}
            ">" | ")" | "]" => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some((piece, *depth))
    })
}

/// Each `<…>` of a pattern that lies in no other, with its brackets.
pub fn angles(pattern: &str) -> Vec<Range<usize>> {
    let (mut open, mut all) = (Vec::new(), Vec::new());
    for piece in pieces(pattern) {
        match &pattern[piece.clone()] {
            "<" => open.push(piece.start),
            ">" if !pattern[..piece.start].ends_with('-') => {
                all.extend(open.pop().filter(|_| open.is_empty()).map(|start| start..piece.end));
            }
            _ => {}
        }
    }
    all
}

/// What the commas outside all brackets part.
pub fn parts(list: &str) -> impl Iterator<Item = &str> {
    let commas = depths(list).filter(|(piece, depth)| *depth == 0 && &list[piece.clone()] == ",");
    let ends = commas.map(|(piece, _)| piece.start).chain([list.len()]);
    let parts =
        ends.scan(0, |start, end| Some(list[std::mem::replace(start, end + 1)..end].trim()));
    parts.filter(|part| !part.is_empty())
}

/// The `T` of a `&mut T`.
pub fn borrowed_mutably(written: &str) -> Option<&str> {
    let mut words = pieces(written).filter(|piece| !written[piece.clone()].starts_with('\''));
    let (first, second) = (words.next()?, words.next()?);
    (&written[first] == "&" && &written[second.clone()] == "mut")
        .then(|| written[second.end..].trim_start())
}

/// A type with a `new` name for each lifetime that it leaves out, but in the signature of a function.
pub fn with_lifetimes(written: &str, mut new: impl FnMut() -> String) -> String {
    let (mut result, mut done, mut signature) = (String::new(), 0, None);
    for (piece, depth) in depths(written) {
        let word = &written[piece.clone()];
        signature.take_if(|&mut own| depth < own || depth == own && word == ",");
        let text = match word {
            _ if signature.is_some() => continue,
            "fn" | "Fn" | "FnMut" | "FnOnce" => {
                signature = Some(depth);
                continue;
            }
            "'_" => new(),
            "&" if !written[piece.end..].trim_start().starts_with('\'') => format!("&{} ", new()),
            _ => continue,
        };
        result.extend([&written[done..piece.start], &text]);
        done = piece.end;
    }
    result + &written[done..]
}

/// `code` with the pieces that `new` has a text for replaced. It gets a piece and all before it.
pub fn replaced(code: &str, mut new: impl FnMut(&str, &str) -> Option<String>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for piece in pieces(code) {
        if let Some(text) = new(&code[piece.clone()], &code[..piece.start]) {
            result += &code[done..piece.start];
            result += &text;
            done = piece.end;
        }
    }
    result + &code[done..]
}

/// What is inside the braces, if `code` is one block.
pub fn unbraced(code: &str) -> &str {
    let code = code.trim();
    let is_whole = |inside: &&str| {
        let mut depth = 0;
        pieces(inside).all(|piece| {
            depth += i32::from(&inside[piece.clone()] == "{") - i32::from(&inside[piece] == "}");
            depth >= 0
        })
    };
    code.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).filter(is_whole).unwrap_or(code)
}
