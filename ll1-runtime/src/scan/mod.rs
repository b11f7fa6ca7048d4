//! Tokens, from the built-in scanner or from an outside lexer.

mod blocks;
mod direct;
mod flaw;
mod lexer;
mod lines;
mod modes;
mod outside;
mod overlaps;
mod source;
pub mod swar;

use crate::error::Refusal;
use crate::text::Span;
pub use direct::{FAILS, HOLDS, Scanner, ahead, behind};
pub(crate) use direct::{first, glance};
pub(crate) use flaw::Loss;
pub(crate) use lexer::Lexer;
pub(crate) use lines::{Lines, Reindentation};
use ll1_tables::{Allowed, DEDENT, INDENT, NEWLINE};
pub(crate) use ll1_tables::{END, INVALID, SKIPPED, Token, UNKNOWN};
pub(crate) use modes::Modes;
pub use outside::{Lexed, Reach};
use source::Kind;
pub use source::Source;

/// A token and the offset of its end.
pub type Match = (Token, usize);

/// What generated scanners fall back on where nothing has matched yet.
pub const NO_MATCH: Match = (UNKNOWN, 0);

/// The lexer notes dead ends, and looks them up once in this many bytes.
const STRIDE: usize = 32;

/// As [`Scanner::longest`].
type Longest = fn(&str, usize, u32, Allowed) -> Match;

/// A generated scanner, as a faster way to what the automaton finds.
#[derive(Clone, Copy)]
pub struct Shortcuts {
    longest: Longest,
    /// As [`Scanner::FIRST`].
    first: &'static [Token; 256],
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// Its position in the source: a byte offset, or an index into an outside lexer's tokens.
    pub at: usize,
    /// The position after it.
    pub next: usize,
}

impl Lexeme {
    /// From the built-in scanner: whether it stands for a line that matches no open block.
    #[inline]
    pub(crate) fn is_astray(&self) -> bool {
        self.token == INVALID && self.at == self.next
    }
}

/// All that decides which token comes next. The default knows no lines, and skips their ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cursor {
    pub(crate) at: usize,
    pub(crate) modes: Modes,
    pub(crate) lines: Lines,
    pub(crate) allowed: Allowed,
}

/// A place between two tokens. Those of the layout may take up no text, so a position does not tell it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot {
    pub at: usize,
    pub lines: Lines,
}

impl Cursor {
    #[inline]
    pub(crate) fn spot(self) -> Spot {
        Spot { at: self.at, lines: self.lines }
    }

    #[inline]
    pub(crate) fn moved_to(self, Spot { at, lines }: Spot) -> Self {
        Self { at, lines, ..self }
    }
}

/// Where a parse for completion stops: at the first token that reaches an offset.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    offset: usize,
    has_indentation: bool,
}

impl Limit {
    pub const NONE: Self = Self { offset: usize::MAX, has_indentation: false };

    #[inline]
    pub fn is_set(self) -> bool {
        self.offset != Self::NONE.offset
    }

    #[inline]
    pub fn stops(self, lexeme: &Lexeme) -> bool {
        lexeme.span.end >= self.offset
            && self.is_set()
            && match lexeme.token {
                INDENT | DEDENT if self.has_indentation => false,
                NEWLINE if self.has_indentation => lexeme.span.start >= self.offset,
                _ => !(lexeme.span.is_empty() && lexeme.span.start < self.offset),
            }
    }
}

/// Why some text is no token.
#[derive(Clone, Debug)]
pub(crate) enum Flaw {
    Junk,
    /// It has no text, and stands before a line that matches no open block.
    Astray,
    /// It would be this token but for this character or escape.
    Malformed(Token, Span),
    /// It starts as this token and never ends.
    Unterminated(Token),
    /// A `with` function refused the rest of this token.
    Unfinished(Token, &'static str),
    /// An outside lexer's error.
    Reported(Refusal),
}

impl Flaw {
    /// The token that the text was meant to be.
    pub fn meant(&self) -> Option<Token> {
        match *self {
            Self::Malformed(token, _) | Self::Unterminated(token) | Self::Unfinished(token, _) => {
                Some(token)
            }
            Self::Junk | Self::Astray | Self::Reported(_) => None,
        }
    }
}
