//! A quick proof that a grammar is ambiguous whatever its attributes strike out. No factoring and no
//! delay can help such a grammar, so neither need use up its budget.
//!
//! Texts are derived bottom-up, shortest first and each way once, until one comes twice. That is
//! then carried up to an entry. Only trees that no attribute could touch count: nothing in them ends
//! before a token that it might keep, and they have no token that starts a test.

use super::{Lookahead, Rewritten, Sym};
use crate::collections::{IdVec, IndexMap, IndexSet, StateId, TokenId, TokenSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most pairs of texts that are put together: a small part of what one attempt at factoring may take.
const MAX_STEPS: usize = 8_000;
/// The most tokens in a text, which keeps each of those steps short.
const LONGEST: usize = 12;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Text {
    /// Of an ambiguous one, only the first matters.
    tokens: Vec<TokenId>,
    /// The tokens that it might be unable to end before.
    kept: TokenSet,
    is_ambiguous: bool,
}

impl Text {
    fn then(&self, next: &Self) -> Option<Self> {
        let mut kept = next.kept.clone();
        match next.tokens.first() {
            Some(&token) if self.kept.contains(token) => return None,
            Some(_) => {}
            None => kept.add(&self.kept),
        }
        let tokens = [&self.tokens[..], &next.tokens].concat();
        Some(Self { tokens, kept, is_ambiguous: self.is_ambiguous || next.is_ambiguous })
    }
}

/// A state, and unless it is complete, the index of an alternative and a position in that.
type Place = (StateId, Option<(usize, usize)>);

struct Search<'s> {
    rewritten: &'s Rewritten,
    tested: TokenSet,
    /// What is kept after each text that has come once.
    known: IndexMap<(Place, Vec<TokenId>), TokenSet>,
    found: IndexSet<(Place, Text)>,
    /// Indices of those that are found, by their length. Ambiguous ones come first.
    agenda: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Rewritten {
    pub(crate) fn is_surely_ambiguous(&self) -> bool {
        let (lookahead, states) = (Lookahead::new(self), self.reachable());
        let symbols = states.iter().flat_map(|&it| &self.states[it].alternatives).flatten();
        let probes = symbols.filter_map(|sym| sym.target().filter(|_| sym.callee().is_none()));
        let tested = probes.map(|probe| &lookahead.states[probe].first).collect();
        let (known, found, agenda) = Default::default();
        let mut search = Search { rewritten: self, tested, known, found, agenda };
        for state in states {
            for index in 0..self.states[state].alternatives.len() {
                search.advance(state, (index, 0), Text::default());
            }
        }
        search.run()
    }
}

impl Search<'_> {
    fn run(&mut self) -> bool {
        let Rewritten { states, entries, .. } = self.rewritten;
        // For each state: its own texts, and those that wait for one.
        let mut complete: IdVec<StateId, Vec<usize>> = states.map(|_| Vec::new());
        let (mut waiting, mut steps) = (complete.clone(), 0);
        while let Some(Reverse((_, index))) = self.agenda.pop().filter(|_| steps < MAX_STEPS) {
            let pairs: Vec<_> = match self.found[index] {
                ((state, None), ref text) if text.is_ambiguous && entries.contains(&state) => {
                    return true;
                }
                ((state, None), _) => {
                    complete[state].push(index);
                    waiting[state].iter().map(|&start| (start, index)).collect()
                }
                ((state, Some((alt, at))), _) => {
                    let Sym::Call(callee) = states[state].alternatives[alt][at] else { continue };
                    waiting[callee].push(index);
                    complete[callee].iter().map(|&next| (index, next)).collect()
                }
            };
            steps += pairs.len();
            for (start, next) in pairs {
                if let ((state, Some((alt, at))), ref start) = self.found[start]
                    && let Some(text) = start.then(&self.found[next].1)
                {
                    self.advance(state, (alt, at + 1), text);
                }
            }
        }
        false
    }

    /// Takes `text` on through an alternative of `state`, up to its next call or its end.
    fn advance(&mut self, state: StateId, (alt, start): (usize, usize), mut text: Text) {
        let symbols = &self.rewritten.states[state].alternatives[alt];
        for (at, &sym) in symbols.iter().enumerate().skip(start) {
            match sym {
                Sym::Call(_) => return self.add((state, Some((alt, at))), text),
                Sym::Token(token) if text.kept.contains(token) || self.tested.contains(token) => {
                    return;
                }
                Sym::Token(token) => {
                    text.tokens.push(token);
                    text.kept = TokenSet::default();
                }
                Sym::Yield(set) | Sym::Forbid(set) => text.kept.add(self.rewritten.set(set)),
                _ => {}
            }
        }
        self.add((state, None), text);
    }

    fn add(&mut self, place: Place, mut text: Text) {
        if !text.is_ambiguous && text.tokens.len() > LONGEST {
            return;
        }
        if !text.is_ambiguous
            && let Some(other) = self.known.insert((place, text.tokens.clone()), text.kept.clone())
        {
            text.kept.add(&other);
            text.is_ambiguous = true;
        }
        if text.is_ambiguous {
            text.tokens.truncate(1);
        }
        let rank = if text.is_ambiguous { 0 } else { 1 + text.tokens.len() };
        if let (index, true) = self.found.insert_full((place, text)) {
            self.agenda.push(Reverse((rank, index)));
        }
    }
}
