//! Places in the input.

use core::ops::Range;

/// A range of bytes in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The same bytes as a range, to slice the input with.
    #[must_use]
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The length in bytes.
    #[must_use]
    pub const fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether the span covers no text.
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether it is a part of the input. Without a text, any is that does not end before it starts.
    #[inline]
    pub(crate) fn is_in(self, text: Option<&str>) -> bool {
        text.map_or(self.start <= self.end, |text| text.get(self.range()).is_some())
    }

    #[inline]
    pub(crate) fn moved_by(self, offset: usize) -> Self {
        Self { start: self.start.saturating_add(offset), end: self.end.saturating_add(offset) }
    }
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.range()
    }
}

/// A value with the place it was parsed from, as `name:@item` binds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanned<T> {
    /// The item's value.
    pub value: T,
    /// From the item's first token to its last.
    pub span: Span,
}

/// The span from a first token's start to a last token's end. Without tokens, `start` lies past
/// `end`, and the span is the empty one after the token before.
#[doc(hidden)]
#[inline]
#[must_use]
pub fn between(start: usize, end: usize) -> Span {
    Span { start: start.min(end), end }
}

/// The second parameter of an action whose text ends at `end`, if the next token is at `start`.
#[doc(hidden)]
#[inline]
#[must_use]
pub fn next_offset(text: &str, end: usize, start: usize) -> usize {
    if !text.is_empty() && start >= text.len() { end } else { start }
}
