//! What holds for every reader of `ll1 import` on every text.

use ll1_cli::Format;

/// A file is refused with a reason, or else printed as a block that the macro can read.
pub fn check(format: Format, text: &str) {
    match ll1_cli::convert(format, "fuzzed".as_ref(), text, |_| {}) {
        Ok(printed) => assert!(printed.contains("grammar! {")),
        Err(errors) => assert!(!errors.is_empty()),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
}
