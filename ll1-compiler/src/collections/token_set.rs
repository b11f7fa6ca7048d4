//! Sets of tokens, of any size.

use super::TokenId;

/// A bit set without trailing zero words, so that equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub(crate) fn insert(&mut self, token: TokenId) {
        self.widen(token.0 / 64 + 1);
        self.0[token.0 / 64] |= 1 << (token.0 % 64);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.get(token.0 / 64).is_some_and(|word| word >> (token.0 % 64) & 1 == 1)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn add(&mut self, other: &Self) {
        self.grow_by(other);
    }

    /// Adds `other`, and says whether that added anything.
    pub(crate) fn grow_by(&mut self, other: &Self) -> bool {
        self.widen(other.0.len());
        let mut added = 0;
        for index in 0..other.0.len() {
            added |= other.0[index] & !self.0[index];
            self.0[index] |= other.0[index];
        }
        added != 0
    }

    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        if other.is_empty() { self.clone() } else { self.combine(other, |own, other| own & !other) }
    }

    #[must_use]
    pub fn common(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own & other)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| own & other != 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        Members { words: &self.0, begun: 0, left: 0 }
    }

    fn widen(&mut self, words: usize) {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
    }

    fn combine(&self, other: &Self, operation: fn(u64, u64) -> u64) -> Self {
        let mut words = self.0.clone();
        for (index, word) in words.iter_mut().enumerate() {
            *word = operation(*word, other.0.get(index).copied().unwrap_or(0));
        }
        while words.last() == Some(&0) {
            words.pop();
        }
        Self(words)
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = Self::default();
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }
}

/// The union.
impl<'s> FromIterator<&'s Self> for TokenSet {
    fn from_iter<I: IntoIterator<Item = &'s Self>>(sets: I) -> Self {
        let mut union = Self::default();
        for set in sets {
            union.add(set);
        }
        union
    }
}

struct Members<'s> {
    words: &'s [u64],
    /// How many words it has started on, and what is left of the last of them.
    begun: usize,
    left: u64,
}

impl Iterator for Members<'_> {
    type Item = TokenId;

    fn next(&mut self) -> Option<TokenId> {
        while self.left == 0 {
            self.left = *self.words.get(self.begun)?;
            self.begun += 1;
        }
        let bit = self.left.trailing_zeros() as usize;
        self.left &= self.left - 1;
        Some(TokenId((self.begun - 1) * 64 + bit))
    }
}
