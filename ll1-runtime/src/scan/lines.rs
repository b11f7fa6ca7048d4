//! The tokens of `#[indentation]`.
//!
//! ```text
//! if a:⏎  b⏎⏎c    →    if a : NEWLINE INDENT b NEWLINE DEDENT c NEWLINE
//! ```
//!
//! At the end of a line, the scanner looks for the next one that holds a token, and notes which block
//! that lies in. The tokens without text then follow from the difference to the block at hand. DEDENT
//! comes at once, and INDENT right before the line's first token, so a block has no comments at its edges.

use super::blocks::BlockId;
use super::lexer::Lexer;
use super::swar::run_spaces;
use super::{Cursor, END, INVALID, Longest, Match, Modes, SKIPPED, Token};
use crate::text::{bom_length, is_line_start, line_end_length};
use alloc::{format, string::String, vec::Vec};
use core::cmp::Ordering;
use ll1_tables::{Allowed, DEDENT, INDENT, Indentation, NEWLINE};

/// How many blocks a line is tried in, from the innermost on, to mend its indentation.
const MOST_TRIED: usize = 12;

/// What the scanner knows of the lines. At one offset, later states are greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lines {
    /// How many tokens of the layout have come since the last other.
    passed: u16,
    phase: Phase,
    brackets: u32,
    block: BlockId,
    /// That of the next token with a text.
    target: BlockId,
    /// All the line's tokens were just set aside. It counts as blank, unless one is made up in their place.
    is_emptied: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Phase {
    /// Line ends are skipped text, and no more.
    #[default]
    Off,
    /// The line has no token yet.
    Start,
    /// The same, and it matches no open block.
    Astray,
    Inside,
}

/// Another indentation for a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reindentation {
    pub lines: Lines,
    /// It holds for the lines after it that are indented alike.
    pub lasts: bool,
}

impl Lines {
    /// After a `token` that is none of the layout.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn after_text(self, rules: &Indentation<'_>, token: Token) -> Self {
        let Self { target, brackets, .. } = self.counting(rules, token);
        let phase = if self.phase == Phase::Off { Phase::Off } else { Phase::Inside };
        Self { passed: 0, phase, brackets, block: target, target, is_emptied: false }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(clippy::manual_contains, reason = "this form folds away for a constant token")]
    fn counting(mut self, rules: &Indentation<'_>, token: Token) -> Self {
        if rules.openers.iter().any(|&it| it == token) {
            self.brackets = self.brackets.saturating_add(1);
        } else if rules.closers.iter().any(|&it| it == token) {
            self.brackets = self.brackets.saturating_sub(1);
        }
        self
    }

    #[inline]
    pub fn is_before_line(self) -> bool {
        matches!(self.phase, Phase::Start | Phase::Astray)
    }

    /// Whether they differ in nothing but their brackets.
    pub fn is_on_line_of(self, other: Self) -> bool {
        self == Self { brackets: self.brackets, ..other }
    }

    fn ends_at_line_end(self) -> bool {
        self.phase == Phase::Inside && self.brackets == 0
    }
}

impl<'a> Lexer<'a> {
    /// The state before the first line.
    pub fn first_lines(&mut self, longest: Option<Longest>) -> Lines {
        let at = bom_length(self.text);
        self.before_line(longest, Cursor { at, ..Cursor::default() }, true)
    }

    /// Whether the text at `at` may be the layout's business, and not the patterns' alone.
    #[inline]
    pub fn is_at_layout(&self, at: usize, lines: &Lines) -> bool {
        lines.phase != Phase::Inside
            || matches!(self.text.as_bytes().get(at), None | Some(b'\n' | b'\r'))
    }

    /// The token without text that comes before the next line. `INVALID` stands for a line that is astray.
    #[inline]
    pub fn due(&self, lines: Lines) -> Option<Token> {
        if lines.block == lines.target && lines.phase != Phase::Astray {
            return None;
        }
        match self.blocks.get(lines.block).depth.cmp(&self.blocks.get(lines.target).depth) {
            Ordering::Greater => Some(DEDENT),
            Ordering::Less => Some(INDENT),
            Ordering::Equal => (lines.phase == Phase::Astray).then_some(INVALID),
        }
    }

    /// The token or skipped text at `cursor`, in a grammar with indentation.
    #[inline]
    pub fn scan_lines(&mut self, longest: Option<Longest>, cursor: Cursor) -> Match {
        let (Cursor { at, lines, .. }, due) = (cursor, self.due(cursor.lines));
        if due == Some(DEDENT) {
            return (DEDENT, at);
        }
        let blanks = if lines.phase == Phase::Inside { 0 } else { blanks(self.text, at).len() };
        if blanks > 0 {
            return (SKIPPED, at + blanks);
        }
        if let Some(length) = self.line_end(longest, cursor) {
            return (if lines.ends_at_line_end() { NEWLINE } else { SKIPPED }, at + length);
        }
        match due {
            Some(token) => self.skipped(longest, cursor).unwrap_or((token, at)),
            None if at < self.text.len() => self.scan_with(longest, cursor),
            None => (if lines.ends_at_line_end() { NEWLINE } else { END }, at),
        }
    }

    /// The length of the line end at `cursor`, unless a pattern takes it.
    #[inline]
    fn line_end(&mut self, longest: Option<Longest>, cursor: Cursor) -> Option<usize> {
        let length = line_end_length(self.text, cursor.at)?;
        let is_taken = self.automaton.indentation?.starters >> self.text.as_bytes()[cursor.at] & 1
            == 1
            && self.scan_with(longest, cursor).0 != INVALID;
        (!is_taken).then_some(length)
    }

    /// The match of a skip at `cursor`.
    #[inline]
    fn skipped(&mut self, longest: Option<Longest>, cursor: Cursor) -> Option<Match> {
        let byte = *self.text.as_bytes().get(cursor.at)?;
        let may_skip =
            !byte.is_ascii() || self.automaton.indentation?.skip_starters >> byte & 1 == 1;
        may_skip.then(|| self.scan_with(longest, cursor)).filter(|found| found.0 >= SKIPPED)
    }

    /// The indentation of the next line that holds a token, unless a token comes before any line starts.
    #[inline]
    fn next_indentation(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
        starts_line: bool,
    ) -> Option<(usize, &'a str)> {
        let (text, mut cursor) = (self.text, Cursor { allowed: Allowed::MAX, ..cursor });
        let (mut line, mut found) = (starts_line.then_some(cursor.at), None);
        loop {
            if line == Some(cursor.at) {
                let mut own = blanks(text, cursor.at);
                // A line that is being typed holds the token that is about to come.
                let typed = self.caret.and_then(|caret| own.get(..caret.checked_sub(cursor.at)?));
                own = typed.unwrap_or(own);
                cursor.at += own.len();
                if run_spaces(text.as_bytes(), cursor.at - own.len()) < cursor.at {
                    own = own.rsplit('\x0c').next().unwrap_or(own);
                }
                found = Some((cursor.at - own.len(), own));
                if typed.is_some() {
                    return found;
                }
            }
            if cursor.at >= text.len() {
                return Some((cursor.at, ""));
            } else if let Some(length) = self.line_end(longest, cursor) {
                cursor.at += length;
                line = Some(cursor.at);
            } else if let Some((_, end)) = self.skipped(longest, cursor) {
                // A line that is only continued has no indentation of its own.
                line = line
                    .filter(|&start| start == cursor.at && is_line_start(text, end))
                    .map(|_| end);
                cursor.at = end;
            } else {
                return found;
            }
        }
    }

    /// The state where no token has come since the last end of a line.
    #[inline]
    fn before_line(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
        starts_line: bool,
    ) -> Lines {
        let Cursor { at, modes, lines, .. } = cursor;
        match self.next_block(longest, (at, modes), lines.block, starts_line) {
            Ok(target) => Lines { phase: Phase::Start, target, ..lines },
            Err(target) => Lines { phase: Phase::Astray, target, ..lines },
        }
    }

    /// That of the next line, as [`Blocks::find`](super::blocks::Blocks::find) gives it. It takes no
    /// whole cursor, since a copy of fields that were just written stalls the processor.
    fn next_block(
        &mut self,
        longest: Option<Longest>,
        (at, modes): (usize, Modes),
        innermost: BlockId,
        starts_line: bool,
    ) -> Result<BlockId, BlockId> {
        let next =
            self.next_indentation(longest, Cursor { at, modes, ..Cursor::default() }, starts_line);
        next.map_or(Ok(innermost), |(_, own)| self.blocks.find(innermost, own))
    }

    /// The state after a `token` of the layout, which ends at `cursor`.
    #[inline]
    pub fn after_layout(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
        token: Token,
    ) -> Lines {
        let passed = cursor.lines.passed.saturating_add(1);
        let lines = Lines { passed, is_emptied: false, ..cursor.lines };
        match token {
            NEWLINE => self.before_line(longest, Cursor { lines, ..cursor }, true),
            INDENT => Lines { block: lines.target, ..lines },
            DEDENT => Lines { block: self.blocks.get(lines.block).outer, ..lines },
            _ => Lines { phase: Phase::Start, ..lines },
        }
    }

    /// The state after a `token` that the text does not have.
    pub fn after_made_up(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
        token: Token,
    ) -> Lines {
        let (lines, Some(rules)) = (cursor.lines, self.automaton.indentation) else {
            return cursor.lines;
        };
        let block = match token {
            _ if lines.phase == Phase::Off => return lines,
            NEWLINE if lines.phase == Phase::Inside => {
                return self.before_line(longest, cursor, false);
            }
            INDENT => self.deeper(lines.block),
            DEDENT => self.blocks.get(lines.block).outer,
            _ if lines.is_emptied && token != NEWLINE => {
                let filled = Lines { target: lines.block, ..lines }.after_text(&rules, token);
                return Lines { passed: lines.passed, ..filled };
            }
            _ => return lines.counting(&rules, token),
        };
        let target = if lines.is_before_line() { lines.target } else { block };
        Lines { block, target, is_emptied: false, ..lines }
    }

    /// The state after tokens that were set aside, up to `cursor`.
    pub fn after_junk(&mut self, longest: Option<Longest>, cursor: Cursor) -> Lines {
        if cursor.lines.is_before_line() {
            let is_emptied = !is_line_start(self.text, cursor.at)
                && self.next_indentation(longest, cursor, false).is_some();
            Lines { is_emptied, ..self.before_line(longest, cursor, false) }
        } else {
            cursor.lines
        }
    }

    /// A block inside `outer`, indented as the text's own are.
    fn deeper(&mut self, outer: BlockId) -> BlockId {
        let own = self.blocks.get(outer);
        let step = own.indentation.strip_prefix(&*self.blocks.get(own.outer).indentation);
        let step = step.filter(|it| !it.is_empty()).unwrap_or_else(|| first_step(self.text));
        let indentation = format!("{}{step}", own.indentation);
        self.blocks.push(outer, indentation.into())
    }

    /// Where the indentation of the line after `cursor` starts, and its text. `None` unless the tokens
    /// of the layout before that line are all still to come.
    pub fn indentation_after(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
    ) -> Option<(usize, &'a str)> {
        let at = cursor.at.max(bom_length(self.text));
        let is_first = cursor.lines.passed == u16::from(cursor.at > 0);
        (cursor.lines.is_before_line() && is_first && is_line_start(self.text, at)).then_some(())?;
        let found = self.next_indentation(longest, Cursor { at, ..cursor }, true);
        found.filter(|(start, own)| start + own.len() < self.text.len() || self.caret.is_some())
    }

    /// The other blocks that the line after `cursor` could lie in.
    pub fn reindentations(
        &mut self,
        longest: Option<Longest>,
        cursor: Cursor,
    ) -> Vec<Reindentation> {
        let Some((_, own)) = self.indentation_after(longest, cursor) else { return Vec::new() };
        let (lines, deeper) = (cursor.lines, self.deeper(cursor.lines.block));
        let blocks: Vec<_> = self.blocks.open(deeper).take(MOST_TRIED).collect();
        let is_known = blocks[1..].iter().any(|&it| self.blocks.get(it).indentation == own);
        let mut all = Vec::new();
        for block in blocks {
            for alias in [None].into_iter().chain((!is_known).then_some(Some(own))) {
                let target = self.blocks.with_alias(block, alias);
                let lines = Lines { phase: Phase::Start, target, ..lines };
                all.push(Reindentation { lines, lasts: alias.is_some() });
            }
        }
        all.retain(|it| self.intended(it.lines) != own);
        all
    }

    /// The indentation of the block that the next line lies in.
    pub fn intended(&self, lines: Lines) -> String {
        String::from(&*self.blocks.get(lines.target).indentation)
    }
}

#[inline]
fn blanks(text: &str, at: usize) -> &str {
    let rest = text.get(at..).unwrap_or_default();
    let spaces = run_spaces(rest.as_bytes(), 0);
    let others =
        rest.bytes().skip(spaces).take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0c'));
    &rest[..spaces + others.count()]
}

/// The commonest step from one line to a deeper one, near the start of `text`.
fn first_step(text: &str) -> &str {
    const LINES: usize = 400;
    let lines = text.split(['\n', '\r']).take(LINES).filter(|line| !line.trim().is_empty());
    let all: Vec<_> = lines.map(|line| blanks(line, 0)).collect();
    let mut steps: Vec<_> =
        all.windows(2).filter_map(|pair| pair[1].strip_prefix(pair[0])).collect();
    steps.retain(|step| !step.is_empty());
    steps.sort_unstable();
    steps.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or("    ", |same| same[0])
}
