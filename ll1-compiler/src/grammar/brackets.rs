//! The brackets of an alternative.

use super::{Grammar, Symbol};

impl Grammar {
    /// The positions of a pair of tokens that enclose something: brackets, quotes, or `while … end`.
    pub(crate) fn brackets(&self, symbols: &[Symbol]) -> Option<(usize, usize)> {
        let text = |position: usize| match symbols[position] {
            Symbol::Token(token) => self.tokens[token].literal().map(|literal| &*literal.text),
            Symbol::Rule(_) => None,
        };
        let opener_of = |closer: usize| {
            let opening = ['(', '[', '{', '<'][[')', ']', '}', '>']
                .iter()
                .position(|&c| text(closer).is_some_and(|text| text.contains(c)))?];
            Some((
                (0..closer)
                    .rfind(|&position| text(position).is_some_and(|text| text.contains(opening)))?,
                closer,
            ))
        };
        let last = symbols.len().checked_sub(1).filter(|&last| {
            last > 1 && matches!((symbols[0], symbols[last]), (Symbol::Token(_), Symbol::Token(_)))
        });
        let block = last.filter(|&last| {
            text(last).is_some() && symbols[0] == symbols[last]
                || text(0).is_some()
                    && text(last).is_some_and(|text| text.starts_with(char::is_alphabetic))
        });
        block
            .map(|last| (0, last))
            .or_else(|| (0..symbols.len()).rev().take(16).find_map(opener_of))
    }
}
