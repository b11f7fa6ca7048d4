//! Tokens from an outside lexer. They are gathered first, since recovery moves back and forth.

use super::{END, Flaw, INVALID, Kind, Lexeme, SKIPPED, Source, Token, overlaps};
use crate::error::Refusal;
use crate::text::{Span, bom_length};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::mem::take;
use core::ops::Range;

/// The position of the end of tokens that are still being made.
pub(super) const OPEN_END: usize = usize::MAX / 2;

/// Lexemes that end in `END`, and that cover the text without overlap if there is one. The token of index
/// `i` has the position `2 * i + 1`. The one before is that of the gap before it, which may be empty.
#[derive(Default)]
pub(super) struct Lexemes {
    /// Apart from their spans, since most steps of a parser read only these.
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// The lexer's errors, by their positions, in order.
    faults: Vec<(usize, Refusal)>,
    /// The lexer's own spans for the tokens that share their text with others, likewise.
    shared: Vec<(usize, Span)>,
}

impl Lexemes {
    pub fn get(&self, at: usize) -> Lexeme {
        let (mut token, mut span) = (self.tokens[at / 2], self.spans[at / 2]);
        if at.is_multiple_of(2) {
            let start = (at / 2).checked_sub(1).map_or(0, |before| self.spans[before].end);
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

    fn remove_overlaps(&mut self, origin: usize) {
        let tiles = overlaps::tiles(&self.tokens, &self.spans, origin);
        for (index, (span, tile)) in self.spans.iter_mut().zip(tiles).enumerate() {
            self.shared
                .extend((*span != tile && !span.is_empty()).then_some((2 * index + 1, *span)));
            *span = tile;
        }
    }

    pub fn flaw(&self, at: usize) -> Flaw {
        let index = self.faults.binary_search_by_key(&at, |fault| fault.0);
        index.map_or(Flaw::Junk, |index| Flaw::Reported(self.faults[index].1.clone()))
    }
}

/// How many of a lexer's tokens are taken.
#[derive(Clone, Copy)]
pub enum Reach<'r> {
    All,
    /// As many as this reads.
    Of(&'r dyn Fn(Source<'_>)),
}

/// All the tokens of one input. A function `classify` names each, and takes its payload.
pub struct Lexed<'i, T> {
    text: Option<&'i str>,
    lexemes: Lexemes,
    payloads: Vec<Cell<Option<T>>>,
}

impl<'i, T> Lexed<'i, T> {
    /// Runs `lexer` on the text after any byte-order mark.
    pub fn of_text<I, L, E>(
        text: &'i str,
        lexer: impl FnOnce(&'i str) -> I,
        classify: impl Fn(L) -> (Token, Option<T>),
        reach: Reach<'_>,
    ) -> Self
    where
        I: IntoIterator<Item = (Result<L, E>, Range<usize>)>,
        E: Into<Refusal>,
    {
        let origin = bom_length(text);
        let mut lexed = Self::gather(Some(text), lexer(&text[origin..]), classify, reach);
        if !lexed.lexemes.spans.is_sorted_by(|before, after| before.end <= after.start)
            || lexed.tile(1).start < origin
        {
            lexed.lexemes.remove_overlaps(origin);
        }
        lexed.ended_at(text.len())
    }

    /// The caller's tokens, whose ranges stay as they are.
    pub fn of_tokens<L, E: Into<Refusal>>(
        tokens: impl IntoIterator<Item = (Result<L, E>, Range<usize>)>,
        classify: impl Fn(L) -> (Token, Option<T>),
        reach: Reach<'_>,
    ) -> Self {
        let lexed = Self::gather(None, tokens, classify, reach);
        let last = lexed.lexemes.tokens.iter().rposition(|&token| token < SKIPPED);
        let end = last.map_or(0, |last| lexed.lexemes.spans[last].end);
        lexed.ended_at(end)
    }

    /// Inlined, so that the loop over the caller's tokens has no tests for a text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather<L, E: Into<Refusal>>(
        text: Option<&'i str>,
        tokens: impl IntoIterator<Item = (Result<L, E>, Range<usize>)>,
        classify: impl Fn(L) -> (Token, Option<T>),
        reach: Reach<'_>,
    ) -> Self {
        let mut lexed = Self { text, lexemes: Lexemes::default(), payloads: Vec::new() };
        let tokens = tokens.into_iter();
        let Reach::Of(reader) = reach else {
            // One more is for the end.
            let room = tokens.size_hint().0.saturating_add(1);
            lexed.lexemes.tokens.reserve(room);
            lexed.lexemes.spans.reserve(room);
            lexed.add(text, tokens, classify);
            return lexed;
        };
        let stream = RefCell::new((&mut lexed, tokens.fuse()));
        let lexeme = |at: usize| {
            let (lexed, tokens) = &mut *stream.borrow_mut();
            while at != OPEN_END && lexed.lexemes.tokens.len() <= at / 2 {
                let Some(token) = tokens.next() else { break };
                lexed.add(text, core::iter::once(token), &classify);
            }
            if at / 2 < lexed.lexemes.tokens.len() {
                return Lexeme { next: at + 1, ..lexed.lexemes.get(at) };
            }
            let end = lexed.lexemes.spans.last().map_or(0, |span| span.end);
            Lexeme { token: END, span: (end..end).into(), at, next: at }
        };
        reader(Source { text: None, kind: Kind::Stream(&lexeme) });
        lexed
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add<L, E: Into<Refusal>>(
        &mut self,
        text: Option<&str>,
        tokens: impl Iterator<Item = (Result<L, E>, Range<usize>)>,
        classify: impl Fn(L) -> (Token, Option<T>),
    ) {
        let origin = text.map_or(0, bom_length);
        let Lexemes { tokens: own, spans, faults, .. } = &mut self.lexemes;
        let (first, mut end) = (own.len(), spans.last().map_or(origin, |last| last.end));
        let named = tokens.enumerate().map(|(index, (result, range))| {
            let mut span = Span::from(range.clone()).moved_by(origin);
            let at = 2 * (first + index) + 1;
            let lexeme = if span.is_in(text) {
                result.map_err(|error| report(faults, at, error.into().moved_by(origin))).ok()
            } else {
                span = (end..end).into();
                report(faults, at, bad_span(range));
                None
            };
            let (token, payload) = lexeme.map_or((INVALID, None), &classify);
            end = span.end;
            (token, span, Cell::new(payload))
        });
        let mut all = (take(own), take(spans), take(&mut self.payloads));
        all.extend(named);
        (*own, *spans, self.payloads) = all;
    }

    fn ended_at(mut self, end: usize) -> Self {
        self.lexemes.tokens.push(END);
        self.lexemes.spans.push((end..end).into());
        self
    }

    #[must_use]
    pub fn source(&self) -> Source<'_> {
        Source { text: self.text, kind: Kind::Outside(&self.lexemes) }
    }

    /// It is empty where the caller has brought the tokens.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'i str {
        self.text.unwrap_or_default()
    }

    #[inline]
    pub(crate) fn tokens(&self) -> &[Token] {
        &self.lexemes.tokens
    }

    /// The span that the lexer gave the token at the position `at`.
    #[inline]
    pub(crate) fn span(&self, at: usize) -> Span {
        self.lexemes.own_span(at).unwrap_or(self.tile(at))
    }

    /// The text that it has to itself.
    #[inline]
    pub(crate) fn tile(&self, at: usize) -> Span {
        self.lexemes.spans.get(at / 2).copied().unwrap_or_default()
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

/// Notes why the token at a position is none.
#[cold]
fn report(faults: &mut Vec<(usize, Refusal)>, at: usize, fault: Refusal) {
    faults.push((at, fault));
}

fn bad_span(range: Range<usize>) -> Refusal {
    let fault = if range.start > range.end {
        "that ends before it starts"
    } else {
        "outside the text or inside a character"
    };
    Refusal::new(format_args!("the lexer gave a span {fault}"))
}
