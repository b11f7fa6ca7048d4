//! Checks a changed copy of a refused grammar, to learn what a change would really do.

use super::Checked;
use crate::grammar::Grammar;
use crate::rewrite::Rewritten;

/// A series of trials ends after this many steps, counted as factoring counts them.
pub(super) const MAX_STEPS: usize = 8_000_000;
/// What a trial costs for each symbol of its grammar, besides factoring.
const STEPS_PER_SYMBOL: usize = 60;

/// A grammar with its verdict.
#[derive(Clone, Copy)]
pub(super) struct Subject<'s> {
    pub grammar: &'s Grammar,
    pub rewritten: &'s Rewritten,
    pub checked: &'s Checked,
}

pub(super) struct Trial {
    grammar: Grammar,
    rewritten: Rewritten,
    checked: Checked,
}

impl Trial {
    pub fn new(grammar: Grammar) -> Option<Self> {
        let (rewritten, checked) = super::decide(&grammar, &mut |_, _| {}).ok()?;
        Some(Self { grammar, rewritten, checked })
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject { grammar: &self.grammar, rewritten: &self.rewritten, checked: &self.checked }
    }
}

pub(super) struct OutOfSteps;

/// A refused grammar, and the budget for a series of trials on it.
pub(super) struct Lab<'l> {
    pub original: Subject<'l>,
    steps: usize,
}

impl<'l> Lab<'l> {
    pub fn new(original: Subject<'l>) -> Self {
        Self { original, steps: MAX_STEPS }
    }

    pub fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps);
    }

    /// `None` if `change` gives up, or leaves a grammar that cannot be rewritten.
    pub fn run(
        &mut self,
        change: impl FnOnce(&mut Grammar) -> Option<()>,
    ) -> Result<Option<Trial>, OutOfSteps> {
        if self.steps == 0 {
            return Err(OutOfSteps);
        }
        let mut grammar = self.original.grammar.clone();
        let symbols: usize = grammar.productions.iter().map(|it| it.symbols.len() + 1).sum();
        self.spend(STEPS_PER_SYMBOL * symbols);
        let trial = change(&mut grammar).and_then(|()| Trial::new(grammar));
        Ok(trial.inspect(|trial| self.spend(trial.rewritten.work)))
    }
}
