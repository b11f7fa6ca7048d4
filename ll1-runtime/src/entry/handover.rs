//! Runs one rule function's part of the input from the tables, whose stacks are on the heap.
//!
//! The walker reads the descent's own input and stops where that would, so the same actions run in
//! the same order, whether and wherever a part is handed over.

use crate::actions::{Evaluator, Operand, Operands, Rearrangement, Unbroken};
use crate::ahead::Ahead;
use crate::descent::{Input, Parser, Refused, Step, Stop, StoredTables, looks_like};
use crate::error::Refusal;
use crate::recovery::{Leaf, Reader};
use crate::table::Walker;
use crate::text::Span;
use alloc::boxed::Box;
use ll1_tables::{ProductionIndex, RuleIndex, StackIndex, StateIndex, Tables, Token};

/// A call of a rule function, as data.
#[derive(Clone, Copy)]
pub struct Call<'c> {
    pub state: u32,
    pub operands: &'c [Operand],
    pub held: &'c [Operand],
    /// The end of the text before the operands.
    pub origin: usize,
    /// The end of the last token that is not held.
    pub placed_end: usize,
}

impl Call<'_> {
    /// A call that is given nothing, after the text up to `end`.
    #[must_use]
    pub fn plain(state: u32, end: usize) -> Self {
        Self { state, operands: &[], held: &[], origin: end, placed_end: end }
    }
}

/// The parser without the grammar's state, which the actions borrow.
pub struct Handover<'h, 'i> {
    input: &'h mut dyn Input<'i>,
    tables: &'h Tables,
    levels_left: u32,
    passed: &'h mut usize,
    refused: &'h mut Option<Box<Refused>>,
    ahead: &'h mut Option<Box<Ahead>>,
}

impl<'i, I: Input<'i>, S, G, A> Parser<I, S, G, A> {
    pub fn hand_over(&mut self, stored: &'static StoredTables) -> (Handover<'_, 'i>, &mut S) {
        let Self { input, state, levels_left, passed, refused, ahead, tables, .. } = self;
        let tables = tables.get_or_insert_with(|| stored.load());
        (Handover { input, tables, levels_left: *levels_left, passed, refused, ahead }, state)
    }

    /// Where a token's `text` lies in the input.
    pub fn span_of(&self, text: &str) -> Span {
        let start = text.as_ptr().addr() - self.input.text().as_ptr().addr();
        Span { start, end: start + text.len() }
    }
}

impl Handover<'_, '_> {
    /// Leaves the call's values on their stacks in `evaluator`. If it is a join's, returns the answer.
    pub fn run(self, call: Call<'_>, evaluator: &mut dyn Evaluator) -> Step<Token> {
        let Self { input, tables, levels_left, passed, refused, ahead } = self;
        let mut evaluator = Counted { evaluator, tables, passed };
        let mut evaluation = Unbroken::new(tables, &mut evaluator, call.origin);
        evaluation.receive(call.operands, call.held, call.placed_end);
        let alternative = tables.select(StateIndex(call.state), input.token());
        if alternative.is_none() {
            return Err(Stop);
        }
        let (mut walker, mut stack) =
            Walker::inside(alternative, tables.max_depth - levels_left, input.following());
        loop {
            let (token, span) = (input.token(), Span { start: input.start(), end: input.end() });
            evaluation.read(Leaf { token, span, at: input.at(), made_up_by: None });
            let test = |probe| looks_like(input, ahead, tables, probe);
            let fed = walker.feed(tables, &mut stack, token, &mut evaluation, test);
            if evaluation.is_spent() {
                *refused = evaluation.refused;
                return Err(Stop);
            }
            if walker.has_returned() {
                return Ok(walker.answer);
            }
            fed.map_err(|_| Stop)?;
            input.allow(stack.allowed(tables, walker.pc));
            input.advance(token)?;
        }
    }
}

/// An evaluator that keeps the descent's count of the actions that passed.
struct Counted<'c> {
    evaluator: &'c mut dyn Evaluator,
    tables: &'c Tables,
    passed: &'c mut usize,
}

impl Evaluator for Counted<'_> {
    fn reduce(&mut self, number: ProductionIndex, operands: &Operands<'_>) -> Result<(), Refusal> {
        self.evaluator.reduce(number, operands)?;
        *self.passed += usize::from(self.tables.productions[number].may_refuse);
        Ok(())
    }

    fn fall_back(&mut self, rule: RuleIndex, span: Span) -> Result<(), Refusal> {
        self.evaluator.fall_back(rule, span)
    }

    fn rearrange(&mut self, stack: StackIndex, change: Rearrangement) {
        self.evaluator.rearrange(stack, change);
    }
}
