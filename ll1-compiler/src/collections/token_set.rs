//! Sets of tokens, of any size.

use super::TokenId;

/// A bit set. The first word needs no allocation, and most grammars need no other.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TokenSet {
    first: u64,
    /// Without trailing zero words, so that equal sets compare equal.
    more: Option<Box<[u64]>>,
}

impl TokenSet {
    pub(crate) fn only(token: TokenId) -> Self {
        let mut set = Self::default();
        set.insert(token);
        set
    }

    pub(crate) fn insert(&mut self, token: TokenId) {
        let word = match token.0 / 64 {
            0 => &mut self.first,
            index => &mut self.widened(index)[index - 1],
        };
        *word |= 1 << (token.0 % 64);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        let word = match token.0 / 64 {
            0 => self.first,
            index => self.more().get(index - 1).copied().unwrap_or(0),
        };
        word >> (token.0 % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.first == 0 && self.more.is_none()
    }

    pub(crate) fn len(&self) -> usize {
        self.more().iter().chain([&self.first]).map(|word| word.count_ones() as usize).sum()
    }

    pub fn add(&mut self, other: &Self) {
        self.grow_by(other);
    }

    /// Adds `other`, and says whether that added anything.
    pub(crate) fn grow_by(&mut self, other: &Self) -> bool {
        let mut added = other.first & !self.first;
        self.first |= other.first;
        if let Some(more) = &other.more {
            let own = self.widened(more.len());
            for index in 0..more.len() {
                added |= more[index] & !own[index];
                own[index] |= more[index];
            }
        }
        added != 0
    }

    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own & !other)
    }

    #[must_use]
    pub fn common(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own & other)
    }

    /// The tokens that are in more than one of `sets`.
    pub fn in_several<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self {
        let (mut seen, mut shared) = (Self::default(), Self::default());
        for set in sets {
            shared.add(&seen.common(set));
            seen.add(set);
        }
        shared
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.first & other.first != 0
            || self.more.is_some()
                && self.more().iter().zip(other.more()).any(|(own, other)| own & other != 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        Members { more: self.more(), begun: 0, left: self.first }
    }

    fn more(&self) -> &[u64] {
        self.more.as_deref().unwrap_or_default()
    }

    /// The words after the first, which are then at least so many.
    fn widened(&mut self, words: usize) -> &mut [u64] {
        if self.more().len() < words {
            let mut more = self.more.take().map_or_default(Vec::from);
            more.resize(words, 0);
            self.more = Some(more.into());
        }
        self.more.as_deref_mut().unwrap_or_default()
    }

    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let first = operation(self.first, other.first);
        let Some(own) = &self.more else { return Self { first, more: None } };
        let (mut more, other) = (own.to_vec(), other.more());
        for (index, word) in more.iter_mut().enumerate() {
            *word = operation(*word, other.get(index).copied().unwrap_or(0));
        }
        while more.last() == Some(&0) {
            more.pop();
        }
        Self { first, more: (!more.is_empty()).then(|| more.into()) }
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
    more: &'s [u64],
    /// How many of those it has started on, and what is left of the word at hand.
    begun: usize,
    left: u64,
}

impl Iterator for Members<'_> {
    type Item = TokenId;

    fn next(&mut self) -> Option<TokenId> {
        while self.left == 0 {
            self.left = *self.more.get(self.begun)?;
            self.begun += 1;
        }
        let bit = self.left.trailing_zeros() as usize;
        self.left &= self.left - 1;
        Some(TokenId(self.begun * 64 + bit))
    }
}
