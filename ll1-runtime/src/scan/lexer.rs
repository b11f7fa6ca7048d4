//! Longest-match scanning in linear time, and the extent of text that is no token.
//!
//! The generated scanner settles nearly every token. It leaves to the automaton what calls a `with`
//! function, what is invalid, and what ran far past its last match. Such dead ends are remembered,
//! or the tokens `a` and `a*b` would make a run of `a` quadratic.

use super::direct::glance;
use super::modes::{ModeStacks, Modes};
use super::{END, Flaw, INVALID, Match, SKIPPED, Shortcuts, Token, UNKNOWN};
use crate::text::{bom_length, is_word_char};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use ll1_tables::{Automaton, DfaState, Mode, PatternIndex};

/// Dead ends are noted and looked up once in this many bytes.
const STRIDE: usize = 32;

/// An offset and the automaton's state there.
type Point = (usize, DfaState);

pub(crate) struct Lexer<'a> {
    text: &'a str,
    pub automaton: &'a Automaton<'a>,
    shortcuts: Option<Shortcuts>,
    modes: ModeStacks,
    /// For a point from which nothing matches, the point where the automaton stops.
    dead_ends: BTreeMap<Point, Point>,
    /// The generated scanner knows neither dead ends nor the start of the input; it serves from here.
    horizon: usize,
}

struct Run {
    /// The longest match: its pattern and its end.
    matched: Option<(PatternIndex, usize)>,
    stop: Point,
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn new(text: &'a str, automaton: &'a Automaton<'a>, shortcuts: Option<Shortcuts>) -> Self {
        let horizon =
            bom_length(text) + usize::from(automaton.origin != automaton.starts[Mode::MAIN]);
        Self {
            text,
            automaton,
            shortcuts,
            modes: ModeStacks::default(),
            dead_ends: BTreeMap::new(),
            horizon,
        }
    }

    #[inline]
    pub fn after_blanks(&self, at: usize) -> usize {
        match self.shortcuts {
            Some(Shortcuts { first, .. }) if at >= self.horizon => glance(first, self.text, at).1,
            _ => at,
        }
    }

    #[inline]
    pub fn scan(&mut self, at: usize, modes: Modes) -> Match {
        match self.shortcuts {
            Some(Shortcuts { longest, .. }) => self.scan_by(longest, at, modes),
            None => self.scan_by_table(at, modes),
        }
    }

    #[inline]
    pub fn scan_by(
        &mut self,
        longest: impl Fn(&str, usize, u32) -> Match,
        at: usize,
        modes: Modes,
    ) -> Match {
        if at >= self.horizon {
            let found = longest(self.text, at, self.modes.top(modes).0);
            if found.0 != UNKNOWN {
                return found;
            }
        }
        self.scan_by_table(at, modes)
    }

    #[inline]
    pub fn switch(&mut self, modes: Modes, token: Token) -> Modes {
        if self.automaton.switches.is_empty() { modes } else { self.look_up_switch(modes, token) }
    }

    #[inline(never)]
    fn look_up_switch(&mut self, modes: Modes, token: Token) -> Modes {
        let switch = self.automaton.switch(self.modes.top(modes), token);
        switch.map_or(modes, |switch| self.modes.apply(modes, switch))
    }

    #[inline(never)]
    fn scan_by_table(&mut self, at: usize, modes: Modes) -> Match {
        if at >= self.text.len() {
            return (END, at);
        }
        if at < bom_length(self.text) {
            return (SKIPPED, bom_length(self.text));
        }
        let Some((pattern, end)) = self.run(at, modes).matched else {
            return (INVALID, self.flaw(at, modes).1);
        };
        match self.extend(pattern, at, end) {
            Ok(longer) => (self.automaton.token(pattern, &self.text[at..end]), longer),
            Err(_) => (INVALID, self.text.len()),
        }
    }

    fn start(&self, at: usize, modes: Modes) -> DfaState {
        if at == bom_length(self.text) && modes == Modes::default() {
            self.automaton.origin
        } else {
            self.mode_start(modes)
        }
    }

    fn mode_start(&self, modes: Modes) -> DfaState {
        self.automaton.starts[self.modes.top(modes)]
    }

    fn run(&mut self, from: usize, modes: Modes) -> Run {
        let (mut at, mut state) = (from, self.start(from, modes));
        let (mut matched, mut since_match) = (None, Vec::new());
        for c in self.text[from..].chars() {
            let Some(next) = self.automaton.step(state, c) else { break };
            let crossed = (at + c.len_utf8()) / STRIDE != at / STRIDE;
            (at, state) = (at + c.len_utf8(), next);
            if let Some(pattern) = self.automaton.accepts(state) {
                matched = Some((pattern, at));
                since_match.clear();
            } else if crossed && at > from + STRIDE {
                if let Some(&stop) = self.dead_ends.get(&(at, state)) {
                    (at, state) = stop;
                    break;
                }
                since_match.push((at, state));
            }
        }
        if !since_match.is_empty() {
            self.horizon = self.horizon.max(at);
            for point in since_match {
                self.dead_ends.insert(point, (at, state));
            }
        }
        Run { matched, stop: (at, state) }
    }

    /// The end of a match, after its `with` function has had its say.
    fn extend(
        &self,
        pattern: PatternIndex,
        start: usize,
        end: usize,
    ) -> Result<usize, &'static str> {
        let Some(with) = self.automaton.patterns[pattern].with else { return Ok(end) };
        let rest = &self.text[end..];
        let more = with(&self.text[start..end], rest)?;
        if rest.is_char_boundary(more) {
            Ok(end + more)
        } else {
            Err(
                "the grammar's `with` function returned a length outside the text or inside a character",
            )
        }
    }

    /// Why the text at `at` is no token, and where the damage ends.
    pub fn flaw(&mut self, at: usize, modes: Modes) -> (Flaw, usize) {
        let Run { matched, stop: (stop, state) } = self.run(at, modes);
        if let Some((pattern, end)) = matched {
            // A `with` function does not say how far it got, so the rest of the input goes with it.
            let message = self.extend(pattern, at, end).err().unwrap_or_default();
            return (
                Flaw::Unfinished(self.automaton.patterns[pattern].token, message),
                self.text.len(),
            );
        }
        let Some((resume, token)) = self.automaton.inside(state).filter(|_| stop > at) else {
            let quoted = quoted_length(&self.text[at..]).map(|length| at + length);
            return (Flaw::Junk, quoted.unwrap_or_else(|| self.junk_end(at, modes)));
        };
        match self.closing(stop, resume) {
            Ok(end) => (Flaw::Malformed(token, stop), end),
            Err(end) => (Flaw::Unterminated(token), end),
        }
    }

    /// Passes over stray characters to the token's end, or else to the end of the line.
    fn closing(&self, stray: usize, resume: DfaState) -> Result<usize, usize> {
        let mut state = None;
        for (offset, c) in self.text[stray..].char_indices() {
            let next = state.and_then(|state| self.automaton.step(state, c));
            if next.is_none() && matches!(c, '\n' | '\r') {
                return Err(stray + offset);
            }
            if next.is_some_and(|next| self.automaton.accepts(next).is_some()) {
                return Ok(stray + offset + c.len_utf8());
            }
            // The stray character may be the closer itself, after a broken escape.
            state = next.or_else(|| self.automaton.step(resume, c)).or(Some(resume));
            if next.is_none() && state.is_some_and(|state| self.automaton.accepts(state).is_some())
            {
                return Ok(stray + offset + c.len_utf8());
            }
        }
        Err(self.text.len())
    }

    /// Junk runs to the next place where a token starts, but never ends inside a word of its own.
    fn junk_end(&mut self, start: usize, modes: Modes) -> usize {
        let mut in_word = false;
        for (offset, c) in self.text[start..].char_indices() {
            if offset > 0 && !(in_word && is_word_char(c)) {
                let run = self.run(start + offset, modes);
                if run.matched.is_some() || self.automaton.inside(run.stop.1).is_some() {
                    return start + offset;
                }
            }
            in_word = is_word_char(c);
        }
        self.text.len()
    }

    pub fn runaway(&mut self, at: usize, modes: Modes) -> Option<Token> {
        let (stop, state) = self.run(at, modes).stop;
        let (_, token) = self.automaton.inside(state)?;
        (stop == self.text.len()).then_some(token)
    }

    fn state_after(&self, text: &str, modes: Modes) -> Option<DfaState> {
        text.chars().try_fold(self.mode_start(modes), |state, c| self.automaton.step(state, c))
    }

    pub fn continues(&self, text: &str, next: char, modes: Modes) -> bool {
        self.state_after(text, modes)
            .is_some_and(|state| self.automaton.step(state, next).is_some())
    }

    pub fn may_start(&self, token: Token, word: &str, modes: Modes) -> bool {
        let Some(state) = self.state_after(word, modes) else { return false };
        let (mut pending, mut is_seen) = (vec![state], vec![false; self.automaton.states.len()]);
        while let Some(state) = pending.pop() {
            if self
                .automaton
                .accepts(state)
                .is_some_and(|pattern| self.automaton.patterns[pattern].token == token)
            {
                return true;
            }
            pending.extend(
                self.automaton
                    .edges(state)
                    .iter()
                    .map(|edge| edge.target)
                    .filter(|&next| !core::mem::replace(&mut is_seen[next.index()], true)),
            );
        }
        false
    }
}

/// The length of a short string at the start of `junk`, in quotes that the language does not have.
fn quoted_length(junk: &str) -> Option<usize> {
    const LONGEST: usize = 200;
    let mut chars =
        junk.char_indices().take(LONGEST).take_while(|(_, c)| !matches!(c, '\n' | '\r'));
    let closer = match chars.next()?.1 {
        quote @ ('\'' | '"' | '`') => quote,
        '“' => '”',
        '‘' => '’',
        _ => return None,
    };
    chars.find(|&(_, c)| c == closer).map(|(at, _)| at + closer.len_utf8())
}
