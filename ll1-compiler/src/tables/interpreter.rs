//! Runs a compiled grammar by its tables alone, as the command and the tests do.

use crate::Compiled;
use crate::collections::narrow;
use crate::tables::pattern_token;
use crate::tables::token_number;
use ll1_runtime::__private as runtime;

/// Stands in for each `with` function.
const NEEDS_RUST: runtime::Extension = |_, _| {
    Err("a `with` function scans the rest of this token, and only the macro can run Rust code")
};

/// The parts of the runtime's tables that are more than plain numbers.
pub struct Interpreter<'a> {
    compiled: &'a Compiled<'a>,
    code: Vec<runtime::Op>,
    states: Vec<runtime::State>,
    rules: Vec<runtime::Rule>,
    productions: Vec<runtime::Production>,
    tokens: Vec<runtime::TokenInfo>,
    labels: Vec<(&'static str, u32)>,
    patterns: Vec<runtime::Pattern>,
    keywords: Vec<(u32, &'a str, runtime::Token)>,
}

impl<'a> Interpreter<'a> {
    /// Errors hold the names of tokens for ever, so those are leaked.
    pub fn new(compiled: &'a Compiled<'a>) -> Self {
        let Compiled { grammar, scanner, tables, .. } = compiled;
        let leak = |text: &str| &*String::leak(text.into());
        Self {
            compiled,
            code: tables.code.iter().copied().map(runtime::Op::new).collect(),
            states: tables.states.iter().copied().map(runtime::State::new).collect(),
            rules: tables.rules.iter().copied().map(runtime::Rule::new).collect(),
            productions: tables.productions.iter().copied().map(runtime::Production::new).collect(),
            tokens: grammar
                .tokens
                .iter()
                .map(|token| runtime::TokenInfo {
                    name: leak(&token.spelling()),
                    text: token.literal().map_or("", |literal| leak(&literal.text)),
                })
                .collect(),
            labels: tables.labels.iter().map(|(name, tokens)| (leak(name), *tokens)).collect(),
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
                .map(|keyword| (narrow(keyword.host), &*keyword.text, token_number(keyword.token)))
                .collect(),
        }
    }

    pub fn tables(&self) -> runtime::Tables<'_> {
        let Compiled { tables: own, module, .. } = self.compiled;
        runtime::Tables {
            tokens: &self.tokens,
            code: &self.code,
            states: &self.states,
            cells: &own.cells,
            rules: &self.rules,
            productions: &self.productions,
            reads: &own.reads,
            sets: &own.sets,
            labels: &self.labels,
            synchs: &own.synchs,
            max_depth: module.max_depth,
        }
    }

    /// Gives `work` an engine for `text` and the entry rule at index `entry`.
    pub fn with_engine<T>(
        &self,
        entry: usize,
        text: &str,
        work: impl FnOnce(runtime::Engine<'_>) -> T,
    ) -> T {
        let (tables, automaton) = (self.tables(), self.automaton());
        work(runtime::Engine::new(
            &tables,
            runtime::Source::text(text, &automaton, None),
            self.compiled.tables.entries[entry],
        ))
    }

    /// The tokens of `text`, and the text that is none.
    pub fn scan(&self, text: &str) -> Vec<runtime::Lexeme> {
        runtime::Source::text(text, &self.automaton(), None).tokens().collect()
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
            origin: own.origin,
            switches: &own.switches,
        }
    }
}
