//! Hands the compiler's errors to rustc.

use ll1_compiler::diagnostic::{Diagnostic, Place};
use proc_macro_error3::{DiagnosticExt, Level, SpanRange};

pub fn error(diagnostic: &Diagnostic) -> proc_macro_error3::Diagnostic {
    let (first, last) = diagnostic.place.spans();
    let range = SpanRange { first, last };
    proc_macro_error3::Diagnostic::spanned_range(range, Level::Error, diagnostic.text())
}

/// rustc shows no place inside another crate's macro.
pub fn with_file(error: Diagnostic, grammar: Place) -> Diagnostic {
    let first = error.place.spans().0;
    if first.file() == grammar.spans().0.file() {
        return error;
    }
    let (line, column) = (first.start().line, first.start().column + 1);
    error.note(format!("this is at {}:{line}:{column}", first.file()))
}
