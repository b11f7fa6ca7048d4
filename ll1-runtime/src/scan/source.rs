//! Tokens at any position, in any order, as recovery needs them.

use super::{
    Cursor, END, Flaw, Lexeme, Lexer, Limit, Lines, Loss, Modes, Reindentation, SKIPPED, Shortcuts,
    Spot, Token, outside,
};
use crate::text::{Span, begins_with, between};
use alloc::{string::String, vec::Vec};
use ll1_tables::{Automaton, Tables};

pub struct Source<'a> {
    /// `None` where the caller has brought the tokens.
    pub(crate) text: Option<&'a str>,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    Text(Lexer<'a>),
    Outside(&'a outside::Lexemes),
    /// An outside lexer that makes the token at a position once that is asked for.
    Stream(&'a dyn Fn(usize) -> Lexeme),
}

impl<'a> Source<'a> {
    #[must_use]
    pub fn text(text: &'a str, automaton: &'a Automaton<'a>, shortcuts: Option<Shortcuts>) -> Self {
        Self { text: Some(text), kind: Kind::Text(Lexer::new(text, automaton, shortcuts)) }
    }

    /// The text, or an empty one if there is none.
    #[inline]
    pub(crate) fn whole(&self) -> &'a str {
        self.text.unwrap_or_default()
    }

    /// The same for a part of it.
    #[inline]
    pub(crate) fn part(&self, span: Span) -> &'a str {
        self.text.map_or("", |text| &text[span.range()])
    }

    /// All tokens in order, without the end, and without contextual ones.
    pub(crate) fn tokens(mut self) -> impl Iterator<Item = Lexeme> {
        let mut cursor = self.start();
        core::iter::from_fn(move || {
            let lexeme = self.token(cursor);
            cursor = self.after(cursor, &lexeme);
            (lexeme.token != END).then_some(lexeme)
        })
    }

    /// The cursor before the first token.
    pub(crate) fn start(&mut self) -> Cursor {
        let lines = self.by_lines().map_or_default(|lexer| lexer.first_lines(lexer.longest()));
        Cursor { lines, ..Cursor::default() }
    }

    /// Where a parse ends that is to tell what could be typed at `offset`.
    pub(crate) fn limit_at(&mut self, tables: &Tables, offset: usize) -> Limit {
        if let Some(lexer) = self.by_lines() {
            lexer.caret = Some(offset);
        }
        Limit { offset, has_indentation: tables.has_indentation }
    }

    /// The lexer, if it has indentation.
    fn by_lines(&mut self) -> Option<&mut Lexer<'a>> {
        match &mut self.kind {
            Kind::Text(lexer) if lexer.automaton.indentation.is_some() => Some(lexer),
            _ => None,
        }
    }

    /// Says whether text that is no token gets its whole extent, which may take long to find.
    pub(crate) fn measure_junk(&mut self, measures_junk: bool) {
        if let Kind::Text(lexer) = &mut self.kind {
            lexer.measures_junk = measures_junk;
        }
    }

    /// The token or skipped text at `cursor`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lexeme(&mut self, cursor: Cursor) -> Lexeme {
        match &mut self.kind {
            Kind::Text(lexer) => {
                let (token, end) = lexer.scan(cursor);
                Lexeme { token, span: (cursor.at..end).into(), at: cursor.at, next: end }
            }
            Kind::Outside(lexemes) => lexemes.get(cursor.at),
            Kind::Stream(lexeme) => lexeme(cursor.at),
        }
    }

    /// The first token from `cursor` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn token(&mut self, mut cursor: Cursor) -> Lexeme {
        loop {
            if let Kind::Text(lexer) = &self.kind {
                cursor.at = lexer.after_blanks(cursor);
            }
            let lexeme = self.lexeme(cursor);
            if lexeme.token < SKIPPED {
                return lexeme;
            }
            cursor.at = lexeme.next;
        }
    }

    /// `lexeme` as actions see it: with its whole span, even where that overlaps another.
    #[inline]
    pub(crate) fn as_given(&self, lexeme: Lexeme) -> Lexeme {
        match &self.kind {
            Kind::Text(_) | Kind::Stream(_) => lexeme,
            Kind::Outside(lexemes) => lexemes.as_given(lexeme),
        }
    }

    /// The modes after `token`.
    #[inline]
    pub(crate) fn switch(&mut self, modes: Modes, token: Token) -> Modes {
        match &mut self.kind {
            Kind::Text(lexer) => lexer.switch(modes, token),
            Kind::Outside(_) | Kind::Stream(_) => modes,
        }
    }

    pub(crate) fn has_modes(&self) -> bool {
        matches!(&self.kind, Kind::Text(lexer) if !lexer.automaton.switches.is_empty())
    }

    /// Whether `token` pushes or pops in any mode.
    pub(crate) fn may_switch(&self, token: Token) -> bool {
        matches!(&self.kind, Kind::Text(lexer) if lexer.automaton.switches.iter().any(|switch| switch.token == token))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn after(&mut self, cursor: Cursor, lexeme: &Lexeme) -> Cursor {
        match &mut self.kind {
            Kind::Text(lexer) => lexer.after(lexer.longest(), cursor, lexeme),
            Kind::Outside(_) | Kind::Stream(_) => Cursor { at: lexeme.next, ..cursor },
        }
    }

    /// The cursor after a `token` that the text does not have.
    pub(crate) fn after_made_up(&mut self, cursor: Cursor, token: Token) -> Cursor {
        let lines =
            self.by_lines().map(|lexer| lexer.after_made_up(lexer.longest(), cursor, token));
        Cursor {
            modes: self.switch(cursor.modes, token),
            lines: lines.unwrap_or_default(),
            ..cursor
        }
    }

    /// Where scanning goes on if all from `cursor` up to the position `at` is set aside.
    pub(crate) fn after_junk(&mut self, cursor: Cursor, at: usize) -> Spot {
        let lexer = self.by_lines().filter(|_| at > cursor.at);
        let lines = lexer.map(|lexer| lexer.after_junk(lexer.longest(), Cursor { at, ..cursor }));
        Spot { at, lines: lines.unwrap_or(cursor.lines) }
    }

    /// The spot from which only the end comes.
    pub(crate) fn last_spot(&self) -> Spot {
        Spot { at: self.end(), ..Spot::default() }
    }

    /// The indentation of the line after `cursor`, if that has just ended a line.
    pub(crate) fn indentation_after(&mut self, cursor: Cursor) -> Option<Span> {
        let lexer = self.by_lines()?;
        let (start, own) = lexer.indentation_after(lexer.longest(), cursor)?;
        Some((start..start + own.len()).into())
    }

    /// The other blocks that such a line could lie in.
    pub(crate) fn reindentations(&mut self, cursor: Cursor) -> Vec<Reindentation> {
        self.by_lines().map_or_default(|lexer| lexer.reindentations(lexer.longest(), cursor))
    }

    /// The indentation of the block that `lines` puts the next line in.
    pub(crate) fn intended(&mut self, lines: Lines) -> String {
        self.by_lines().map_or_default(|lexer| lexer.intended(lines))
    }

    /// The first token from `cursor` on that is none of the layout.
    pub(crate) fn visible_token(&mut self, cursor: Cursor) -> Lexeme {
        self.token(Cursor { lines: Lines::default(), ..cursor })
    }

    /// The first token from `cursor` on, and the cursor after it.
    pub(crate) fn step(&mut self, cursor: Cursor) -> (Lexeme, Cursor) {
        let lexeme = self.token(cursor);
        (lexeme, self.after(cursor, &lexeme))
    }

    /// The byte offset at which the text before position `at` ends.
    pub(crate) fn offset(&self, at: usize) -> usize {
        match &self.kind {
            Kind::Text(_) => at,
            Kind::Outside(lexemes) => lexemes.get(at).span.start,
            Kind::Stream(lexeme) => lexeme(at).span.start,
        }
    }

    /// Whether a line ends between the position `at` and the token `next` after it, or with that token.
    pub(crate) fn ends_line(&self, at: usize, next: &Lexeme) -> bool {
        let (gap, own) =
            (self.part(between(self.offset(at), next.span.start)), self.part(next.span));
        next.token == END || gap.contains(['\n', '\r']) || own.starts_with(['\n', '\r'])
    }

    /// The position of the end of the input.
    pub(crate) fn end(&self) -> usize {
        match &self.kind {
            Kind::Text(_) => self.whole().len(),
            Kind::Outside(lexemes) => lexemes.end(),
            Kind::Stream(_) => outside::OPEN_END,
        }
    }

    pub(crate) fn flaw(&mut self, invalid: &Lexeme, cursor: Cursor) -> Flaw {
        match &mut self.kind {
            Kind::Text(_) if invalid.is_astray() => Flaw::Astray,
            Kind::Text(lexer) => lexer.flaw(Cursor { at: invalid.at, ..cursor }).0,
            Kind::Outside(lexemes) => lexemes.flaw(invalid.at),
            Kind::Stream(_) => Flaw::Junk,
        }
    }

    /// The longer token that `lexeme` also starts, if the input ends inside that one: `/` in `/* …`.
    pub(crate) fn runaway(&mut self, lexeme: &Lexeme, cursor: Cursor) -> Option<Token> {
        match &mut self.kind {
            Kind::Text(lexer) => lexer.runaway(Cursor { at: lexeme.at, ..cursor }),
            Kind::Outside(_) | Kind::Stream(_) => None,
        }
    }

    /// Whether scanning might run on from the token `left` into the text `right`.
    pub(crate) fn fuses(&self, left: &str, right: &str, modes: Modes) -> bool {
        let (Some(last), Some(first)) = (left.chars().next_back(), right.chars().next()) else {
            return false;
        };
        match &self.kind {
            Kind::Text(lexer) => lexer.continues(left, first, modes),
            Kind::Outside(_) | Kind::Stream(_) => {
                !first.is_whitespace() && last.is_alphanumeric() == first.is_alphanumeric()
            }
        }
    }

    /// For each token that matches `text`, why the scanner may have given another.
    pub(crate) fn losses(&self, text: &str, modes: Modes) -> Vec<(Token, Loss)> {
        match &self.kind {
            Kind::Text(lexer) => lexer.losses(text, modes),
            Kind::Outside(_) | Kind::Stream(_) => Vec::new(),
        }
    }

    /// Whether `token` can start with the text `typed`.
    pub(crate) fn may_become(
        &self,
        tables: &Tables,
        typed: &str,
        token: Token,
        modes: Modes,
    ) -> bool {
        match (&self.kind, tables.literal(token)) {
            (Kind::Text(lexer), "") => lexer.may_start(token, typed, modes),
            (_, literal) => !literal.is_empty() && begins_with(literal, typed),
        }
    }

    /// Whether some pattern goes on through all the text from `lexeme` on, and could take more.
    pub(crate) fn is_cut_short(&mut self, lexeme: &Lexeme, cursor: Cursor) -> bool {
        match &mut self.kind {
            Kind::Text(lexer) => lexer.is_cut_short(Cursor { at: lexeme.at, ..cursor }),
            Kind::Outside(_) | Kind::Stream(_) => false,
        }
    }
}
