//! Tokens from an outside lexer. They are gathered first, since recovery moves back and forth.

use super::{END, Flaw, INVALID, Kind, Lexeme, SKIPPED, Source, Token, overlaps};
use crate::text::{Span, bom_length};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{cell::Cell, fmt::Display, ops::Range};

/// Lexemes that cover the text without overlap, and end in `END`. The token of index `i` has the position
/// `2 * i + 1`. The one before is that of the gap before it, which may be empty.
#[derive(Default)]
pub(super) struct Lexemes {
    tokens: Vec<(Token, Span)>,
    /// The lexer's errors, by their positions, in order.
    messages: Vec<(usize, String)>,
    /// The lexer's own spans for the tokens that share their text with others, likewise.
    shared: Vec<(usize, Span)>,
    /// The lexer may have more tokens.
    is_cut_short: bool,
    /// The table-driven parser has come to the last lexeme before the end.
    was_read_out: Cell<bool>,
}

impl Lexemes {
    pub fn read(&self, at: usize) -> Lexeme {
        let lexeme = self.get(at);
        if lexeme.next == self.end() && at != self.end() {
            self.was_read_out.set(true);
        }
        lexeme
    }

    pub fn get(&self, at: usize) -> Lexeme {
        let (mut token, mut span) = self.tokens[at / 2];
        if at.is_multiple_of(2) {
            let start = (at / 2).checked_sub(1).map_or(0, |before| self.tokens[before].1.end);
            (token, span) = (SKIPPED, (start..span.start).into());
        }
        Lexeme { token, span, at, next: self.end().min(at + 1) }
    }

    /// `lexeme` with the span that the lexer gave it.
    #[inline]
    pub fn as_given(&self, lexeme: Lexeme) -> Lexeme {
        Lexeme { span: self.own_span(lexeme.at).unwrap_or(lexeme.span), ..lexeme }
    }

    #[inline]
    fn own_span(&self, at: usize) -> Option<Span> {
        let index = self.shared.binary_search_by_key(&at, |shared| shared.0).ok()?;
        self.shared.get(index).map(|shared| shared.1)
    }

    pub fn end(&self) -> usize {
        2 * self.tokens.len() - 1
    }

    /// Notes why the next token is none.
    #[cold]
    fn report(&mut self, message: String) -> Token {
        self.messages.push((2 * self.tokens.len() + 1, message));
        INVALID
    }

    fn remove_overlaps(&mut self, origin: usize) {
        let tiles = overlaps::tiles(&self.tokens, origin);
        for (index, ((_, span), tile)) in self.tokens.iter_mut().zip(tiles).enumerate() {
            self.shared
                .extend((*span != tile && !span.is_empty()).then_some((2 * index + 1, *span)));
            *span = tile;
        }
    }

    pub fn flaw(&self, at: usize) -> Flaw {
        let index = self.messages.binary_search_by_key(&at, |message| message.0);
        index.map_or(Flaw::Junk, |index| Flaw::Reported(self.messages[index].1.clone()))
    }
}

/// All that a lexer made of one text.
pub struct Lexed<'i, T> {
    pub(crate) text: &'i str,
    lexemes: Lexemes,
    payloads: Vec<Cell<Option<T>>>,
}

impl<'i, T> Lexed<'i, T> {
    /// Runs `lexer` on the text after any byte-order mark; `classify` names each token, and takes
    /// its payload. It stops after `most` tokens.
    pub fn new<I, L, E>(
        text: &'i str,
        lexer: impl FnOnce(&'i str) -> I,
        classify: fn(L) -> (Token, Option<T>),
        most: usize,
    ) -> Self
    where
        I: IntoIterator<Item = (Result<L, E>, Range<usize>)>,
        E: Display,
    {
        let origin = bom_length(text);
        let (mut lexemes, mut payloads) = (Lexemes::default(), Vec::new());
        let (mut covered, mut is_tiled) = (origin, true);
        for (result, range) in lexer(&text[origin..]).into_iter().take(most) {
            let mut span =
                Span::from(range.start.saturating_add(origin)..range.end.saturating_add(origin));
            let (token, payload) = match result {
                _ if text.get(span.range()).is_none() => {
                    span = Span::default();
                    (lexemes.report(bad_span(&range)), None)
                }
                Ok(lexeme) => classify(lexeme),
                Err(error) => (lexemes.report(error.to_string()), None),
            };
            (is_tiled, covered) = (is_tiled && covered <= span.start, span.end);
            lexemes.tokens.push((token, span));
            payloads.push(Cell::new(payload));
        }
        if !is_tiled {
            lexemes.remove_overlaps(origin);
        }
        lexemes.is_cut_short = lexemes.tokens.len() == most;
        lexemes.tokens.push((END, (text.len()..text.len()).into()));
        Self { text, lexemes, payloads }
    }

    #[must_use]
    pub fn source(&self) -> Source<'_> {
        Source { text: self.text, kind: Kind::Outside(&self.lexemes) }
    }

    /// Whether a parse has asked for a token that the lexer was not let make.
    pub(crate) fn has_run_short(&self) -> bool {
        self.lexemes.is_cut_short && self.lexemes.was_read_out.get()
    }

    /// The token at the position `at`, or `END` after the last.
    #[inline]
    pub(crate) fn token(&self, at: usize) -> Token {
        self.lexemes.tokens.get(at / 2).map_or(END, |token| token.0)
    }

    /// Its span as the lexer gave it.
    #[inline]
    pub(crate) fn span(&self, at: usize) -> Span {
        self.lexemes.own_span(at).unwrap_or(self.tile(at))
    }

    /// The text that it has to itself.
    #[inline]
    pub(crate) fn tile(&self, at: usize) -> Span {
        self.lexemes.tokens.get(at / 2).map_or(Span::default(), |token| token.1)
    }

    pub(crate) fn end(&self) -> usize {
        self.lexemes.end()
    }

    pub(crate) fn put_payload(&self, at: usize, payload: T) {
        self.payloads[at / 2].set(Some(payload));
    }

    /// Moves the payload of the token at position `at` out.
    #[must_use]
    pub fn payload(&self, at: usize) -> Option<T> {
        self.payloads[at / 2].take()
    }
}

fn bad_span(range: &Range<usize>) -> String {
    let fault = if range.start > range.end {
        "that ends before it starts"
    } else {
        "outside the text or inside a character"
    };
    alloc::format!("the lexer gave a span {fault}")
}
