//! The compiler behind `ll1::grammar!` and the `ll1` command. Its interface is not stable.
//!
//! ```text
//! syntax → grammar → rewrite → automaton → check → program → tables → emit
//!             └─────────→ scanner ───────────────────────────────┘
//! ```
//!
//! Diagnostics are gathered, not thrown: each stage goes on with what the one before could make.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the macro and the command call this crate"
)]

pub mod automaton;
pub mod check;
pub mod collections;
pub mod diagnostic;
pub mod emit;
pub mod grammar;
pub mod program;
pub mod rewrite;
pub mod scanner;
pub mod syntax;
pub mod tables;

pub use tables::Compiled;

use check::Checked;
use collections::IndexSet;
use diagnostic::Diagnostic;
use emit::Audience;
use grammar::Grammar;
use proc_macro2::TokenStream;
use program::Program;
use rewrite::Rewritten;
use scanner::Scanner;
use syntax::{Macro, Module, Reading, Source};

/// All that is known about one grammar, accepted or not.
pub struct Analysis {
    pub module: Module,
    pub grammar: Grammar,
    /// In the order of their places, and then the conflicts, the likeliest cause first.
    pub diagnostics: Vec<Diagnostic>,
    /// Missing after a syntax error, or where the grammar is too large.
    pub rewriting: Option<(Rewritten, Checked)>,
    pub scanner: Option<Scanner>,
    /// Missing unless the grammar passed the check.
    program: Option<Program>,
}

/// Reads textbook notation as a module called `name`.
#[cfg(feature = "bnf")]
pub fn read_bnf(name: &str, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Module {
    // Conflicts do not count, since a later release may settle more of them.
    let is_grammar = |module: &Module| {
        let mut diagnostics = Vec::new();
        Grammar::new(module, &mut diagnostics);
        !diagnostics.iter().any(Diagnostic::is_error)
    };
    syntax::bnf::parse(name, text, is_grammar, diagnostics)
}

impl Analysis {
    /// From the inside of `grammar! { … }`. It fails only if not even the header can be read.
    pub fn of_tokens(tokens: TokenStream) -> Result<Self, Vec<Diagnostic>> {
        Self::of_reading(Source::from(tokens).read(Macro::Grammar))
    }

    pub fn of_reading(
        Reading { module, diagnostics, .. }: Reading,
    ) -> Result<Self, Vec<Diagnostic>> {
        match module {
            Some(module) => Ok(Self::new(module, diagnostics)),
            None => Err(diagnostics),
        }
    }

    /// From textbook notation.
    #[cfg(feature = "bnf")]
    pub fn of_bnf(name: &str, text: &str) -> Self {
        let mut diagnostics = Vec::new();
        Self::new(read_bnf(name, text, &mut diagnostics), diagnostics)
    }

    pub fn of_module(module: Module) -> Self {
        Self::new(module, Vec::new())
    }

    fn new(module: Module, mut diagnostics: Vec<Diagnostic>) -> Self {
        // Whatever a skipped item defined would be reported as unknown.
        let is_read = !diagnostics.iter().any(Diagnostic::is_error);
        let grammar = if is_read {
            Grammar::new(&module, &mut diagnostics)
        } else {
            Grammar::as_written(&module, &mut Vec::new())
        };
        if !is_read || grammar.is_cut_short {
            return Self {
                module,
                grammar,
                diagnostics,
                rewriting: None,
                scanner: None,
                program: None,
            };
        }
        let scanner = Scanner::new(&grammar, module.modes.len(), &mut diagnostics);
        let rewriting =
            check::decide(&grammar, &mut |_, _| {}).map_err(|error| diagnostics.push(*error)).ok();
        let conflicts = rewriting
            .as_ref()
            .map_or_default(|(rewritten, checked)| checked.diagnostics(&grammar, rewritten));
        let program = rewriting
            .as_ref()
            .filter(|_| conflicts.is_empty() && !diagnostics.iter().any(Diagnostic::is_error))
            .map(|(rewritten, checked)| Program::new(&grammar, rewritten, &checked.lookahead));
        if let Some(program) = &program {
            diagnostics.extend(program.diagnostics(&grammar));
        }
        if let (Some(scanner), Some(_), None) = (&scanner, &program, &module.lexer) {
            diagnostics.extend(scanner.traps(&grammar, &module.modes));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.place.line());
        diagnostics.extend(conflicts);
        // Each instance of a rule with parameters repeats that rule's faults.
        let mut seen = IndexSet::default();
        diagnostics.retain(|diagnostic| {
            seen.insert((
                diagnostic.place.line(),
                diagnostic.place.spans().0.start().column,
                diagnostic.place.bytes(),
                diagnostic.message.clone(),
            ))
        });
        Self { module, grammar, diagnostics, rewriting, scanner, program }
    }

    pub fn is_accepted(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn compile(&self) -> Option<Compiled<'_>> {
        let ((rewritten, _), scanner) = self.rewriting.as_ref().zip(self.scanner.as_ref())?;
        let program = self.program.as_ref().filter(|_| self.is_accepted())?;
        Some(Compiled::new(&self.module, &self.grammar, rewritten, scanner, program))
    }

    /// The grammar's module. `runtime` is the crate to call, unless the grammar names one.
    pub fn emit(&self, runtime: &TokenStream, audience: Audience) -> TokenStream {
        let Self { module, grammar, diagnostics, .. } = self;
        emit::module(module, grammar, diagnostics, self.compile(), runtime, audience)
    }
}
