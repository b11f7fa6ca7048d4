//! Scanning eight bytes a step: runs of a class of bytes, and keywords.

use super::Token;
use core::{hint::select_unpredictable, ops::Range};
use ll1_tables::{keyword_slot, keyword_word};

const ONES: u64 = 0x0101_0101_0101_0101;
const HIGH: u64 = ONES * 0x80;

/// Eight bytes of input. Each test sets the high bit of the ASCII bytes that pass it.
#[derive(Clone, Copy)]
pub struct Word(u64);

impl Word {
    /// Right up to the first byte that passes; a borrow may flag later ones.
    #[inline]
    #[must_use]
    pub fn equals(self, byte: u8) -> u64 {
        (self.0 ^ splat(byte)).wrapping_sub(ONES)
    }

    /// Right up to the first byte that passes; a borrow may flag later ones.
    #[inline]
    #[must_use]
    pub fn below(self, byte: u8) -> u64 {
        self.0.wrapping_sub(splat(byte))
    }

    /// With each ASCII capital as its small letter. Other bytes change too, but none into a letter.
    #[inline]
    #[must_use]
    pub fn lowercase(self) -> Self {
        Self(self.0 | splat(0x20))
    }

    /// Right for every byte, so it may be negated.
    #[inline]
    #[must_use]
    pub fn within(self, low: u8, high: u8) -> u64 {
        let ascii = self.0 & !HIGH;
        (ascii + splat(0x80 - low)) & !(ascii + splat(0x7f - high))
    }
}

#[inline]
const fn splat(byte: u8) -> u64 {
    ONES * byte as u64
}

/// The first offset from `at` whose byte passes `stops` or is not ASCII.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_ascii(bytes: &[u8], at: usize, stops: impl Fn(Word) -> u64) -> usize {
    run(bytes, at, |word| (stops(Word(word)) | word) & HIGH)
}

/// The first offset from `at` whose byte lies outside an ASCII range.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_range(bytes: &[u8], at: usize, low: u8, high: u8) -> usize {
    run(bytes, at, |word| {
        (word.wrapping_add(splat(0x7f - high)) | word.wrapping_sub(splat(low))) & HIGH
    })
}

/// The first offset from `at` whose byte is ASCII and passes `stops`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_any(bytes: &[u8], at: usize, stops: impl Fn(Word) -> u64) -> usize {
    run(bytes, at, |word| stops(Word(word)) & !word & HIGH)
}

/// Whether each byte is one of the ASCII `members`, or is not ASCII in a set that `takes_wide`.
#[must_use]
pub const fn byte_set(mut members: &[u8], takes_wide: bool) -> [bool; 256] {
    let (mut set, mut ascii) = ([takes_wide; 256], 0);
    while ascii < 0x80 {
        set[ascii] = false;
        ascii += 1;
    }
    while let [member, rest @ ..] = members {
        (set[*member as usize], members) = (true, rest);
    }
    set
}

/// The first offset from `at` whose byte is not one of the `members`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_table(bytes: &[u8], mut at: usize, members: &[bool; 256]) -> usize {
    let stops = |byte: &u8| !members[usize::from(*byte)];
    while let Some(chunk) = chunk(bytes, at) {
        if let Some(offset) = chunk.iter().position(stops) {
            return at + offset;
        }
        at += 8;
    }
    bytes[at..].iter().position(stops).map_or(bytes.len(), |offset| at + offset)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn run_spaces(bytes: &[u8], at: usize) -> usize {
    run(bytes, at, |word| word ^ splat(b' '))
}

/// The length of the character that starts with the non-ASCII `byte`.
#[inline]
#[must_use]
pub fn char_width(byte: u8) -> usize {
    byte.leading_ones() as usize
}

#[inline]
fn chunk(bytes: &[u8], at: usize) -> Option<&[u8; 8]> {
    bytes.get(at..at.wrapping_add(8))?.first_chunk()
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn run(bytes: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    let length = |stops: u64| stops.trailing_zeros() as usize / 8;
    while let Some(chunk) = chunk(bytes, at) {
        let stops = stops(u64::from_le_bytes(*chunk));
        if stops != 0 {
            return at + length(stops);
        }
        at += 8;
    }
    bytes.len().min(at + length(stops(last_word(bytes, at))))
}

#[cold]
#[inline(never)]
fn last_word(bytes: &[u8], at: usize) -> u64 {
    keyword_word(&bytes[at..])
}

/// Keywords of at most eight bytes, each in the slot where the top bits of its bytes times `factor`
/// point. `SLOTS` is a power of two.
pub struct Keywords<const SLOTS: usize> {
    factor: u64,
    slots: [(u64, usize, Token); SLOTS],
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    #[must_use]
    pub const fn new(factor: u64, mut keywords: &[(&str, Token)]) -> Self {
        let mut slots = [(0, 0, 0); SLOTS];
        while let [(text, token), rest @ ..] = keywords {
            let word = keyword_word(text.as_bytes());
            slots[keyword_slot(word, factor, SLOTS)] = (word, text.len(), *token);
            keywords = rest;
        }
        Self { factor, slots }
    }

    /// It takes no branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn find(&self, bytes: &[u8], range: Range<usize>, otherwise: Token) -> Token {
        let word = chunk(bytes, range.start)
            .map_or_else(|| last_word(bytes, range.start), |chunk| u64::from_le_bytes(*chunk));
        let word = word & u64::MAX >> (64 - 8 * range.len().clamp(1, 8));
        let (text, length, token) = self.slots[keyword_slot(word, self.factor, SLOTS)];
        select_unpredictable((text == word) & (length == range.len()), token, otherwise)
    }
}
