//! Rust code as text: where it ends, and the words in it.

use std::ops::Range;

/// Each piece of `code` that is no comment, string or character: a word, a lifetime, or one mark.
pub fn pieces(code: &str) -> impl Iterator<Item = Range<usize>> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = code[at..].trim_start();
            let (start, first) = (code.len() - rest.len(), rest.chars().next()?);
            let hidden = hidden_length(rest);
            let word = || 1 + rest[1..].find(|c| !is_in_word(c)).unwrap_or(rest.len() - 1);
            at = start
                + hidden.unwrap_or_else(|| match first {
                    '\'' => word(),
                    _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
                    _ => first.len_utf8(),
                });
            if hidden.is_none() {
                return Some(start..at);
            }
        }
    })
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
    pieces(code).any(|piece| code[piece] == *word)
        || code.contains(&format!("{{{word}}}"))
        || code.contains(&format!("{{{word}:"))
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
