//! What generated entry functions ask of the table-driven parser.

mod handover;
mod sound;

use crate::actions::{Evaluation, Evaluator};
use crate::collections::IndexSet;
use crate::complete::{Suggestion, offers};
use crate::descent::{Halt, Refused};
use crate::error::{Error, Errors, arrange};
use crate::recovery::{Leaf, Openers, Plan, Planner, Reader, replay};
use crate::scan::{END, Lexeme, Limit, Source};
use crate::table::Listener;
use crate::text::bom_length;
use crate::tree::{Builder, Tree};
use alloc::vec::Vec;
pub use handover::{Call, Handover};
use ll1_tables::{Address, Tables};
pub use sound::check;

/// One input, and the entry rule to parse it by.
pub struct Engine<'a> {
    tables: &'a Tables,
    source: Source<'a>,
    entry: Address,
    plan: Option<Plan>,
}

impl<'a> Engine<'a> {
    #[must_use]
    pub fn new(tables: &'a Tables, source: Source<'a>, entry: Address) -> Self {
        Self { tables, source, entry, plan: None }
    }

    fn plan(&mut self) -> &mut Plan {
        self.plan.get_or_insert_with(|| {
            Planner::new(self.tables, &mut self.source, self.entry, Limit::NONE).run().0
        })
    }

    /// Whether the input is a sentence. It runs no actions.
    pub fn is_sound(&mut self) -> bool {
        self.read_if_sound(&mut ())
    }

    /// Parses up to the first error, and says whether there is none.
    pub fn read_if_sound(&mut self, reader: &mut impl Reader) -> bool {
        replay(self.tables, &mut self.source, self.entry, &[], reader).is_ok()
    }

    /// Parses the input as repaired.
    pub fn replay(&mut self, reader: &mut impl Reader) {
        let mut plan = core::mem::take(self.plan());
        let mut openers = Openers::new(self.tables, reader);
        let result =
            replay(self.tables, &mut self.source, self.entry, &plan.amendments, &mut openers);
        debug_assert!(result.is_ok(), "a plan makes a sentence of its input");
        openers.blame(&self.source, &mut plan.errors);
        self.plan = Some(plan);
    }

    /// Runs all actions. Returns the errors, and whether the entry rule has a value.
    pub fn recover(mut self, evaluator: &mut dyn Evaluator) -> (Vec<Error>, bool) {
        let evaluation = self.evaluate(evaluator, None);
        let has_value = evaluation.has_value();
        (self.report(evaluation.refusals), has_value)
    }

    /// Runs the actions of the sentence at the start of the input, and returns the offset after it.
    /// At a syntax error none runs.
    pub fn prefix(mut self, evaluator: &mut dyn Evaluator) -> Result<usize, Errors> {
        if !self.plan_prefix().errors.is_empty() {
            return Err(self.errors().into());
        }
        let evaluation = self.evaluate(evaluator, None);
        let (end, errors) = (evaluation.end(), self.report(evaluation.refusals));
        if errors.is_empty() { Ok(end) } else { Err(errors.into()) }
    }

    fn plan_prefix(&mut self) -> &Plan {
        let planner = Planner::new(self.tables, &mut self.source, self.entry, Limit::NONE);
        self.plan.insert(planner.run_on_prefix())
    }

    /// Reads the tokens that [`Self::prefix`] looks at.
    pub fn reach_of_prefix(tables: &Tables, entry: Address) -> impl Fn(Source<'_>) {
        move |source| _ = Engine::new(tables, source, entry).plan_prefix()
    }

    /// Gathers the errors after the recursive descent has stopped, and runs the remaining actions.
    pub fn resume(mut self, halt: Halt, evaluator: &mut dyn Evaluator) -> Vec<Error> {
        // What the descent has run, and perhaps refused, then belongs to another reading.
        if self.plan().overrules() {
            return self.errors();
        }
        let evaluation = self.evaluate(evaluator, Some(halt));
        self.report(evaluation.refusals)
    }

    /// The syntax errors.
    #[must_use]
    pub fn errors(mut self) -> Vec<Error> {
        self.replay(&mut ());
        self.report(Vec::new())
    }

    fn evaluate<'e>(
        &mut self,
        evaluator: &'e mut dyn Evaluator,
        halt: Option<Halt>,
    ) -> Evaluation<'a, 'e> {
        let origin = bom_length(self.source.whole());
        let mut evaluation = Evaluation::new(self.tables, evaluator, halt, origin);
        self.replay(&mut evaluation);
        evaluation
    }

    fn report(mut self, refusals: Vec<Refused>) -> Vec<Error> {
        let (text, mut errors) = (self.source.text, core::mem::take(&mut self.plan().errors));
        errors.extend(refusals.into_iter().map(|it| it.why.into_error(text, it.whole)));
        for error in &mut errors {
            error.marks.has_lines = text.is_some();
        }
        arrange(self.source.whole(), errors)
    }

    /// `kinds` lists skipped text, errors, the tokens, the rules and the named skips.
    pub fn tree<'i, K: Copy>(mut self, text: &'i str, kinds: &[K]) -> Tree<'i, K> {
        let mut builder = Builder::new(self.tables);
        self.replay(&mut builder);
        builder.into_tree(text, kinds, self.report(Vec::new()))
    }

    /// All tokens in order, without the end. Where they depend on the parse, so does the text that is none.
    #[must_use]
    pub fn tokens(mut self) -> Vec<Lexeme> {
        if !self.tables.is_contextual() {
            return self.source.tokens().collect();
        }
        let mut tokens = Tokens(Vec::new());
        self.replay(&mut tokens);
        tokens.0
    }

    /// The tokens that may come at `offset`, spelled as in [`Error::expected`].
    #[must_use]
    pub fn complete(mut self, offset: usize) -> Vec<&'static str> {
        let offers = offers(self.tables, &mut self.source, self.entry, offset);
        let tokens: IndexSet<_> = offers.iter().flat_map(|offer| &offer.tokens).collect();
        tokens.into_iter().map(|&token| self.tables.name(token)).collect()
    }

    /// The same as data. `kinds` is as for [`Self::tree`].
    #[must_use]
    pub fn suggest<K: Copy>(mut self, offset: usize, kinds: &[K]) -> Vec<Suggestion<K>> {
        let offers = offers(self.tables, &mut self.source, self.entry, offset);
        offers.iter().flat_map(|offer| offer.suggestions(self.tables, kinds)).collect()
    }
}

struct Tokens(Vec<Lexeme>);

impl Listener for Tokens {}

impl Reader for Tokens {
    fn read(&mut self, Leaf { token, span, at, made_up_by }: Leaf) {
        let is_real = made_up_by.is_none() && token != END;
        self.0.extend(is_real.then_some(Lexeme { token, span, at, next: span.end }));
    }

    fn pass(&mut self, leaf: Leaf) {
        self.read(leaf);
    }
}
