//! Repair: the insertions and deletions after which the parse gets furthest.
//!
//! ```text
//! whle x do    →    while x do
//! ```
//!
//! One slip is undone at the error, at each of the tokens before it, and at a few places further back:
//! one edit, or a pair of brackets. Only if none convinces are two and then three edits tried at the
//! error, for a counted number of steps. Those compete with the reading that another mistake follows at once.

use super::edits::{Edit, Repair};
use super::habits::{Habits, is_mark, is_separator};
use super::rank::{Judge, NEAR, are_brackets};
use super::trial::{Outcome, Synch, Trial, Trials};
use super::unfinished;
use crate::collections::IndexSet;
use crate::scan::{END, INVALID, Lexeme, Spot, Token};
use alloc::{vec, vec::Vec};
use ll1_tables::{DEDENT, INDENT, Tables};

const MAX_EDITS: usize = 3;
const MAX_STEPS: usize = 100_000;
/// How many repairs that get equally far are ranked.
const MAX_RIVALS: usize = 300;
/// How often one missing token is followed up, as the commas are in `[1 2 3 4]`.
const MAX_REPEATS: usize = 16;
/// How many lines up to an error are tried as unfinished, and at other indentations.
const NEAR_LINES: usize = 4;
/// How many tokens a missing pair of brackets may enclose.
const MAX_ENCLOSED: usize = 64;
/// How many tokens a repair of one slip parses before it counts as a success. A misplaced `end` shows late.
const FAR_HORIZON: usize = 20_000;

struct Search<'s, 't, 'a> {
    trials: &'s mut Trials<'t, 'a>,
    synch: &'s Synch,
    /// The token at which the error showed, and its index.
    culprit: Lexeme,
    index: usize,
    /// The repairs that get furthest, and how far.
    best: Vec<Repair>,
    reach: usize,
}

/// For each reading, a trail holds the states before the last tokens, the culprit last.
pub(super) fn search(
    trials: &mut Trials<'_, '_>,
    trails: &[Vec<Trial>],
    habits: &mut Habits,
    steps: &mut usize,
) -> Option<Repair> {
    let here = *trails.first()?.last()?;
    let (culprit, cursor) = (trials.lookahead(here), trials.cursor(here));
    if culprit.token == INVALID {
        trials.meant = trials.source.flaw(&culprit, cursor).meant();
    }
    habits.learn(trials.tables, trials.source, culprit.at, trials.limit);
    let (synch, index) = (&trials.synch(here), trials.index(here));
    let judge = Judge::new(trials, habits, trails, synch);
    let mut search = Search { trials, synch, culprit, index, best: Vec::new(), reach: 0 };
    let nothing = |reading: usize, back: usize| {
        let after = trails[reading][trails[reading].len() - 1 - back];
        Repair { reading, back, edits: vec![], after, is_partial: false, is_clear: false }
    };

    let horizon = core::mem::replace(&mut search.trials.horizon, FAR_HORIZON);
    let mut has_single = false;
    for (reading, trail) in trails.iter().enumerate() {
        let (places, nothing) =
            (judge.places(search.trials, reading), |back| nothing(reading, back));
        for &back in if search.must_go(culprit) { &[0][..] } else { &places } {
            search.undo_one_slip(&nothing(back));
        }
        let lines = search.near_lines(trail);
        // A line starts after the token that ends the one before, or where the trail does.
        let starts = lines.iter().filter_map(|back| back.checked_sub(1)).chain([trail.len() - 1]);
        let mut reindented: Vec<_> = starts.map(|back| search.reindent(&nothing(back))).collect();
        reindented.retain(|all| !all.is_empty());
        // To add or take out the first token of a line is often to move the line as well.
        for repair in reindented.first().into_iter().flatten() {
            if search.reach < usize::MAX {
                search.undo_slip_in_line(repair.clone());
            }
        }
        has_single |= !search.best.is_empty();
        for back in lines.into_iter().chain(places).collect::<IndexSet<_>>() {
            search.end_here(&nothing(back));
        }
    }
    search.trials.horizon = horizon;
    if !has_single && search.reach < index + NEAR {
        let (before, allowed) = (search.trials.steps, MAX_STEPS.min(*steps) / trails.len());
        let mut deeper = Search { best: Vec::new(), reach: 0, trials: search.trials, ..search };
        for reading in 0..trails.len() {
            deeper.deepen(&nothing(reading, 0), deeper.trials.steps + allowed);
            deeper.consider_two_mistakes(&nothing(reading, 0), deeper.trials.steps + allowed);
        }
        *steps = steps.saturating_sub(deeper.trials.steps - before);
        if deeper.reach > search.reach {
            search.best = deeper.best;
        }
    }
    judge.choose(search.trials, search.best)
}

impl Search<'_, '_, '_> {
    /// An invalid token is deleted by its own error, unless an edit before it may make it a contextual one.
    fn must_go(&self, lexeme: Lexeme) -> bool {
        lexeme.token == INVALID
            && lexeme.at == self.culprit.at
            && !self.trials.tables.is_contextual()
            && !(self.trials.tables.has_indentation && lexeme.is_astray())
    }

    fn undo_one_slip(&mut self, nothing: &Repair) {
        let tables = self.trials.tables;
        for repair in self.edits_of(nothing) {
            let next = self.trials.lookahead(repair.after);
            let pair = match repair.edits[..] {
                [Edit::Insert(opener, _)] if repair.back <= NEAR => self.closed(&repair, opener),
                [Edit::Delete(opener)]
                    if are_brackets(tables.literal(opener.token), tables.literal(next.token)) =>
                {
                    Some(repair.and(Edit::Delete(next), self.trials.skip(repair.after, next.next)))
                }
                _ => None,
            };
            for repair in [repair].into_iter().chain(pair) {
                self.judge(repair);
            }
        }
    }

    fn ends_line(&self, trial: Trial) -> bool {
        let (cursor, next) = (self.trials.cursor(trial), self.trials.lookahead(trial));
        let is_layout = self.trials.tables.is_layout(next.token);
        (!cursor.lines.is_before_line() || next.token == END)
            && (is_layout || self.trials.source.ends_line(cursor.at, &next))
    }

    /// How far before the error the last few lines end.
    fn near_lines(&self, trail: &[Trial]) -> Vec<usize> {
        let backs = trail.iter().rev().enumerate().filter(|&(_, &trial)| self.ends_line(trial));
        backs.map(|it| it.0).take(NEAR_LINES).collect()
    }

    /// Takes what comes before `nothing` as unfinished, if that ends a line or a `#[synch]` token comes next.
    fn end_here(&mut self, nothing: &Repair) {
        let (tables, next) = (self.trials.tables, self.trials.lookahead(nothing.after));
        if !self.ends_line(nothing.after) && !self.synch.contains(next.token) {
            return;
        }
        let separators: Vec<_> =
            tables.all_tokens().filter(|&it| is_separator(tables, it)).collect();
        for ended in unfinished::endings(self.trials, nothing) {
            let needs_more = self.judge(ended.clone()).reach < usize::MAX && next.token != END;
            for &separator in separators.iter().filter(|_| needs_more) {
                if let Some((after, tests)) = self.trials.insert(ended.after, separator) {
                    self.judge(ended.and(Edit::Insert(separator, tests), after));
                }
            }
        }
    }

    /// Tries the line after `nothing` in other blocks, and returns those repairs that move only that line.
    fn reindent(&mut self, nothing: &Repair) -> Vec<Repair> {
        let (cursor, mut repairs) = (self.trials.cursor(nothing.after), Vec::new());
        for other in self.trials.source.reindentations(cursor) {
            let after =
                self.trials.move_to(nothing.after, Spot { at: cursor.at, lines: other.lines });
            let repair = nothing.and(Edit::Reindent(other), after);
            repairs.extend((!other.lasts).then(|| repair.clone()));
            self.judge(repair);
        }
        repairs
    }

    fn undo_slip_in_line(&mut self, mut repair: Repair) {
        while self.trials.is_at_block_edge(repair.after) {
            let Some(next) = self.trials.shift(repair.after) else { return };
            repair = repair.and(Edit::Keep(self.trials.lookahead(repair.after)), next);
        }
        self.undo_one_slip(&repair);
    }

    /// `opened` with the closer of its `opener`, where the parse stops without one.
    fn closed(&mut self, opened: &Repair, opener: Token) -> Option<Repair> {
        let tables = self.trials.tables;
        let closer = tables
            .all_tokens()
            .find(|&it| are_brackets(tables.literal(opener), tables.literal(it)))?;
        let (mut repair, level) = (opened.clone(), self.trials.level(opened.after));
        while self.trials.lookahead(repair.after).token != END
            && let Some(next) = self.trials.shift(repair.after)
        {
            if repair.edits.len() > MAX_ENCLOSED || self.trials.level(next) < level {
                return None;
            }
            repair.edits.push(Edit::Keep(self.trials.lookahead(repair.after)));
            repair.after = next;
        }
        let (after, tests) = self.trials.insert(repair.after, closer)?;
        let is_known = !self.trials.limit.stops(&self.trials.lookahead(after));
        is_known.then(|| repair.and(Edit::Insert(closer, tests), after))
    }

    fn deepen(&mut self, nothing: &Repair, last_step: usize) {
        let (mut frontier, mut seen) = (self.edits_of(nothing), IndexSet::default());
        for _ in 1..MAX_EDITS {
            // Marks are what people forget, and the steps may run out.
            frontier.sort_by_key(|repair| {
                let is_word = |edit: &&Edit| matches!(edit, Edit::Insert(token, _) if !is_mark(self.trials.tables, *token));
                repair.edits.len() + repair.edits.iter().filter(is_word).count()
            });
            for parent in core::mem::take(&mut frontier) {
                if self.trials.steps >= last_step {
                    return;
                }
                if seen.insert(self.trials.identity(parent.after)) {
                    let mut children = self.edits_of(&parent);
                    // Several edits can make nearly anything of the next item.
                    let is_kept = |edit: &Edit| !matches!(edit, Edit::Delete(it) if self.synch.contains(it.token));
                    children.retain(|child| child.edits.iter().all(is_kept));
                    for child in &children {
                        self.judge(child.clone());
                    }
                    frontier.extend(children);
                }
            }
            if !self.best.is_empty() {
                return;
            }
        }
    }

    /// `parent` with one more insertion, deletion or replacement.
    fn edits_of(&mut self, parent: &Repair) -> Vec<Repair> {
        if self.trials.is_at_block_edge(parent.after) {
            return Vec::new();
        }
        let lookahead = self.trials.lookahead(parent.after);
        let is_invalid_culprit = lookahead.token == INVALID && lookahead.at == self.culprit.at;
        let mut children =
            if self.must_go(lookahead) { Vec::new() } else { self.insertions(parent, END) };
        // Without its switch of mode, sound code before the error would turn into text.
        let is_needed = parent.back > 0 && self.trials.source.may_switch(lookahead.token);
        let is_deletable = is_invalid_culprit
            || !matches!(lookahead.token, END | INVALID)
                && !self.trials.limit.stops(&lookahead)
                && lookahead.at < lookahead.next
                && !is_needed;
        if is_deletable && !matches!(parent.edits.last(), Some(Edit::Insert(..))) {
            let deleted =
                parent.and(Edit::Delete(lookahead), self.trials.skip(parent.after, lookahead.next));
            children.extend(self.insertions(&deleted, lookahead.token));
            children.push(deleted);
        }
        children
    }

    fn insertions(&mut self, parent: &Repair, except: Token) -> Vec<Repair> {
        let mut children = Vec::new();
        for token in insertable(self.trials.tables).filter(|&token| token != except) {
            let ways = self.trials.insertions(parent.after, token).into_iter();
            children
                .extend(ways.map(|(after, tests)| parent.and(Edit::Insert(token, tests), after)));
        }
        children
    }

    fn judge(&mut self, mut repair: Repair) -> Outcome {
        let from = self.trials.index(repair.after).max(self.index);
        let mut outcome = self.trials.run(repair.after);
        if let [Edit::Insert(token, _)] = repair.edits[..]
            && repair.back == 0
            && !outcome.convinces(from)
            && is_mark(self.trials.tables, token)
        {
            outcome = self.repeat(repair.after, token).unwrap_or(outcome);
            repair.is_partial = true;
        }
        if outcome.convinces(from) && outcome.reach > self.index {
            self.offer(outcome, repair);
        }
        outcome
    }

    fn offer(&mut self, outcome: Outcome, repair: Repair) {
        if outcome.reach > self.reach {
            (self.best, self.reach) = (Vec::new(), outcome.reach);
        }
        let has_room =
            self.best.len() < if repair.is_ending() { 2 * MAX_RIVALS } else { MAX_RIVALS };
        self.best.extend((outcome.reach == self.reach && has_room).then_some(repair));
    }

    /// Two tokens may be missing so close together that neither insertion convinces. That reading
    /// beats one which throws away the sound tokens between them.
    fn consider_two_mistakes(&mut self, nothing: &Repair, last_step: usize) {
        let tables = self.trials.tables;
        if self.best.iter().any(|repair| !matches!(repair.edits[..], [_, Edit::Delete(_), ..])) {
            return;
        }
        let has_rival = !self.best.is_empty();
        for first in insertable(tables) {
            let Some((inserted, tests)) = self.trials.insert(nothing.after, first) else {
                continue;
            };
            let Some(stuck) = self.stuck(inserted) else { continue };
            // With one token between them, nearly any junk would parse.
            let is_weak = self.trials.index(stuck) < self.index + 2;
            for second in insertable(tables) {
                if self.trials.steps >= last_step {
                    return;
                }
                let is_likely = !has_rival && is_mark(tables, first) && is_mark(tables, second);
                let Some((trial, _)) = self.trials.insert(stuck, second) else { continue };
                if is_weak && !is_likely {
                    continue;
                }
                let outcome = self.trials.run(trial);
                if outcome.convinces(self.trials.index(stuck)) {
                    self.offer(outcome, nothing.and(Edit::Insert(first, tests), inserted));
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

/// Blocks come from the indentation alone.
fn insertable(tables: &Tables) -> impl Iterator<Item = Token> {
    tables
        .all_tokens()
        .skip(1)
        .filter(|&it| !(tables.has_indentation && matches!(it, INDENT | DEDENT)))
}
