//! The `cfg` conditions of one block.

use crate::collections::IndexMap;
use proc_macro2::TokenStream;

/// They are numbered as they are met, so each must be met whatever the others turn out to be.
pub(super) struct Conditions<'s> {
    answers: &'s [bool],
    predicates: IndexMap<String, TokenStream>,
}

impl<'s> Conditions<'s> {
    pub fn new(answers: &'s [bool]) -> Self {
        Self { answers, predicates: IndexMap::default() }
    }

    /// One without an answer does not.
    pub fn holds(&mut self, predicate: TokenStream) -> bool {
        let (index, _) = self.predicates.insert_full(predicate.to_string(), predicate);
        self.answers.get(index) == Some(&true)
    }

    /// All of them, if any has no answer yet.
    pub fn into_open(self) -> Option<Vec<TokenStream>> {
        (self.predicates.len() > self.answers.len())
            .then(|| self.predicates.into_values().collect())
    }
}
