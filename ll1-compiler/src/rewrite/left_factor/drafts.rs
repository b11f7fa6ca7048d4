//! The factoring of one state, into itself and its rests.

use super::look_ahead::Progress;
use super::marks;
use super::moves::{Context, Failure, Move};
use crate::collections::{IndexMap, StateId, TokenSet};
use crate::rewrite::{Alt, Role, State, Sym};

/// A state and its rests. They call the one at index `i` by the number `base.states.len() + i`.
#[derive(Default)]
pub(super) struct Factored {
    pub drafts: Vec<Draft>,
    /// The calls that were found not to clash with the tokens after them.
    pub consulted: Vec<(StateId, TokenSet)>,
    pub failure: Option<Failure>,
}

pub(super) struct Draft {
    pub alternatives: Vec<Alt>,
    pub absorbed: Vec<StateId>,
    /// The tokens before which it may end.
    pub ending: TokenSet,
}

pub(super) struct Factoring<'f> {
    pub context: Context<'f>,
    pub drafts: Vec<Draft>,
    pub scope: Scope,
    /// The last attempt has failed where no test would help.
    pub has_spared_test: bool,
    failure: Option<Failure>,
    /// The last attempt has put off a marker.
    has_late_markers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Parse,
    /// Without tests for `#[prefer]`.
    ParseUntested,
    /// The same, only until no reading that ends in `Refuse` is beside one that does not.
    Part,
    /// Without tests, and without the markers of helpers.
    Recognise,
}

/// What the attempts of one aim have learnt.
pub(super) struct Scope {
    pub aim: Aim,
    /// The rests that attempts have made, by their sorted alternatives. Meeting one again is a loop.
    known: IndexMap<Vec<Alt>, usize>,
}

impl Scope {
    pub fn new(aim: Aim) -> Self {
        Self { aim, known: IndexMap::default() }
    }
}

impl<'f> Factoring<'f> {
    pub fn new(context: Context<'f>) -> Self {
        Self {
            context,
            drafts: Vec::new(),
            scope: Scope::new(Aim::Parse),
            has_spared_test: false,
            failure: None,
            has_late_markers: false,
        }
    }

    pub fn run(mut self, root: StateId) -> Factored {
        let State { alternatives, role, .. } = self.context.base.states[root].clone();
        self.draft(alternatives);
        // The loops of operators are as precedence needs them.
        let mut pending =
            if role.is_operator_loop() || role == Role::Chain { Vec::new() } else { vec![0] };
        while let Some(draft) = pending.pop() {
            for group in self.open(draft) {
                let settled = self.plainly(draft, group, &mut pending);
                self.drafts[draft].alternatives.extend(settled);
            }
        }
        let Self { drafts, context, failure, .. } = self;
        Factored { drafts, consulted: context.consulted, failure }
    }

    /// Takes the alternatives out of `draft`, in groups.
    fn open(&mut self, draft: usize) -> Vec<Vec<Alt>> {
        let groups = self.context.groups(std::mem::take(&mut self.drafts[draft].alternatives));
        self.drafts[draft].ending = self.context.ending(&groups);
        groups
    }

    pub fn draft(&mut self, alternatives: Vec<Alt>) -> usize {
        self.drafts.push(Draft { alternatives, absorbed: Vec::new(), ending: TokenSet::default() });
        self.drafts.len() - 1
    }

    pub fn state(&self, draft: usize) -> StateId {
        StateId(self.context.base.states.len() + draft)
    }

    pub fn call(&self, mut prefix: Alt, draft: usize) -> Alt {
        prefix.push(Sym::Call(self.state(draft)));
        prefix
    }

    /// Settles a group by taking out shared prefixes, and by an attempt where that is not enough.
    fn plainly(&mut self, draft: usize, mut group: Vec<Alt>, pending: &mut Vec<usize>) -> Vec<Alt> {
        let shared = if self.needs_test(draft, &group) {
            Some(0)
        } else {
            marks::strip(&mut group, marks::is_mark);
            self.context.shared_prefix(&mut group)
        };
        let shares = match shared {
            None => return group,
            Some(0) => match self.attempt(draft, &group) {
                Ok(settled) => return settled,
                Err(failure) => return self.after_failure(draft, group, failure, pending),
            },
            Some(length) => vec![(length, group)],
        };
        self.take_out(shares, pending)
    }

    /// Sets one reading apart by a test if it can, so that a conflict of the others is not blamed on it.
    fn after_failure(
        &mut self,
        draft: usize,
        mut group: Vec<Alt>,
        failure: Failure,
        pending: &mut Vec<usize>,
    ) -> Vec<Alt> {
        let contest = self.context.contest(&group, &self.drafts[draft].ending);
        let (test, first, others) = if let Some(parting) =
            contest.filter(|it| it.undecided.is_empty() && !self.has_spared_test)
        {
            (Sym::If(parting.probe), parting.with, parting.without)
        } else if self.has_late_markers
            && failure != Failure::Alike
            && let Some(test) = self.by_recognising(draft, &group)
        {
            let others = group.split_off(1);
            (test, group, others)
        } else {
            self.failure =
                self.failure.filter(|&earlier| earlier != Failure::Alike).or(Some(failure));
            let lots = self.context.leftovers(group);
            return self.take_out(lots, pending);
        };
        let rest = self.draft(first);
        pending.push(rest);
        let mut settled = vec![self.call(vec![test], rest)];
        for group in self.context.groups(others) {
            settled.extend(self.plainly(draft, group, pending));
        }
        settled
    }

    /// Each lot comes with the length of the prefix that it is to share.
    fn take_out(&mut self, lots: Vec<(usize, Vec<Alt>)>, pending: &mut Vec<usize>) -> Vec<Alt> {
        let mut settled = Vec::new();
        for (length, lot) in lots {
            if length == 0 {
                settled.extend(lot);
            } else {
                let rest = self.draft(lot.iter().map(|alt| alt[length..].to_vec()).collect());
                settled.push(self.call(lot[0][..length].to_vec(), rest));
                pending.push(rest);
            }
        }
        settled
    }

    /// How many drafts and consulted calls there are.
    pub fn checkpoint(&self) -> (usize, usize) {
        (self.drafts.len(), self.context.consulted.len())
    }

    pub fn undo(&mut self, draft: usize, (drafts, consulted): (usize, usize)) {
        // The check wants to know whether the failure may be another rule's fault.
        let tried = self.drafts.split_off(drafts);
        let absorbed = &mut self.drafts[draft].absorbed;
        for mut rest in tried {
            absorbed.append(&mut rest.absorbed);
        }
        absorbed.sort_unstable();
        absorbed.dedup();
        // Each entry came with a new draft, so those to forget are the last.
        self.scope.known.truncate(self.scope.known.partition_point(|_, &rest| rest < drafts));
        self.context.consulted.truncate(consulted);
    }

    /// Settles a group along with all the rests that this makes, or changes nothing.
    fn attempt(&mut self, draft: usize, group: &[Alt]) -> Result<Vec<Alt>, Failure> {
        let checkpoint = self.checkpoint();
        self.context.budget.renew(group);
        (self.has_late_markers, self.has_spared_test) = (false, false);
        self.settle_all(draft, group.into()).inspect_err(|_| self.undo(draft, checkpoint))
    }

    pub fn settle_all(&mut self, draft: usize, readings: Vec<Alt>) -> Result<Vec<Alt>, Failure> {
        let (groups, mut pending) = (self.context.groups(readings), Vec::new());
        let settled = self.settle(draft, groups, &mut pending)?;
        while let Some(rest) = pending.pop() {
            let groups = self.open(rest);
            self.drafts[rest].alternatives = self.settle(rest, groups, &mut pending)?;
        }
        Ok(settled)
    }

    fn settle(
        &mut self,
        draft: usize,
        mut open: Vec<Vec<Alt>>,
        pending: &mut Vec<usize>,
    ) -> Result<Vec<Alt>, Failure> {
        let mut settled = Vec::new();
        open.reverse();
        while let Some(group) = open.pop() {
            let (done, left) = match self.by_test(draft, &group, pending)? {
                Some(progress) => progress,
                None => self.by_move(draft, group, pending)?,
            };
            settled.extend(done);
            open.extend(self.context.groups(left).into_iter().rev());
        }
        Ok(settled)
    }

    fn by_move(
        &mut self,
        draft: usize,
        mut group: Vec<Alt>,
        pending: &mut Vec<usize>,
    ) -> Result<Progress, Failure> {
        marks::strip(&mut group, marks::is_mark);
        self.has_late_markers |= group.iter().flatten().any(|sym| matches!(sym, Sym::Beneath(..)));
        let goes_on_at_end = self.scope.aim != Aim::Parse && {
            let ahead = self.context.lookahead.of_any(self.context.base, &group);
            !ahead.is_nullable && ahead.first.overlaps(&self.drafts[draft].ending)
        };
        if goes_on_at_end {
            return Err(Failure::Alike);
        }
        let is_rival = |alt: &Alt| alt.last() == Some(&Sym::Refuse);
        if self.scope.aim == Aim::Part
            && group.iter().all(|alt| is_rival(alt) == is_rival(&group[0]))
        {
            return Ok(Progress::default());
        }
        Ok(match self.context.next_move(group)? {
            Move::Keep(alt) => (vec![alt], Vec::new()),
            Move::Split(prefix, rests) => {
                let rest = self.rest(rests, pending);
                (vec![self.call(prefix, rest)], Vec::new())
            }
            Move::Rewritten(states, mut readings) => {
                self.drafts[draft].absorbed.extend(states);
                for alt in readings.iter_mut().filter(|_| self.scope.aim == Aim::Recognise) {
                    alt.retain(|&sym| !self.context.may_wait(sym));
                }
                (Vec::new(), readings)
            }
        })
    }

    /// The draft for `alternatives`, which is pending if it is new.
    pub fn rest(&mut self, alternatives: Vec<Alt>, pending: &mut Vec<usize>) -> usize {
        let mut sorted = alternatives.clone();
        sorted.sort_unstable();
        if let Some(&known) = self.scope.known.get(&sorted) {
            return known;
        }
        let rest = self.draft(alternatives);
        self.scope.known.insert(sorted, rest);
        pending.push(rest);
        rest
    }
}
