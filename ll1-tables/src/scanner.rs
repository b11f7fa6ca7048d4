//! The scanner as data: a deterministic automaton over classes of characters.

use crate::index::indexed;
use crate::row::rows;
use crate::{Allowed, CharClass, ConditionIndex, DfaState, List, Mode, PatternIndex, Token};

/// A `with` function.
pub type Extension = fn(&str, &str) -> Result<usize, &'static str>;

indexed! {
    DfaState -> [DfaRow],
    PatternIndex -> [Pattern],
    ConditionIndex -> [Condition],
}

rows! {
    /// The characters from `first` up to the next range.
    pub struct ClassRange {
        pub first: u32,
        pub class: CharClass,
    }

    pub struct DfaRow {
        /// Sorted.
        pub edges: List<Edge>,
        pub accepts: PatternIndex,
        /// Inside a token whose end may lie any distance away: the pattern at stake, and the state
        /// in which a stray character is best passed over.
        pub inside: PatternIndex,
        pub resume: DfaState,
        /// A state with a condition has no edges, and only leads on to another.
        pub condition: ConditionIndex,
    }

    /// It holds if the text leads from `start` to [`Automaton::holds`].
    pub struct Condition {
        pub start: DfaState,
        /// That text starts so many characters back.
        pub back: u32,
        pub passed: DfaState,
        pub failed: DfaState,
    }

    /// A pattern that matches in a state, and loses to the one that the state accepts.
    pub struct Tie {
        pub state: DfaState,
        pub pattern: PatternIndex,
    }

    pub struct Edge {
        pub low: CharClass,
        pub high: CharClass,
        pub target: DfaState,
    }

    pub struct Switch {
        pub mode: Mode,
        pub token: Token,
        /// Absent if the token pops.
        pub pushed: Mode,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub token: Token,
    pub with: Option<Extension>,
}

/// A literal that is told from the other matches of its `host` by its text.
#[derive(Clone, Copy, Debug)]
pub struct Keyword<'t> {
    pub host: PatternIndex,
    pub text: &'t str,
    pub token: Token,
    /// Its bit, if it is contextual.
    pub needs: Allowed,
}

#[derive(Clone, Copy, Debug)]
pub struct Indentation<'t> {
    /// Between these, lines do not count.
    pub openers: &'t [Token],
    pub closers: &'t [Token],
    /// A bit for each ASCII byte that can start skipped text, and for each that can start any pattern.
    pub skip_starters: u128,
    pub starters: u128,
}

#[derive(Clone, Copy, Debug)]
pub struct Automaton<'t> {
    pub classes: &'t [ClassRange],
    pub states: &'t [DfaRow],
    pub edges: &'t [Edge],
    pub patterns: &'t [Pattern],
    /// Sorted by host and text.
    pub keywords: &'t [Keyword<'t>],
    pub conditions: &'t [Condition],
    pub holds: DfaState,
    pub ties: &'t [Tie],
    /// For each mode, the start state of each *context*. The first has no contextual token; each other
    /// has one, and serves for the bytes that can start that.
    pub starts: &'t [DfaState],
    /// The same at the start of the input, where `\A` matches.
    pub origins: &'t [DfaState],
    /// The token of each context but the first.
    pub contextual: &'t [Token],
    /// If there are any: those that each byte can start.
    pub starters: &'t [Allowed],
    /// Sorted by mode and token.
    pub switches: &'t [Switch],
    pub indentation: Option<Indentation<'t>>,
}

impl Pattern {
    pub const fn new(token: Token, with: Option<Extension>) -> Self {
        Self { token, with }
    }
}

impl<'t> Keyword<'t> {
    pub const fn new(host: u32, text: &'t str, token: Token, needs: Allowed) -> Self {
        Self { host: PatternIndex(host), text, token, needs }
    }
}

impl Mode {
    pub const MAIN: Self = Self(0);
}

impl Automaton<'_> {
    /// The index of a start state.
    #[inline]
    pub fn row(&self, mode: Mode, context: usize) -> usize {
        mode.index() * self.origins.len() + context
    }

    #[inline]
    pub fn condition(&self, state: DfaState) -> Option<&Condition> {
        self.conditions.get(self.states[state].condition.index())
    }

    /// The number of the class of the character at `at`, and the offset after it.
    pub fn class_at(&self, text: &str, at: usize) -> (u32, usize) {
        let next = text.get(at..).and_then(|rest| rest.chars().next());
        next.map_or((CharClass::NONE.0, at), |c| (self.class(c).0, at + c.len_utf8()))
    }

    #[inline]
    fn class(&self, c: char) -> CharClass {
        self.classes[self.classes.partition_point(|range| range.first <= c.into()) - 1].class
    }

    #[inline]
    pub fn edges(&self, state: DfaState) -> &[Edge] {
        &self.edges[self.states[state].edges]
    }

    #[inline]
    pub fn step(&self, state: DfaState, c: char) -> Option<DfaState> {
        let (class, edges) = (self.class(c), self.edges(state));
        let edge = edges.get(edges.partition_point(|edge| edge.high < class))?;
        (edge.low <= class).then_some(edge.target)
    }

    #[inline]
    pub fn accepts(&self, state: DfaState) -> Option<PatternIndex> {
        Some(self.states[state].accepts).filter(|pattern| !pattern.is_none())
    }

    /// If `state` lies inside a string, a comment or the like: where to resume, and its token.
    pub fn inside(&self, state: DfaState) -> Option<(DfaState, Token)> {
        let DfaRow { resume, inside, .. } = self.states[state];
        Some((resume, self.patterns.get(inside.index())?.token))
    }

    pub fn token(&self, pattern: PatternIndex, text: &str, allowed: Allowed) -> Token {
        let found = self.keywords.binary_search_by_key(&(pattern, text), |it| (it.host, it.text));
        let keyword =
            found.ok().map(|index| self.keywords[index]).filter(|it| it.needs & !allowed == 0);
        keyword.map_or(self.patterns[pattern].token, |it| it.token)
    }

    /// The mode that `token` pushes in `mode`, or an absent one if it pops.
    pub fn switch(&self, mode: Mode, token: Token) -> Option<Mode> {
        let found = self.switches.binary_search_by_key(&(mode, token), |it| (it.mode, it.token));
        found.ok().map(|index| self.switches[index].pushed)
    }
}

/// At most eight bytes as one word, the first lowest.
pub const fn keyword_word(mut bytes: &[u8]) -> u64 {
    let mut word = 0;
    while let [rest @ .., last] = bytes {
        (word, bytes) = (word << 8 | *last as u64, rest);
    }
    word
}

/// Where a keyword's `word` lies in a table of a power of two `slots`.
#[inline]
#[allow(clippy::cast_possible_truncation, reason = "it is less than `slots`")]
pub const fn keyword_slot(word: u64, factor: u64, slots: usize) -> usize {
    (word.wrapping_mul(factor) >> (64 - slots.ilog2())) as usize
}
