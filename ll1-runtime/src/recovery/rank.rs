//! Which of the repairs that get equally far the author meant.
//!
//! The cost of each is the sum of three, in bits: how unusual the slip is that it undoes, how little
//! the repaired text is like the rest of the input, and how badly it agrees with the indentation.

use super::edits::{Edit, Repair};
use super::habits::{Habits, Splice, is_mark, is_separator};
use super::layout::{Layout, Outer, indentation, width};
use super::trial::{Synch, Trial, Trials};
use super::unfinished::{self, Piece};
use super::{Bits, borrowing, substring};
use crate::collections::IndexSet;
use crate::scan::{END, INVALID, Lexeme, Reindentation, Token};
use crate::text::is_near;
use alloc::{vec, vec::Vec};
use ll1_tables::INDENT;

/// How many tokens before an error are all tried, and how many places before those.
pub(super) const NEAR: usize = 16;
const SUSPECTS: usize = 10;
/// How many tokens after an error have their indentation judged.
const LOOK_ON: usize = 300;
/// How much cheaper than any other a repair must be to be offered.
const MARGIN: Bits = 1.0;
/// How many of the cheapest have their indentation judged.
const FINALISTS: usize = 32;

/// The slips, against leaving out a literal. What is taken out costs its rarity too.
mod slip {
    use super::Bits;

    pub const NAMED_LEFT_OUT: Bits = 6.0;
    /// A keyword where a name or a number would do too.
    pub const VALUE_LEFT_OUT: Bits = 5.0;
    pub const STRAY_MARK: Bits = 1.0;
    /// Words carry meaning, and few are typed by accident.
    pub const STRAY_WORD: Bits = 9.0;
    /// Without it, two statements would be one.
    pub const STRAY_SYNCH: Bits = 3.0;
    pub const DOUBLED: Bits = 1.0;
    /// A mark for a word, or the reverse.
    pub const OTHER_SORT: Bits = 4.0;
    pub const MISSPELT: Bits = -2.0;
    /// For each edit after the first.
    pub const FURTHER: Bits = 8.0;
    /// For a second mistake right after it.
    pub const ANOTHER: Bits = 24.0;
    /// For the second of a pair of brackets.
    pub const PAIRED: Bits = 4.0;
    /// For each token between it and the error, up to the near ones.
    pub const EARLIER: Bits = 0.1;
    /// For a line that lacks its end, and for each token or rule that it lacks.
    pub const UNFINISHED: Bits = 7.0;
    pub const NOT_TYPED_YET: Bits = 0.3;
    /// For a line that goes on with the one before it, though it is no deeper and need not.
    pub const BORROWED: Bits = 12.0;
    /// For a line, and for each column that it is off by.
    pub const MISALIGNED: Bits = -4.0;
    pub const COLUMN_OFF: Bits = 0.6;
    /// Several lines that are off alike.
    pub const RUN_MISALIGNED: Bits = 1.5;
    /// Two lines for one, or the reverse, where line ends are tokens.
    pub const LINE_END: Bits = 8.0;
    /// Reading on in another mode often parses only because that mode takes nearly any text.
    pub const MODE_SWITCH: Bits = 14.0;
}

/// More of the same, which count as far as the input is too short to have habits.
mod usual {
    use super::Bits;

    /// A separator, a letter of a keyword, or what the construct at the error needs next.
    pub const FORGOTTEN: Bits = -2.5;
    pub const KEYWORD_LEFT_OUT: Bits = 2.0;
    pub const STRAY: Bits = 1.0;
    pub const REPLACED: Bits = 2.0;
    pub const BEFORE_THE_ERROR: Bits = 2.0;
}

pub(super) struct Judge<'j> {
    habits: &'j mut Habits,
    trails: &'j [Vec<Trial>],
    synch: &'j Synch,
    outer: Outer,
    /// One before each token of each trail.
    layouts: Vec<Vec<Layout>>,
}

impl<'j> Judge<'j> {
    pub fn new(
        trials: &mut Trials<'_, '_>,
        habits: &'j mut Habits,
        trails: &'j [Vec<Trial>],
        synch: &'j Synch,
    ) -> Self {
        let mut judge =
            Self { habits, trails, synch, outer: Outer::default(), layouts: Vec::new() };
        for trail in trails {
            let mut layouts = vec![Layout::new(trials.level(trail[0]))];
            for (index, pair) in trail.windows(2).enumerate() {
                let (indent, level) = (indent_at(trials, pair[0]), trials.level(pair[1]));
                layouts.push(layouts[index].pass(&mut judge.outer, indent, level));
            }
            judge.layouts.push(layouts);
        }
        judge
    }

    /// How far before the error a repair is sought: all near places, and those that look wrong if any could be.
    pub fn places(&self, trials: &Trials<'_, '_>, reading: usize) -> Vec<usize> {
        let (trail, layouts) = (&self.trails[reading], &self.layouts[reading]);
        let last = trail.len() - 1;
        let near = &trail[last.saturating_sub(NEAR - 1)..];
        let near: Vec<_> = near.iter().map(|&it| trials.lookahead(it).token).collect();
        if trials.has_fixed_tokens() && substring::is_impossible(trials.tables, &near) {
            return (0..=last.min(NEAR)).collect();
        }
        let greatest = |measure: &dyn Fn(usize) -> Bits| {
            let mut all: Vec<_> =
                (0..last.saturating_sub(NEAR - 2)).rev().map(|it| (measure(it), it)).collect();
            all.sort_by(|one, other| other.0.total_cmp(&one.0));
            all.into_iter().take(SUSPECTS).filter(|it| it.0 > 0.0).map(|it| it.1)
        };
        let mut places: Vec<_> = (last.saturating_sub(NEAR)..=last).collect();
        for odd in
            greatest(&|index| self.habits.oddness(trials.tables, trials.lookahead(trail[index]).at))
        {
            places.extend(odd.saturating_sub(2)..=odd);
        }
        let misplacement = |index: usize| layouts[index + 1].cost - layouts[index].cost;
        let latest = (0..last).rev().filter(|&index| misplacement(index) > 0.0).take(SUSPECTS);
        for line in greatest(&misplacement).chain(latest) {
            let mut before = (line.saturating_sub(4 * NEAR)..line).rev();
            places.extend(before.find(|&index| indent_at(trials, trail[index]).is_some()));
            places.push(line);
        }
        let is_misspelt = |&index: &usize| {
            let word = trials.lookahead(trail[index]);
            self.habits.is_only_one(word.at)
                && trials.tables.all_tokens().any(|it| respells(trials, &word, it))
        };
        places.extend((0..last).rev().filter(is_misspelt).take(SUSPECTS));
        places.sort_unstable();
        places.dedup();
        places.into_iter().rev().map(|index| last - index).collect()
    }

    /// The likeliest of `repairs`.
    pub fn choose(
        mut self,
        trials: &mut Trials<'_, '_>,
        mut repairs: Vec<Repair>,
    ) -> Option<Repair> {
        if repairs.iter().any(Repair::is_ending) {
            repairs.retain(|repair| !self.joins_items(trials, repair));
        }
        let fresh = borrowing::fresh_lines(trials, self.trails, &repairs);
        self.drop_endings_that_are_slips(trials, &mut repairs);
        let extras = keywords_for_values(trials, &repairs);
        let cost = |(repair, is_for_value): (Repair, bool)| {
            (
                Bits::from(is_for_value) * slip::VALUE_LEFT_OUT + self.text_cost(trials, &repair),
                repair,
            )
        };
        let mut costed: Vec<_> = repairs.into_iter().zip(extras).map(cost).collect();
        costed.sort_by(|one, other| one.0.total_cmp(&other.0));
        costed.truncate(FINALISTS);
        let layouts: Vec<_> = costed.iter().map(|it| self.layout_cost(trials, &it.1)).collect();
        // A partial repair stops before the lines that cost the others something.
        let whole = layouts.iter().zip(&costed).filter(|(_, it)| !it.1.is_partial);
        let least = whole.map(|it| *it.0).reduce(Bits::min).unwrap_or_default();
        for ((cost, repair), layout) in costed.iter_mut().zip(layouts) {
            *cost += layout.max(least)
                + Bits::from(borrowing::borrows(trials, &fresh, repair)) * slip::BORROWED;
        }
        costed.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut costed = costed.into_iter();
        let (least, best) = costed.next()?;
        let margin = MARGIN * (1.0 - 0.75 * self.habits.ignorance());
        let mut rivals = costed.take_while(|(cost, _)| *cost < least + margin);
        let is_clear = best.is_ending()
            || rivals
                .all(|(_, rival)| rival.is_ending() || self.have_one_effect(trials, &best, &rival));
        Some(Repair { is_clear, ..best })
    }

    /// An ending that lacks one literal is that slip, and so is one after a comma too many.
    fn drop_endings_that_are_slips(&self, trials: &mut Trials<'_, '_>, repairs: &mut Vec<Repair>) {
        let (mut insertions, mut after_commas) = (IndexSet::default(), IndexSet::default());
        for Repair { edits, back, .. } in &*repairs {
            match edits[..] {
                [Edit::Insert(token, _)] if !trials.tables.literal(token).is_empty() => {
                    insertions.insert((*back, token));
                }
                [Edit::Delete(old)] if trials.tables.literal(old.token) == "," => {
                    after_commas.extend(back.checked_sub(1));
                }
                _ => {}
            }
        }
        let mut is_slip = |ending: &Repair| {
            let start = self.trails[ending.reading][self.start(ending)];
            after_commas.contains(&ending.back)
                || matches!(unfinished::typed_pieces(trials, start, ending)[..],
                    [Piece::Token(token)] if insertions.contains(&(ending.back, token)))
        };
        repairs.retain(|repair| !repair.is_ending() || !is_slip(repair));
    }

    /// Whether `repair` takes out a `#[synch]` token that has an item before it.
    fn joins_items(&self, trials: &Trials<'_, '_>, repair: &Repair) -> bool {
        let is_synch = |it: Lexeme| self.synch.contains(it.token);
        let before = self.start(repair).checked_sub(1).map(|it| self.trails[repair.reading][it]);
        matches!(repair.edits[..], [Edit::Delete(old), ..] if is_synch(old))
            && before.is_some_and(|it| !is_synch(trials.lookahead(it)))
    }

    fn start(&self, repair: &Repair) -> usize {
        self.trails[repair.reading].len() - 1 - repair.back
    }

    fn text_cost(&mut self, trials: &mut Trials<'_, '_>, repair: &Repair) -> Bits {
        let (trail, start) = (&self.trails[repair.reading], self.start(repair));
        let mut at = trials.lookahead(trail[start]).at;
        let ignorance = self.habits.ignorance();
        let mut cost = (0..repair.back.min(NEAR)).map(|_| slip::EARLIER).sum::<Bits>()
            + (1.0 - 2.0 * ignorance).max(0.0) * Bits::from(repair.is_partial) * slip::ANOTHER
            + ignorance * usual_cost(trials, repair, trail[start]);
        if let [Edit::Reindent(other), ref more @ ..] = repair.edits[..] {
            cost += misalignment(trials, trail[start], other)
                + Bits::from(!more.is_empty()) * slip::FURTHER;
        }
        if repair.is_ending() {
            let pieces = unfinished::typed_pieces(trials, trail[start], repair);
            let token =
                |piece: &Piece| if let Piece::Token(token) = *piece { token } else { INVALID };
            let made_up: Vec<_> = pieces.iter().map(token).collect();
            return cost
                + slip::UNFINISHED
                + pieces.iter().map(|_| slip::NOT_TYPED_YET).sum::<Bits>()
                + (1.0 - ignorance) * self.habits.completion(trials.tables, at, &made_up);
        }
        let mut previous = start.checked_sub(1).map(|index| trials.lookahead(trail[index]).token);
        for (site, (mut removed, mut inserted, kept)) in repair.sites().enumerate() {
            // The habits know line ends as gaps, not as tokens.
            let line_ends = removed.extract_if(.., |it| trials.tables.is_layout(it.token)).count()
                + inserted.extract_if(.., |it| trials.tables.is_layout(*it)).count();
            cost += (0..line_ends).map(|_| slip::LINE_END).sum::<Bits>();
            if removed.is_empty() && inserted.is_empty() {
                continue;
            }
            cost += self.slip_cost(trials, previous, &removed, &inserted)
                + Bits::from(site > 0) * slip::PAIRED;
            cost += (1.0 - ignorance)
                * self.habits.change(
                    trials.tables,
                    &Splice { at, removed: removed.len(), inserted: &inserted },
                );
            (at, previous) = (kept.map_or(at, |last| last.next), kept.map(|last| last.token));
        }
        cost
    }

    fn slip_cost(
        &self,
        trials: &Trials<'_, '_>,
        previous: Option<Token>,
        removed: &[Lexeme],
        inserted: &[Token],
    ) -> Bits {
        let tables = trials.tables;
        let is_mark = |token: Token| token == INVALID || is_mark(tables, token);
        let stray = |old: &Lexeme| {
            (1.0 - self.habits.ignorance()) * self.habits.rarity(tables, old.at)
                + Bits::from(self.synch.contains(old.token)) * slip::STRAY_SYNCH
                + if is_mark(old.token) { slip::STRAY_MARK } else { slip::STRAY_WORD }
        };
        let left_out =
            |new: Token| Bits::from(tables.literal(new).is_empty()) * slip::NAMED_LEFT_OUT;
        let tokens = removed.iter().map(|old| old.token).chain(inserted.iter().copied());
        let switches = tokens
            .filter(|&token| trials.source.may_switch(token))
            .map(|_| slip::MODE_SWITCH)
            .sum::<Bits>();
        switches
            + match (removed, inserted) {
                ([old], &[new]) if respells(trials, old, new) => slip::MISSPELT,
                ([old], &[new]) => {
                    stray(old)
                        + left_out(new)
                        + Bits::from(is_mark(old.token) != is_mark(new)) * slip::OTHER_SORT
                }
                ([old], [])
                    if previous == Some(old.token) && !tables.literal(old.token).is_empty() =>
                {
                    slip::DOUBLED + Bits::from(!is_mark(old.token)) * slip::OTHER_SORT
                }
                ([opener, closer], [])
                    if are_brackets(tables.literal(opener.token), tables.literal(closer.token)) =>
                {
                    stray(opener) + stray(closer) + slip::PAIRED
                }
                _ => {
                    let each =
                        removed.iter().map(stray).chain(inserted.iter().map(|&new| left_out(new)));
                    each.map(|cost| cost + slip::FURTHER).sum::<Bits>() - slip::FURTHER
                }
            }
    }

    fn layout_cost(&mut self, trials: &mut Trials<'_, '_>, repair: &Repair) -> Bits {
        let (trail, start) = (&self.trails[repair.reading], self.start(repair));
        let (before, last) =
            (self.layouts[repair.reading][start], trials.index(trail[trail.len() - 1]) + LOOK_ON);
        let (indent, level) = (indent_at(trials, trail[start]), trials.level(repair.after));
        // An insertion before a line may end the line above, or start this one.
        let is_insertion = trials.index(repair.after) == trials.index(trail[start]);
        let takes_line =
            [true, false].into_iter().take(1 + usize::from(is_insertion && indent.is_some()));
        let cost = |takes_line: bool| {
            let (mut trial, mut layout) =
                (repair.after, before.pass(&mut self.outer, indent.filter(|_| takes_line), level));
            let mut is_taken = takes_line && is_insertion;
            while trials.index(trial) < last && trials.lookahead(trial).token != END {
                let indent = indent_at(trials, trial).filter(|_| !core::mem::take(&mut is_taken));
                let Some(next) = trials.shift(trial) else { break };
                (trial, layout) = (next, layout.pass(&mut self.outer, indent, trials.level(next)));
            }
            layout.cost
        };
        takes_line.map(cost).fold(Bits::INFINITY, Bits::min)
    }

    /// Whether two repairs give the same tokens, as those of either `)` in `))` do.
    fn have_one_effect(&self, trials: &Trials<'_, '_>, one: &Repair, other: &Repair) -> bool {
        let result = |repair: &Repair| {
            let trail = &self.trails[repair.reading];
            let token = |trial: &Trial| trials.lookahead(*trial).token;
            let (first, start) = (trail.len() - 1 - one.back.max(other.back), self.start(repair));
            let consumed =
                repair.edits.iter().filter(|edit| !matches!(edit, Edit::Insert(..))).count();
            let own = repair.edits.iter().filter_map(|edit| match edit {
                Edit::Insert(token, _) | Edit::Keep(Lexeme { token, .. }) => Some(*token),
                Edit::Delete(_) | Edit::Reindent(_) | Edit::End(_) => None,
            });
            let rest = trail.iter().skip(start + consumed).map(token);
            trail[first..start].iter().map(token).chain(own).chain(rest).collect::<Vec<_>>()
        };
        let is_reindented = |it: &Repair| matches!(it.edits[..], [Edit::Reindent(_), ..]);
        !is_reindented(one) && !is_reindented(other) && result(one) == result(other)
    }
}

/// For each of `repairs`: whether it ends by inserting a keyword where another inserts a named token.
fn keywords_for_values(trials: &Trials<'_, '_>, repairs: &[Repair]) -> Vec<bool> {
    let word = |repair: &Repair| match repair.edits[..] {
        [Edit::Delete(old), Edit::Insert(new, _)] if respells(trials, &old, new) => None,
        [.., Edit::Insert(new, _)] if !is_mark(trials.tables, new) => {
            Some(((repair.back, repair.edits.len()), trials.tables.literal(new).is_empty()))
        }
        _ => None,
    };
    let words: Vec<_> = repairs.iter().map(word).collect();
    let is_for_value =
        |(place, is_named): (_, bool)| !is_named && words.contains(&Some((place, true)));
    words.iter().map(|word| word.is_some_and(is_for_value)).collect()
}

/// `start` is the state before `repair`.
fn usual_cost(trials: &Trials<'_, '_>, repair: &Repair, start: Trial) -> Bits {
    let tables = trials.tables;
    let own = match repair.edits[..] {
        [Edit::Insert(new, _)]
            if is_separator(tables, new)
                || repair.back == 0 && trials.closer(start) == Some(new) =>
        {
            usual::FORGOTTEN
        }
        [Edit::Insert(new, _)] if tables.literal(new).starts_with(char::is_alphabetic) => {
            usual::KEYWORD_LEFT_OUT
        }
        [Edit::Delete(old), Edit::Insert(new, _)] if respells(trials, &old, new) => {
            usual::FORGOTTEN
        }
        [Edit::Delete(_)] => usual::STRAY,
        [Edit::Delete(_), _] => usual::STRAY + usual::REPLACED,
        _ => 0.0,
    };
    own + Bits::from(repair.back > 0) * usual::BEFORE_THE_ERROR
}

/// `start` is the state before the line.
fn misalignment(trials: &mut Trials<'_, '_>, start: Trial, other: Reindentation) -> Bits {
    let own = trials.source.indentation_after(trials.cursor(start)).unwrap_or_default();
    let (text, is_apart) =
        (trials.source.intended(other.lines), own.start > trials.cursor(start).at);
    let columns = width(trials.source.part(own)).abs_diff(width(&text));
    // After a blank line, a block was more likely never written.
    let is_apart = is_apart && trials.accepts(start, INDENT);
    slip::MISALIGNED
        + (0..columns.min(NEAR)).map(|_| slip::COLUMN_OFF).sum::<Bits>()
        + Bits::from(other.lasts) * slip::RUN_MISALIGNED
        + Bits::from(is_apart && text.len() > own.len()) * slip::BORROWED
}

fn indent_at(trials: &Trials<'_, '_>, trial: Trial) -> Option<usize> {
    let span = trials.lookahead(trial).span;
    // A line end that is a token says nothing of its line.
    let is_visible = trials.source.part(span).starts_with(|c: char| !c.is_whitespace());
    indentation(trials.source.text?, span.start).filter(|_| is_visible)
}

pub(super) fn are_brackets(opener: &str, closer: &str) -> bool {
    [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")].contains(&(opener, closer))
}

/// A misspelt keyword, or a string with a bad character in it.
fn respells(trials: &Trials<'_, '_>, old: &Lexeme, new: Token) -> bool {
    let tables = trials.tables;
    old.token == INVALID && trials.meant == Some(new)
        || tables.literal(old.token).is_empty()
            && is_near(trials.source.part(old.span), tables.literal(new))
}
