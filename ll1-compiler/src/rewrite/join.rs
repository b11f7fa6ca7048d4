//! Cuts readings off from what comes after them, where factoring would never end.
//!
//! ```text
//! p ) #a X | e ) #b Y    →    J S    J → p ) #a ①  | e ) #b ②    S → ① X | ② Y
//! ```
//!
//! A reading's *head* is the rest of its innermost written production, and its *tail* all after
//! that. The *join* `J` parses the heads together and *answers* which has ended; `S` goes on with the
//! tails of that answer. A join knows of its tails only the tokens that they start with, so it is a
//! state of an LR(1) automaton, and there are finitely many. With one answer it is a plain rule.

use super::{Ahead, Alt, Lookahead, Rewritten, Role, Sym};
use crate::collections::{IndexMap, IndexSet, RuleId};
use crate::grammar::{Grammar, Symbol, Type};

/// The most readings that writing out rests may add. Each rest in a head multiplies them.
const MAX_SPELT: usize = 2_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Join {
    /// Sorted, each with the index of its answer.
    pub(super) heads: Vec<(Alt, usize)>,
    /// The first is that of the shortest reading, by which panic mode leaves.
    pub answers: Vec<Answer>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Answer {
    /// The rule that has ended, and how many of the operands before the join it holds.
    pub rule: RuleId,
    pub consumed: usize,
    /// What comes after it.
    pub ahead: Ahead,
}

/// Some readings as a join, and the tails of each answer.
pub(super) struct Cut {
    pub join: Join,
    pub tails: Vec<Vec<Alt>>,
}

/// The length of the head of `alt`, with its rule and the number of operands that it is given.
fn head(grammar: &Grammar, base: &Rewritten, alt: &[Sym]) -> Option<(usize, RuleId, usize)> {
    let (mut made, mut taken) = (0, 0);
    for (at, &sym) in alt.iter().enumerate() {
        match sym {
            Sym::Token(_) => made += 1,
            Sym::Call(state) => made += usize::from(base.states[state].role.is_whole()),
            Sym::Reduce(id) | Sym::Beneath(id, _) => {
                let production = &grammar.productions[id];
                taken += production.symbols.len();
                if !grammar.rules[production.rule].may_wait {
                    let is_own = |sym: &&Sym| matches!(sym, Sym::Yield(_) | Sym::Forbid(_));
                    let length = at + 1 + alt[at + 1..].iter().take_while(is_own).count();
                    return (taken > made).then(|| (length, production.rule, taken - made));
                }
                made += 1;
            }
            Sym::Take(_) | Sym::Place | Sym::Answer(..) | Sym::Given(..) => return None,
            _ => {}
        }
    }
    None
}

/// The readings, sorted, with each rest that would be in a head written out, unless they are too many.
fn spelt_out(grammar: &Grammar, base: &Rewritten, readings: &[Alt]) -> Option<Vec<Alt>> {
    let rest = |sym: &Sym| {
        sym.callee().filter(|&state| matches!(base.states[state].role, Role::Rest { .. }))
    };
    let ends_head = |sym: &Sym| matches!(sym, Sym::Reduce(id) if !grammar.rules[grammar.productions[*id].rule].may_wait);
    let (mut pending, mut done) = (readings.to_vec(), Vec::new());
    while let Some(alt) = pending.pop() {
        let mut head = alt.iter().take_while(|sym| !ends_head(sym)).enumerate();
        match head.find_map(|(at, sym)| Some((at, rest(sym)?))) {
            Some((at, state)) => {
                let inner = base.states[state].alternatives.iter();
                pending.extend(inner.map(|inner| [&alt[..at], inner, &alt[at + 1..]].concat()));
            }
            None => done.push(alt),
        }
        if done.len() > readings.len() + MAX_SPELT {
            return None;
        }
    }
    done.sort_unstable();
    Some(done)
}

impl Cut {
    /// `None` unless each reading is in the middle of a written production, and its head holds no token back.
    pub fn new(
        grammar: &Grammar,
        base: &Rewritten,
        lookahead: &Lookahead,
        readings: &[Alt],
    ) -> Option<Self> {
        let sorted = &spelt_out(grammar, base, readings)?;
        let mut by_head = IndexMap::<&[Sym], (RuleId, usize, Vec<Alt>)>::default();
        for alt in sorted {
            let (length, rule, consumed) = head(grammar, base, alt)?;
            by_head
                .entry(&alt[..length])
                .or_insert_with(|| (rule, consumed, Vec::new()))
                .2
                .push(alt[length..].into());
        }
        let shortest = sorted.iter().min_by_key(|alt| lookahead.length(alt))?;
        let first = by_head.iter().find(|(head, _)| shortest.starts_with(head))?.1;
        let mut answers = IndexSet::from_iter([first]);
        let heads = by_head
            .iter()
            .map(|(&head, answer)| (head.into(), answers.insert_full(answer).0))
            .collect();
        let answer = |&&(rule, consumed, ref tails): &&(RuleId, usize, Vec<Alt>)| Answer {
            rule,
            consumed,
            ahead: lookahead.of_any(base, tails),
        };
        Some(Self {
            join: Join { heads, answers: answers.iter().map(answer).collect() },
            tails: answers.iter().map(|answer| answer.2.clone()).collect(),
        })
    }

    /// Whether the readings are a join's own already.
    pub fn is_bare(&self) -> bool {
        self.tails.iter().flatten().all(|tail| matches!(tail[..], [] | [Sym::Answer(..)]))
    }

    /// Whether a token is held back for the tails. A join knows nothing of them, and would lose it.
    pub fn holds_a_token(&self) -> bool {
        self.tails.iter().flatten().any(|tail| tail.contains(&Sym::Place))
    }

    /// Whether all readings are still inside what had the `earlier` tails.
    pub fn lies_within(&self, earlier: &[Vec<Alt>]) -> bool {
        self.tails
            .iter()
            .flatten()
            .all(|tail| earlier.iter().flatten().any(|old| tail.ends_with(old)))
    }

    pub fn is_longer_than(&self, earlier: &[Vec<Alt>]) -> bool {
        let longest = |tails: &[Vec<Alt>]| tails.iter().flatten().map(Vec::len).max();
        longest(&self.tails) > longest(earlier)
    }
}

impl Join {
    /// How many operands from before it some answer holds.
    pub fn given(&self) -> usize {
        self.answers.iter().map(|answer| answer.consumed).max().unwrap_or(0)
    }

    /// For each given operand that `answer` does not hold: its symbol, if the join needs to own its
    /// value for the sake of another answer, and so must hand that back.
    pub fn returned(
        &self,
        grammar: &Grammar,
        base: &Rewritten,
        answer: usize,
    ) -> Vec<Option<Symbol>> {
        let mut owned = vec![None; self.given()];
        for (head, _) in &self.heads {
            let mut operands: Vec<_> = (0..self.given()).map(Some).collect();
            for &sym in head {
                let (id, above) = match sym {
                    Sym::Reduce(id) => (id, 0),
                    Sym::Beneath(id, above) => (id, usize::from(above)),
                    Sym::Token(_) => {
                        operands.push(None);
                        continue;
                    }
                    Sym::Call(state) => {
                        operands.extend(base.states[state].role.is_whole().then_some(None));
                        continue;
                    }
                    _ => continue,
                };
                let (production, end) = (&grammar.productions[id], operands.len() - above);
                let own: Vec<_> =
                    operands.splice(end - production.symbols.len()..end, [None]).collect();
                for (position, _) in grammar.operands(production) {
                    let symbol = production.symbols[position];
                    let is_text = matches!(symbol, Symbol::Token(token) if !grammar.tokens[token].has_payload);
                    if let Some(index) =
                        own[position].filter(|_| !is_text && *grammar.type_of(symbol) != Type::UNIT)
                    {
                        owned[index] = Some(symbol);
                    }
                }
            }
        }
        owned.truncate(self.given() - self.answers[answer].consumed);
        owned
    }
}
