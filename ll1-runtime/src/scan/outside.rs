//! Tokens from an outside lexer. They are gathered first, since recovery moves back and forth.

use super::{END, Flaw, INVALID, Kind, Lexeme, SKIPPED, Source, Token, bom_length};
use crate::Span;
use crate::parser::{Input, Step, Stop};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{cell::Cell, fmt::Display, ops::Range};

/// Lexemes that cover the text without gap or overlap, and end in `END`.
#[derive(Default)]
pub(super) struct Lexemes {
    all: Vec<(Token, Span)>,
    /// The lexer's errors, by their positions, in order.
    messages: Vec<(usize, String)>,
}

impl Lexemes {
    pub fn get(&self, at: usize) -> Lexeme {
        let (token, span) = self.all[at];
        Lexeme { token, span, at, next: self.end().min(at + 1) }
    }

    pub fn end(&self) -> usize {
        self.all.len() - 1
    }

    pub fn flaw(&self, at: usize) -> Flaw {
        let index = self.messages.binary_search_by_key(&at, |message| message.0);
        index.map_or(Flaw::Junk, |index| Flaw::Reported(self.messages[index].1.clone()))
    }
}

/// All that a lexer made of one text.
pub struct Lexed<'i, T> {
    text: &'i str,
    lexemes: Lexemes,
    payloads: Vec<Cell<Option<T>>>,
}

impl<'i, T> Lexed<'i, T> {
    /// Runs `lexer` on the text after any byte-order mark; `classify` names its tokens.
    pub fn new<I, E>(
        text: &'i str,
        lexer: impl FnOnce(&'i str) -> I,
        classify: fn(&T) -> Token,
    ) -> Self
    where
        I: IntoIterator<Item = (Result<T, E>, Range<usize>)>,
        E: Display,
    {
        let origin = bom_length(text);
        let mut lexed = Self { text, lexemes: Lexemes::default(), payloads: Vec::new() };
        for (result, range) in lexer(&text[origin..]) {
            let range = range.start.saturating_add(origin)..range.end.saturating_add(origin);
            // Tokens without text, such as DEDENT, often carry the span of a neighbour.
            let range = range.start.max(lexed.covered())..range.end.max(lexed.covered());
            if text.get(range.clone()).is_none() {
                let message = "the lexer gave a span outside the text or inside a character";
                lexed.report(lexed.covered()..lexed.covered(), message.into());
                continue;
            }
            match result {
                Ok(payload) => lexed.push(classify(&payload), range, Some(payload)),
                Err(error) => lexed.report(range, error.to_string()),
            }
        }
        lexed.push(END, text.len()..text.len(), None);
        lexed
    }

    fn covered(&self) -> usize {
        self.lexemes.all.last().map_or(0, |(_, span)| span.end)
    }

    fn push(&mut self, token: Token, range: Range<usize>, payload: Option<T>) {
        if self.covered() < range.start {
            self.push(SKIPPED, self.covered()..range.start, None);
        }
        self.lexemes.all.push((token, range.into()));
        self.payloads.push(Cell::new(payload));
    }

    fn report(&mut self, range: Range<usize>, message: String) {
        self.push(INVALID, range, None);
        self.lexemes.messages.push((self.lexemes.end(), message));
    }

    #[must_use]
    pub fn source(&self) -> Source<'_> {
        Source { text: self.text, kind: Kind::Outside(&self.lexemes) }
    }

    /// Moves the lexer's token at position `at` out.
    #[must_use]
    pub fn payload(&self, at: usize) -> Option<T> {
        self.payloads[at].take()
    }
}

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

    fn step(&mut self) {
        self.previous = self.lookahead;
        loop {
            self.lookahead = self.lexed.lexemes.get(self.lookahead.next);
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

    fn previous_end(&self) -> usize {
        self.previous.span.end
    }

    fn advance(&mut self, _: Token) -> Step<Span> {
        self.step();
        Ok(self.previous.span)
    }
}
