//! Runs a compiled grammar by its tables alone, as the command and the tests do.

use super::Compiled;
use crate::tables::{pattern_token, token_number};
use ll1_runtime::__private as runtime;

/// Stands in for each `with` function.
const NEEDS_RUST: runtime::Extension = |_, _| {
    Err("a `with` function scans the rest of this token, and only the macro can run Rust code")
};

pub struct Interpreter<'a> {
    compiled: &'a Compiled<'a>,
    pub tables: runtime::Tables,
    patterns: Vec<runtime::Pattern>,
    keywords: Vec<runtime::Keyword<'a>>,
}

impl<'a> Interpreter<'a> {
    /// Errors hold the names of tokens for ever, so those are leaked.
    pub fn new(compiled: &'a Compiled<'a>) -> Self {
        let (Compiled { grammar, scanner, .. }, (texts, numbers)) =
            (compiled, compiled.stored_tables());
        let texts: Vec<_> = texts.into_iter().map(|text| &*text.leak()).collect();
        Self {
            compiled,
            tables: runtime::Tables::from_stored(texts.leak(), &[&numbers]),
            patterns: grammar
                .patterns
                .iter()
                .map(|pattern| runtime::Pattern {
                    token: pattern_token(pattern),
                    with: pattern.with.as_ref().map(|_| NEEDS_RUST),
                })
                .collect(),
            keywords: scanner
                .keywords
                .iter()
                .map(|keyword| runtime::Keyword {
                    host: runtime::PatternIndex::new(keyword.host),
                    text: &keyword.text,
                    token: token_number(keyword.token),
                    needs: keyword.needs,
                })
                .collect(),
        }
    }

    /// Gives `work` an engine for `text` and the entry rule at index `entry`.
    pub fn with_engine<T>(
        &self,
        entry: usize,
        text: &str,
        work: impl FnOnce(runtime::Engine<'_>) -> T,
    ) -> T {
        let automaton = self.automaton();
        work(runtime::Engine::new(
            &self.tables,
            runtime::Source::text(text, &automaton, None),
            self.compiled.tables.entries[entry],
        ))
    }

    /// The tokens of `text`, and the text that is none, as the entry rule at index `entry` reads it.
    #[allow(clippy::redundant_closure_for_method_calls, reason = "the method is of one lifetime")]
    pub fn scan(&self, entry: usize, text: &str) -> Vec<runtime::Lexeme> {
        self.with_engine(entry, text, |engine| engine.tokens())
    }

    fn automaton(&self) -> runtime::Automaton<'_> {
        let own = &self.compiled.scanner_tables;
        runtime::Automaton {
            classes: &own.classes,
            states: &own.states,
            edges: &own.edges,
            patterns: &self.patterns,
            keywords: &self.keywords,
            starts: &own.starts,
            origins: &own.origins,
            conditions: &own.conditions,
            holds: own.holds,
            ties: &own.ties,
            contextual: &own.contextual,
            starters: &self.compiled.scanner.starters,
            switches: &own.switches,
            indentation: own.pairs.as_ref().map(|[openers, closers]| runtime::Indentation {
                openers,
                closers,
                skip_starters: self.compiled.fast_paths.skip_starters,
                starters: self.compiled.fast_paths.starters,
            }),
        }
    }
}
