//! What the automaton can say about text that is in error.

use super::lexer::{Lexer, Run, contexts};
use super::{Cursor, Flaw, Modes, Token};
use crate::collections::IndexSet;
use crate::text::{Span, is_word_char};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use ll1_tables::{Allowed, DfaState, Mode};

/// Why the scanner has not given a token whose pattern matches some text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loss {
    /// Another has won it.
    Tie,
    Condition,
    Mode,
}

impl Lexer<'_> {
    /// Why the text at `cursor` is no token, and where the damage ends.
    pub fn flaw(&mut self, cursor: Cursor) -> (Flaw, usize) {
        let (at, Run { matched, stop: (stop, state) }) = (cursor.at, self.best_run(cursor));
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
            return (Flaw::Junk, quoted.unwrap_or_else(|| self.junk_end(cursor)));
        };
        match self.closing(stop, resume) {
            Ok(end) => (Flaw::Malformed(token, self.stray(at..stop, state != resume)), end),
            Err(end) => (Flaw::Unterminated(token), end),
        }
    }

    /// The character after `sound`, with the start of its escape if it `is_in_escape`.
    fn stray(&self, sound: Range<usize>, is_in_escape: bool) -> Span {
        let before = self.text[sound.clone()]
            .trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '{');
        let escape = before.strip_suffix('\\').filter(|_| is_in_escape);
        let width = self.text[sound.end..].chars().next().map_or(0, char::len_utf8);
        Span {
            start: escape.map_or(sound.end, |it| sound.start + it.len()),
            end: sound.end + width,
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
            if next.is_some_and(|next| self.may_accept(next)) {
                return Ok(stray + offset + c.len_utf8());
            }
            // The stray character may be the closer itself, after a broken escape.
            state = next.or_else(|| self.automaton.step(resume, c)).or(Some(resume));
            if next.is_none() && state.is_some_and(|state| self.may_accept(state)) {
                return Ok(stray + offset + c.len_utf8());
            }
        }
        Err(self.text.len())
    }

    /// Junk runs to the next place where a token starts, but never ends inside a word of its own.
    fn junk_end(&mut self, cursor: Cursor) -> usize {
        let (start, mut in_word) = (cursor.at, false);
        for (offset, c) in self.text[start..].char_indices() {
            if offset > 0 && matches!(c, '\n' | '\r') && self.automaton.indentation.is_some() {
                return start + offset;
            }
            if offset > 0 && !(in_word && is_word_char(c)) {
                let run = self.best_run(Cursor { at: start + offset, ..cursor });
                if run.matched.is_some() || self.automaton.inside(run.stop.1).is_some() {
                    return start + offset;
                }
            }
            in_word = is_word_char(c);
        }
        self.text.len()
    }

    pub fn runaway(&mut self, cursor: Cursor) -> Option<Token> {
        let (stop, state) = self.best_run(cursor).stop;
        let (_, token) = self.automaton.inside(state)?;
        (stop == self.text.len()).then_some(token)
    }

    pub fn is_cut_short(&mut self, cursor: Cursor) -> bool {
        let (stop, state) = self.best_run(cursor).stop;
        stop == self.text.len() && stop > cursor.at && !self.automaton.edges(state).is_empty()
    }

    /// The states without tests that those `pending` are, or may come to by their tests.
    fn leaves(&self, mut pending: Vec<DfaState>) -> Vec<DfaState> {
        let (mut met, mut states) = (IndexSet::default(), Vec::new());
        while let Some(state) = pending.pop() {
            match self.automaton.condition(state) {
                _ if !met.insert(state) => {}
                Some(condition) => pending.extend([condition.passed, condition.failed]),
                None => states.push(state),
            }
        }
        states.sort_unstable();
        states
    }

    fn may_accept(&self, state: DfaState) -> bool {
        self.leaves(vec![state]).into_iter().any(|leaf| self.automaton.accepts(leaf).is_some())
    }

    /// The states that `text` may lead to in `mode`, whatever is around it and whatever is allowed.
    fn states_after(&self, text: &str, mode: Mode) -> Vec<DfaState> {
        let rivals =
            text.bytes().next().and_then(|byte| self.automaton.starters.get(usize::from(byte)));
        let starts = contexts(rivals.copied().unwrap_or(0))
            .map(|it| self.automaton.starts[self.automaton.row(mode, it)]);
        text.chars().fold(self.leaves(starts.collect()), |states, c| {
            self.leaves(states.iter().filter_map(|&state| self.automaton.step(state, c)).collect())
        })
    }

    pub fn continues(&self, text: &str, next: char, modes: Modes) -> bool {
        self.states_after(text, self.modes.top(modes))
            .into_iter()
            .any(|state| self.automaton.step(state, next).is_some())
    }

    pub fn may_start(&self, token: Token, word: &str, modes: Modes) -> bool {
        let mut pending = self.states_after(word, self.modes.top(modes));
        let mut is_seen = vec![false; self.automaton.states.len()];
        while let Some(state) = pending.pop() {
            if self
                .automaton
                .accepts(state)
                .is_some_and(|it| self.automaton.patterns[it].token == token)
            {
                return true;
            }
            let targets = self
                .leaves(self.automaton.edges(state).iter().map(|edge| edge.target).collect())
                .into_iter();
            pending.extend(
                targets.filter(|&next| !core::mem::replace(&mut is_seen[next.index()], true)),
            );
        }
        false
    }

    /// For each token that matches `text`, why the scanner may have given another.
    pub fn losses(&self, text: &str, modes: Modes) -> Vec<(Token, Loss)> {
        let (automaton, own, mut losses) = (self.automaton, self.modes.top(modes), Vec::new());
        let others = (0..automaton.starts.len() / automaton.origins.len())
            .map(Mode::new)
            .filter(|&it| it != own);
        for mode in [own].into_iter().chain(others) {
            for state in self.states_after(text, mode) {
                let Some(winner) = automaton.accepts(state) else { continue };
                let ties =
                    automaton.ties.iter().filter(|tie| tie.state == state).map(|tie| tie.pattern);
                let tokens = ties.chain([winner]).map(|pattern| automaton.patterns[pattern].token);
                let first = automaton.token(winner, text, Allowed::MAX);
                let loss = |token: Token| match (mode == own, token == first) {
                    (false, _) => Loss::Mode,
                    (true, true) => Loss::Condition,
                    (true, false) => Loss::Tie,
                };
                losses.extend([first].into_iter().chain(tokens).map(|token| (token, loss(token))));
            }
        }
        losses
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
