//! An outside lexer's tokens as the rule functions' input.

use super::{Input, Step, Stop};
use crate::scan::{Cursor, END, Lexed, Lexeme, SKIPPED, Token};
use crate::text::{Span, bom_length};

pub struct LexedInput<'l, 'i, T> {
    lexed: &'l Lexed<'i, T>,
    lookahead: Lexeme,
    previous: Lexeme,
}

impl<'l, 'i, T> LexedInput<'l, 'i, T> {
    #[must_use]
    pub fn new(lexed: &'l Lexed<'i, T>) -> Self {
        let origin = bom_length(lexed.text);
        let previous = Lexeme { token: END, span: (origin..origin).into(), at: 0, next: 0 };
        let mut input = Self { lexed, lookahead: previous, previous };
        input.step();
        input
    }

    /// The payload of the token that was consumed last.
    pub fn payload<P>(&self, open: fn(T) -> Option<P>) -> Step<P> {
        self.lexed.payload(self.previous.at).and_then(open).ok_or(Stop)
    }

    #[must_use]
    pub fn lexed(&self) -> &'l Lexed<'i, T> {
        self.lexed
    }

    /// Puts a payload back for the table-driven parser. `at` is less than the number of tokens that
    /// are consumed, so nothing is left there that is still needed.
    pub fn give_back(&self, at: usize, payload: T) {
        self.lexed.put_payload(at, payload);
    }

    fn step(&mut self) {
        self.previous = self.lookahead;
        loop {
            self.lookahead = self.lexed.lexeme(self.lookahead.next);
            if self.lookahead.token != SKIPPED {
                return;
            }
        }
    }
}

impl<'i, T> Input<'i> for LexedInput<'_, 'i, T> {
    fn text(&self) -> &'i str {
        self.lexed.text
    }

    fn token(&self) -> Token {
        self.lookahead.token
    }

    fn at(&self) -> usize {
        self.lookahead.at
    }

    fn start(&self) -> usize {
        self.lookahead.span.start
    }

    fn end(&self) -> usize {
        self.lookahead.span.end
    }

    fn previous_end(&self) -> usize {
        self.previous.span.end
    }

    fn advance(&mut self, _: Token) -> Step<Span> {
        self.step();
        Ok(self.previous.span)
    }

    fn tile(&self, _: Token) -> Step<Span> {
        Ok(self.lexed.tile(self.lookahead.at))
    }

    fn step_losslessly(&mut self, _: usize, _: impl FnMut(Lexeme)) {
        self.step();
    }

    fn start_losslessly(&mut self, _: impl FnMut(Lexeme)) {}

    fn after(&self) -> Cursor {
        Cursor { at: self.lookahead.next, ..Cursor::default() }
    }

    fn step_from(&mut self, cursor: Cursor) -> (Lexeme, Cursor) {
        self.lexed.source().step(cursor)
    }
}
