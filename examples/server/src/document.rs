//! A text, and the way between its byte offsets and the protocol's lines and UTF-16 columns.

use crate::grammar::typed::tree::{self, Kind};
use line_index::{LineIndex, TextSize, WideEncoding::Utf16, WideLineCol};
use ll1::{Span, Tree};
use lsp_types::{Position, Range, Uri};

pub struct Document {
    pub uri: Uri,
    pub text: String,
    lines: LineIndex,
}

impl Document {
    pub fn new(uri: Uri, text: String) -> Self {
        Self { uri, lines: LineIndex::new(&text), text }
    }

    /// Each answer parses the whole text again, so there is no state to keep right.
    pub fn tree(&self) -> Tree<'_, Kind> {
        tree::program(&self.text)
    }

    pub fn range(&self, span: Span) -> Range {
        let position = |offset: usize| {
            let place = self.lines.try_line_col(TextSize::try_from(offset).ok()?)?;
            self.lines.to_wide(Utf16, place).map(|it| Position::new(it.line, it.col))
        };
        Range::new(position(span.start).unwrap_or_default(), position(span.end).unwrap_or_default())
    }

    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let place = self.lines.to_utf8(Utf16, WideLineCol { line, col: character });
        let offset = place.and_then(|it| self.lines.offset(it));
        offset.map_or(self.text.len(), usize::from)
    }
}
