//! What `#[greedy]` does to readings, once substitution has taken them out of their rule.
//!
//! ```text
//! #1 yield(a) X | a #2 yield(a) X    →    except(a) #1 yield(a) X | a #2 yield(a) X
//! ```

use super::marks;
use super::moves::{Context, lead, shared_length};
use crate::collections::{StateId, TokenSet};
use crate::rewrite::{Alt, Role, Sym};

impl Context<'_> {
    /// Where one reading ends a greedy rule and another goes on with it, the first loses the
    /// greedy tokens.
    pub fn apply_greed(&mut self, readings: &mut [Alt]) {
        for index in 0..readings.len() {
            let (at, mut lost) = self.lost(&readings[index], readings);
            if !lost.is_empty() {
                let alt = &mut readings[index];
                if let Sym::Except(before) = alt[at] {
                    lost.add(self.base.set(before));
                    alt.remove(at);
                }
                alt.insert(at, Sym::Except(self.base.intern(lost)));
            }
        }
    }

    /// Whether a greedy rule ends inside its left-recursive cycle, before a token that another reading
    /// takes. Tails hide whether that one is in the same use of the rule, so only the automaton can tell.
    pub fn hides_greed(&self, group: &[Alt]) -> bool {
        let is_entwined = |sym: &Sym| {
            matches!(*sym, Sym::Reduce(id) | Sym::Beneath(id, _)
                if self.base.entwined.contains(&self.grammar.productions[id].rule))
        };
        group.iter().any(|alt| {
            let leading = &alt[..lead(alt).unwrap_or(alt.len())];
            leading.windows(2).enumerate().any(|(at, pair)| {
                let Some(set) = pair[1].yielded().filter(|_| is_entwined(&pair[0])) else {
                    return false;
                };
                let tokens = self.base.set(set).common(&self.ahead(alt).first);
                let mut rivals = group.iter().filter(|rival| shared_length(alt, rival) <= at);
                rivals.any(|rival| self.ahead(rival).first.overlaps(&tokens))
            })
        })
    }

    /// Where `alt` parts from the `rivals` that win tokens from it, and those tokens.
    fn lost(&self, alt: &[Sym], rivals: &[Alt]) -> (usize, TokenSet) {
        let (mut parting, mut lost) = (alt.len(), TokenSet::default());
        for (at, &sym) in alt.iter().enumerate() {
            let is_optional = sym.callee().is_some_and(|it| self.lookahead.states[it].is_nullable);
            if sym.is_solid() && !is_optional {
                break;
            }
            let Some(set) = sym.yielded() else { continue };
            let (before, ending) = alt.split_at(at);
            let yielded = self.base.set(set).without(&self.ahead(before).first);
            for rival in rivals.iter().filter(|rival| self.may_end_with(rival, ending)) {
                // Text that they share comes first, and the contest after it.
                let shared = shared_length(alt, rival);
                if shared > at
                    || shared >= parting && yielded.without(&lost).is_empty()
                    || alt[..shared].iter().any(|sym| sym.is_solid())
                    // One that must pass a test leaves its tokens to the others where it fails.
                    || marks::test_in(rival).is_some()
                {
                    continue;
                }
                let won = self.goes_on_with(rival, before, ending).common(&yielded);
                if !won.is_empty() {
                    parting = parting.min(shared);
                    lost.add(&won);
                }
            }
        }
        (parting, lost)
    }

    /// Whether `rival` has `ending`, or parts from it only at a rest, which may hold the remainder.
    fn may_end_with(&self, rival: &[Sym], ending: &[Sym]) -> bool {
        let alike = shared_end(rival, ending);
        alike == ending.len() || self.last_rest(&rival[..rival.len() - alike]).is_some()
    }

    /// The rest that `symbols` end with, but for greed, and its position.
    fn last_rest(&self, symbols: &[Sym]) -> Option<(usize, StateId)> {
        let at = symbols.iter().rposition(|sym| sym.yielded().is_none())?;
        Some((at, symbols[at].callee().filter(|&it| self.is_rest(it))?))
    }

    /// The tokens with which `rival` goes on, where a reading ends a greedy rule between `before`
    /// and `ending`. The two are in the same use of that rule if they end alike, and start at the same place.
    fn goes_on_with(&self, rival: &[Sym], before: &[Sym], ending: &[Sym]) -> TokenSet {
        let (mut pending, mut tokens) = (vec![rival.to_vec()], TokenSet::default());
        while let Some(rival) = pending.pop() {
            let (own, alike) = rival.split_at(rival.len() - shared_end(&rival, ending));
            if alike.len() == ending.len() {
                if self.start(before).zip(self.start(own)).is_some_and(|(a, b)| a != b) {
                    continue;
                }
                // A rival that goes on before a shield is not the one that is meant.
                let shared = &before[before.len() - shared_end(before, own)..];
                tokens
                    .add(&self.ahead(own).first.without(&self.base.tokens_of(shared, Sym::shield)));
            } else if let Some((at, rest)) = self.last_rest(own) {
                // The start of the ending may lie in the rest.
                for inner in &self.bodies[rest] {
                    pending.push([&own[..at], inner, &rival[at + 1..]].concat());
                }
            }
        }
        tokens
    }

    /// Where the last operand of `symbols` starts: at one of those that all readings are given,
    /// counted back from 0; at a held token, counted on from there; with the text ahead; or after some
    /// of that. `None` if late markers hide that.
    fn start(&self, symbols: &[Sym]) -> Option<isize> {
        const LATER: isize = isize::MAX;
        let mut ahead = LATER - 1;
        let (mut pending, mut starts): (Vec<_>, _) =
            (symbols.iter().rev().copied().collect(), Vec::new());
        let (mut given, mut placed) = (0, 0);
        while let Some(sym) = pending.pop() {
            match sym {
                Sym::Token(_) => starts.push(std::mem::replace(&mut ahead, LATER)),
                Sym::Place => {
                    starts.push(placed);
                    placed += 1;
                }
                // All alternatives of a rest are given the same operands.
                Sym::Call(rest) if self.is_rest(rest) => {
                    pending.extend(self.bodies[rest].first()?.iter().rev());
                }
                Sym::Call(state) => {
                    starts.extend(self.base.states[state].role.is_whole().then_some(ahead));
                    ahead = LATER;
                }
                Sym::Reduce(id) => {
                    let mut start = if pending.contains(&Sym::Place) { placed } else { ahead };
                    for _ in &self.grammar.productions[id].symbols {
                        given -= isize::from(starts.is_empty());
                        start = starts.pop().unwrap_or(given);
                    }
                    starts.push(start);
                }
                Sym::Beneath(..) => return None,
                _ => {}
            }
        }
        Some(starts.last().copied().unwrap_or(-1))
    }

    /// Where `inner` is empty, its yielding would reach what comes before its rule. Only `rest`, of
    /// the rule around it, may do that.
    pub fn shield(&mut self, callee: StateId, inner: &[Sym], rest: &[Sym]) -> Option<Sym> {
        let ahead = self.ahead(inner);
        let tokens =
            ahead.yielded.without(&ahead.barred).without(&self.base.tokens_of(rest, Sym::yielded));
        (ahead.is_nullable && !self.is_rest(callee) && !tokens.is_empty())
            .then(|| Sym::Shield(self.base.intern(tokens)))
    }

    fn is_rest(&self, state: StateId) -> bool {
        matches!(self.base.states[state].role, Role::Rest { .. })
    }
}

fn shared_end(one: &[Sym], other: &[Sym]) -> usize {
    one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count()
}
