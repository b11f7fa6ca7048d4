//! Lines and columns in the file that is imported.

use ll1::Span;
use ll1_compiler::diagnostic::Place;

/// A file's text, and where its lines start.
pub struct Lines<'t> {
    pub text: &'t str,
    starts: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, starts }
    }

    /// The line and the column, from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        (
            self.starts.partition_point(|&start| start <= offset),
            self.before(offset).chars().count() + 1,
        )
    }

    /// The text of its line before `offset`.
    pub fn before(&self, offset: usize) -> &'t str {
        let line = self.starts.partition_point(|&start| start <= offset);
        &self.text[self.starts[line - 1]..offset]
    }

    pub fn place(&self, Span { start, end }: Span) -> Place {
        Place::Text { start, end, line: self.starts.partition_point(|&line| line <= start) }
    }
}
