//! A search for a shortest sentence that one grammar has and another has not.
//!
//! Both are run side by side, each as the set of its parser's stacks, since they may have conflicts.
//! The prefix with the shortest possible end is made longer first (A*).

use super::trial::Subject;
use crate::collections::{IdVec, IndexMap, IndexSet, StateId, TokenId, TokenSet};
use crate::rewrite::Sym;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most symbols that one search pushes and pops.
const MAX_STEPS: usize = 40_000;

/// A parser that follows all readings. A stack is a number, and equal stacks have the same.
struct Machine<'m> {
    subject: Subject<'m>,
    selects: IdVec<StateId, Option<Vec<TokenSet>>>,
    /// The top and the rest of each stack from 1 on, and the fewest tokens that empty it.
    stacks: IndexMap<(Sym, usize), usize>,
    steps: usize,
}

impl<'m> Machine<'m> {
    fn new(subject: Subject<'m>) -> Self {
        let selects = subject.rewritten.states.map(|_| None);
        Self { subject, selects, stacks: IndexMap::default(), steps: 0 }
    }

    fn split(&self, stack: usize) -> Option<(Sym, usize)> {
        self.stacks.get_index(stack.checked_sub(1)?).map(|(&cell, _)| cell)
    }

    fn length(&self, stack: usize) -> usize {
        stack.checked_sub(1).map_or(0, |index| self.stacks[index])
    }

    fn pushed(&mut self, stack: usize, sym: Sym) -> usize {
        let (sym, own) = match sym {
            Sym::Token(token) | Sym::Take(token) => (Sym::Token(token), 1),
            Sym::Call(state) => (sym, self.subject.checked.lookahead.shortest[state].0),
            Sym::Except(_) | Sym::Forbid(_) => (sym, 0),
            _ => return stack,
        };
        self.steps += 1;
        self.stacks.insert_full((sym, stack), own.saturating_add(self.length(stack))).0 + 1
    }

    /// The alternatives of `state` that `token` selects.
    fn selected(&mut self, state: StateId, token: TokenId) -> Vec<&'m [Sym]> {
        let Subject { rewritten, checked, .. } = self.subject;
        let (alternatives, lookahead) = (&rewritten.states[state].alternatives, &checked.lookahead);
        let selects = self.selects[state].get_or_insert_with(|| {
            let mut follow: TokenSet = self.subject.grammar.tokens.ids().collect();
            follow = follow.without(&lookahead.states[state].first.without(&checked.follow[state]));
            alternatives.iter().map(|alt| lookahead.select(rewritten, alt, &follow)).collect()
        });
        let selected =
            alternatives.iter().zip(selects).filter(|(_, select)| select.contains(token));
        selected.map(|(alt, _)| &alt[..]).collect()
    }

    /// The stacks after `token`. At the end of a sentence, that is the empty one.
    fn after(&mut self, stacks: &[usize], token: TokenId) -> Vec<usize> {
        let (mut open, mut done): (IndexSet<_>, _) = (stacks.iter().copied().collect(), Vec::new());
        for index in 0..MAX_STEPS {
            let Some(&stack) = open.get_index(index) else { break };
            self.steps += 1;
            match self.split(stack) {
                None => done.extend((token == TokenId::END).then_some(0)),
                Some((Sym::Token(own), rest)) => done.extend((own == token).then_some(rest)),
                Some((Sym::Call(state), rest)) => {
                    for alt in self.selected(state, token) {
                        open.insert(
                            alt.iter().rev().fold(rest, |stack, &sym| self.pushed(stack, sym)),
                        );
                    }
                }
                Some((Sym::Except(set) | Sym::Forbid(set), _))
                    if self.subject.rewritten.set(set).contains(token) => {}
                Some((_, rest)) => drop(open.insert(rest)),
            }
        }
        done.sort_unstable();
        done.dedup();
        done
    }

    /// At least the tokens that can come next.
    fn next_tokens(&self, stacks: &[usize]) -> TokenSet {
        let mut tokens = TokenSet::default();
        for &stack in stacks {
            let cells = std::iter::successors(self.split(stack), |&(_, rest)| self.split(rest));
            let symbols: Vec<_> = cells.map(|(sym, _)| sym).collect();
            tokens.add(&self.subject.checked.lookahead.of(self.subject.rewritten, &symbols).first);
        }
        tokens
    }
}

/// A prefix, and the stacks of both parsers after it.
#[derive(Clone)]
struct Prefix {
    tokens: Vec<TokenId>,
    stacks: [Vec<usize>; 2],
}

pub(super) struct Search<'s>([Machine<'s>; 2]);

impl<'s> Search<'s> {
    pub fn new(before: Subject<'s>, after: Subject<'s>) -> Self {
        Self([Machine::new(before), Machine::new(after)])
    }

    pub fn steps(&self) -> usize {
        self.0[0].steps + self.0[1].steps
    }

    /// Looks after `lead` first, where a loss is likely, and then everywhere.
    pub fn lost(&mut self, lead: &[TokenId]) -> Option<Vec<TokenId>> {
        let near = self.starting_with(lead, usize::MAX);
        self.starting_with(&[], near.as_ref().map_or(usize::MAX, Vec::len)).or(near)
    }

    fn longer(&mut self, prefix: &Prefix, token: TokenId) -> Prefix {
        let stacks = [0, 1].map(|side| self.0[side].after(&prefix.stacks[side], token));
        Prefix { tokens: [&prefix.tokens[..], &[token]].concat(), stacks }
    }

    /// A lost sentence of fewer than `bound` tokens.
    fn starting_with(&mut self, lead: &[TokenId], bound: usize) -> Option<Vec<TokenId>> {
        let mut fresh = Vec::new();
        for &entry in &self.0[0].subject.rewritten.entries {
            let stacks = self.0.each_mut().map(|machine| vec![machine.pushed(0, Sym::Call(entry))]);
            let start = Prefix { tokens: Vec::new(), stacks };
            fresh.push(lead.iter().fold(start, |prefix, &token| self.longer(&prefix, token)));
        }
        let (mut queue, mut prefixes, mut seen) =
            (BinaryHeap::new(), Vec::new(), IndexSet::default());
        let last_step = self.steps() + MAX_STEPS;
        loop {
            for prefix in fresh.drain(..) {
                let Some(rest) =
                    prefix.stacks[0].iter().map(|&stack| self.0[0].length(stack)).min()
                else {
                    continue;
                };
                let (length, is_lost) =
                    (rest.saturating_add(prefix.tokens.len()), prefix.stacks[1].is_empty());
                if length < bound {
                    queue.push((
                        Reverse(length),
                        is_lost,
                        prefix.tokens.len(),
                        Reverse(prefixes.len()),
                    ));
                    prefixes.push(prefix);
                }
            }
            let (_, is_lost, _, Reverse(index)) = queue.pop()?;
            let prefix = &prefixes[index];
            // With the steps used up, a prefix that is lost already is still brought to its end.
            if self.steps() > last_step + if is_lost { MAX_STEPS } else { 0 }
                || !seen.insert(prefix.stacks.clone())
            {
                continue;
            }
            if let [[_, ..], []] =
                self.longer(prefix, TokenId::END).stacks.each_ref().map(Vec::as_slice)
            {
                return Some(prefix.tokens.clone());
            }
            let tokens = self.0[0].next_tokens(&prefix.stacks[0]);
            fresh.extend(tokens.iter().map(|token| self.longer(prefix, token)));
        }
    }
}
