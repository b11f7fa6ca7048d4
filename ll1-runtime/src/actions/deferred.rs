//! Runs actions a little behind the parse, so that `recover` reads sound input only once.
//!
//! A repair may change the last few tokens before an error, and no action may have seen those. So
//! the steps of a block of tokens wait until the next block has parsed too. Too many
//! refusals end a parse, which cannot be done from behind, so the first one ends this.

use super::Evaluation;
use crate::recovery::{Leaf, REACH_BACK, Reader};
use crate::table::{Listener, announce};
use alloc::vec::Vec;
use ll1_tables::{ProductionIndex, RuleIndex};

const BLOCK: usize = 4 * REACH_BACK;

pub(crate) struct Deferred<'l, 't, 'e> {
    evaluation: &'l mut Evaluation<'t, 'e>,
    /// Markers, as the tables have them.
    steps: Vec<ProductionIndex>,
    /// How many of them are from before the current block.
    older: usize,
    tokens: usize,
    /// The number of tokens whose steps have run.
    done: usize,
}

impl<'l, 't, 'e> Deferred<'l, 't, 'e> {
    pub fn new(evaluation: &'l mut Evaluation<'t, 'e>) -> Self {
        Self { evaluation, steps: Vec::new(), older: 0, tokens: 0, done: 0 }
    }

    /// Runs what waits if the input was sound and nothing has refused. Otherwise it drops that, and
    /// returns the number of tokens whose steps have run.
    pub fn finish(mut self, is_sound: bool) -> Option<usize> {
        if is_sound && self.evaluation.refusals.is_empty() {
            self.run(self.steps.len());
            return None;
        }
        self.evaluation.unread(self.tokens - self.done);
        Some(self.done)
    }

    #[inline(never)]
    fn start_block(&mut self) {
        if self.evaluation.refusals.is_empty() {
            self.run(self.older);
            self.done = self.tokens.saturating_sub(BLOCK);
        } else {
            self.steps.clear();
            self.evaluation.unread(self.tokens - self.done);
            self.tokens = self.done;
        }
        self.older = self.steps.len();
    }

    fn run(&mut self, count: usize) {
        for step in self.steps.drain(..count) {
            announce(self.evaluation, step);
        }
    }
}

impl Listener for Deferred<'_, '_, '_> {
    #[inline]
    fn place(&mut self) {
        self.steps.push(ProductionIndex::PLACE);
    }

    fn lift(&mut self) {
        self.steps.push(ProductionIndex::LIFT);
    }

    fn lower(&mut self) {
        self.steps.push(ProductionIndex::LOWER);
    }

    #[inline]
    fn reduce(&mut self, production: ProductionIndex) {
        self.steps.push(production);
    }
}

impl Reader for Deferred<'_, '_, '_> {
    #[inline]
    fn read(&mut self, leaf: Leaf) {
        if self.tokens.is_multiple_of(BLOCK) {
            self.start_block();
        }
        self.tokens += 1;
        self.evaluation.read(leaf);
    }
}

/// Passes on a replay, but for the steps of the first `done` tokens.
pub(crate) struct Resumed<'c, 't, 'e> {
    evaluation: &'c mut Evaluation<'t, 'e>,
    done: usize,
    tokens: usize,
}

impl<'c, 't, 'e> Resumed<'c, 't, 'e> {
    pub fn new(evaluation: &'c mut Evaluation<'t, 'e>, done: usize) -> Self {
        Self { evaluation, done, tokens: 0 }
    }

    fn is_live(&self) -> bool {
        self.done == 0 || self.tokens > self.done
    }
}

impl Listener for Resumed<'_, '_, '_> {
    fn place(&mut self) {
        if self.is_live() {
            self.evaluation.place();
        }
    }

    fn reduce(&mut self, production: ProductionIndex) {
        if self.is_live() {
            self.evaluation.reduce(production);
        }
    }

    fn lift(&mut self) {
        if self.is_live() {
            self.evaluation.lift();
        }
    }

    fn lower(&mut self) {
        if self.is_live() {
            self.evaluation.lower();
        }
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.evaluation.missing_rule(rule);
    }
}

impl Reader for Resumed<'_, '_, '_> {
    fn read(&mut self, leaf: Leaf) {
        self.tokens += 1;
        if self.is_live() {
            self.evaluation.read(leaf);
        }
    }

    fn amend(&mut self, error: usize, offset: usize) {
        self.evaluation.amend(error, offset);
    }

    fn is_spent(&self) -> bool {
        self.is_live() && self.evaluation.is_spent()
    }
}
