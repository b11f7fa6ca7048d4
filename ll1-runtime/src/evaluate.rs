//! Runs the actions of a replayed parse.
//!
//! An operand is *broken* if it needs text that recovery made up, or if its action refused. No
//! action sees a broken operand: the production around it is broken in turn, up to the nearest
//! list, which drops the item, or `error` alternative, which stands in for it.

use crate::error::MAX_ERRORS;
use crate::parser::between;
use crate::refusal::Refusal;
use crate::replay::{Leaf, Reader};
use crate::scan::Token;
use crate::tables::{NONE, Production, Rule, Tables};
use crate::walk::Listener;
use crate::{Error, ErrorKind, Span};
use alloc::{collections::VecDeque, vec::Vec};

/// A grammar's actions, over one stack of values for each type.
pub trait Evaluator {
    /// Pops the operands that `production` reads, and pushes its value.
    fn reduce(&mut self, production: u32, operands: &Operands<'_>) -> Result<(), Refusal>;
    /// Pushes the value of a broken `rule`.
    fn fall_back(&mut self, rule: u32, span: Span) -> Result<(), Refusal>;
    /// Drops the value of `stack` that has `above` others over it.
    fn discard(&mut self, stack: u32, above: usize);
}

/// The pending values of one type.
pub struct Values<T>(Vec<T>);

impl<T> Default for Values<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Values<T> {
    #[inline]
    pub fn push(&mut self, value: T) {
        self.0.push(value);
    }

    #[inline]
    pub fn pop(&mut self) -> T {
        self.0.pop().expect("every intact operand has its value")
    }

    /// The entry rule's value.
    #[must_use]
    pub fn into_last(mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn discard(&mut self, above: usize) {
        self.0.remove(self.0.len() - 1 - above);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    Intact,
    /// Only made-up literals, which serve as long as nobody reads them.
    MadeUp,
    /// A list of one or more that has lost every item. Only a longer or an optional list may read it.
    Hollow,
    /// The recursive descent built its value, and dropped it on stopping.
    Lost,
    Broken,
}

#[derive(Clone, Copy)]
struct Operand {
    start: usize,
    end: usize,
    /// A token's position in the source; for a made-up one, the index of its error.
    at: usize,
    stack: u32,
    /// The token, if it is one.
    token: Option<Token>,
    condition: Condition,
}

/// The places of a production's operands.
pub struct Operands<'o> {
    operands: &'o [Operand],
    whole: Span,
}

impl Operands<'_> {
    #[inline]
    #[must_use]
    pub fn whole(&self) -> Span {
        self.whole
    }

    #[inline]
    #[must_use]
    pub fn span(&self, operand: usize) -> Span {
        between(self.operands[operand].start, self.operands[operand].end)
    }

    #[inline]
    #[must_use]
    pub fn text<'i>(&self, operand: usize, text: &'i str) -> &'i str {
        &text[self.span(operand).range()]
    }

    #[inline]
    #[must_use]
    pub fn at(&self, operand: usize) -> usize {
        self.operands[operand].at
    }
}

/// Which actions run.
pub(crate) enum Actions<'e> {
    None,
    All(&'e mut dyn Evaluator),
    /// Those that end in or after the token at this position; the recursive descent ran the others,
    /// and one of them may have refused at this span.
    From(&'e mut dyn Evaluator, usize, Option<Span>),
}

/// A closer that recovery made up.
pub(crate) struct Unclosed {
    pub error: usize,
    pub opener: Span,
}

pub(crate) struct Evaluation<'t, 'e> {
    tables: &'t Tables<'t>,
    evaluator: Option<&'e mut dyn Evaluator>,
    /// Actions wait for the token at this position.
    muted_until: Option<usize>,
    refused: Option<Span>,
    held: VecDeque<Leaf>,
    operands: Vec<Operand>,
    previous_end: usize,
    pub refusals: Vec<Error>,
    pub unclosed: Vec<Unclosed>,
}

impl<'t, 'e> Evaluation<'t, 'e> {
    pub fn new(tables: &'t Tables<'t>, actions: Actions<'e>, origin: usize) -> Self {
        let (evaluator, muted_until, refused) = match actions {
            Actions::None => (None, Some(usize::MAX), None),
            Actions::All(evaluator) => (Some(evaluator), None, None),
            Actions::From(evaluator, at, refused) => (Some(evaluator), Some(at), refused),
        };
        Self {
            tables,
            evaluator,
            muted_until,
            refused,
            held: VecDeque::new(),
            operands: Vec::new(),
            previous_end: origin,
            refusals: Vec::new(),
            unclosed: Vec::new(),
        }
    }

    pub fn has_value(&self) -> bool {
        matches!(
            self.operands[..],
            [Operand { condition: Condition::Intact | Condition::MadeUp, .. }]
        )
    }

    /// Takes back the last `count` tokens that were read, none of which is placed.
    pub fn unread(&mut self, count: usize) {
        self.held.truncate(self.held.len() - count);
    }

    fn next_start(&self) -> usize {
        self.held.front().map_or(self.previous_end, |leaf| leaf.span.start)
    }

    /// Drops the values of the operands from `first` on, but for those that `keeps` names.
    #[inline(never)]
    fn discard(&mut self, first: usize, keeps: impl Fn(usize) -> bool) {
        let (operands, Some(evaluator)) = (&self.operands[first..], &mut self.evaluator) else {
            return;
        };
        let has_value = |operand: &Operand| {
            operand.stack != NONE
                && matches!(operand.condition, Condition::Intact | Condition::Hollow)
        };
        for (index, operand) in operands
            .iter()
            .enumerate()
            .rev()
            .filter(|&(index, operand)| has_value(operand) && !keeps(index))
        {
            let above = (index + 1..operands.len()).filter(|&later| {
                keeps(later)
                    && has_value(&operands[later])
                    && operands[later].stack == operand.stack
            });
            evaluator.discard(operand.stack, above.count());
        }
    }

    /// Runs an action of `rule`, if actions run yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn act(
        &mut self,
        rule: u32,
        span: Span,
        action: impl FnOnce(&mut dyn Evaluator, &[Operand]) -> Result<(), Refusal>,
    ) -> Condition {
        match &mut self.evaluator {
            Some(evaluator) if self.muted_until.is_none() => {
                match action(&mut **evaluator, &self.operands) {
                    Ok(()) => Condition::Intact,
                    Err(why) => {
                        if self.refusals.len() <= MAX_ERRORS {
                            self.refusals.push(Error::new(
                                ErrorKind::Refused,
                                span,
                                why.into_message(),
                            ));
                        }
                        Condition::Broken
                    }
                }
            }
            _ if self.refused == Some(span) => Condition::Broken,
            _ if self.tables.rules[rule as usize].stack == NONE => Condition::Intact,
            _ => Condition::Lost,
        }
    }

    fn fall_back(&mut self, rule: u32, span: Span) -> Condition {
        let Rule { has_fallback, is_list, .. } = self.tables.rules[rule as usize];
        if !has_fallback && !is_list {
            return Condition::Broken;
        }
        match self.act(rule, span, |evaluator, _| evaluator.fall_back(rule, span)) {
            Condition::Intact if is_list => Condition::Hollow,
            condition => condition,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute(
        &mut self,
        number: u32,
        production: &Production,
        first: usize,
        whole: Span,
    ) -> Condition {
        if production.drops {
            let reads = &self.tables.reads[production.reads as usize..];
            self.discard(first, |index| reads[index]);
        }
        if !production.computes {
            return Condition::Intact;
        }
        let condition = self.act(production.rule, whole, |evaluator, operands| {
            evaluator.reduce(number, &Operands { operands: &operands[first..], whole })
        });
        if condition == Condition::Broken {
            self.fall_back(production.rule, whole)
        } else {
            condition
        }
    }

    /// Finishes a production that has an operand which is not intact.
    #[cold]
    fn salvage(
        &mut self,
        number: u32,
        production: &Production,
        first: usize,
        whole: Span,
    ) -> Condition {
        let (operands, reads) =
            (&self.operands[first..], &self.tables.reads[production.reads as usize..]);
        if let (Some(opener), Some(closer)) =
            (operands.get(production.opener as usize), operands.get(production.closer as usize))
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
                .get(production.keeps as usize)
                .map(|list| list.condition)
                .filter(|&list| list != Condition::Broken);
            self.discard(first, |index| kept.is_some() && index == production.keeps as usize);
            kept.unwrap_or_else(|| self.fall_back(production.rule, whole))
        } else if any_read(Condition::Lost) {
            self.discard(first, |_| false);
            Condition::Lost
        } else {
            let condition = self.compute(number, production, first, whole);
            if is_made_up { Condition::MadeUp } else { condition }
        }
    }

    #[inline]
    fn push_rule(&mut self, rule: u32, start: usize, condition: Condition) {
        let stack = self.tables.rules[rule as usize].stack;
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
        if let Some(error) = made_up_by {
            at = error;
            condition = if self.tables.literal(token).is_empty() {
                Condition::Broken
            } else {
                Condition::MadeUp
            };
        } else {
            self.previous_end = span.end;
            self.muted_until.take_if(|until| at >= *until);
        }
        self.operands.push(Operand {
            start: span.start,
            end: self.previous_end,
            at,
            stack: NONE,
            token: Some(token),
            condition,
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, number: u32) {
        let production = &self.tables.productions[number as usize];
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

    fn missing_rule(&mut self, rule: u32) {
        let condition = self.fall_back(rule, between(self.previous_end, self.previous_end));
        self.push_rule(rule, self.previous_end, condition);
    }
}

impl Reader for Evaluation<'_, '_> {
    #[inline]
    fn read(&mut self, leaf: Leaf) {
        self.held.push_back(leaf);
    }
}
