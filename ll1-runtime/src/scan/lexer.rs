//! Longest-match scanning in linear time, and the extent of text that is no token.
//!
//! The generated scanner settles nearly every token. It leaves to the automaton what calls a `with`
//! function, what is invalid, and what ran far past its last match. Such dead ends are remembered,
//! or the tokens `a` and `a*b` would make a run of `a` quadratic. So are conditions that look far.

use super::blocks::Blocks;
use super::direct::{earlier, glance};
use super::modes::{ModeStacks, Modes};
use super::{
    Cursor, END, INVALID, Lexeme, Longest, Match, SKIPPED, STRIDE, Shortcuts, Token, UNKNOWN,
};
use crate::collections::IndexMap;
use crate::text::bom_length;
use alloc::{boxed::Box, vec::Vec};
use core::cmp::Reverse;
use ll1_tables::{Allowed, Automaton, DfaState, PatternIndex, is_layout};

/// An offset and the automaton's state there.
type Point = (usize, DfaState);

pub(crate) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub automaton: &'a Automaton<'a>,
    shortcuts: Option<Shortcuts>,
    pub(super) modes: ModeStacks,
    pub(super) blocks: Blocks<'a>,
    /// The offset at which a token is about to be typed.
    pub(super) caret: Option<usize>,
    /// Few inputs need any, and each parse makes a lexer.
    notes: Option<Box<Notes>>,
    /// The generated scanner knows neither dead ends nor the start of the input; it serves from here.
    horizon: usize,
    pub measures_junk: bool,
}

#[derive(Default)]
struct Notes {
    /// For a point from which nothing matches, the point where the automaton stops.
    dead_ends: IndexMap<Point, Point>,
    /// For a point in a condition, whether that holds.
    verdicts: IndexMap<Point, bool>,
}

pub(super) struct Run {
    /// The longest match: its pattern and its end.
    pub matched: Option<(PatternIndex, usize)>,
    pub stop: Point,
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn new(text: &'a str, automaton: &'a Automaton<'a>, shortcuts: Option<Shortcuts>) -> Self {
        let horizon =
            bom_length(text) + usize::from(!automaton.starts.starts_with(automaton.origins));
        Self {
            text,
            automaton,
            shortcuts,
            modes: ModeStacks::default(),
            blocks: Blocks::default(),
            caret: None,
            notes: None,
            horizon,
            measures_junk: true,
        }
    }

    #[inline]
    pub fn longest(&self) -> Option<Longest> {
        self.shortcuts.map(|it| it.longest)
    }

    #[inline]
    pub fn after_blanks(&self, Cursor { at, lines, .. }: Cursor) -> usize {
        match self.shortcuts {
            Some(Shortcuts { first, .. }) if at >= self.horizon && !lines.is_before_line() => {
                glance(first, self.text, at).1
            }
            _ => at,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan(&mut self, cursor: Cursor) -> Match {
        if self.automaton.indentation.is_some() && self.is_at_layout(cursor.at, &cursor.lines) {
            return self.scan_lines(self.longest(), cursor);
        }
        self.scan_with(self.longest(), cursor)
    }

    /// By the patterns alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn scan_with(&mut self, longest: Option<Longest>, cursor: Cursor) -> Match {
        match longest {
            Some(longest) => self.scan_by(longest, cursor),
            None => self.scan_slowly(None, cursor.at, cursor.modes, cursor.allowed),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan_by(
        &mut self,
        longest: Longest,
        Cursor { at, modes, allowed, .. }: Cursor,
    ) -> Match {
        if at >= self.horizon {
            let found = longest(self.text, at, self.modes.top(modes).0, allowed);
            if found.0 != UNKNOWN {
                return found;
            }
        }
        self.scan_slowly(Some(longest), at, modes, allowed)
    }

    /// The same without another copy of the generated scanner.
    #[inline(never)]
    pub fn scan_apart(&mut self, longest: Longest, cursor: Cursor) -> Match {
        if self.automaton.indentation.is_some() && self.is_at_layout(cursor.at, &cursor.lines) {
            return self.scan_lines(Some(longest), cursor);
        }
        self.scan_by(longest, cursor)
    }

    /// The cursor after `lexeme`, which was found at `cursor`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn after(&mut self, longest: Option<Longest>, cursor: Cursor, lexeme: &Lexeme) -> Cursor {
        let mut cursor =
            Cursor { at: lexeme.next, modes: self.switch(cursor.modes, lexeme.token), ..cursor };
        if let Some(rules) = &self.automaton.indentation {
            cursor.lines = if is_layout(lexeme.token) || lexeme.is_astray() {
                self.after_layout(longest, cursor, lexeme.token)
            } else if lexeme.token == END {
                cursor.lines
            } else {
                cursor.lines.after_text(rules, lexeme.token)
            };
        }
        cursor
    }

    #[inline]
    pub fn switch(&mut self, modes: Modes, token: Token) -> Modes {
        if self.automaton.switches.is_empty() { modes } else { self.look_up_switch(modes, token) }
    }

    #[inline(never)]
    fn look_up_switch(&mut self, modes: Modes, token: Token) -> Modes {
        let switch = self.automaton.switch(self.modes.top(modes), token);
        switch.map_or(modes, |switch| self.modes.apply(modes, switch))
    }

    #[inline(never)]
    fn scan_slowly(
        &mut self,
        longest: Option<Longest>,
        at: usize,
        modes: Modes,
        allowed: Allowed,
    ) -> Match {
        let cursor = Cursor { at, modes, allowed, ..Cursor::default() };
        if at >= self.text.len() {
            return (END, at);
        }
        if at < bom_length(self.text) {
            return (SKIPPED, bom_length(self.text));
        }
        // The generated scanner takes one contextual token at a time.
        let (rivals, mut best) = (self.rivals(cursor), None);
        for context in contexts(rivals) {
            let longest = longest.filter(|_| at >= self.horizon && rivals.count_ones() > 1);
            let quick = longest.map(|it| {
                it(self.text, at, self.modes.top(modes).0, allowed & !rivals | 1 << (context - 1))
            });
            let found =
                quick.filter(|found| found.0 != UNKNOWN).or_else(|| self.by_table(cursor, context));
            let is_own = |token: Token| {
                self.automaton.contextual.get(context.wrapping_sub(1)) == Some(&token)
            };
            best =
                best.max(found.map(|(token, end)| (end, is_own(token), Reverse(context), token)));
        }
        match best {
            Some((end, .., token)) => (token, end),
            None if self.measures_junk => (INVALID, self.flaw(cursor).1),
            None => (INVALID, self.text.len()),
        }
    }

    fn by_table(
        &mut self,
        Cursor { at, modes, allowed, .. }: Cursor,
        context: usize,
    ) -> Option<Match> {
        let (pattern, end) = self.run(at, modes, context).matched?;
        Some(match self.extend(pattern, at, end) {
            Ok(longer) => (self.automaton.token(pattern, &self.text[at..end], allowed), longer),
            Err(_) => (INVALID, self.text.len()),
        })
    }

    /// The run from `cursor` that gets furthest, of those in each context.
    pub(super) fn best_run(&mut self, cursor: Cursor) -> Run {
        let runs = contexts(self.rivals(cursor)).map(|it| self.run(cursor.at, cursor.modes, it));
        let best = runs.max_by_key(|run| (run.matched.map(|matched| matched.1), run.stop.0));
        best.unwrap_or(Run { matched: None, stop: (cursor.at, self.automaton.starts[0]) })
    }

    fn notes(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }

    /// Passes the tests of `state`, at some offset.
    fn settle(&mut self, mut state: DfaState, at: usize) -> DfaState {
        while let Some(condition) = self.automaton.condition(state) {
            let from = earlier(self.text, at, condition.back);
            let holds = from.is_some_and(|from| self.holds(condition.start, from));
            state = if holds { condition.passed } else { condition.failed };
        }
        state
    }

    fn holds(&mut self, start: DfaState, from: usize) -> bool {
        let (mut at, mut state, mut passed) = (from, self.settle(start, from), Vec::new());
        let mut chars = self.text[from..].chars();
        let verdict = loop {
            let step = chars
                .next()
                .and_then(|c| Some((at + c.len_utf8(), self.automaton.step(state, c)?)));
            let Some((after, next)) = step else { break state == self.automaton.holds };
            let crossed = after / STRIDE != at / STRIDE;
            (at, state) = (after, self.settle(next, after));
            if crossed && at > from + STRIDE {
                if let Some(&known) = self.notes().verdicts.get(&(at, state)) {
                    break known;
                }
                passed.push((at, state));
            }
        };
        if !passed.is_empty() {
            self.horizon = self.horizon.max(at);
            self.notes().verdicts.extend(passed.into_iter().map(|point| (point, verdict)));
        }
        verdict
    }

    fn run(&mut self, from: usize, modes: Modes, context: usize) -> Run {
        let start = if from == bom_length(self.text) && modes == Modes::default() {
            self.automaton.origins[context]
        } else {
            self.automaton.starts[self.automaton.row(self.modes.top(modes), context)]
        };
        let (mut at, mut state) = (from, self.settle(start, from));
        let (mut matched, mut since_match) = (None, Vec::new());
        for c in self.text[from..].chars() {
            let Some(next) = self.automaton.step(state, c) else { break };
            let crossed = (at + c.len_utf8()) / STRIDE != at / STRIDE;
            (at, state) = (at + c.len_utf8(), self.settle(next, at + c.len_utf8()));
            if let Some(pattern) = self.automaton.accepts(state) {
                matched = Some((pattern, at));
                since_match.clear();
            } else if crossed && at > from + STRIDE {
                if let Some(&stop) = self.notes().dead_ends.get(&(at, state)) {
                    (at, state) = stop;
                    break;
                }
                since_match.push((at, state));
            }
        }
        if !since_match.is_empty() {
            self.horizon = self.horizon.max(at);
            for point in since_match {
                self.notes().dead_ends.insert(point, (at, state));
            }
        }
        Run { matched, stop: (at, state) }
    }

    /// The end of a match, after its `with` function has had its say.
    pub(super) fn extend(
        &self,
        pattern: PatternIndex,
        start: usize,
        end: usize,
    ) -> Result<usize, &'static str> {
        let Some(with) = self.automaton.patterns[pattern].with else { return Ok(end) };
        let rest = &self.text[end..];
        let more = with(&self.text[start..end], rest)?;
        if rest.is_char_boundary(more) {
            Ok(end + more)
        } else {
            Err(
                "the grammar's `with` function returned a length outside the text or inside a character",
            )
        }
    }

    /// The contextual tokens that are allowed at `cursor`, and that could start there.
    fn rivals(&self, cursor: Cursor) -> Allowed {
        let byte = self.text.as_bytes().get(cursor.at);
        byte.and_then(|&byte| self.automaton.starters.get(usize::from(byte)))
            .map_or(0, |it| it & cursor.allowed)
    }
}

/// The context of each of `rivals`, or else the one without any.
pub(super) fn contexts(rivals: Allowed) -> impl Iterator<Item = usize> {
    let rest = |&left: &Allowed| Some(left & left.wrapping_sub(1)).filter(|&rest| rest != 0);
    core::iter::successors(Some(rivals), rest)
        .map(|left| if left == 0 { 0 } else { left.trailing_zeros() as usize + 1 })
}
