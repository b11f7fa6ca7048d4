//! An outside lexer's tokens as the rule functions' input.

use super::{Input, Step, Stop};
use crate::scan::{Cursor, Lexed, Lexeme, Token};
use crate::text::{Span, bom_length};

pub struct LexedInput<'l, 'i, T> {
    lexed: &'l Lexed<'i, T>,
    token: Token,
    /// The lookahead's position. A gap has one too, so that of the next token is two more.
    at: usize,
}

impl<'l, 'i, T> LexedInput<'l, 'i, T> {
    #[must_use]
    pub fn new(lexed: &'l Lexed<'i, T>) -> Self {
        Self { lexed, token: lexed.token(1), at: 1 }
    }

    /// The payload of the token that was consumed last.
    #[inline]
    pub fn payload<P>(&self, open: fn(T) -> Option<P>) -> Step<P> {
        self.lexed.payload(self.at - 2).and_then(open).ok_or(Stop)
    }

    #[must_use]
    pub fn lexed(&self) -> &'l Lexed<'i, T> {
        self.lexed
    }

    /// Puts a payload back for the table-driven parser, at the position of a token that is consumed.
    pub fn give_back(&self, at: usize, payload: T) {
        self.lexed.put_payload(at, payload);
    }

    #[inline]
    fn step(&mut self) {
        self.at += 2;
        self.token = self.lexed.token(self.at);
    }
}

impl<'i, T> Input<'i> for LexedInput<'_, 'i, T> {
    #[inline]
    fn text(&self) -> &'i str {
        self.lexed.text
    }

    #[inline]
    fn token(&self) -> Token {
        self.token
    }

    #[inline]
    fn at(&self) -> usize {
        self.at
    }

    #[inline]
    fn start(&self) -> usize {
        self.lexed.span(self.at).start
    }

    fn end(&self) -> usize {
        self.lexed.span(self.at).end
    }

    #[inline]
    fn previous_end(&self) -> usize {
        self.at
            .checked_sub(2)
            .map_or_else(|| bom_length(self.lexed.text), |at| self.lexed.span(at).end)
    }

    #[inline]
    fn advance(&mut self, _: Token) -> Step<Span> {
        self.step();
        Ok(self.lexed.span(self.at - 2))
    }

    #[inline]
    fn tile(&self, _: Token) -> Step<Span> {
        Ok(self.lexed.tile(self.at))
    }

    #[inline]
    fn step_losslessly(&mut self, _: usize, _: impl FnMut(Lexeme)) {
        self.step();
    }

    fn start_losslessly(&mut self, _: impl FnMut(Lexeme)) {}

    fn after(&self) -> Cursor {
        Cursor { at: self.lexed.end().min(self.at + 1), ..Cursor::default() }
    }

    fn step_from(&mut self, cursor: Cursor) -> (Lexeme, Cursor) {
        self.lexed.source().step(cursor)
    }
}
