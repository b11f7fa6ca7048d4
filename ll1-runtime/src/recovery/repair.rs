//! Least-cost repair: the insertions and deletions after which the parse gets furthest.
//!
//! ```text
//! whle x do    →    while x do
//! ```
//!
//! One edit is tried at the error and at each of the tokens before it. Only if none convinces are
//! two and then three tried at the error, for a counted number of steps. Those compete with
//! the reading that another mistake follows at once.

use super::readings::Overruled;
use super::trial::{Outcome, Trial, Trials};
use crate::scan::{END, INVALID, Lexeme, Token};
use crate::text::is_near;
use alloc::{collections::BTreeSet, vec, vec::Vec};
use core::cmp::Reverse;

const MAX_EDITS: usize = 3;
const MAX_STEPS: usize = 100_000;
/// How often one missing token is followed up, as the commas are in `[1 2 3 4]`.
const MAX_REPEATS: usize = 16;

/// Costs break ties in reach. Punctuation is what people forget; words and values carry meaning.
mod cost {
    pub const PUNCTUATION: usize = 10;
    pub const DELETE_WORD: usize = 12;
    pub const INSERT_NAMED: usize = 14;
    pub const INSERT_KEYWORD: usize = 15;
    /// It would join two statements.
    pub const DELETE_SYNCH: usize = 16;
    /// Off the sum of a deletion and an insertion in its place.
    pub const REPLACE_DISCOUNT: usize = 4;
    /// A misspelt keyword, or a string with a bad character in it.
    pub const RESPELL: usize = 1;
    /// For a repair before the error, on top of its distance.
    pub const EARLIER: usize = 2;
    pub const REPEATED: usize = 3;
    /// Reading on in another mode often parses only because that mode takes nearly any text.
    pub const MODE_SWITCH: usize = 6;
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit {
    Insert(Token, Overruled),
    Delete(Lexeme),
}

pub(super) struct Repair {
    /// The index of its trail.
    pub reading: usize,
    /// How many tokens before the error it starts.
    pub back: usize,
    /// Deletions, then insertions.
    pub edits: Vec<Edit>,
}

#[derive(Clone)]
struct Candidate {
    trial: Trial,
    edits: Vec<Edit>,
    cost: usize,
}

struct Search<'s, 't, 'a> {
    trials: &'s mut Trials<'t, 'a>,
    /// The token at which the error showed, and its index.
    culprit: Lexeme,
    index: usize,
    /// The token that an invalid culprit was meant to be.
    meant: Option<Token>,
    /// The last few tokens, up to the culprit.
    recent: Vec<Token>,
    is_synch: Vec<bool>,
    reading: usize,
    best: Option<(Rank, Repair)>,
}

/// The greater is the better repair.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    reach: usize,
    cost: Reverse<usize>,
    /// In `f(a b)`, an operator would do as well as the comma.
    inserts_separator: bool,
    repeats_recent_token: bool,
}

/// For each reading, a trail holds the states before the last few tokens, the culprit last.
pub(super) fn search(
    trials: &mut Trials<'_, '_>,
    trails: &[Vec<Trial>],
    steps: &mut usize,
) -> Option<Repair> {
    let trail = trails.first()?;
    let here = *trail.last()?;
    let (culprit, cursor) = (trials.lookahead(here), trials.cursor(here));
    let meant =
        if culprit.token == INVALID { trials.source.flaw(&culprit, cursor).meant() } else { None };
    let recent = trail.iter().map(|&trial| trials.lookahead(trial).token).collect();
    let (index, is_synch) = (trials.index(here), trials.synch_flags(here));
    let mut search =
        Search { trials, culprit, index, meant, recent, is_synch, reading: 0, best: None };

    let places = if search.must_go(culprit) { 1 } else { trail.len() };
    for (reading, trail) in trails.iter().enumerate() {
        search.reading = reading;
        for (back, &trial) in trail.iter().rev().take(places).enumerate() {
            let cost = if back == 0 { 0 } else { cost::EARLIER + back };
            for candidate in search.edits_of(&Candidate { trial, edits: vec![], cost }) {
                search.judge(&candidate, back);
            }
        }
    }
    if search.best.is_none() {
        let (before, allowed) = (search.trials.steps, MAX_STEPS.min(*steps) / trails.len());
        for (reading, &here) in trails.iter().filter_map(|trail| trail.last()).enumerate() {
            search.reading = reading;
            search.deepen(here, search.trials.steps + allowed);
            search.consider_two_mistakes(here, search.trials.steps + allowed);
        }
        *steps = steps.saturating_sub(search.trials.steps - before);
    }
    search.best.map(|(_, repair)| repair)
}

impl Search<'_, '_, '_> {
    /// An invalid token is deleted by its own error, unless an edit before it may make it a contextual one.
    fn must_go(&self, lexeme: Lexeme) -> bool {
        lexeme.token == INVALID
            && lexeme.at == self.culprit.at
            && !self.trials.tables.is_contextual()
    }

    fn deepen(&mut self, here: Trial, last_step: usize) {
        let mut frontier = self.edits_of(&Candidate { trial: here, edits: vec![], cost: 0 });
        let mut seen = BTreeSet::new();
        for _ in 1..MAX_EDITS {
            frontier.sort_by_key(|candidate| candidate.cost);
            for parent in core::mem::take(&mut frontier) {
                if self.trials.steps >= last_step {
                    return;
                }
                if seen.insert(self.trials.identity(parent.trial)) {
                    let children = self.edits_of(&parent);
                    for child in &children {
                        self.judge(child, 0);
                    }
                    frontier.extend(children);
                }
            }
            if self.best.is_some() {
                return;
            }
        }
    }

    /// `parent` with one more insertion, deletion or replacement.
    fn edits_of(&mut self, parent: &Candidate) -> Vec<Candidate> {
        let lookahead = self.trials.lookahead(parent.trial);
        let is_invalid_culprit = lookahead.token == INVALID && lookahead.at == self.culprit.at;
        let mut children =
            if self.must_go(lookahead) { Vec::new() } else { self.insertions(parent, None) };
        let is_deletable = is_invalid_culprit
            || !matches!(lookahead.token, END | INVALID) && !self.trials.limit.stops(&lookahead);
        if is_deletable && !matches!(parent.edits.last(), Some(Edit::Insert(..))) {
            let cost = parent.cost + self.deletion_cost(lookahead.token);
            let trial = self.trials.skip(parent.trial, lookahead.next);
            let deleted = Candidate {
                trial,
                edits: [&parent.edits[..], &[Edit::Delete(lookahead)]].concat(),
                cost,
            };
            children.extend(self.insertions(&deleted, Some((lookahead, parent.cost))));
            children.push(deleted);
        }
        children
    }

    /// `replaced` is the token whose place they take, and the cost before its deletion.
    fn insertions(
        &mut self,
        parent: &Candidate,
        replaced: Option<(Lexeme, usize)>,
    ) -> Vec<Candidate> {
        let mut children = Vec::new();
        for token in self.trials.tables.all_tokens().skip(1) {
            let ways = self.trials.insertions(parent.trial, token);
            if ways.is_empty() {
                continue;
            }
            let cost = match replaced {
                Some((old, _)) if old.token == token => continue,
                Some((old, cost)) if self.respells(&old, token) => cost + cost::RESPELL,
                Some(_) => parent.cost + self.insertion_cost(token) - cost::REPLACE_DISCOUNT,
                None => parent.cost + self.insertion_cost(token),
            };
            children.extend(ways.into_iter().map(|(trial, tests)| Candidate {
                trial,
                edits: [&parent.edits[..], &[Edit::Insert(token, tests)]].concat(),
                cost,
            }));
        }
        children
    }

    fn respells(&self, old: &Lexeme, new: Token) -> bool {
        let tables = self.trials.tables;
        old.token == INVALID && self.meant == Some(new)
            || tables.literal(old.token).is_empty()
                && is_near(&self.trials.source.text[old.span.range()], tables.literal(new))
    }

    fn is_punctuation(&self, token: Token) -> bool {
        self.trials.tables.literal(token).starts_with(|c: char| !c.is_alphanumeric())
    }

    fn deletion_cost(&self, token: Token) -> usize {
        if self.is_synch.get(usize::from(token)) == Some(&true)
            && !self.recent.ends_with(&[token, token])
        {
            cost::DELETE_SYNCH
        } else if token == INVALID || self.is_punctuation(token) {
            cost::PUNCTUATION
        } else {
            cost::DELETE_WORD
        }
    }

    fn insertion_cost(&self, token: Token) -> usize {
        match self.trials.tables.literal(token) {
            "" => cost::INSERT_NAMED,
            _ if self.is_punctuation(token) => cost::PUNCTUATION,
            _ => cost::INSERT_KEYWORD,
        }
    }

    fn judge(&mut self, candidate: &Candidate, back: usize) {
        let from = self.trials.index(candidate.trial).max(self.index);
        let (mut outcome, mut cost) = (self.trials.run(candidate.trial), candidate.cost);
        if let [Edit::Insert(token, _)] = candidate.edits[..]
            && back == 0
            && !outcome.convinces(from)
            && self.is_punctuation(token)
        {
            outcome = self.repeat(candidate.trial, token).unwrap_or(outcome);
            cost += cost::REPEATED;
        }

        for edit in &candidate.edits {
            let (Edit::Insert(token, _) | Edit::Delete(Lexeme { token, .. })) = *edit;
            if self.trials.source.may_switch(token) {
                // That would turn sound code before the error into text.
                if back > 0 && matches!(edit, Edit::Delete(_)) {
                    return;
                }
                cost += cost::MODE_SWITCH;
            }
        }
        if outcome.convinces(from) && outcome.reach > self.index {
            self.offer(outcome, cost, back, &candidate.edits);
        }
    }

    fn offer(&mut self, outcome: Outcome, cost: usize, back: usize, edits: &[Edit]) {
        let inserted = if let [Edit::Insert(token, _)] = *edits { Some(token) } else { None };
        let rank = Rank {
            reach: outcome.reach,
            cost: Reverse(cost),
            inserts_separator: inserted
                .is_some_and(|token| matches!(self.trials.tables.literal(token), "," | ";")),
            repeats_recent_token: inserted.is_some_and(|token| self.recent.contains(&token)),
        };
        if self.best.as_ref().is_none_or(|(best, _)| rank > *best) {
            self.best = Some((rank, Repair { reading: self.reading, back, edits: edits.to_vec() }));
        }
    }

    /// Two tokens may be missing so close together that neither insertion convinces. That reading
    /// beats one which throws away the sound tokens between them.
    fn consider_two_mistakes(&mut self, here: Trial, last_step: usize) {
        let is_wasteful = |repair: &Repair| matches!(repair.edits[..], [_, Edit::Delete(_), ..]);
        if self.best.as_ref().is_some_and(|(_, repair)| !is_wasteful(repair)) {
            return;
        }
        let has_rival = self.best.is_some();
        for first in self.trials.tables.all_tokens().skip(1) {
            let Some((inserted, tests)) = self.trials.insert(here, first) else { continue };
            let Some(stuck) = self.stuck(inserted) else { continue };
            // With one token between them, nearly any junk would parse.
            let is_weak = self.trials.index(stuck) < self.index + 2;
            for second in self.trials.tables.all_tokens().skip(1) {
                if self.trials.steps >= last_step {
                    return;
                }
                let is_likely =
                    !has_rival && self.is_punctuation(first) && self.is_punctuation(second);
                let Some((trial, _)) = self.trials.insert(stuck, second) else { continue };
                if is_weak && !is_likely {
                    continue;
                }
                let outcome = self.trials.run(trial);
                if outcome.convinces(self.trials.index(stuck)) {
                    let edits = [Edit::Insert(first, tests)];
                    self.offer(outcome, self.insertion_cost(first), 0, &edits);
                }
            }
        }
    }

    /// Where a trial that does not convince stops, if it takes any token at all.
    fn stuck(&mut self, trial: Trial) -> Option<Trial> {
        core::iter::successors(self.trials.shift(trial), |&trial| self.trials.shift(trial)).last()
    }

    /// The outcome if `token` is inserted again each time the parse sticks at once.
    fn repeat(&mut self, mut trial: Trial, token: Token) -> Option<Outcome> {
        for _ in 0..MAX_REPEATS {
            trial = self.stuck(trial)?;
            trial = self.trials.insert(trial, token)?.0;
            let outcome = self.trials.run(trial);
            if outcome.convinces(self.trials.index(trial)) {
                return Some(outcome);
            }
        }
        Some(Outcome::CLEAR)
    }
}
