//! A repair, as the edits that it makes to the tokens.

use super::readings::Overruled;
use super::trial::Trial;
use crate::scan::{Lexeme, Reindentation, Token};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit {
    Insert(Token, Overruled),
    Delete(Lexeme),
    /// A token between two edits.
    Keep(Lexeme),
    /// It comes first, before a line.
    Reindent(Reindentation),
    /// Gives up so many required tokens and rules. It comes first, and only a separator may follow it.
    End(usize),
}

#[derive(Clone)]
pub(super) struct Repair {
    /// The index of its trail.
    pub reading: usize,
    /// How many tokens before the error it starts.
    pub back: usize,
    /// At each site, deletions come before insertions.
    pub edits: Vec<Edit>,
    pub after: Trial,
    /// It gets as far as it does only with the repair of another mistake close by.
    pub is_partial: bool,
    /// No other repair is nearly as likely.
    pub is_clear: bool,
}

impl Repair {
    /// For each place that it changes: what goes, what comes, and the last token before the next place.
    pub fn sites(&self) -> impl Iterator<Item = (Vec<Lexeme>, Vec<Token>, Option<Lexeme>)> {
        let is_one_site = |one: &Edit, next: &Edit| {
            !matches!(one, Edit::Keep(_)) || matches!(next, Edit::Keep(_))
        };
        self.edits.chunk_by(is_one_site).map(|edits| {
            let (mut removed, mut inserted, mut kept) = (Vec::new(), Vec::new(), None);
            for &edit in edits {
                match edit {
                    Edit::Insert(token, _) => inserted.push(token),
                    Edit::Delete(lexeme) => removed.push(lexeme),
                    Edit::Keep(lexeme) => kept = Some(lexeme),
                    Edit::Reindent(_) | Edit::End(_) => {}
                }
            }
            (removed, inserted, kept)
        })
    }

    pub fn is_ending(&self) -> bool {
        matches!(self.edits[..], [Edit::End(_), ..])
    }

    pub fn and(&self, edit: Edit, after: Trial) -> Self {
        Self { edits: [&self.edits[..], &[edit]].concat(), after, ..*self }
    }
}
