//! The part of ll1's compiler that makes the tables and the code of a parser. Its interface is not stable.

#![allow(
    missing_docs,
    clippy::must_use_candidate,
    clippy::missing_errors_doc,
    reason = "only the compiler calls this crate"
)]

pub mod emit;
pub mod tables;

use collections::JoinId;
use grammar::Grammar;
use ll1_grammar::{collections, diagnostic, grammar, syntax};
use ll1_rewrite::{program, rewrite};
use ll1_scanner::scanner;
use ll1_tables::Outlook;
use program::{Op, Program};
use rewrite::{Join, Rewritten};
use scanner::{FastPaths, Scanner};
use syntax::Module;
use tables::{ScannerTables, Tables};

/// An accepted grammar, ready to emit or to run.
pub struct Compiled<'a> {
    pub module: &'a Module,
    pub grammar: &'a Grammar,
    pub rewritten: &'a Rewritten,
    pub scanner: &'a Scanner,
    pub fast_paths: FastPaths,
    pub program: &'a Program,
    pub tables: Tables,
    pub scanner_tables: ScannerTables,
}

impl<'a> Compiled<'a> {
    pub fn new(
        module: &'a Module,
        grammar: &'a Grammar,
        rewritten: &'a Rewritten,
        scanner: &'a Scanner,
        program: &'a Program,
    ) -> Self {
        let fast_paths = FastPaths::new(grammar, scanner);
        let tables = Tables::new(module, grammar, rewritten, program);
        let scanner_tables = ScannerTables::new(grammar, scanner, &fast_paths);
        Self { module, grammar, rewritten, scanner, fast_paths, program, tables, scanner_tables }
    }

    /// `None` if no token is contextual.
    pub fn outlook(&self, ops: &[Op]) -> Option<Outlook> {
        Some(self.program.outlooks.as_ref()?.of(self.grammar, self.rewritten, ops))
    }

    /// Those of several answers, perhaps more than once.
    pub fn joins(&self) -> impl Iterator<Item = (JoinId, &Join)> {
        let joins = self
            .program
            .parsed()
            .filter(|(_, routine)| routine.starts_join)
            .filter_map(|(_, routine)| routine.join);
        joins.map(|id| (id, self.rewritten.join(id)))
    }
}
