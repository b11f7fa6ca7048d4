//! The scanner as data: a deterministic automaton over classes of characters.

use super::NONE;
use super::Token;

/// A `with` function.
pub type Extension = fn(&str, &str) -> Result<usize, &'static str>;

/// What generated scanners fall back on where nothing has matched yet.
pub const NO_MATCH: super::Match = (super::UNKNOWN, 0);

#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub token: Token,
    pub with: Option<Extension>,
}

#[derive(Clone, Copy, Debug)]
pub struct Automaton<'t> {
    /// The first character of each range, and the range's class.
    pub classes: &'t [[u32; 2]],
    /// Per state: its first edge; the pattern that it accepts; and, inside a token whose end may lie
    /// any distance away, the state in which a stray character is best passed over and the pattern
    /// at stake. A last row only ends the edges.
    pub states: &'t [[u32; 4]],
    /// A range of classes, and its target.
    pub edges: &'t [[u32; 3]],
    pub patterns: &'t [Pattern],
    /// Literals that are told from a pattern's matches by their text; sorted by pattern and text.
    pub keywords: &'t [(u32, &'t str, Token)],
    /// The start state of each mode.
    pub starts: &'t [u32],
    /// The start state at the start of the input, where `\A` matches.
    pub origin: u32,
    /// A mode, a token, and the mode that it pushes there, or [`NONE`] if it pops; sorted.
    pub switches: &'t [[u32; 3]],
}

impl Automaton<'_> {
    /// The class of the character at `at`, and the offset after it.
    #[must_use]
    pub fn class_at(&self, text: &str, at: usize) -> (u32, usize) {
        let next = text.get(at..).and_then(|rest| rest.chars().next());
        next.map_or((NONE, at), |c| (self.class(c), at + c.len_utf8()))
    }

    fn class(&self, c: char) -> u32 {
        self.classes[self.classes.partition_point(|range| range[0] <= c.into()) - 1][1]
    }

    pub(super) fn edges(&self, state: u32) -> &[[u32; 3]] {
        let state = state as usize;
        &self.edges[self.states[state][0] as usize..self.states[state + 1][0] as usize]
    }

    pub(super) fn step(&self, state: u32, c: char) -> Option<u32> {
        let (class, edges) = (self.class(c), self.edges(state));
        let &[low, _, target] = edges.get(edges.partition_point(|edge| edge[1] < class))?;
        (low <= class).then_some(target)
    }

    pub(super) fn accepts(&self, state: u32) -> Option<u32> {
        Some(self.states[state as usize][1]).filter(|&pattern| pattern != NONE)
    }

    /// If `state` lies inside a string, a comment or the like: where to resume, and its token.
    pub(super) fn inside(&self, state: u32) -> Option<(u32, Token)> {
        let [_, _, resume, pattern] = self.states[state as usize];
        Some((resume, self.patterns.get(pattern as usize)?.token))
    }

    pub(super) fn token(&self, pattern: u32, text: &str) -> Token {
        match self.keywords.binary_search_by_key(&(pattern, text), |&(host, word, _)| (host, word))
        {
            Ok(index) => self.keywords[index].2,
            Err(_) => self.patterns[pattern as usize].token,
        }
    }

    pub(super) fn switch(&self, mode: u32, token: Token) -> Option<u32> {
        let index = self
            .switches
            .binary_search_by_key(&(mode, token.into()), |&[mode, token, _]| (mode, token));
        index.ok().map(|index| self.switches[index][2])
    }
}
