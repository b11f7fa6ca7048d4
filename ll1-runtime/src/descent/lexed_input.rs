//! An outside lexer's tokens as the rule functions' input.

use super::{Input, Step, Stop};
use crate::scan::{Cursor, END, Lexed, Lexeme, SKIPPED, Token};
use crate::text::{Span, bom_length};

pub struct LexedInput<'l, 'i, T> {
    lexed: &'l Lexed<'i, T>,
    /// Those of `lexed`, one step nearer.
    tokens: &'l [Token],
    token: Token,
    /// The lookahead's position. A gap has one too, so that of the next token is two more.
    at: usize,
    /// That of the token that was consumed last, or 0.
    previous: usize,
}

impl<'l, 'i, T> LexedInput<'l, 'i, T> {
    #[must_use]
    pub fn new(lexed: &'l Lexed<'i, T>) -> Self {
        let mut input = Self { lexed, tokens: lexed.tokens(), token: SKIPPED, at: 0, previous: 0 };
        input.move_to(1);
        input
    }

    /// The payload of the token that was consumed last.
    #[inline]
    pub fn payload<P>(&self, open: fn(T) -> Option<P>) -> Step<P> {
        self.lexed.payload(self.previous).and_then(open).ok_or(Stop)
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
    fn token_at(&self, at: usize) -> Token {
        self.tokens.get(at / 2).copied().unwrap_or(END)
    }

    #[inline]
    fn step(&mut self) {
        self.previous = self.at;
        self.move_to(self.at + 2);
    }

    /// To the first token from `at` on that is not skipped.
    #[inline]
    fn move_to(&mut self, at: usize) {
        (self.at, self.token) = (at, self.token_at(at));
        if self.token >= SKIPPED {
            self.pass_skipped();
        }
    }

    /// Apart, so that each step of a large grammar stays small enough to be inlined.
    #[inline(never)]
    fn pass_skipped(&mut self) {
        while self.token >= SKIPPED {
            self.at += 2;
            self.token = self.token_at(self.at);
        }
    }

    /// The skipped tokens from `first` up to the lookahead.
    #[inline]
    fn skipped(&self, first: usize) -> impl Iterator<Item = Lexeme> {
        (first..self.at).step_by(2).map(|at| Lexeme {
            token: self.token_at(at),
            span: self.lexed.tile(at),
            at,
            next: at + 1,
        })
    }
}

impl<'i, T> Input<'i> for LexedInput<'_, 'i, T> {
    #[inline]
    fn text(&self) -> &'i str {
        self.lexed.text()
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
        if self.previous == 0 {
            bom_length(self.text())
        } else {
            self.lexed.span(self.previous).end
        }
    }

    #[inline]
    fn advance(&mut self, _: Token) -> Step<Span> {
        self.step();
        Ok(self.lexed.span(self.previous))
    }

    #[inline]
    fn pass(&mut self, _: Token) -> Step<()> {
        self.step();
        Ok(())
    }

    #[inline]
    fn tile(&self, _: Token) -> Step<Span> {
        Ok(self.lexed.tile(self.at))
    }

    #[inline]
    fn step_losslessly(&mut self, _: usize, skipped: impl FnMut(Lexeme)) {
        self.step();
        self.skipped(self.previous + 2).for_each(skipped);
    }

    fn start_losslessly(&mut self, skipped: impl FnMut(Lexeme)) {
        self.skipped(1).for_each(skipped);
    }

    fn after(&mut self) -> Cursor {
        Cursor { at: self.lexed.end().min(self.at + 1), ..Cursor::default() }
    }

    fn step_from(&mut self, cursor: Cursor) -> (Lexeme, Cursor) {
        self.lexed.source().step(cursor)
    }
}
