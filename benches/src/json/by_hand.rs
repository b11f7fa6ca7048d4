//! The limit: safe Rust that knows JSON, with no diagnostics and no limit on nesting.

use super::Value;

const ONES: u64 = 0x0101_0101_0101_0101;
const HIGH: u64 = ONES * 0x80;

/// The first offset from `at` whose byte `stops` flags. Past the end, bytes are zero.
#[inline(always)]
fn run(bytes: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    loop {
        let word = match bytes.get(at..at + 8) {
            Some(chunk) => u64::from_le_bytes(chunk.try_into().unwrap_or_default()),
            None => last_word(bytes, at),
        };
        if stops(word) != 0 {
            return at + stops(word).trailing_zeros() as usize / 8;
        }
        at += 8;
    }
}

#[cold]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    bytes[at..].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The next byte that is not blank, and its offset.
#[inline(always)]
fn peek(bytes: &[u8], mut at: usize) -> Option<(u8, usize)> {
    loop {
        match *bytes.get(at)? {
            byte @ b'!'.. => return Some((byte, at)),
            b' ' | b'\n' | b'\t' | b'\r' => at = run(bytes, at + 1, |word| word ^ (ONES * 0x20)),
            _ => return None,
        }
    }
}

#[inline(always)]
fn digits(bytes: &[u8], at: usize) -> Option<usize> {
    let end = run(bytes, at, |word| {
        (word.wrapping_add(ONES * 0x46) | word.wrapping_sub(ONES * 0x30)) & HIGH
    });
    (end > at).then_some(end)
}

#[inline(always)]
fn number(bytes: &[u8], mut at: usize) -> Option<usize> {
    at += usize::from(bytes[at] == b'-');
    at = if bytes.get(at) == Some(&b'0') { at + 1 } else { digits(bytes, at)? };
    if bytes.get(at) == Some(&b'.') {
        at = digits(bytes, at + 1)?;
    }
    if let Some(b'e' | b'E') = bytes.get(at) {
        at = digits(bytes, at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Some(at)
}

#[inline(always)]
fn string(bytes: &[u8], mut at: usize) -> Option<usize> {
    let equals = |word: u64, byte: u64| (word ^ (ONES * byte)).wrapping_sub(ONES);
    loop {
        at = run(bytes, at + 1, |word| {
            (equals(word, 0x22) | equals(word, 0x5c) | word.wrapping_sub(ONES * 0x20))
                & !word
                & HIGH
        });
        at += match bytes.get(at..)? {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 1,
            [b'\\', b'u', code @ ..] if code.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 5,
            _ => return None,
        };
    }
}

/// Calls `item` at the first byte of each item after the opener at `at`; returns the end.
#[inline(always)]
fn list(
    bytes: &[u8],
    at: usize,
    closer: u8,
    mut item: impl FnMut(u8, usize) -> Option<usize>,
) -> Option<usize> {
    let (mut byte, mut at) = peek(bytes, at + 1)?;
    if byte == closer {
        return Some(at + 1);
    }
    loop {
        match peek(bytes, item(byte, at)?)? {
            (b',', comma) => (byte, at) = peek(bytes, comma + 1)?,
            (byte, at) => return (byte == closer).then_some(at + 1),
        }
    }
}

/// The end of a member's key, and the first byte of its value with its offset.
#[inline(always)]
fn key(bytes: &[u8], first: u8, at: usize) -> Option<(usize, (u8, usize))> {
    let end = (first == b'"').then(|| string(bytes, at))??;
    let (b':', colon) = peek(bytes, end)? else { return None };
    Some((end, peek(bytes, colon + 1)?))
}

#[inline(always)]
fn word(bytes: &[u8], at: usize, word: &[u8]) -> Option<usize> {
    bytes[at..].starts_with(word).then_some(at + word.len())
}

#[inline(always)]
fn check(bytes: &[u8], first: u8, at: usize) -> Option<usize> {
    match first {
        b'"' => string(bytes, at),
        b'[' | b'{' => check_list(bytes, first, at),
        b'n' => word(bytes, at, b"null"),
        b't' => word(bytes, at, b"true"),
        b'f' => word(bytes, at, b"false"),
        _ => number(bytes, at),
    }
}

fn check_list(bytes: &[u8], first: u8, at: usize) -> Option<usize> {
    if first == b'[' {
        return list(
            bytes,
            at,
            b']',
            #[inline(always)]
            |first, at| check(bytes, first, at),
        );
    }
    list(
        bytes,
        at,
        b'}',
        #[inline(always)]
        |first, at| {
            let (_, (first, at)) = key(bytes, first, at)?;
            check(bytes, first, at)
        },
    )
}

fn value<'i>(text: &'i str, first: u8, at: usize, end: &mut usize) -> Option<Value<'i>> {
    let bytes = text.as_bytes();
    let value;
    (*end, value) = match first {
        b'"' => string(bytes, at).map(|end| (end, Value::String(&text[at..end])))?,
        b'[' => {
            let (mut items, mut end) = (Vec::new(), 0);
            let end = list(bytes, at, b']', |first, at| {
                self::value(text, first, at, &mut end).map(|item| items.push(item)).map(|()| end)
            })?;
            (end, Value::Array(items))
        }
        b'{' => {
            let (mut pairs, mut end) = (Vec::new(), 0);
            let end = list(bytes, at, b'}', |first, start| {
                let (key_end, (first, at)) = key(bytes, first, start)?;
                pairs.push((&text[start..key_end], self::value(text, first, at, &mut end)?));
                Some(end)
            })?;
            (end, Value::Object(pairs))
        }
        b'n' => (word(bytes, at, b"null")?, Value::Null),
        b't' => (word(bytes, at, b"true")?, Value::Bool(true)),
        b'f' => (word(bytes, at, b"false")?, Value::Bool(false)),
        _ => number(bytes, at).map(|end| (end, Value::Number(&text[at..end])))?,
    };
    Some(value)
}

fn is_blank(rest: &str) -> bool {
    rest.trim_start_matches([' ', '\n', '\t', '\r']).is_empty()
}

pub fn recognise(text: &str) -> bool {
    peek(text.as_bytes(), 0)
        .and_then(|(first, at)| check(text.as_bytes(), first, at))
        .is_some_and(|end| is_blank(&text[end..]))
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    let ((first, at), mut end) = (peek(text.as_bytes(), 0)?, 0);
    value(text, first, at, &mut end).filter(|_| is_blank(&text[end..]))
}
