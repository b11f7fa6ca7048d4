//! Tokens from an outside lexer. They are gathered first, since recovery moves back and forth.

use super::{END, Flaw, INVALID, Kind, Lexeme, SKIPPED, Source, Token, overlaps};
use crate::text::{Span, bom_length};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{cell::Cell, fmt::Display, ops::Range};

/// Lexemes that cover the text without gap or overlap, and end in `END`.
#[derive(Default)]
pub(super) struct Lexemes {
    all: Vec<(Token, Span)>,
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
        let (token, span) = self.all[at];
        Lexeme { token, span, at, next: self.end().min(at + 1) }
    }

    /// `lexeme` with the span that the lexer gave it.
    #[inline]
    pub fn as_given(&self, lexeme: Lexeme) -> Lexeme {
        let index = self.shared.binary_search_by_key(&lexeme.at, |shared| shared.0);
        index.map_or(lexeme, |index| Lexeme { span: self.shared[index].1, ..lexeme })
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
        let (mut tokens, mut contents) = (Vec::new(), Vec::new());
        for (result, range) in lexer(&text[origin..]).into_iter().take(most) {
            let span =
                Span::from(range.start.saturating_add(origin)..range.end.saturating_add(origin));
            let (token, span, content) = match result {
                _ if text.get(span.range()).is_none() => {
                    (INVALID, Span::default(), Err(bad_span(&range)))
                }
                Ok(lexeme) => {
                    let (token, payload) = classify(lexeme);
                    (token, span, Ok(payload))
                }
                Err(error) => (INVALID, span, Err(error.to_string())),
            };
            tokens.push((token, span));
            contents.push(content);
        }

        let mut lexed = Self { text, lexemes: Lexemes::default(), payloads: Vec::new() };
        lexed.lexemes.is_cut_short = tokens.len() == most;
        let tiles = overlaps::tiles(&tokens, origin);
        for (((token, span), tile), content) in tokens.into_iter().zip(tiles).zip(contents) {
            let at = lexed.push(token, tile);
            lexed.lexemes.shared.extend((span != tile && !span.is_empty()).then_some((at, span)));
            match content {
                Ok(payload) => lexed.payloads[at].set(payload),
                Err(message) => lexed.lexemes.messages.push((at, message)),
            }
        }
        lexed.push(END, (text.len()..text.len()).into());
        lexed
    }

    /// Returns the token's position.
    fn push(&mut self, token: Token, span: Span) -> usize {
        let covered = self.lexemes.all.last().map_or(0, |(_, span)| span.end);
        if covered < span.start {
            self.push(SKIPPED, (covered..span.start).into());
        }
        self.lexemes.all.push((token, span));
        self.payloads.push(Cell::new(None));
        self.lexemes.end()
    }

    #[must_use]
    pub fn source(&self) -> Source<'_> {
        Source { text: self.text, kind: Kind::Outside(&self.lexemes) }
    }

    /// Whether a parse has asked for a token that the lexer was not let make.
    pub(crate) fn has_run_short(&self) -> bool {
        self.lexemes.is_cut_short && self.lexemes.was_read_out.get()
    }

    pub(crate) fn lexeme(&self, at: usize) -> Lexeme {
        self.lexemes.as_given(self.lexemes.get(at))
    }

    /// The text that is this token's alone.
    pub(crate) fn tile(&self, at: usize) -> Span {
        self.lexemes.get(at).span
    }

    pub(crate) fn put_payload(&self, at: usize, payload: T) {
        self.payloads[at].set(Some(payload));
    }

    /// Moves the payload of the token at position `at` out.
    #[must_use]
    pub fn payload(&self, at: usize) -> Option<T> {
        self.payloads[at].take()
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
