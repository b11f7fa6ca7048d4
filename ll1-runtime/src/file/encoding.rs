//! Tells the encoding of a file's bytes, and decodes them.

use super::Cause;
use crate::error::end_position;
use std::{format, string::String, vec::Vec};

pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, Cause> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(bad("", "the file is UTF-32".into()))
        }
        [0xff, 0xfe, ref rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, ref rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => utf8(bytes.split_off(3)),
        _ if is_utf32(&bytes) => Err(bad("", "the file is UTF-32".into())),
        _ => match unmarked_utf16(&bytes) {
            Some(unit) => utf16(&bytes, unit),
            None => utf8(bytes),
        },
    }
}

/// A byte order of UTF-16.
type Unit = fn([u8; 2]) -> u16;

const ORDERS: [Unit; 2] = [u16::from_le_bytes, u16::from_be_bytes];
/// How many bytes are looked at to tell an encoding.
const SAMPLE: usize = 4096;

fn is_utf32(bytes: &[u8]) -> bool {
    let (units, rest) = bytes.as_chunks();
    let is_text = |unit: fn([u8; 4]) -> u32| {
        let mut sample = units.iter().take(SAMPLE / 4);
        sample.all(|&bytes| char::from_u32(unit(bytes)).is_some_and(is_in_text))
    };
    units.len() > 1
        && rest.is_empty()
        && (is_text(u32::from_le_bytes) || is_text(u32::from_be_bytes))
}

fn is_in_text(c: char) -> bool {
    !c.is_control() || c.is_whitespace()
}

/// Whether the start of `bytes` is text in this order.
fn is_utf16_text(bytes: &[u8], unit: Unit) -> bool {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).take(SAMPLE / 2).all(|c| c.is_ok_and(is_in_text))
}

/// Without a mark, UTF-16 shows in bytes that text in UTF-8 does not have: the zero beside an ASCII
/// character, and the control code that numbers the block of an alphabet such as Greek or Arabic.
fn unmarked_utf16(bytes: &[u8]) -> Option<Unit> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let (pairs, odd) = sample.as_chunks::<2>();
    if pairs.len() < if odd.is_empty() { 2 } else { 4 } {
        return None;
    }
    let count =
        |unit: Unit, test: fn(u16) -> bool| pairs.iter().filter(|&&pair| test(unit(pair))).count();
    let blanks = |unit: Unit| count(unit, |unit| matches!(unit, 0x09 | 0x0a | 0x0d | 0x20));
    let by_high_byte = |unit: &Unit| {
        let is_most = |test| 2 * count(*unit, test) > pairs.len();
        is_most(|unit| matches!(unit, 0x01..0x100))
            || is_most(|unit| matches!(unit, 0x01..0x900 | 0xe00..0x2000))
                && is_utf16_text(bytes, *unit)
    };
    // A zero in UTF-8 may happen to follow one of its many blanks.
    let is_plain =
        str::from_utf8(bytes).is_ok_and(|text| text.chars().all(|c| c == '\0' || is_in_text(c)));
    let blank_bytes = sample.iter().filter(|byte| matches!(byte, b' ' | b'\n')).count();
    let by_blanks = |unit: &Unit| {
        blanks(*unit) > if is_plain { blank_bytes / 2 } else { 0 } && is_utf16_text(bytes, *unit)
    };
    let likeliest = ORDERS.into_iter().filter(by_blanks).max_by_key(|&unit| blanks(unit));
    likeliest.or_else(|| ORDERS.into_iter().find(by_high_byte))
}

fn bad(before: &str, message: String) -> Cause {
    Cause::Encoding { position: end_position(before), message }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Cause> {
    String::from_utf8(bytes).map_err(|error| {
        let (good, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let bytes = error.as_bytes();
        // Chinese or Japanese without a blank has nothing that tells its byte order.
        let may_be_utf16 = bytes.len().is_multiple_of(2)
            && ORDERS.iter().any(|&unit| is_utf16_text(bytes, unit))
            && (bytes.contains(&0) || !bytes.contains(&b'\n') && !bytes.contains(&b' '));
        let cause = match error.utf8_error().error_len() {
            _ if may_be_utf16 => {
                "the file may be UTF-16 without a byte-order mark, or in a legacy encoding"
            }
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

fn utf16(bytes: &[u8], unit: Unit) -> Result<String, Cause> {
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
