//! Lines and columns, in one pass however many places there are.

use crate::error::Place;
use crate::lean::sorted;
use crate::scan::bom_length;
use alloc::vec::Vec;

pub(super) fn locate(text: &str, places: Vec<&mut Place>) {
    let bytes = text.as_bytes();
    let (mut at, mut line, mut column) = (bom_length(text), 1, 1);
    for place in sorted(places, |place| place.span.start) {
        while at < place.span.start {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => (line, column) = (line + 1, 1),
                _ => column += usize::from(text.is_char_boundary(at)),
            }
            at += 1;
        }
        (place.line, place.column) = (line, column);
    }
}

/// The line and column after `text`.
#[cfg(feature = "std")]
pub(crate) fn end_position(text: &str) -> (usize, usize) {
    let mut end = Place::from(crate::Span::from(text.len()..text.len()));
    locate(text, Vec::from([&mut end]));
    (end.line, end.column)
}
