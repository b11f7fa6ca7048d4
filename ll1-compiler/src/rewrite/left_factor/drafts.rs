//! The factoring of one state, into itself and its rests.

use super::look_ahead::Progress;
use super::marks;
use super::moves::{Context, Failure, Move};
use crate::collections::{IndexMap, IndexSet, JoinId, RuleId, StateId, TokenSet};
use crate::rewrite::join::Cut;
use crate::rewrite::{Alt, Role, State, Sym};

/// With `#[lr1]`, an attempt that has taken this many steps no longer waits for readings to recur.
const PATIENCE: usize = 20_000;
/// A tail of more symbols than this is then worth cutting off.
const LONG_TAIL: usize = 8;
/// Heads that have come round this often, with shorter tails, are taken to go on for ever.
const MOST_ROUNDS: usize = 3;
/// This many late markers in one reading are a sign of lists that never fall into step.
const PILE: usize = 8;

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
    /// The rule that it ends, and the join that it is a part of.
    pub rule: RuleId,
    pub join: Option<JoinId>,
    pub starts_join: bool,
    /// The tokens before which it may end.
    pub ending: TokenSet,
    /// The draft that it is a rest of.
    parent: Option<usize>,
    /// The join that it could have been, with the tails.
    cut: Option<(JoinId, Vec<Vec<Alt>>)>,
}

pub(super) struct Factoring<'f> {
    pub context: Context<'f>,
    pub drafts: Vec<Draft>,
    pub scope: Scope,
    failure: Option<Failure>,
    /// The last attempt has met a reading with a pile of late markers.
    has_piled_up: bool,
    /// The last attempt has cut readings.
    has_cut: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Parse,
    /// Without tests for `#[prefer]`, and without joins of several answers.
    ParseUntested,
    /// The same, and without the markers of helpers.
    Recognise,
}

/// What the attempts of one aim have learnt.
pub(super) struct Scope {
    pub aim: Aim,
    /// The rests that attempts have made, by their sorted alternatives. Meeting one again is a loop.
    known: IndexMap<Vec<Alt>, usize>,
    /// The drafts that start joins.
    joins: IndexMap<JoinId, usize>,
    /// Readings with these heads are cut at once, without waiting for them to recur.
    recurring: IndexSet<Vec<Alt>>,
    cuts: Cuts,
}

/// Which readings an attempt cuts.
#[derive(Clone, Copy, PartialEq)]
enum Cuts {
    /// Those that seem to recur.
    Recurring,
    /// Those, and all long ones once the budget has spent this many steps.
    LongFrom(usize),
    Never,
}

impl Scope {
    pub fn new(aim: Aim) -> Self {
        let (known, joins, recurring) = Default::default();
        Self { aim, known, joins, recurring, cuts: Cuts::Recurring }
    }
}

impl<'f> Factoring<'f> {
    pub fn new(context: Context<'f>) -> Self {
        Self {
            context,
            drafts: Vec::new(),
            scope: Scope::new(Aim::Parse),
            failure: None,
            has_piled_up: false,
            has_cut: false,
        }
    }

    pub fn run(mut self, root: StateId) -> Factored {
        let State { alternatives, role, rule, .. } = self.context.base.states[root].clone();
        self.drafts.push(Draft::new(alternatives, rule, None));
        // The loops of operators are as precedence needs them.
        let mut pending =
            if role.is_operator_loop() || role == Role::Chain { Vec::new() } else { vec![0] };
        while let Some(draft) = pending.pop() {
            for group in self.open(draft) {
                let settled = self.plainly(draft, group, &mut pending);
                self.drafts[draft].alternatives.extend(settled);
            }
        }
        Factored { drafts: self.drafts, consulted: self.context.consulted, failure: self.failure }
    }

    /// Takes the alternatives out of `draft`, in groups.
    fn open(&mut self, draft: usize) -> Vec<Vec<Alt>> {
        let groups = self.context.groups(std::mem::take(&mut self.drafts[draft].alternatives));
        self.drafts[draft].ending = self.context.ending(&groups);
        groups
    }

    pub fn draft(&mut self, parent: usize, alternatives: Vec<Alt>) -> usize {
        let Draft { rule, join, .. } = self.drafts[parent];
        self.drafts.push(Draft { parent: Some(parent), ..Draft::new(alternatives, rule, join) });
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
            Some(0) => match self.by_any_means(draft, &group) {
                Ok(settled) => return settled,
                Err(failure) => return self.after_failure(draft, group, failure, pending),
            },
            Some(length) => vec![(length, group)],
        };
        self.take_out(draft, shares, pending)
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
        let (test, first, others) =
            if let Some(parting) = contest.filter(|it| it.undecided.is_empty()) {
                (Sym::If(parting.probe), parting.with, parting.without)
            } else if self.has_piled_up
                && !matches!(failure, Failure::Alike | Failure::Nested)
                && let Some(test) = self.by_recognising(draft, &group)
            {
                let others = group.split_off(1);
                (test, group, others)
            } else {
                self.failure =
                    self.failure.filter(|&earlier| earlier != Failure::Alike).or(Some(failure));
                let lots = self.context.leftovers(group);
                return self.take_out(draft, lots, pending);
            };
        let rest = self.draft(draft, first);
        pending.push(rest);
        let mut settled = vec![self.call(vec![test], rest)];
        for group in self.context.groups(others) {
            settled.extend(self.plainly(draft, group, pending));
        }
        settled
    }

    /// Each lot comes with the length of the prefix that it is to share.
    fn take_out(
        &mut self,
        draft: usize,
        lots: Vec<(usize, Vec<Alt>)>,
        pending: &mut Vec<usize>,
    ) -> Vec<Alt> {
        let mut settled = Vec::new();
        for (length, lot) in lots {
            if length == 0 {
                settled.extend(lot);
            } else {
                let rest =
                    self.draft(draft, lot.iter().map(|alt| alt[length..].to_vec()).collect());
                settled.push(self.call(lot[0][..length].to_vec(), rest));
                pending.push(rest);
            }
        }
        settled
    }

    /// Cutting early keeps the work in bounds. But no action can wait beyond a cut, which some
    /// grammars that are not LR(1) need, and `#[lr1]` must not lose those.
    /// Some readings only seem to recur, and settle if nothing is cut at all.
    fn by_any_means(&mut self, draft: usize, group: &[Alt]) -> Result<Vec<Alt>, Failure> {
        let (checkpoint, recurring) = (self.checkpoint(), self.scope.recurring.len());
        if self.context.grammar.is_lr1 {
            let limit = self.context.budget.spent + PATIENCE;
            let mut settled = self.attempt(draft, group, Cuts::LongFrom(limit));
            let has_hurried = self.context.budget.spent >= limit;
            // Finding what recurs has written out its first levels, which the join can parse too.
            let is_unrolled = !has_hurried && self.scope.recurring.len() > recurring;
            if is_unrolled {
                self.undo(draft, checkpoint);
                settled = self.attempt(draft, group, Cuts::LongFrom(limit));
            }
            if settled.is_ok() || !has_hurried && !is_unrolled {
                return settled;
            }
        }
        let settled = self.attempt(draft, group, Cuts::Recurring);
        if settled.is_ok() || !self.has_cut {
            return settled;
        }
        let has_piled_up = self.has_piled_up;
        let uncut = self.attempt(draft, group, Cuts::Never);
        self.has_piled_up = has_piled_up;
        uncut.or(settled)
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
        self.scope.joins.truncate(self.scope.joins.partition_point(|_, &start| start < drafts));
        self.context.consulted.truncate(consulted);
    }

    /// Settles a group along with all the rests that this makes, or changes nothing.
    fn attempt(&mut self, draft: usize, group: &[Alt], cuts: Cuts) -> Result<Vec<Alt>, Failure> {
        let checkpoint = self.checkpoint();
        self.context.budget.renew(group);
        (self.scope.cuts, self.has_piled_up, self.has_cut) = (cuts, false, false);
        self.settle_all(draft, group.into()).inspect_err(|_| {
            self.undo(draft, checkpoint);
            self.scope.recurring.clear();
        })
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
        let late = |alt: &Alt| alt.iter().filter(|sym| matches!(sym, Sym::Beneath(..))).count();
        self.has_piled_up |= group.iter().any(|alt| late(alt) >= PILE);
        let goes_on_at_end = self.scope.aim != Aim::Parse && {
            let ahead = self.context.lookahead.of_any(self.context.base, &group);
            !ahead.is_nullable && ahead.first.overlaps(&self.drafts[draft].ending)
        };
        if goes_on_at_end {
            return Err(Failure::Alike);
        }
        Ok(match self.context.next_move(group)? {
            Move::Keep(alt) => (vec![alt], Vec::new()),
            Move::Split(prefix, rests) => {
                let rest = self.rest(draft, rests, pending)?;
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

    /// The draft for `alternatives`, which is pending if it is new and not a join.
    pub fn rest(
        &mut self,
        parent: usize,
        alternatives: Vec<Alt>,
        pending: &mut Vec<usize>,
    ) -> Result<usize, Failure> {
        let mut sorted = alternatives.clone();
        sorted.sort_unstable();
        if let Some(&known) = self.scope.known.get(&sorted) {
            return Ok(known);
        }
        let Context { grammar, base, lookahead, .. } = &mut self.context;
        // Heads are found by their markers.
        let cut = (self.scope.aim != Aim::Recognise)
            .then(|| Cut::new(grammar, base, lookahead, &sorted))
            .flatten()
            .map(|cut| (base.intern_join(&cut.join), cut));
        let rest = self.draft(parent, alternatives);
        self.scope.known.insert(sorted, rest);
        let due =
            cut.as_ref().filter(|(id, cut)| !cut.is_bare() && self.should_cut(parent, *id, cut));
        let is_due = due.is_some();
        self.has_cut |= is_due;
        let may_choose = self.context.grammar.is_lr1 && self.scope.aim == Aim::Parse;
        match cut {
            Some((id, cut)) if is_due && !may_choose && cut.tails.len() > 1 => {
                self.drafts[rest].cut = Some((id, cut.tails));
                self.part(rest, pending)?;
            }
            Some((id, cut)) if is_due && !cut.holds_a_token() => {
                self.join(rest, id, cut, pending)?;
            }
            cut => {
                self.drafts[rest].cut = cut.map(|(id, cut)| (id, cut.tails));
                pending.push(rest);
            }
        }
        Ok(rest)
    }

    /// Gives each group of `draft` a rest of its own, which may do with a join of one answer.
    fn part(&mut self, draft: usize, pending: &mut Vec<usize>) -> Result<(), Failure> {
        let groups = self.open(draft);
        if groups.len() < 2 || self.scope.aim != Aim::Parse {
            return Err(Failure::Nested);
        }
        for mut group in groups {
            group.sort_unstable();
            let Context { grammar, base, lookahead, .. } = &self.context;
            self.scope
                .recurring
                .extend(Cut::new(grammar, base, lookahead, &group).map(|it| heads(&it)));
            let rest = self.rest(draft, group, pending)?;
            let call = self.call(Vec::new(), rest);
            self.drafts[draft].alternatives.push(call);
        }
        Ok(())
    }

    /// Readings that lie inside the same ones would do so again and again.
    fn should_cut(&self, parent: usize, id: JoinId, cut: &Cut) -> bool {
        let is_in_a_hurry = match self.scope.cuts {
            Cuts::Never => return false,
            Cuts::Recurring => false,
            Cuts::LongFrom(limit) => self.context.budget.spent >= limit,
        };
        let is_long = |tails: &Vec<Alt>| tails.len() > 1 || tails[0].len() > LONG_TAIL;
        if self.scope.joins.contains_key(&id)
            || is_in_a_hurry && cut.tails.iter().any(is_long)
            || !self.scope.recurring.is_empty() && self.scope.recurring.contains(&heads(cut))
        {
            return true;
        }
        let around = std::iter::successors(Some(parent), |&draft| self.drafts[draft].parent);
        let cuts = around.filter_map(|draft| self.drafts[draft].cut.as_ref());
        let is_smaller = |(earlier, tails): &&(JoinId, Vec<Vec<Alt>>)| {
            *earlier == id && cut.is_longer_than(tails)
        };
        if cuts.clone().filter(is_smaller).count() >= MOST_ROUNDS {
            return true;
        }
        // Where the old tails are untouched, one round is proof enough. But a cut with one answer on
        // the way round will recur too, and needs no `#[lr1]`.
        let is_better = |tails: &[Vec<Alt>]| tails.len() == 1 && cut.tails.len() > 1;
        let mut found =
            cuts.filter(|it| (is_smaller(it) || is_better(&it.1)) && cut.lies_within(&it.1));
        found.next().is_some_and(|it| is_smaller(&it))
    }

    /// Makes `draft` call a join, and then the tails of its answer.
    fn join(
        &mut self,
        draft: usize,
        id: JoinId,
        cut: Cut,
        pending: &mut Vec<usize>,
    ) -> Result<(), Failure> {
        let has_choice = cut.tails.len() > 1;
        if has_choice {
            self.scope.recurring.insert(heads(&cut));
        }
        let Cut { join, tails } = cut;
        let start = *self.scope.joins.entry(id).or_insert_with(|| {
            let answered =
                |(head, answer): &(Alt, usize)| [&head[..], &[Sym::answer(id, *answer)]].concat();
            let own = Draft::new(
                join.heads.iter().map(answered).collect(),
                join.answers[0].rule,
                has_choice.then_some(id),
            );
            pending.push(self.drafts.len());
            self.drafts.push(Draft { starts_join: has_choice, ..own });
            self.drafts.len() - 1
        });
        let mut after = Vec::new();
        for (answer, tails) in tails.into_iter().enumerate() {
            after.push(match &tails[..] {
                // A list that is written by right recursion stays a loop.
                [only]
                    if !has_choice
                        && only
                            .iter()
                            .all(|sym| !sym.is_solid() || matches!(sym, Sym::Answer(..))) =>
                {
                    only.clone()
                }
                _ => {
                    let rest = self.rest(draft, tails, pending)?;
                    self.call(
                        has_choice.then(|| Sym::given(id, answer)).into_iter().collect(),
                        rest,
                    )
                }
            });
        }
        if has_choice {
            let choice = self.draft(draft, after);
            after = vec![self.call(Vec::new(), choice)];
        }
        self.drafts[draft].alternatives =
            vec![[self.call(Vec::new(), start), after.concat()].concat()];
        Ok(())
    }
}

fn heads(cut: &Cut) -> Vec<Alt> {
    cut.join.heads.iter().map(|(head, _)| head.clone()).collect()
}

impl Draft {
    fn new(alternatives: Vec<Alt>, rule: RuleId, join: Option<JoinId>) -> Self {
        Self {
            alternatives,
            absorbed: Vec::new(),
            rule,
            join,
            starts_join: false,
            ending: TokenSet::default(),
            parent: None,
            cut: None,
        }
    }
}
