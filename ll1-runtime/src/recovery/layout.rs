//! How well a parse agrees with the indentation of its text.
//!
//! ```text
//! if a then
//!   b()
//! c()         ← inside the `if`, but no deeper than it: an `end` before this line would mend that
//! ```
//!
//! A construct is open while the parser owes it a literal. No construct is held to a habit that its
//! first inner line does not show.

use super::Bits;
use alloc::vec::Vec;

/// The costs of a line that is out of place.
const OUTSIDE: Bits = 6.0;
const CLOSER_OUT_OF_LINE: Bits = 6.0;
/// As an `else` is, by right.
const LEVEL_WITH_OPENER: Bits = 2.5;
const NOT_INDENTED: Bits = 3.0;
const DEEPER_THAN_SIBLINGS: Bits = 5.5;
/// How many lines count against one construct.
const STRIKES: u8 = 3;

/// The width of the blanks before `offset`, if nothing else is on its line there.
pub(super) fn indentation(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with(['\n', '\r']))
        .then(|| width(&text[before.len()..offset]))
}

pub(super) fn width(blanks: &str) -> usize {
    blanks.bytes().map(|byte| if byte == b'\t' { 8 } else { 1 }).sum()
}

#[derive(Clone, Copy, Default)]
struct Open {
    /// That of its opener's line, if that was seen.
    indent: Option<usize>,
    /// That of its first inner line.
    inner: Option<usize>,
    strikes: u8,
    below: usize,
}

/// The constructs below the innermost, for any number of [`Layout`]s.
#[derive(Default)]
pub(super) struct Outer(Vec<Open>);

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    innermost: Open,
    /// How many constructs are open.
    level: usize,
    /// That of the current line.
    indent: usize,
    pub cost: Bits,
}

impl Layout {
    pub fn new(level: usize) -> Self {
        Self { level, ..Self::default() }
    }

    /// Passes a token after which `level` constructs are open. It has an `indent` if it starts a line.
    pub fn pass(mut self, outer: &mut Outer, indent: Option<usize>, level: usize) -> Self {
        if let Some(indent) = indent {
            let cost = self.innermost.judge(indent, level < self.level);
            if cost > 0.0 && self.innermost.strikes < STRIKES {
                self.innermost.strikes += u8::from(cost >= OUTSIDE);
                self.cost += cost;
            }
            self.indent = indent;
        }
        for _ in level..self.level {
            self.innermost =
                outer.0.get(self.innermost.below.wrapping_sub(1)).copied().unwrap_or_default();
        }
        for _ in self.level..level {
            outer.0.push(self.innermost);
            self.innermost =
                Open { indent: Some(self.indent), below: outer.0.len(), ..Open::default() };
        }
        Self { level, ..self }
    }
}

impl Open {
    fn judge(&mut self, indent: usize, is_closer: bool) -> Bits {
        let is_indented = self.inner.is_some_and(|inner| Some(inner) > self.indent);
        let cost = match self.indent {
            Some(own) if is_closer => Bits::from(indent != own) * CLOSER_OUT_OF_LINE,
            None if is_closer => 0.0,
            Some(own) if indent < own => OUTSIDE,
            Some(own) if indent == own && is_indented => LEVEL_WITH_OPENER,
            Some(own) if indent == own && self.inner.is_none() => NOT_INDENTED,
            _ => Bits::from(self.inner.is_some_and(|inner| indent > inner)) * DEEPER_THAN_SIBLINGS,
        };
        self.inner.get_or_insert(indent);
        cost
    }
}
