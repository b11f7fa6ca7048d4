//! The single moves of left factoring, on a *group*: alternatives that one token cannot tell apart.
//!
//! A group shares its common prefix. Where it has none, helpers' markers are put off until after the
//! next symbol, or else the outermost leading rule is substituted; and where only actions differ, the
//! shared token is taken first. A call *clashes* if it may go on with a token that also follows it,
//! and is then substituted too.

use super::marks::Marks;
use crate::collections::{IdVec, IndexMap, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Ahead, Alt, Lookahead, Rewritten, Role, Sym, test_of};

/// The most tokens that an action waits for.
pub(crate) const MAX_HELD: usize = 24;
/// Budgets, in symbols handled: for one attempt, and for all together. Once that is spent, each
/// attempt still gets its share of a reserve, so that hard rules do not starve easy ones.
const ATTEMPT_WORK: usize = 400_000;
const TOTAL_WORK: usize = 6_000_000;
const RESERVE: usize = 1_000_000;
const LEAST_SHARE: usize = 500;
/// Nearly all attempts that succeed take less than this, so it is enough where a conflict stays anyway.
const HOPELESS_WORK: usize = 10_000;
/// What handling an alternative costs, besides its symbols.
const ALTERNATIVE_WORK: usize = 16;

/// Why factoring gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The readings stay alike to their ends, or others are known to.
    Alike,
    /// A reading grew past this many symbols, as it does where factoring would never end.
    Length(usize),
    /// It reached its limit of this many steps.
    Steps(usize),
    /// An action would have to wait for more than this many tokens.
    Held(usize),
    /// It reached its limit of this many rounds over the grammar.
    Rounds(usize),
}

pub(super) enum Move {
    Keep(Alt),
    /// A prefix, and what is left of each alternative.
    Split(Alt, Vec<Alt>),
    /// The states that were substituted, if any, and the result.
    Rewritten(Vec<StateId>, Vec<Alt>),
}

pub(super) struct Budget {
    share: usize,
    /// What the attempt at hand was given, and what is left of that.
    allowance: usize,
    attempt: usize,
    /// The steps of all attempts so far, and of those before the one at hand.
    pub spent: usize,
    start: usize,
    /// How much longer substitution may make an alternative. Endless factoring soon passes it.
    growth: usize,
    length: usize,
}

impl Budget {
    pub fn new(base: &Rewritten, lookahead: &Lookahead) -> Self {
        let longest = base
            .states
            .iter()
            .flat_map(|state| &state.alternatives)
            .map(Vec::len)
            .max()
            .unwrap_or(0);
        let growth = 32 + longest + 4 * lookahead.rank.iter().max().unwrap_or(&0);
        let share = (RESERVE / base.states.len().max(1)).max(LEAST_SHARE);
        Self { share, allowance: 0, attempt: 0, spent: 0, start: 0, growth, length: 0 }
    }

    fn is_spent(&self) -> bool {
        self.spent >= TOTAL_WORK + 2 * RESERVE
    }

    pub fn renew(&mut self, group: &[Alt]) {
        let left = TOTAL_WORK.saturating_sub(self.spent).max(if self.is_spent() {
            LEAST_SHARE
        } else {
            self.share
        });
        self.allowance = (ATTEMPT_WORK + 1000 * group.len()).min(left);
        (self.attempt, self.start) = (self.allowance, self.spent);
        self.length = group.iter().map(Vec::len).max().unwrap_or(0) + self.growth;
    }

    /// Leaves the attempt at hand at most `steps`, and returns the others.
    pub fn set_aside_all_but(&mut self, steps: usize) -> usize {
        let reserve = self.attempt.saturating_sub(steps);
        self.attempt -= reserve;
        reserve
    }

    pub fn give_back(&mut self, reserve: usize) {
        self.attempt += reserve;
    }

    fn spend(&mut self, length: usize) -> Result<(), Failure> {
        let work = length + ALTERNATIVE_WORK;
        self.spent += work;
        self.attempt = self.attempt.checked_sub(work).ok_or(Failure::Steps(self.allowance))?;
        if length > self.length { Err(Failure::Length(self.length)) } else { Ok(()) }
    }
}

pub(super) struct Context<'c> {
    pub grammar: &'c Grammar,
    /// The grammar before factoring, and its states as they get substituted.
    pub base: &'c mut Rewritten,
    pub bodies: &'c IdVec<StateId, Vec<Alt>>,
    pub lookahead: &'c Lookahead,
    pub trailing: &'c IdVec<StateId, TokenSet>,
    pub marks: Option<&'c IdVec<StateId, Marks>>,
    /// What may follow the state that is being factored.
    pub follow: &'c TokenSet,
    pub budget: &'c mut Budget,
    pub is_hopeless: &'c dyn Fn() -> bool,
    pub consulted: Vec<(StateId, TokenSet)>,
}

/// The position of the first symbol that can match text.
pub(super) fn lead(alt: &[Sym]) -> Option<usize> {
    alt.iter().position(|sym| sym.is_solid())
}

pub(super) fn is_marker(sym: &Sym) -> bool {
    matches!(sym, Sym::Reduce(_) | Sym::Beneath(..) | Sym::Place)
}

fn leading_call(alt: &[Sym]) -> Option<(usize, StateId)> {
    lead(alt).and_then(|at| Some((at, alt[at].callee()?)))
}

impl Context<'_> {
    pub fn ahead(&self, symbols: &[Sym]) -> Ahead {
        self.lookahead.of(self.base, symbols)
    }

    /// Parts alternatives into groups, and drops those that attributes leave no token.
    pub fn groups(&mut self, mut alternatives: Vec<Alt>) -> Vec<Vec<Alt>> {
        self.apply_greed(&mut alternatives);
        let mut groups: Vec<(Ahead, Vec<(usize, Alt)>)> = Vec::new();
        let mut all = Ahead::default();
        let overlap =
            |a: &Ahead, b: &Ahead| a.is_nullable && b.is_nullable || a.first.overlaps(&b.first);
        let join = |into: &mut Ahead, other: &Ahead| {
            into.first.add(&other.first);
            into.is_nullable |= other.is_nullable;
        };
        for (index, alt) in alternatives.into_iter().enumerate() {
            let mut ahead = self.ahead(&alt);
            if ahead.first.is_empty() && !ahead.is_nullable {
                continue;
            }
            let mut members = Vec::new();
            if overlap(&all, &ahead) {
                let own = ahead.clone();
                for (other, mut more) in groups.extract_if(.., |(other, _)| overlap(other, &own)) {
                    join(&mut ahead, &other);
                    if more.len() > members.len() {
                        std::mem::swap(&mut more, &mut members);
                    }
                    members.append(&mut more);
                }
            }
            members.push((index, alt));
            join(&mut all, &ahead);
            groups.push((ahead, members));
        }
        for (_, members) in &mut groups {
            members.sort_by_key(|&(index, _)| index);
        }
        groups.sort_by_key(|(_, members)| members[0].0);
        groups
            .into_iter()
            .map(|(_, members)| members.into_iter().map(|member| member.1).collect())
            .collect()
    }

    /// The tokens before which a state with these `groups` may end.
    pub fn ending(&self, groups: &[Vec<Alt>]) -> TokenSet {
        let mut aheads = groups.iter().flatten().map(|alt| self.ahead(alt));
        let empty = aheads.find(|ahead| ahead.is_nullable);
        empty.map_or_default(|ahead| self.follow.without(&ahead.barred))
    }

    /// The position of the first call that clashes.
    fn clash(&mut self, alt: &[Sym]) -> Option<usize> {
        (0..alt.len()).find(|&at| {
            let Some(callee) = alt[at].callee() else { return false };
            let claimed = self.ahead(&alt[at + 1..]).claimed;
            let clashes = self.trailing[callee].overlaps(&claimed);
            if !clashes && !claimed.is_empty() {
                self.consulted.push((callee, claimed));
            }
            clashes
        })
    }

    /// How much of the group can stay as it is; `None` if it is one alternative, and all can.
    pub fn shared_prefix(&mut self, group: &mut [Alt]) -> Option<usize> {
        if group.len() > 1 {
            self.unify_helpers(group);
        }
        let clash = group.iter().filter_map(|alt| self.clash(alt)).min();
        if group.len() == 1 {
            clash
        } else {
            Some(common_prefix(group).min(clash.unwrap_or(usize::MAX)))
        }
    }

    /// Makes leading helpers of the same text the same helper: one whose value is built, if any is.
    fn unify_helpers(&self, group: &mut [Alt]) {
        let rule = |state: StateId| self.grammar.rules.get(state.0);
        let mut chosen = IndexMap::default();
        for (_, callee) in group.iter().filter_map(|alt| leading_call(alt)) {
            if let Some(own) = rule(callee) {
                let best = chosen.entry(own.twin).or_insert_with(|| callee);
                if own.is_used && rule(*best).is_some_and(|best| !best.is_used) {
                    *best = callee;
                }
            }
        }
        for alt in group {
            if let Some((at, callee)) = leading_call(alt)
                && let Some(own) = rule(callee)
            {
                alt[at] = Sym::Call(chosen[&own.twin]);
            }
        }
    }

    /// Without substitution: the alternatives by first symbol, each lot with the length of a prefix
    /// to take out, so that what comes after the conflict is still factored.
    pub fn leftovers(&mut self, group: Vec<Alt>) -> Vec<(usize, Vec<Alt>)> {
        let mut lots: IndexMap<Option<Sym>, Vec<Alt>> = IndexMap::default();
        for alt in group {
            lots.entry(alt.first().copied()).or_default().push(alt);
        }
        let prefix = |lot: Vec<Alt>| match &lot[..] {
            [only] => (self.clash(only).map_or(0, |at| at.max(1)), lot),
            _ => (common_prefix(&lot).min(1), lot),
        };
        lots.into_values().map(prefix).collect()
    }

    pub fn next_move(&mut self, mut group: Vec<Alt>) -> Result<Move, Failure> {
        group.iter().try_for_each(|alt| self.budget.spend(alt.len()))?;
        if self.budget.spent > self.budget.start + HOPELESS_WORK && (self.is_hopeless)() {
            return Err(Failure::Alike);
        }
        if group.iter().filter(|alt| self.ahead(alt).is_nullable).count() > 1
            || self.hides_greed(&group)
        {
            return Err(Failure::Alike);
        }
        let shared = self.shared_prefix(&mut group);
        if shared == Some(0) && (self.catch_up(&mut group) || self.put_off(&mut group)?) {
            return Ok(Move::Rewritten(Vec::new(), group));
        }
        match shared {
            None => Ok(Move::Keep(group.remove(0))),
            Some(0) if group.iter().any(|alt| leading_call(alt).is_some()) => {
                self.substitute(group).map(|(states, group)| Move::Rewritten(states, group))
            }
            Some(0) => take_token(&group),
            Some(length) => Ok(Move::Split(
                group[0][..length].to_vec(),
                group.iter().map(|alt| alt[length..].to_vec()).collect(),
            )),
        }
    }

    /// The outermost leading states, and the group with their alternatives in their place.
    pub fn substitute(&mut self, group: Vec<Alt>) -> Result<(Vec<StateId>, Vec<Alt>), Failure> {
        let leaders = || group.iter().filter_map(|alt| leading_call(alt)).map(|(_, callee)| callee);
        let outermost = leaders().map(|callee| self.lookahead.rank[callee]).max();
        let mut states: Vec<_> =
            leaders().filter(|&callee| Some(self.lookahead.rank[callee]) == outermost).collect();
        states.sort_unstable();
        states.dedup();
        if !states.iter().all(|&state| self.may_substitute(state, &group)) {
            return Err(Failure::Alike);
        }
        let mut alternatives = Vec::new();
        for alt in group {
            let Some((at, callee)) =
                leading_call(&alt).filter(|(_, callee)| states.binary_search(callee).is_ok())
            else {
                alternatives.push(alt);
                continue;
            };
            for inner in &self.bodies[callee] {
                self.budget.spend(alt.len() + inner.len())?;
                let shield = self.shield(callee, inner, &alt[at + 1..]);
                alternatives.push([&alt[..at], shield.as_slice(), inner, &alt[at + 1..]].concat());
            }
        }
        Ok((states, alternatives))
    }

    /// Operands elsewhere keep a rule's operators for themselves, so no rival may want one of those.
    fn may_substitute(&self, state: StateId, group: &[Alt]) -> bool {
        let role = |state: StateId| self.base.states[state].role;
        if !role(state).is_operator_loop() && role(state) != Role::Chain {
            return true;
        }
        // After a left operand comes an operator, whose level decides.
        let is_operator =
            |alt: &&Alt| leading_call(alt).is_some_and(|it| role(it.1) == Role::LeftOperand);
        // Nor may a reading outside the loop want a token that a test would give to an operator.
        let probes = self.base.states[state].alternatives.iter().filter_map(|alt| test_of(alt));
        let probes = probes.filter(|&probe| self.base.only_tells_operators(probe));
        let mut taken: TokenSet = probes.map(|probe| &self.lookahead.states[probe].first).collect();
        taken.add(&self.trailing[state]);
        group.iter().filter(|alt| !is_operator(alt)).all(|alt| {
            let (rival, tokens) = match leading_call(alt).filter(|&(_, callee)| callee == state) {
                Some((at, _)) => (&alt[at + 1..], &self.trailing[state]),
                None => (&alt[..], &taken),
            };
            !self.ahead(rival).claimed.overlaps(tokens)
        })
    }
}

pub(super) fn shared_length(one: &[Sym], other: &[Sym]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

pub(super) fn common_prefix(group: &[Alt]) -> usize {
    group.iter().map(|alt| shared_length(alt, &group[0])).min().unwrap_or(0)
}

/// For a group that starts with one token after different markers.
fn take_token(group: &[Alt]) -> Result<Move, Failure> {
    let (mut shared, mut rests) = (Vec::new(), Vec::new());
    for alt in group {
        let Some((at, Sym::Token(token))) = lead(alt).map(|at| (at, alt[at])) else {
            return Err(Failure::Alike);
        };
        let waiting = alt[..at].iter().filter(|sym| is_marker(sym));
        if waiting.clone().filter(|&&sym| sym == Sym::Place).count() == MAX_HELD {
            return Err(Failure::Held(MAX_HELD));
        }
        shared = vec![Sym::Take(token)];
        rests.push(waiting.chain(&[Sym::Place]).chain(&alt[at + 1..]).copied().collect());
    }
    Ok(Move::Split(shared, rests))
}
