//! Errors as miette diagnostics. Attach the text with `Report::with_source_code`.

use super::{Error, Errors};
use alloc::boxed::Box;
use core::fmt::Display;
use miette::{Diagnostic, LabeledSpan};

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.fix().map(|fix| Box::new(fix) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(Some("here".into()), self.span().range());
        let opener =
            self.opener.iter().map(|(place, label)| LabeledSpan::at(place.span.range(), label));
        Some(Box::new([primary].into_iter().chain(opener)))
    }
}

impl Diagnostic for Errors {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
        Some(Box::new(self.iter().map(|error| error as &dyn Diagnostic)))
    }
}
