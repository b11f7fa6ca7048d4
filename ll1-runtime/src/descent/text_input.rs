//! The generated scanner as the rule functions' input.
//!
//! Where a first byte can only start one token, looking ahead reads just that byte. The rest is
//! scanned when a rule consumes the token, by code that knows which token it is.

use super::{Input, Step, Stop};
use crate::scan::{
    Cursor, END, Lexeme, Lexer, Lines, Modes, SKIPPED, Scanner, Token, UNKNOWN, first, glance,
};
use crate::text::{Span, bom_length};
use core::marker::PhantomData;
use ll1_tables::{Allowed, is_layout};

pub struct TextInput<'i, S> {
    text: &'i str,
    token: Token,
    start: usize,
    /// The lookahead's end, if it took a full scan.
    scanned: usize,
    previous_end: usize,
    /// After the lookahead.
    modes: Modes,
    /// Before the lookahead.
    lines: Lines,
    allowed: Stored<S>,
    following: Stored<S>,
    lexer: Lexer<'i>,
}

/// A set of contextual tokens, of which only the words that the scanner needs are read and written.
struct Stored<S>([u64; 2], PhantomData<S>);

impl<S> Default for Stored<S> {
    fn default() -> Self {
        Self([0; 2], PhantomData)
    }
}

impl<S: Scanner> Stored<S> {
    const WORDS: usize = S::AUTOMATON.contextual.len().div_ceil(64);

    #[inline]
    fn get(&self) -> Allowed {
        let word =
            |index: usize| if index < Self::WORDS { Allowed::from(self.0[index]) } else { 0 };
        word(0) | word(1) << 64
    }

    #[inline]
    #[allow(clippy::cast_possible_truncation, reason = "each word takes its half")]
    fn set(&mut self, tokens: Allowed) {
        self.0[0] = tokens as u64;
        if Self::WORDS > 1 {
            self.0[1] = (tokens >> 64) as u64;
        }
    }
}

impl<'i, S: Scanner> TextInput<'i, S> {
    const HAS_LINES: bool = S::AUTOMATON.indentation.is_some();

    #[inline]
    #[must_use]
    pub fn new(text: &'i str, allowed: Allowed) -> Self {
        let start = bom_length(text);
        let mut lexer = Lexer::new(text, S::AUTOMATON, None);
        lexer.measures_junk = false;
        let lines =
            S::AUTOMATON.indentation.map_or_default(|_| lexer.first_lines(Some(S::longest)));
        let mut input = Self {
            lines,
            text,
            token: END,
            start,
            scanned: 0,
            previous_end: start,
            modes: Modes::default(),
            allowed: Stored::default(),
            following: Stored::default(),
            lexer,
        };
        input.allowed.set(allowed);
        (input.token, input.start) = input.scan(start);
        input
    }

    /// Tells the lines of a `token` that is consumed up to `end`. Returns whether only a full scan can find
    /// the next one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass_in_lines(&mut self, token: Token, end: usize) -> bool {
        let Some(rules) = &S::AUTOMATON.indentation else { return false };
        self.lines = if is_layout(token) {
            let cursor = Cursor { at: end, modes: self.modes, lines: self.lines, allowed: 0 };
            self.lexer.after_layout(Some(S::longest), cursor, token)
        } else {
            self.lines.after_text(rules, token)
        };
        is_layout(token)
    }

    #[inline(never)]
    fn scan(&mut self, at: usize) -> (Token, usize) {
        self.scan_past(at, true, |_| {})
    }

    #[inline(never)]
    fn scan_losslessly(&mut self, at: usize, skipped: impl FnMut(Lexeme)) -> (Token, usize) {
        self.scan_past(at, S::BLANKS_ARE_ONE, skipped)
    }

    /// The first token from `at` on, and its start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan_past(
        &mut self,
        mut at: usize,
        passes_blanks: bool,
        mut skipped: impl FnMut(Lexeme),
    ) -> (Token, usize) {
        // What the grammar cannot change is left as a constant.
        let modes = if S::AUTOMATON.switches.is_empty() { Modes::default() } else { self.modes };
        let allowed = self.allowed.get();
        loop {
            let cursor = Cursor { at, modes, lines: Lines::default(), allowed };
            let (token, end) = if Self::HAS_LINES && self.lexer.is_at_layout(at, &self.lines) {
                self.lexer.scan_lines(Some(S::longest), Cursor { lines: self.lines, ..cursor })
            } else {
                self.lexer.scan_by(S::longest, cursor)
            };
            if token < SKIPPED {
                if !S::AUTOMATON.switches.is_empty() {
                    self.modes = self.lexer.switch(self.modes, token);
                }
                self.scanned = end;
                return (token, at);
            }
            skipped(Lexeme { token, span: (at..end).into(), at, next: end });
            at = if passes_blanks { glance(S::FIRST, self.text, end).1 } else { end };
        }
    }
}

impl<'i, S: Scanner> Input<'i> for TextInput<'i, S> {
    #[inline]
    fn text(&self) -> &'i str {
        self.text
    }

    #[inline]
    fn token(&self) -> Token {
        self.token
    }

    #[inline]
    fn at(&self) -> usize {
        self.start
    }

    #[inline]
    fn start(&self) -> usize {
        self.start
    }

    fn end(&self) -> usize {
        let is_token = (END + 1..UNKNOWN).contains(&self.token);
        let end = is_token.then(|| S::finish(self.token, self.text, self.start, self.scanned));
        end.flatten().unwrap_or(self.start)
    }

    #[inline]
    fn previous_end(&self) -> usize {
        self.previous_end
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, token: Token) -> Step<Span> {
        let start = self.start;
        let end = S::finish(token, self.text, start, self.scanned).ok_or(Stop)?;
        if S::SPANS {
            self.previous_end = end;
        }
        // One comparison serves the commonest case: no blank, and a byte that tells its token.
        let must_scan = self.pass_in_lines(token, end);
        (self.token, self.start) = match first(S::FIRST, self.text, end) {
            _ if must_scan => self.scan(end),
            token @ ..UNKNOWN if !Self::HAS_LINES || token != END => (token, end),
            _ => match glance(S::FIRST, self.text, end) {
                (UNKNOWN, at) if S::SCANS => self.scan(at),
                (END, at) if Self::HAS_LINES => self.scan(at),
                found => found,
            },
        };
        Ok(Span { start, end })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tile(&self, token: Token) -> Step<Span> {
        let end = S::finish(token, self.text, self.start, self.scanned).ok_or(Stop)?;
        Ok(Span { start: self.start, end })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step_losslessly(&mut self, end: usize, skipped: impl FnMut(Lexeme)) {
        let must_scan = self.pass_in_lines(self.token, end);
        (self.token, self.start) = match first(S::FIRST, self.text, end) {
            _ if must_scan => self.scan_losslessly(end, skipped),
            token @ ..UNKNOWN if !Self::HAS_LINES || token != END => (token, end),
            _ if !S::BLANKS_ARE_ONE => self.scan_losslessly(end, skipped),
            _ => match glance(S::FIRST, self.text, end) {
                (END, at) if Self::HAS_LINES => self.scan_losslessly(at, skipped),
                (UNKNOWN, at) if S::SCANS => self.scan_losslessly(at, skipped),
                found => found,
            },
        };
    }

    fn start_losslessly(&mut self, mut skipped: impl FnMut(Lexeme)) {
        if self.start == 0 {
            return;
        }
        let at = bom_length(self.text);
        skipped(Lexeme { token: SKIPPED, span: (0..at).into(), at: 0, next: at });
        self.modes = Modes::default();
        (self.token, self.start) = self.scan_losslessly(at, skipped);
    }

    #[inline]
    fn allow(&mut self, tokens: Allowed) {
        self.allowed.set(tokens);
    }

    #[inline]
    fn following(&self) -> Allowed {
        self.following.get()
    }

    #[inline]
    fn set_following(&mut self, tokens: Allowed) {
        self.following.set(tokens);
    }

    fn after(&mut self) -> Cursor {
        let (at, before) = (self.end(), self.lines);
        self.pass_in_lines(self.token, at);
        Cursor {
            at,
            modes: self.modes,
            lines: core::mem::replace(&mut self.lines, before),
            allowed: 0,
        }
    }

    fn step_from(&mut self, mut cursor: Cursor) -> (Lexeme, Cursor) {
        loop {
            if !cursor.lines.is_before_line() {
                cursor.at = glance(S::FIRST, self.text, cursor.at).1;
            }
            let (at, (token, next)) = (cursor.at, self.lexer.scan_apart(S::longest, cursor));
            if token < SKIPPED {
                let lexeme = Lexeme { token, span: (at..next).into(), at, next };
                return (lexeme, self.lexer.after(Some(S::longest), cursor, &lexeme));
            }
            cursor.at = next;
        }
    }
}
