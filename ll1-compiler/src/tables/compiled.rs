//! All that the stages have made of an accepted grammar.

use super::{ScannerTables, Tables};
use crate::collections::JoinId;
use crate::grammar::Grammar;
use crate::program::{Op, Program};
use crate::rewrite::{Join, Rewritten};
use crate::scanner::{FastPaths, Scanner};
use crate::syntax::Module;
use ll1_tables::Outlook;

/// An accepted grammar, ready to emit or to run.
pub struct Compiled<'a> {
    pub module: &'a Module,
    pub grammar: &'a Grammar,
    pub rewritten: &'a Rewritten,
    pub scanner: &'a Scanner,
    pub(crate) fast_paths: FastPaths,
    pub program: &'a Program,
    pub tables: Tables,
    pub(crate) scanner_tables: ScannerTables,
}

impl<'a> Compiled<'a> {
    pub(crate) fn new(
        module: &'a Module,
        grammar: &'a Grammar,
        rewritten: &'a Rewritten,
        scanner: &'a Scanner,
        program: &'a Program,
    ) -> Self {
        let fast_paths = FastPaths::new(grammar, scanner);
        let tables = Tables::new(module, grammar, rewritten, &program.with_escapes(rewritten));
        let scanner_tables = ScannerTables::new(grammar, scanner, &fast_paths);
        Self { module, grammar, rewritten, scanner, fast_paths, program, tables, scanner_tables }
    }

    /// `None` if no token is contextual.
    pub(crate) fn outlook(&self, ops: &[Op]) -> Option<Outlook> {
        Some(self.program.outlooks.as_ref()?.of(self.grammar, self.rewritten, ops))
    }

    /// Those of several answers, perhaps more than once.
    pub fn joins(&self) -> impl Iterator<Item = (JoinId, &Join)> {
        let joins = self
            .program
            .parsed()
            .filter(|(_, routine)| routine.starts_join())
            .filter_map(|(_, routine)| routine.join);
        joins.map(|id| (id, self.rewritten.join(id)))
    }
}
