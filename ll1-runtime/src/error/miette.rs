//! Errors as miette diagnostics. Attach the text with `Report::with_source_code`.
//!
//! miette shows what a diagnostic displays, which for [`Errors`] is every message. So what is related to
//! it is only the marks of each error.

use super::{Error, Errors, Marks};
use alloc::{boxed::Box, format};
use core::fmt::{self, Display};
use miette::{Diagnostic, LabeledSpan};

impl Display for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}:{}", self.place.line, self.place.column)
    }
}

impl core::error::Error for Marks {}

impl Diagnostic for Marks {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.fix.as_ref().map(|fix| Box::new(fix) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut fix = self.fix.as_ref().map(|fix| (fix.place.span, format!("{fix}")));
        let own = fix.take_if(|fix| fix.0 == self.place.span).map_or("here".into(), |fix| fix.1);
        let primary = LabeledSpan::new_primary_with_span(Some(own), self.place.span.range());
        let others =
            self.opener.iter().map(|(place, label)| (place.span, label.clone())).chain(fix);
        Some(Box::new(
            [primary].into_iter().chain(others.map(|it| LabeledSpan::at(it.0.range(), it.1))),
        ))
    }
}

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.marks.help()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.marks.labels()
    }
}

impl Diagnostic for Errors {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
        Some(Box::new(self.iter().map(|error| &error.marks as &dyn Diagnostic)))
    }
}
