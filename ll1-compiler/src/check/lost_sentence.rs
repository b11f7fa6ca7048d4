//! A search for a shortest sentence that one grammar has and another has not.
//!
//! Both are run side by side. The prefix with the shortest possible end is made longer first (A*).

use super::all_readings::{Machine, Reading};
use super::trial::Subject;
use crate::collections::{IndexSet, TokenId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most symbols that one search pushes and pops.
const MAX_STEPS: usize = 40_000;

/// A prefix, and the stacks of both parsers after it.
#[derive(Clone)]
struct Prefix {
    tokens: Vec<TokenId>,
    stacks: [Vec<Reading>; 2],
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
            let stacks = self.0.each_mut().map(|machine| vec![machine.start(entry)]);
            let start = Prefix { tokens: Vec::new(), stacks };
            fresh.push(lead.iter().fold(start, |prefix, &token| self.longer(&prefix, token)));
        }
        let (mut queue, mut prefixes, mut seen) =
            (BinaryHeap::new(), Vec::new(), IndexSet::default());
        let last_step = self.steps() + MAX_STEPS;
        loop {
            for prefix in fresh.drain(..) {
                let Some(rest) = prefix.stacks[0].iter().map(|it| self.0[0].length(it)).min()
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
