//! Shortest derivations in the rewritten grammar: to a conflict, and on from it to a whole sentence.

use super::Checked;
use crate::collections::{IdVec, StateId, TokenId};
use crate::rewrite::{Alt, Rewritten, Sym};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most symbols of one derivation. A shortest one can be exponentially long.
const MAX_SYMBOLS: usize = 5_000;

/// A leftmost derivation under way.
#[derive(Clone, Default)]
pub(super) struct Derivation {
    /// Tokens and markers, and a `Call` where a state was entered.
    pub done: Vec<Sym>,
    /// What is left, the next symbol last.
    pub stack: Vec<Sym>,
}

impl Derivation {
    pub fn push(&mut self, symbols: &[Sym]) {
        self.stack.extend(symbols.iter().rev());
    }

    /// What is left, the next symbol first.
    pub fn rest(&self) -> Alt {
        self.stack.iter().rev().copied().collect()
    }
}

pub(super) struct Deriver<'d> {
    pub rewritten: &'d Rewritten,
    pub checked: &'d Checked,
}

/// A state, and whether the token in question can come right after it.
type Situation = (StateId, bool);
/// Where a state is called: in which alternative, and at which position.
type Caller = (Situation, usize, usize);

impl Deriver<'_> {
    pub fn length(&self, symbols: &[Sym]) -> usize {
        self.checked.lookahead.length(symbols)
    }

    /// Attributes may leave a state no alternative.
    fn shortest(&self, state: StateId) -> Option<&Alt> {
        self.rewritten.states[state].alternatives.get(self.checked.lookahead.shortest[state].1)
    }

    /// Derives the shortest text from the top of the stack down to `depth`.
    pub fn finish(&self, derivation: &mut Derivation, depth: usize) -> Option<()> {
        while derivation.stack.len() > depth {
            let sym = derivation.stack.pop().filter(|_| derivation.done.len() < MAX_SYMBOLS)?;
            derivation.done.push(sym);
            if let Sym::Call(state) = sym {
                derivation.push(self.shortest(state)?);
            }
        }
        Some(())
    }

    /// Derives a whole sentence that goes on with `token`.
    pub fn finish_with(&self, mut derivation: Derivation, token: TokenId) -> Option<Derivation> {
        let starts = |symbols: &[Sym]| {
            self.checked.lookahead.of(self.rewritten, symbols).first.contains(token)
        };
        while let Some(sym) = derivation.stack.pop().filter(|_| derivation.done.len() < MAX_SYMBOLS)
        {
            derivation.done.push(sym);
            match sym {
                Sym::Token(next) | Sym::Take(next) if next == token => break,
                Sym::Token(_) | Sym::Take(_) => return None,
                Sym::Call(state) => {
                    let alternatives = &self.rewritten.states[state].alternatives;
                    let starting = alternatives
                        .iter()
                        .filter(|alt| starts(alt))
                        .min_by_key(|alt| self.length(alt));
                    derivation.push(starting.or(self.shortest(state))?);
                }
                _ => {}
            }
        }
        self.finish(&mut derivation, 0).map(|()| derivation)
    }

    /// The derivation of a shortest input after which `target` comes next, with `follower` able to
    /// come after that. `target` is left off its stack.
    pub fn reach(&self, target: StateId, follower: Option<TokenId>) -> Option<Derivation> {
        let states = &self.rewritten.states;
        let mut parents: IdVec<StateId, [Option<Option<Caller>>; 2]> = states.map(|_| [None; 2]);
        let is_followed_at_end = follower.is_none_or(|token| token == TokenId::END);
        let mut queue: BinaryHeap<_> = self
            .rewritten
            .entries
            .iter()
            .map(|&entry| Reverse((0, 0, (entry, is_followed_at_end), None)))
            .collect();
        while let Some(Reverse((before, after, (state, is_followed), parent))) = queue.pop() {
            if parents[state][usize::from(is_followed)].is_some() {
                continue;
            }
            parents[state][usize::from(is_followed)] = Some(parent);
            if (state, is_followed) == (target, true) {
                break;
            }
            for (index, alt) in states[state].alternatives.iter().enumerate() {
                let (total, mut passed) = (self.length(alt), 0_usize);
                for (at, sym) in alt.iter().enumerate() {
                    let (start, end) = (passed, passed.saturating_add(self.length(&[*sym])));
                    passed = end;
                    let Some(callee) = sym.callee() else { continue };
                    let ahead = self.checked.lookahead.of(self.rewritten, &alt[at + 1..]);
                    let follows = follower.is_none_or(|token| {
                        ahead.claimed.contains(token)
                            || is_followed && ahead.is_nullable && !ahead.yielded.contains(token)
                    });
                    queue.push(Reverse((
                        start.saturating_add(before),
                        (total - end).saturating_add(after),
                        (callee, follows),
                        Some(((state, is_followed), index, at)),
                    )));
                }
            }
        }

        let first = parents[target][1]?;
        let path: Vec<_> = std::iter::successors(first, |&((state, is_followed), ..)| {
            parents[state][usize::from(is_followed)].flatten()
        })
        .collect();
        let mut derivation = Derivation::default();
        for &((state, _), index, at) in path.iter().rev() {
            let alt = &states[state].alternatives[index];
            derivation.push(&alt[at + 1..]);
            let depth = derivation.stack.len();
            derivation.push(&alt[..at]);
            self.finish(&mut derivation, depth)?;
        }
        Some(derivation)
    }
}
