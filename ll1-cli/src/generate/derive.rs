//! Random derivations that seek out the alternatives which are still wanted.

use fastrand::Rng;
use ll1_compiler::collections::graph::{self, Clause};
use ll1_compiler::collections::{IdVec, ProductionId, RuleId, TokenId};
use ll1_compiler::grammar::{Grammar, Symbol};
use std::collections::{BTreeSet, HashMap, VecDeque};

/// The most steps of the shortest derivation of anything that is used.
const MAX_STEPS: usize = 100_000;

/// Productions to apply, each with the position in it where the next applies; the first is last.
type Route = Vec<(ProductionId, usize)>;

pub struct Deriver<'g> {
    grammar: &'g Grammar,
    entry: RuleId,
    /// Each rule's productions that can be derived.
    usable: IdVec<RuleId, Vec<ProductionId>>,
    /// Each rule's fewest tokens, and the production that gives them.
    shortest: IdVec<RuleId, (usize, ProductionId)>,
}

impl<'g> Deriver<'g> {
    pub fn new(grammar: &'g Grammar, entry: RuleId, avoided: &[TokenId]) -> Result<Self, String> {
        let is_allowed = |id: &ProductionId| {
            !grammar.productions[*id]
                .symbols
                .iter()
                .any(|symbol| matches!(symbol, Symbol::Token(token) if avoided.contains(token)))
        };
        let allowed: Vec<_> = grammar
            .rules
            .iter()
            .flat_map(|rule| rule.productions.iter().copied())
            .filter(is_allowed)
            .collect();
        let cheapest = |extra: usize| {
            let clause = |&id: &ProductionId| {
                let production = &grammar.productions[id];
                let parts: Vec<_> = production.rules().map(|rule| rule.0).collect();
                Clause {
                    head: production.rule.0,
                    cost: production.symbols.len() - parts.len() + extra,
                    parts,
                }
            };
            graph::cheapest(grammar.rules.len(), &allowed.iter().map(clause).collect::<Vec<_>>())
        };
        let (by_tokens, by_steps) = (cheapest(0), cheapest(1));
        let is_usable =
            |rule: RuleId| by_steps[rule.0].is_some_and(|(steps, _)| steps <= MAX_STEPS);
        if !is_usable(entry) {
            return Err(if by_steps[entry.0].is_some() {
                "even the shortest sentence is too long"
            } else {
                "every sentence needs a token that a `with` function scans"
            }
            .into());
        }
        let mut usable = grammar.rules.map(|_| Vec::new());
        allowed
            .iter()
            .filter(|&&id| grammar.productions[id].rules().all(is_usable))
            .for_each(|&id| usable[grammar.productions[id].rule].push(id));
        // Those that hold the most rules leave the most room for further alternatives.
        usable.iter_mut().for_each(|ids| {
            ids.sort_by_key(|&id| std::cmp::Reverse(grammar.productions[id].rules().count()));
        });
        let shortest = by_tokens
            .iter()
            .zip(&by_steps)
            .map(|(tokens, steps)| {
                tokens.zip(*steps).map_or((0, ProductionId(0)), |((length, _), (_, clause))| {
                    (length, allowed[clause])
                })
            })
            .collect();
        Ok(Self { grammar, entry, usable, shortest })
    }

    /// The productions below `from`, nearest first, each with how its rule was reached.
    fn explore(
        &self,
        from: RuleId,
        mut is_goal: impl FnMut(ProductionId) -> bool,
    ) -> Option<Route> {
        let (mut parents, mut queue) = (HashMap::from([(from, None)]), VecDeque::from([from]));
        while let Some(rule) = queue.pop_front() {
            for &id in &self.usable[rule] {
                if is_goal(id) {
                    return Some(
                        std::iter::successors(Some((id, usize::MAX)), |(step, _)| {
                            parents[&self.grammar.productions[*step].rule]
                        })
                        .collect(),
                    );
                }
                for (position, symbol) in self.grammar.productions[id].symbols.iter().enumerate() {
                    if let Some(next) = symbol.rule().filter(|next| !parents.contains_key(next)) {
                        parents.insert(next, Some((id, position)));
                        queue.push_back(next);
                    }
                }
            }
        }
        None
    }

    /// All that a sentence can use.
    pub fn productions(&self) -> BTreeSet<ProductionId> {
        let mut all = BTreeSet::new();
        self.explore(self.entry, |id| !all.insert(id));
        all
    }

    fn length(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().map(|symbol| symbol.rule().map_or(1, |rule| self.shortest[rule].0)).sum()
    }

    /// The tokens and productions of a sentence with `target`, and as many of `wanted` as fit in `size` tokens.
    pub fn derive(
        &self,
        rng: &mut Rng,
        target: Option<ProductionId>,
        wanted: &BTreeSet<ProductionId>,
        size: usize,
    ) -> (Vec<TokenId>, Vec<ProductionId>) {
        let first = self.explore(self.entry, |id| target == Some(id)).unwrap_or_default();
        let (mut wanted, mut used) = (wanted.clone(), Vec::new());
        let size = if wanted.is_empty() { rng.usize(size / 4..=size) } else { size };
        let (mut tokens, mut stack) = (Vec::new(), vec![(Symbol::Rule(self.entry), first)]);
        // Rules that derive nothing could go on for ever without adding a token.
        let (mut planned, mut choices) = (self.shortest[self.entry].0, size.saturating_mul(20));
        while let Some((symbol, mut route)) = stack.pop() {
            let rule = match symbol {
                Symbol::Rule(rule) => rule,
                Symbol::Token(token) => {
                    tokens.push(token);
                    continue;
                }
            };
            choices = choices.saturating_sub(1);
            let has_room = planned < size && choices > 0;
            if route.is_empty() && has_room && !wanted.is_empty() && rng.u8(..4) > 0 {
                route = self.explore(rule, |id| wanted.remove(&id)).unwrap_or_default();
            }
            let (id, onward) = route.pop().unwrap_or_else(|| {
                // The fuller the sentence, the likelier the short way.
                let (is_free, (length, shortest)) =
                    (has_room && rng.usize(..size) >= planned, self.shortest[rule]);
                let is_as_short = |id: &&ProductionId| {
                    let production = &self.grammar.productions[**id];
                    production.rules().next().is_none() && production.symbols.len() == length
                };
                let choices: Vec<_> = self.usable[rule]
                    .iter()
                    .filter(|id| is_free || **id == shortest || is_as_short(id))
                    .collect();
                (rng.choice(choices).copied().unwrap_or(shortest), usize::MAX)
            });
            used.push(id);
            wanted.remove(&id);
            let symbols = &self.grammar.productions[id].symbols;
            planned += self.length(symbols) - self.shortest[rule].0;
            stack.extend(symbols.iter().enumerate().rev().map(|(position, &symbol)| {
                (symbol, if position == onward { std::mem::take(&mut route) } else { Vec::new() })
            }));
        }
        (tokens, used)
    }
}
