//! Runs the actions of a replayed parse.
//!
//! An operand is *broken* if it needs text that recovery made up, or if its action refused. No
//! action sees a broken operand: the production around it is broken in turn, up to the nearest
//! list, which drops the item, or `error` alternative, which stands in for it.
//!
//! After the recursive descent has stopped, the values that it built are *lost*, and actions that
//! need them are skipped. An action runs only where `recover` would run it with the same operands
//! and the same state, so that it refuses only where that would.

use super::{Evaluator, Operands, Rearrangement};
use crate::descent::{Halt, Refused};
use crate::error::MAX_ERRORS;
use crate::recovery::{Leaf, Reader, Unclosed};
use crate::scan::{Token, UNKNOWN};
use crate::table::Listener;
use crate::text::{Span, between};
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use ll1_tables::{Production, ProductionIndex, Rule, RuleIndex, StackIndex, Tables};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Intact,
    /// Only made-up literals, which serve as long as nobody reads them.
    MadeUp,
    /// A list of one or more that has lost every item. Only a longer or an optional list may read it.
    Hollow,
    /// The recursive descent built its value, and dropped it on stopping.
    Lost,
    /// It holds an action that was skipped, and that might have refused.
    Doubtful,
    Broken,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub start: usize,
    pub end: usize,
    /// A token's position in the source; for a made-up one, the index of its error.
    pub at: usize,
    stack: StackIndex,
    /// The token, if it is one.
    token: Option<Token>,
    condition: Condition,
}

impl Operand {
    fn has_value(&self) -> bool {
        self.stack != StackIndex::NONE
            && matches!(self.condition, Condition::Intact | Condition::Hollow)
    }
}

/// An operand or a held token that the recursive descent hands over.
#[derive(Clone, Copy)]
pub struct Given {
    pub span: Span,
    /// The position of its payload.
    pub at: usize,
    /// The stack that has its value, if any.
    pub stack: StackIndex,
}

/// Which actions run.
pub(crate) enum Actions<'e> {
    None,
    All(&'e mut dyn Evaluator),
    /// Those that the recursive descent has not come to.
    After(&'e mut dyn Evaluator, Halt),
    /// All up to the first refusal, as in the recursive descent.
    UntilRefusal(&'e mut dyn Evaluator),
}

/// The part of a replay that the recursive descent has been through.
struct Repetition {
    halt: Halt,
    /// Recovery has changed the input, so the descent may have taken other steps.
    has_diverged: bool,
}

pub(crate) struct Evaluation<'t, 'e> {
    tables: &'t Tables<'t>,
    evaluator: Option<&'e mut dyn Evaluator>,
    repetition: Option<Repetition>,
    ends_at_refusal: bool,
    /// An action that uses the state was skipped.
    is_state_stale: bool,
    syntax_errors: usize,
    /// There are too many errors, and the tokens from here on count as made up.
    is_spent: bool,
    held: VecDeque<Leaf>,
    operands: Vec<Operand>,
    /// Those that are set aside, each with the `previous_end` that was.
    lifted: Vec<(Operand, usize)>,
    /// The end of the text before the first operand.
    origin: usize,
    previous_end: usize,
    pub refusals: Vec<Refused>,
    pub unclosed: Vec<Unclosed>,
}

impl<'t, 'e> Evaluation<'t, 'e> {
    pub fn new(tables: &'t Tables<'t>, actions: Actions<'e>, origin: usize) -> Self {
        let ends_at_refusal = matches!(actions, Actions::UntilRefusal(_));
        let (evaluator, halt) = match actions {
            Actions::None => (None, None),
            Actions::All(evaluator) | Actions::UntilRefusal(evaluator) => (Some(evaluator), None),
            Actions::After(evaluator, halt) => (Some(evaluator), Some(halt)),
        };
        Self {
            tables,
            evaluator,
            repetition: halt.map(|halt| Repetition { halt, has_diverged: false }),
            ends_at_refusal,
            is_state_stale: false,
            syntax_errors: 0,
            is_spent: false,
            held: VecDeque::new(),
            operands: Vec::new(),
            lifted: Vec::new(),
            origin,
            previous_end: origin,
            refusals: Vec::new(),
            unclosed: Vec::new(),
        }
    }

    /// Starts in the middle of a parse.
    pub fn receive(&mut self, operands: &[Given], held: &[Given], placed_end: usize) {
        self.previous_end = placed_end;
        self.operands.extend(operands.iter().map(|&Given { span, at, stack }| Operand {
            start: span.start,
            end: span.end,
            at,
            stack,
            token: None,
            condition: Condition::Intact,
        }));
        let leaf = |&Given { span, at, .. }| Leaf { token: UNKNOWN, span, at, made_up_by: None };
        self.held.extend(held.iter().map(leaf));
    }

    pub fn has_value(&self) -> bool {
        matches!(
            self.operands[..],
            [Operand { condition: Condition::Intact | Condition::MadeUp, .. }]
        )
    }

    /// The offset after the last token.
    pub fn end(&self) -> usize {
        self.previous_end
    }

    fn next_start(&self) -> usize {
        let lifted = self.lifted.last().map(|(operand, _)| operand.start);
        lifted.or_else(|| Some(self.held.front()?.span.start)).unwrap_or(self.previous_end)
    }

    fn move_value(&mut self, operand: &Operand, change: Rearrangement) {
        if let Some(evaluator) = self.evaluator.as_mut().filter(|_| operand.has_value()) {
            evaluator.rearrange(operand.stack, change);
        }
    }

    /// Drops the values of the operands from `first` on, but for those that `keeps` names.
    #[inline(never)]
    fn discard(&mut self, first: usize, keeps: impl Fn(usize) -> bool) {
        let (operands, Some(evaluator)) = (&self.operands[first..], &mut self.evaluator) else {
            return;
        };
        for (index, operand) in operands
            .iter()
            .enumerate()
            .rev()
            .filter(|&(index, operand)| operand.has_value() && !keeps(index))
        {
            let above = (index + 1..operands.len()).filter(|&later| {
                keeps(later)
                    && operands[later].has_value()
                    && operands[later].stack == operand.stack
            });
            evaluator.rearrange(operand.stack, Rearrangement::Discard(above.count()));
        }
    }

    fn refuse(&mut self, refused: Refused) {
        if self.refusals.len() <= MAX_ERRORS {
            self.refusals.push(refused);
        }
        self.count_errors();
        self.evaluator.take_if(|_| self.ends_at_refusal);
    }

    fn count_errors(&mut self) {
        self.is_spent =
            !self.refusals.is_empty() && self.refusals.len() + self.syntax_errors > MAX_ERRORS;
    }

    /// Stands in for an action that does not run, and says what became of its value.
    #[cold]
    fn skip(
        &mut self,
        number: ProductionIndex,
        production: &Production,
        first: usize,
        whole: Span,
    ) -> Condition {
        self.discard(first, |_| false);
        let value = if self.tables.rules[production.rule].stack.is_none() {
            Condition::Intact
        } else {
            Condition::Lost
        };
        if let Some(Repetition { halt, has_diverged }) = &mut self.repetition {
            let has_diverged = *has_diverged;
            let is_this =
                |refused: &mut Box<Refused>| (refused.production, refused.whole) == (number, whole);
            if let Some(refused) = halt.refused.take_if(is_this) {
                self.repetition.take_if(|_| !has_diverged);
                self.refuse(*refused);
                return self.fall_back(production.rule, whole);
            }
            if !has_diverged {
                return value;
            }
        }
        let is_doubtful = production.may_refuse
            || self.operands[first..]
                .iter()
                .any(|operand| operand.condition == Condition::Doubtful);
        // A refusal would have run an `error` alternative, which may use the state too.
        self.is_state_stale |= is_doubtful || production.uses_state;
        if is_doubtful { Condition::Doubtful } else { value }
    }

    #[cold]
    fn fall_back(&mut self, rule: RuleIndex, span: Span) -> Condition {
        let Rule { has_fallback, is_list, fallback_uses_state, .. } = self.tables.rules[rule];
        if !has_fallback && !is_list {
            return Condition::Broken;
        }
        let may_run = self.repetition.is_none() && !(self.is_state_stale && fallback_uses_state);
        let Some(evaluator) = self.evaluator.as_mut().filter(|_| may_run) else {
            self.is_state_stale = true;
            return Condition::Doubtful;
        };
        match evaluator.fall_back(rule, span) {
            Ok(()) if is_list => Condition::Hollow,
            Ok(()) => Condition::Intact,
            Err(why) => {
                self.refuse(Refused { production: ProductionIndex::NONE, whole: span, why });
                Condition::Broken
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute(
        &mut self,
        number: ProductionIndex,
        production: &Production,
        first: usize,
        whole: Span,
    ) -> Condition {
        if self.repetition.is_some() || self.is_state_stale && production.uses_state {
            return self.skip(number, production, first, whole);
        }
        if production.drops {
            let reads = &self.tables.reads[production.reads];
            self.discard(first, |index| reads[index]);
        }
        let Some(evaluator) = self.evaluator.as_mut().filter(|_| production.computes) else {
            return Condition::Intact;
        };
        match evaluator.reduce(number, &Operands { operands: &self.operands[first..], whole }) {
            Ok(()) => Condition::Intact,
            Err(why) => {
                self.refuse(Refused { production: number, whole, why });
                self.fall_back(production.rule, whole)
            }
        }
    }

    /// The descent's refusal stands only if it is of text that recovery left as it was.
    fn forget_refusal(&mut self) {
        if let Some(Repetition { halt, .. }) = &mut self.repetition {
            halt.refused = None;
        }
    }

    /// Finishes a production that has an operand which is not intact.
    #[cold]
    fn salvage(
        &mut self,
        number: ProductionIndex,
        production: &Production,
        first: usize,
        whole: Span,
    ) -> Condition {
        let (operands, reads) = (&self.operands[first..], &self.tables.reads[production.reads]);
        if let (Some(opener), Some(closer)) =
            (operands.get(production.opener.index()), operands.get(production.closer.index()))
            && opener.condition == Condition::Intact
            && closer.condition != Condition::Intact
        {
            self.unclosed
                .push(Unclosed { error: closer.at, opener: between(opener.start, opener.end) });
        }
        let any_read = |condition| {
            operands
                .iter()
                .zip(reads)
                .any(|(operand, &is_read)| is_read && operand.condition == condition)
        };
        let is_made_up = operands.iter().any(|operand| operand.condition == Condition::MadeUp)
            && operands.iter().all(|operand| {
                operand.condition == Condition::MadeUp
                    || operand.start >= operand.end
                        && operand.token.is_none()
                        && operand.condition != Condition::Broken
            });
        let is_broken = operands.iter().any(|operand| operand.condition == Condition::Broken)
            || any_read(Condition::MadeUp)
            || any_read(Condition::Hollow) && !production.takes_empty
            || is_made_up && production.computes;

        if is_broken {
            let kept = operands
                .get(production.keeps.index())
                .map(|list| list.condition)
                .filter(|&list| list != Condition::Broken);
            self.discard(first, |index| kept.is_some() && index == production.keeps.index());
            kept.unwrap_or_else(|| self.fall_back(production.rule, whole))
        } else {
            let is_out_of_reach = any_read(Condition::Lost)
                || operands.iter().any(|operand| operand.condition == Condition::Doubtful);
            let condition = if is_out_of_reach {
                self.skip(number, production, first, whole)
            } else {
                self.compute(number, production, first, whole)
            };
            if is_made_up && condition == Condition::Intact { Condition::MadeUp } else { condition }
        }
    }

    #[inline]
    fn push_rule(&mut self, rule: RuleIndex, start: usize, condition: Condition) {
        let stack = self.tables.rules[rule].stack;
        self.operands.push(Operand {
            start,
            end: self.previous_end,
            at: 0,
            stack,
            token: None,
            condition,
        });
    }
}

impl Listener for Evaluation<'_, '_> {
    #[inline]
    fn place(&mut self) {
        let Some(Leaf { token, span, mut at, made_up_by }) = self.held.pop_front() else { return };
        let mut condition = Condition::Intact;
        if let Some(error) = made_up_by.or(self.is_spent.then_some(usize::MAX)) {
            self.forget_refusal();
            at = error;
            condition = if self.tables.literal(token).is_empty() {
                Condition::Broken
            } else {
                Condition::MadeUp
            };
        } else {
            self.previous_end = span.end;
            self.repetition
                .take_if(|repetition| repetition.has_diverged && at >= repetition.halt.at);
        }
        self.operands.push(Operand {
            start: span.start,
            end: self.previous_end,
            at,
            stack: StackIndex::NONE,
            token: Some(token),
            condition,
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, number: ProductionIndex) {
        let production = &self.tables.productions[number];
        let first = self.operands.len() - production.arity as usize;
        let start =
            self.operands.get(first).map_or_else(|| self.next_start(), |operand| operand.start);
        let whole = between(start, self.previous_end);
        let condition = if self.operands[first..]
            .iter()
            .all(|operand| operand.condition == Condition::Intact)
        {
            if production.is_idle {
                Condition::Intact
            } else {
                self.compute(number, production, first, whole)
            }
        } else {
            self.salvage(number, production, first, whole)
        };
        self.operands.truncate(first);
        self.push_rule(production.rule, start, condition);
    }

    fn lift(&mut self) {
        let Some(operand) = self.operands.pop() else { return };
        self.move_value(&operand, Rearrangement::Lift);
        self.lifted.push((operand, self.previous_end));
        self.previous_end = self.operands.last().map_or(self.origin, |last| last.end);
    }

    fn lower(&mut self) {
        let Some((operand, previous_end)) = self.lifted.pop() else { return };
        self.move_value(&operand, Rearrangement::Lower);
        self.operands.push(operand);
        self.previous_end = previous_end;
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.forget_refusal();
        let condition = self.fall_back(rule, between(self.previous_end, self.previous_end));
        self.push_rule(rule, self.previous_end, condition);
    }
}

impl Reader for Evaluation<'_, '_> {
    #[inline]
    fn read(&mut self, leaf: Leaf) {
        self.held.push_back(leaf);
    }

    fn amend(&mut self, error: usize, offset: usize) {
        self.syntax_errors = error + 1;
        self.count_errors();
        if let Some(Repetition { halt, has_diverged }) = &mut self.repetition {
            *has_diverged = true;
            halt.refused.take_if(|refused| offset < refused.whole.end);
        }
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.is_spent
    }
}
