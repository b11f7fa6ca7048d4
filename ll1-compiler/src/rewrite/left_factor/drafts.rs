//! The factoring of one state, into itself and its rests.

use super::moves::{Context, Failure, Move};
use crate::collections::{JoinId, RuleId, StateId, TokenSet};
use crate::rewrite::join::Cut;
use crate::rewrite::{Alt, Role, State, Sym};
use std::collections::{HashMap, HashSet};

/// With `#[lr1]`, an attempt that has taken this many steps no longer waits for readings to recur.
const PATIENCE: usize = 20_000;
/// A tail of more symbols than this is then worth cutting off.
const LONG_TAIL: usize = 8;
/// Heads that have come round this often, with shorter tails, are taken to go on for ever.
const MOST_ROUNDS: usize = 3;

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
    /// The draft that it is a rest of.
    parent: Option<usize>,
    /// The join that it could have been, with the tails.
    cut: Option<(JoinId, Vec<Vec<Alt>>)>,
}

pub(super) struct Factoring<'f> {
    context: Context<'f>,
    drafts: Vec<Draft>,
    /// The rests that attempts have made, by their sorted alternatives. Meeting one again is a loop.
    known: HashMap<Vec<Alt>, usize>,
    /// The drafts that start joins.
    joins: HashMap<JoinId, usize>,
    /// Readings with these heads are cut at once, without waiting for them to recur.
    recurring: HashSet<Vec<Alt>>,
    /// The budget's count of steps from which all long readings are cut.
    hurry_from: usize,
    failure: Option<Failure>,
}

impl<'f> Factoring<'f> {
    pub fn new(context: Context<'f>) -> Self {
        let (known, joins, recurring) = Default::default();
        Self {
            context,
            drafts: Vec::new(),
            known,
            joins,
            recurring,
            hurry_from: usize::MAX,
            failure: None,
        }
    }

    pub fn run(mut self, root: StateId) -> Factored {
        let State { alternatives, role, rule, .. } = self.context.base.states[root].clone();
        self.drafts.push(Draft::new(alternatives, rule, None));
        // Operators of different levels that start alike cannot be told apart by factoring.
        let mut pending =
            if matches!(role, Role::Operators { .. } | Role::Chain) { Vec::new() } else { vec![0] };
        while let Some(draft) = pending.pop() {
            let alternatives = std::mem::take(&mut self.drafts[draft].alternatives);
            for group in self.context.groups(alternatives) {
                let settled = self.plainly(draft, group, &mut pending);
                self.drafts[draft].alternatives.extend(settled);
            }
        }
        Factored { drafts: self.drafts, consulted: self.context.consulted, failure: self.failure }
    }

    fn draft(&mut self, parent: usize, alternatives: Vec<Alt>) -> usize {
        let Draft { rule, join, .. } = self.drafts[parent];
        self.drafts.push(Draft { parent: Some(parent), ..Draft::new(alternatives, rule, join) });
        self.drafts.len() - 1
    }

    fn call(&self, mut prefix: Alt, draft: usize) -> Alt {
        prefix.push(Sym::Call(StateId(self.context.base.states.len() + draft)));
        prefix
    }

    /// Settles a group by taking out shared prefixes, and by an attempt where that is not enough.
    fn plainly(&mut self, draft: usize, mut group: Vec<Alt>, pending: &mut Vec<usize>) -> Vec<Alt> {
        let shares = match self.context.shared_prefix(&mut group) {
            None => return group,
            Some(0) => match self.by_any_means(draft, &group) {
                Some(settled) => return settled,
                None => self.context.leftovers(group),
            },
            Some(length) => vec![(length, group)],
        };
        let mut settled = Vec::new();
        for (length, group) in shares {
            if length == 0 {
                settled.extend(group);
            } else {
                let rest =
                    self.draft(draft, group.iter().map(|alt| alt[length..].to_vec()).collect());
                settled.push(self.call(group[0][..length].to_vec(), rest));
                pending.push(rest);
            }
        }
        settled
    }

    /// Cutting early keeps the work in bounds. But no action can wait beyond a cut, which some
    /// grammars that are not LR(1) need, and `#[lr1]` must not lose those.
    fn by_any_means(&mut self, draft: usize, group: &[Alt]) -> Option<Vec<Alt>> {
        let (failure, mark, recurring) = (self.failure, self.mark(), self.recurring.len());
        if self.context.grammar.is_lr1 {
            self.hurry_from = self.context.budget.spent + PATIENCE;
            let (mut settled, has_hurried) = (self.attempt(draft, group), self.is_in_a_hurry());
            // Finding what recurs has written out its first levels, which the join can parse too.
            let is_unrolled = !has_hurried && self.recurring.len() > recurring;
            if is_unrolled {
                self.undo(draft, mark);
                settled = self.attempt(draft, group);
            }
            if settled.is_some() || !has_hurried && !is_unrolled {
                return settled;
            }
        }
        (self.hurry_from, self.failure) = (usize::MAX, failure);
        self.attempt(draft, group)
    }

    /// How many drafts and consulted calls there are.
    fn mark(&self) -> (usize, usize) {
        (self.drafts.len(), self.context.consulted.len())
    }

    fn undo(&mut self, draft: usize, (drafts, consulted): (usize, usize)) {
        // The check wants to know whether the failure may be another rule's fault.
        let tried: Vec<_> = self.drafts.drain(drafts..).flat_map(|rest| rest.absorbed).collect();
        let absorbed = &mut self.drafts[draft].absorbed;
        absorbed.extend(tried);
        absorbed.sort_unstable();
        absorbed.dedup();
        self.known.retain(|_, &mut rest| rest < drafts);
        self.joins.retain(|_, &mut start| start < drafts);
        self.context.consulted.truncate(consulted);
    }

    fn is_in_a_hurry(&self) -> bool {
        self.context.budget.spent >= self.hurry_from
    }

    /// Settles a group along with all the rests that this makes, or changes nothing.
    fn attempt(&mut self, draft: usize, group: &[Alt]) -> Option<Vec<Alt>> {
        let mark = self.mark();
        self.context.budget.renew(group);
        let mut pending = Vec::new();
        let result = self.settle(draft, group.into(), &mut pending).and_then(|settled| {
            while let Some(rest) = pending.pop() {
                let alternatives = std::mem::take(&mut self.drafts[rest].alternatives);
                self.drafts[rest].alternatives = self.settle(rest, alternatives, &mut pending)?;
            }
            Ok(settled)
        });
        if let Err(failure) = result {
            self.failure =
                self.failure.filter(|&earlier| earlier != Failure::Alike).or(Some(failure));
            self.undo(draft, mark);
            self.recurring.clear();
        }
        result.ok()
    }

    fn settle(
        &mut self,
        draft: usize,
        alternatives: Vec<Alt>,
        pending: &mut Vec<usize>,
    ) -> Result<Vec<Alt>, Failure> {
        let (mut settled, mut open) = (Vec::new(), self.context.groups(alternatives));
        open.reverse();
        while let Some(group) = open.pop() {
            match self.context.next_move(group)? {
                Move::Keep(alt) => settled.push(alt),
                Move::Split(prefix, rests) => {
                    let rest = self.rest(draft, rests, pending)?;
                    settled.push(self.call(prefix, rest));
                }
                Move::Rewritten(states, alternatives) => {
                    self.drafts[draft].absorbed.extend(states);
                    open.extend(self.context.groups(alternatives).into_iter().rev());
                }
            }
        }
        Ok(settled)
    }

    /// The draft for `alternatives`, which is pending if it is new and not a join.
    fn rest(
        &mut self,
        parent: usize,
        alternatives: Vec<Alt>,
        pending: &mut Vec<usize>,
    ) -> Result<usize, Failure> {
        let mut sorted = alternatives.clone();
        sorted.sort_unstable();
        if let Some(&known) = self.known.get(&sorted) {
            return Ok(known);
        }
        let Context { grammar, base, lookahead, .. } = &mut self.context;
        let cut = Cut::new(grammar, base, lookahead, &sorted)
            .map(|cut| (base.intern_join(&cut.join), cut));
        let rest = self.draft(parent, alternatives);
        self.known.insert(sorted, rest);
        match cut {
            Some((id, cut)) if !cut.is_bare() && self.should_cut(parent, id, &cut) => {
                self.join(rest, id, cut, pending)?;
            }
            cut => {
                self.drafts[rest].cut = cut.map(|(id, cut)| (id, cut.tails));
                pending.push(rest);
            }
        }
        Ok(rest)
    }

    /// Readings that lie inside the same ones would do so again and again.
    fn should_cut(&self, parent: usize, id: JoinId, cut: &Cut) -> bool {
        let is_long = |tails: &Vec<Alt>| tails.len() > 1 || tails[0].len() > LONG_TAIL;
        if self.joins.contains_key(&id)
            || self.is_in_a_hurry() && cut.tails.iter().any(is_long)
            || !self.recurring.is_empty() && self.recurring.contains(&heads(cut))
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
        if has_choice && !self.context.grammar.is_lr1 {
            return Err(Failure::Nested);
        }
        if has_choice {
            self.recurring.insert(heads(&cut));
        }
        let Cut { join, tails } = cut;
        let start = *self.joins.entry(id).or_insert_with(|| {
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
            parent: None,
            cut: None,
        }
    }
}
