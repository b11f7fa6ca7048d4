//! The generated scanner as the rule functions' input.
//!
//! Where a first byte can only start one token, looking ahead reads just that byte. The rest is
//! scanned when a rule consumes the token, by code that knows which token it is.

use super::{Input, Step, Stop};
use crate::scan::{
    Cursor, END, Lexeme, Lexer, Modes, SKIPPED, Scanner, Token, UNKNOWN, first, glance,
};
use crate::text::{Span, bom_length};
use core::marker::PhantomData;

pub struct TextInput<'i, S> {
    text: &'i str,
    token: Token,
    start: usize,
    /// The lookahead's end, if it took a full scan.
    scanned: usize,
    previous_end: usize,
    /// Before the lookahead and after it.
    modes: [Modes; 2],
    lexer: Lexer<'i>,
    scanner: PhantomData<S>,
}

impl<'i, S: Scanner> TextInput<'i, S> {
    #[inline]
    #[must_use]
    pub fn new(text: &'i str) -> Self {
        let start = bom_length(text);
        let lexer = Lexer::new(text, S::AUTOMATON, None);
        let mut input = Self {
            text,
            token: END,
            start,
            scanned: 0,
            previous_end: start,
            modes: Default::default(),
            lexer,
            scanner: PhantomData,
        };
        (input.token, input.start) = input.scan(start);
        input
    }

    #[inline(never)]
    fn scan(&mut self, mut at: usize) -> (Token, usize) {
        loop {
            let (token, end) = self.lexer.scan_by(S::longest, at, self.modes[0]);
            if token != SKIPPED {
                if !S::AUTOMATON.switches.is_empty() {
                    self.modes[1] = self.lexer.switch(self.modes[0], token);
                }
                self.scanned = end;
                return (token, at);
            }
            at = glance(S::FIRST, self.text, end).1;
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
        if !S::AUTOMATON.switches.is_empty() {
            self.modes[0] = self.modes[1];
        }
        // One comparison serves the commonest case: no blank, and a byte that tells its token.
        (self.token, self.start) = match first(S::FIRST, self.text, end) {
            token @ ..UNKNOWN => (token, end),
            _ => match glance(S::FIRST, self.text, end) {
                (UNKNOWN, at) if S::SCANS => self.scan(at),
                found => found,
            },
        };
        Ok(Span { start, end })
    }

    fn cursor(&self) -> Cursor {
        Cursor { at: self.start, modes: self.modes[0] }
    }

    fn step_from(&mut self, Cursor { mut at, modes }: Cursor) -> (Lexeme, Cursor) {
        loop {
            at = glance(S::FIRST, self.text, at).1;
            let (token, next) = self.lexer.scan_by(S::longest, at, modes);
            if token != SKIPPED {
                let after = Cursor { at: next, modes: self.lexer.switch(modes, token) };
                return (Lexeme { token, span: (at..next).into(), at, next }, after);
            }
            at = next;
        }
    }
}
