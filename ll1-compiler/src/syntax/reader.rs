//! What is known while a grammar is read: the module so far, its faults, and what `cfg` has switched off.

use super::attribute::Attributes;
use super::conditions::Conditions;
use super::cursor::{Cursor, Parsed};
use super::{Macro, Module, Name, Path, Question, Reading, Source};
use crate::collections::IndexSet;
use crate::diagnostic::{Diagnostic, Severity};

pub(super) struct Reader<'s> {
    pub module: Module,
    diagnostics: Vec<Diagnostic>,
    pub scope: Scope<'s>,
    /// The text of each block that has been taken in.
    pub taken: IndexSet<String>,
    /// The first `use` without an answer.
    pub unknown: Option<Path>,
    /// Whether the item at hand counts. One that `cfg` switches off is only read.
    pub is_on: bool,
}

/// The block that is being read.
pub(super) struct Scope<'s> {
    pub source: &'s Source,
    pub kind: Macro,
    /// Its index among the module's blocks, unless it is the outermost.
    pub block: Option<usize>,
    pub conditions: Conditions<'s>,
    pub uses: usize,
}

impl<'s> Scope<'s> {
    pub fn new(source: &'s Source, kind: Macro, block: Option<usize>) -> Self {
        Self { source, kind, block, conditions: Conditions::new(&source.conditions), uses: 0 }
    }
}

impl<'s> Reader<'s> {
    pub fn new(module: Module, scope: Scope<'s>) -> Self {
        Self {
            module,
            diagnostics: Vec::new(),
            scope,
            taken: IndexSet::default(),
            unknown: None,
            is_on: true,
        }
    }

    pub fn finish(self) -> Reading {
        let Self { module, diagnostics, scope, unknown, .. } = self;
        let question =
            scope.conditions.into_open().map(Question::Conditions).or(unknown.map(Question::Use));
        Reading { module: Some(module), diagnostics, question }
    }

    /// Reads each item with `item`. A faulty one is skipped, so that one build shows all.
    pub fn items(
        &mut self,
        cursor: &mut Cursor,
        item: impl Fn(&mut Self, &mut Cursor, Attributes) -> Parsed<()>,
    ) {
        let is_outer_on = self.is_on;
        while !cursor.is_done() {
            let mut start = cursor.position();
            let result = Attributes::parse(cursor).and_then(|mut attributes| {
                start = cursor.position();
                self.is_on = self.holds(&mut attributes)? && is_outer_on;
                item(self, cursor, attributes)
            });
            if let Err(error) = result {
                self.report(*error);
                cursor.skip_item(start);
            }
        }
        self.is_on = is_outer_on;
    }

    pub fn report(&mut self, error: Diagnostic) {
        let severity =
            if self.scope.block.is_some() { Severity::SharedError } else { Severity::Error };
        self.diagnostics.push(Diagnostic { severity, ..error });
    }

    /// Claims the `cfg` and `cfg_attr` attributes, and says whether the former all hold.
    pub fn holds(&mut self, attributes: &mut Attributes) -> Parsed<bool> {
        attributes.unfold(&mut self.scope.conditions, |_| true)?;
        let mut all_hold = true;
        for predicate in attributes.predicates()? {
            all_hold &= self.scope.conditions.holds(predicate);
        }
        Ok(all_hold)
    }

    /// Notes where `name` is defined, and says whether that definition counts.
    pub fn defines(&mut self, name: &Name) -> bool {
        if !self.is_on {
            self.module.switched_off.insert(name.text.clone());
        } else if let Some(block) = self.scope.block {
            self.module.shared.insert(name.text.clone(), block);
        }
        self.is_on
    }
}
