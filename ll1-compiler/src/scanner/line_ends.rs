//! What `#[indentation]` needs of the patterns, since the scanner itself then passes over line ends.

use super::Scanner;
use crate::collections::IndexSet;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;

impl Scanner {
    /// An error for each skip that would leave no line end to see.
    pub(super) fn skipped_line_ends(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let matching = |&start: &usize| {
            ["\n", "\r\n", "\r"].into_iter().flat_map(move |text| self.matching(start, text))
        };
        let patterns: IndexSet<_> = self.dfa.starts.iter().flat_map(matching).collect();
        let skips =
            patterns.iter().map(|&it| &grammar.patterns[it]).filter(|it| it.token.is_none());
        skips
            .map(|skip| {
                Diagnostic::error(skip.place, "this skip matches a line end")
                    .note("with `#[indentation]`, the scanner passes over line ends itself")
                    .help(r#"skip only the blanks within a line: `skip r"[ \t]+";`"#)
            })
            .collect()
    }

    /// Whether the ASCII `byte` leads from any start to a state that `is_wanted`.
    pub(super) fn may_start(&self, byte: u8, is_wanted: impl Fn(usize) -> bool) -> bool {
        let starts = self.dfa.starts.iter().chain(&self.dfa.origins);
        starts.flat_map(|&start| self.after(start, &char::from(byte).to_string())).any(is_wanted)
    }
}
