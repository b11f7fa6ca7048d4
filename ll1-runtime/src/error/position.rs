//! Lines and columns, in one pass however many places there are.

use super::Place;
use crate::text::bom_length;
use alloc::vec::Vec;

pub(super) fn locate(text: &str, mut places: Vec<&mut Place>) {
    places.sort_by_key(|place| place.span.start);
    let bytes = text.as_bytes();
    let (mut at, mut line, mut column) = (bom_length(text), 1, 1_usize);
    for place in places {
        while at < place.span.start.min(text.len()) {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => (line, column) = (line + 1, 1),
                _ => column += usize::from(text.is_char_boundary(at)),
            }
            at += 1;
        }
        let beyond = place.span.start.saturating_sub(text.len());
        (place.line, place.column) = (line, column.saturating_add(beyond));
    }
}

/// The line and column after `text`.
#[cfg(feature = "std")]
pub(crate) fn end_position(text: &str) -> (usize, usize) {
    let mut end = Place::from(crate::text::Span::from(text.len()..text.len()));
    locate(text, Vec::from([&mut end]));
    (end.line, end.column)
}
