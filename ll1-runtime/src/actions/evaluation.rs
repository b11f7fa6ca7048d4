//! Runs the actions of a replayed parse.
//!
//! An operand is *broken* if it needs text that recovery made up, or if its action refused. No
//! action sees a broken operand: the production around it is broken in turn, up to the nearest
//! list, which drops the item, or `error` alternative, which stands in for it.
//!
//! After the recursive descent has stopped, the values that it built are *lost*, and actions that
//! need them are skipped. An action runs only where `recover` would run it with the same operands
//! and the same state, so that it refuses only where that would.

use super::operands::discards;
use super::{Evaluator, Operand, Operands, Rearrangement};
use crate::descent::{Halt, Refused};
use crate::error::{ErrorKind, MAX_ERRORS};
use crate::recovery::{Leaf, Reader};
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

/// What else is known of an operand.
#[derive(Clone, Copy)]
struct Status {
    is_token: bool,
    condition: Condition,
}

/// The part of a replay that the recursive descent has been through.
struct Repetition {
    halt: Halt,
    /// Recovery has changed the input, so the descent may have taken other steps.
    has_diverged: bool,
}

pub(crate) struct Evaluation<'t, 'e> {
    tables: &'t Tables,
    evaluator: &'e mut dyn Evaluator,
    repetition: Option<Repetition>,
    /// An action that uses the state was skipped.
    is_state_stale: bool,
    syntax_errors: usize,
    /// There are too many errors, and the tokens from here on count as made up.
    is_spent: bool,
    held: VecDeque<Leaf>,
    operands: Vec<Operand>,
    statuses: Vec<Status>,
    /// Those that are set aside, each with the `previous_end` that was.
    lifted: Vec<(Operand, Status, usize)>,
    /// The end of the text before the first operand.
    origin: usize,
    previous_end: usize,
    /// The position of the token that was placed last.
    previous_at: usize,
    pub refusals: Vec<Refused>,
}

impl<'t, 'e> Evaluation<'t, 'e> {
    /// After a `halt`, it runs only the actions that the recursive descent has not come to.
    pub fn new(
        tables: &'t Tables,
        evaluator: &'e mut dyn Evaluator,
        halt: Option<Halt>,
        origin: usize,
    ) -> Self {
        Self {
            tables,
            evaluator,
            repetition: halt.map(|halt| Repetition { halt, has_diverged: false }),
            is_state_stale: false,
            syntax_errors: 0,
            is_spent: false,
            held: VecDeque::new(),
            operands: Vec::new(),
            statuses: Vec::new(),
            lifted: Vec::new(),
            origin,
            previous_end: origin,
            previous_at: 0,
            refusals: Vec::new(),
        }
    }

    pub fn has_value(&self) -> bool {
        matches!(
            self.statuses[..],
            [Status { condition: Condition::Intact | Condition::MadeUp, .. }]
        )
    }

    /// The offset after the last token.
    pub fn end(&self) -> usize {
        self.previous_end
    }

    fn next_start(&self) -> usize {
        let lifted = self.lifted.last().map(|(operand, ..)| operand.span.start);
        lifted.or_else(|| Some(self.held.front()?.span.start)).unwrap_or(self.previous_end)
    }

    /// The position of the input's first token from the operand `first` on.
    fn position(&self, first: usize) -> usize {
        let own = self.operands[first..].iter().zip(&self.statuses[first..]);
        let lifted = self.lifted.iter().rev().map(|(operand, status, _)| (operand, status));
        let mut all = own.chain(lifted);
        all.find(|(_, it)| !it.is_token || it.condition == Condition::Intact)
            .map_or(self.previous_at + 1, |(operand, _)| operand.at)
    }

    fn move_value(&mut self, operand: &Operand, change: Rearrangement) {
        if !operand.stack.is_none() {
            self.evaluator.rearrange(operand.stack, change);
        }
    }

    /// Drops the values of the operands from `first` on, but for those that `keeps` names.
    #[inline(never)]
    fn discard(&mut self, first: usize, keeps: impl Fn(usize) -> bool + Copy) {
        for (stack, change) in discards(&self.operands[first..], keeps) {
            self.evaluator.rearrange(stack, change);
        }
    }

    fn refuse(&mut self, refused: Refused) {
        // Each node around one that is too deep is so too.
        let is_too_deep = |it: &Refused| it.why.kind == ErrorKind::TooDeep;
        let is_part = |it: &&Refused| it.whole.start >= refused.whole.start;
        let is_known = is_too_deep(&refused)
            && self.refusals.iter().rev().take_while(is_part).any(is_too_deep);
        if self.refusals.len() <= MAX_ERRORS && !is_known {
            self.refusals.push(refused);
        }
        self.count_errors();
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
            if halt.passed > 0 {
                halt.passed -= usize::from(production.may_refuse);
            } else if let Some(refused) = halt.refused.take_if(is_this) {
                self.repetition.take_if(|_| !has_diverged);
                self.refuse(*refused);
                return self.fall_back(production.rule, whole);
            }
            if !has_diverged {
                return value;
            }
        }
        let is_doubtful = production.may_refuse
            || self.statuses[first..]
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
        if self.repetition.is_some() || self.is_state_stale && fallback_uses_state {
            self.is_state_stale = true;
            return Condition::Doubtful;
        }
        match self.evaluator.fall_back(rule, span) {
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
        if !production.computes {
            return Condition::Intact;
        }
        let (position, next) = (self.position(first), self.next_start());
        let operands = Operands { places: &self.operands[first..], whole, position, next };
        match self.evaluator.reduce(number, &operands) {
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
        let (places, operands) = (&self.operands[first..], &self.statuses[first..]);
        let reads = &self.tables.reads[production.reads];
        let any_read = |condition| {
            operands
                .iter()
                .zip(reads)
                .any(|(operand, &is_read)| is_read && operand.condition == condition)
        };
        let is_made_up = operands.iter().any(|operand| operand.condition == Condition::MadeUp)
            && operands.iter().zip(places).all(|(operand, Operand { span, .. })| {
                operand.condition == Condition::MadeUp
                    || span.start >= span.end
                        && !operand.is_token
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
    fn push_rule(&mut self, rule: RuleIndex, start: usize, at: usize, condition: Condition) {
        let has_value = matches!(condition, Condition::Intact | Condition::Hollow);
        let stack = if has_value { self.tables.rules[rule].stack } else { StackIndex::NONE };
        self.operands.push(Operand { span: Span { start, end: self.previous_end }, at, stack });
        self.statuses.push(Status { is_token: false, condition });
    }
}

impl Listener for Evaluation<'_, '_> {
    #[inline]
    fn place(&mut self) {
        let Some(Leaf { token, span, at, made_up_by }) = self.held.pop_front() else { return };
        let mut condition = Condition::Intact;
        if made_up_by.is_some() || self.is_spent {
            self.forget_refusal();
            condition = if self.tables.literal(token).is_empty() && !self.tables.is_layout(token) {
                Condition::Broken
            } else {
                Condition::MadeUp
            };
        } else {
            (self.previous_end, self.previous_at) = (span.end, at);
            // A token of the layout may share its position with the one that the descent stopped at.
            let is_past =
                |halt: &Halt| at > halt.at || at == halt.at && !self.tables.is_layout(token);
            self.repetition.take_if(|it| it.has_diverged && is_past(&it.halt));
        }
        let span = Span { start: span.start, end: self.previous_end };
        self.operands.push(Operand { span, at, stack: StackIndex::NONE });
        self.statuses.push(Status { is_token: true, condition });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, number: ProductionIndex) {
        let production = &self.tables.productions[number];
        let first = self.operands.len() - production.arity as usize;
        let start = self
            .operands
            .get(first)
            .map_or_else(|| self.next_start(), |operand| operand.span.start);
        let whole = between(start, self.previous_end);
        let condition = if self.statuses[first..]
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
        let at = self.position(first);
        self.operands.truncate(first);
        self.statuses.truncate(first);
        self.push_rule(production.rule, start, at, condition);
    }

    fn lift(&mut self) {
        let Some((operand, status)) = self.operands.pop().zip(self.statuses.pop()) else { return };
        self.move_value(&operand, Rearrangement::Lift);
        self.lifted.push((operand, status, self.previous_end));
        self.previous_end = self.operands.last().map_or(self.origin, |last| last.span.end);
    }

    fn lower(&mut self) {
        let Some((operand, status, previous_end)) = self.lifted.pop() else { return };
        self.move_value(&operand, Rearrangement::Lower);
        self.operands.push(operand);
        self.statuses.push(status);
        self.previous_end = previous_end;
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.forget_refusal();
        let condition = self.fall_back(rule, between(self.previous_end, self.previous_end));
        self.push_rule(rule, self.previous_end, self.previous_at + 1, condition);
    }
}

impl Reader for Evaluation<'_, '_> {
    #[inline]
    fn read(&mut self, leaf: Leaf) {
        self.held.push_back(leaf);
    }

    fn broken_rule(&mut self, rule: RuleIndex, Leaf { span, .. }: Leaf) {
        self.forget_refusal();
        self.previous_end = span.end;
        let condition = self.fall_back(rule, span);
        self.push_rule(rule, span.start, self.previous_at + 1, condition);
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
