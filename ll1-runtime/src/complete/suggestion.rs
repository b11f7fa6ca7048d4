//! What `suggest` returns.

use crate::text::Span;
use alloc::vec::Vec;
use core::fmt;

/// A token that could be typed at some place. `K` is the grammar's `tree::Kind`.
///
/// It displays as [`Error::expected`](crate::Error::expected) spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion<K> {
    pub(super) name: &'static str,
    pub(super) text: Option<&'static str>,
    pub(super) kind: K,
    pub(super) span: Span,
    pub(super) rules: Vec<K>,
}

impl<K: Copy> Suggestion<K> {
    /// A literal's spelling. A named token has none.
    #[must_use]
    pub fn text(&self) -> Option<&'static str> {
        self.text
    }

    /// The token's kind.
    #[must_use]
    pub fn kind(&self) -> K {
        self.kind
    }

    /// The part of the text that it would replace: what is typed of it, or else nothing, at the offset.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules that it would lie in, outermost first, if the text then ended as soon as it could.
    #[must_use]
    pub fn rules(&self) -> &[K] {
        &self.rules
    }
}

impl<K> fmt::Display for Suggestion<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
