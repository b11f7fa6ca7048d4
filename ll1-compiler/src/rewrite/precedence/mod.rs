//! Turns the rules with precedence attributes into precedence climbing.
//!
//! ```text
//! e → e + e | e * e | n    →    e → n T₀    T₀ → (+ n T₁ | * n) T₀ | ε    T₁ → * n T₁ | ε
//! ```
//!
//! A right operand is parsed without the operators that must wait for its production to end. It yields
//! on the tokens of those whose levels decide, and on no other, so any other clash remains a conflict.
//!
//! Operators that start alike at different levels share one state. A loop that may take only some of
//! them looks ahead, by a copy of that state which refuses the others.

mod contest;
mod ladder;

use super::{Alt, Rewritten, Role, State, Sym};
use crate::collections::{IndexMap, IndexSet, ProductionId, RuleId, StateId, TokenSet};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Edges, Grammar, Symbol};
use crate::syntax::Fixity;
use contest::{Contests, Outcome};
use ladder::{Ladder, Rung};
use std::collections::BTreeSet;

/// Each level lists all above it, so the work grows with the square of their number.
const MAX_LEVELS: usize = 200;

/// Operators that are left out.
type Held = BTreeSet<ProductionId>;

pub(super) fn apply(grammar: &Grammar, rewritten: &mut Rewritten) -> Result<(), Box<Diagnostic>> {
    let mut marked =
        grammar.productions_in(grammar.rules.ids().filter(|&it| grammar.rules[it].is_reachable));
    marked.retain(|&id| grammar.productions[id].operator.is_some());
    if marked.is_empty() {
        return Ok(());
    }
    let edges = &Edges::new(grammar);
    let rules: IndexSet<_> =
        marked.iter().filter_map(|&id| grammar.productions[id].left_operand()).collect();
    let ladders: IndexMap<_, _> =
        rules.iter().filter_map(|&rule| Some((rule, Ladder::new(grammar, edges, rule)?))).collect();
    if let Some((&rule, _)) = ladders.iter().find(|(_, ladder)| ladder.levels > MAX_LEVELS) {
        let rule = &grammar.rules[rule];
        let message = format!("`{}` has more than {MAX_LEVELS} levels of precedence", rule.name);
        return Err(Diagnostic::error(rule.place, message).into());
    }
    let mut climber = Climber {
        grammar,
        contests: &Contests { grammar, edges, ladders: &ladders, marked },
        rewritten,
        loops: IndexMap::default(),
        left_loops: IndexMap::default(),
        bodies: IndexMap::default(),
        operands: IndexMap::default(),
        endings: IndexMap::default(),
    };
    climber.climb(&ladders);
    Ok(())
}

/// The states of a ladder.
#[derive(Clone)]
struct Loops {
    /// For each level: the state for it and all above, and that for one operator of it.
    tails: Vec<StateId>,
    levels: Vec<StateId>,
    /// As a chain, a long run of `a ^ b ^ …` ends in itself and so becomes a loop.
    chains: Vec<Option<StateId>>,
    /// Keeps the yielding of an operand to its loop of operators.
    shield: Option<Sym>,
    /// The loop over a left operand, where the rule of an operator is used on its own.
    left: StateId,
}

struct Climber<'c> {
    grammar: &'c Grammar,
    contests: &'c Contests<'c>,
    rewritten: &'c mut Rewritten,
    loops: IndexMap<RuleId, Loops>,
    /// For the loop over the higher levels, its copy for a left operand.
    left_loops: IndexMap<StateId, StateId>,
    /// The state for a rule without its own loop, and without some operators.
    bodies: IndexMap<(RuleId, Held), StateId>,
    /// What stands for the operand at a position of a production.
    operands: IndexMap<(ProductionId, usize), Alt>,
    /// The tokens that cannot come after a production.
    endings: IndexMap<ProductionId, TokenSet>,
}

impl Climber<'_> {
    fn climb(&mut self, ladders: &IndexMap<RuleId, Ladder>) {
        for (&rule, ladder) in ladders {
            self.body(rule, Held::default());
            self.declare(rule, ladder);
        }
        self.contests.marked.iter().for_each(|&id| self.bound(id));
        for (&rule, ladder) in ladders {
            self.fill(rule, ladder);
        }
        let changed = self.operands.keys().map(|key| &key.0).chain(&self.contests.marked);
        for rule in changed.map(|&id| self.grammar.productions[id].rule).collect::<BTreeSet<_>>() {
            self.body(rule, Held::default());
        }
        for index in 0.. {
            let Some(((rule, held), &state)) = self.bodies.get_index(index) else { break };
            self.rewritten.states[state].alternatives = self.alternatives(*rule, &held.clone());
        }
    }

    fn add(&mut self, rule: RuleId, role: Role, alternatives: Vec<Alt>) -> StateId {
        self.rewritten.states.push(State::new(rule, role, alternatives))
    }

    fn greedy(&mut self, rule: RuleId) -> Option<Sym> {
        self.rewritten.yielding(&self.grammar.rules[rule].greedy)
    }

    fn declare(&mut self, rule: RuleId, ladder: &Ladder) {
        let (all, heights) = (StateId(self.rewritten.states.len()), 0..ladder.levels);
        let role = |from| match ladder.clusters[..] {
            [] => Role::Operators { from, all },
            _ => Role::SeparateOperators,
        };
        let tails = heights.clone().map(|from| self.add(rule, role(from), Vec::new())).collect();
        let levels: Vec<_> =
            heights.clone().map(|_| self.add(rule, Role::Level, Vec::new())).collect();
        let chain = |height: usize| {
            let own = || ladder.rungs.iter().enumerate().filter(|(_, rung)| rung.height == height);
            let is_chain = own().all(|(index, rung)| {
                let operand = self.grammar.productions[rung.form[0]].right_operand();
                rung.fixity == Fixity::Right && operand == Some(rule) && !ladder.is_clustered(index)
            });
            let alternatives = vec![vec![Sym::Call(levels[height])], Vec::new()];
            is_chain.then(|| self.add(rule, Role::Chain, alternatives))
        };
        let chains = heights.map(chain).collect();
        let shielded = ladder.tokens(|_| true).without(&self.grammar.rules[rule].greedy);
        let shield = (!shielded.is_empty()).then(|| Sym::Shield(self.rewritten.intern(shielded)));
        let left = self.add(rule, Role::LeftOperand, Vec::new());
        self.loops.insert(rule, Loops { tails, levels, chains, shield, left });
    }

    fn body(&mut self, rule: RuleId, held: Held) -> StateId {
        let is_plain = held.is_empty() && !self.contests.ladders.contains_key(&rule);
        *self.bodies.entry((rule, held)).or_insert_with(|| {
            let new = State::new(rule, Role::Operand, Vec::new());
            if is_plain { rule.into() } else { self.rewritten.states.push(new) }
        })
    }

    /// A `rule` without the `held` operators, but for those of a `chain`, with which it ends.
    fn operand(&mut self, rule: RuleId, held: &Held, chain: Option<StateId>) -> Alt {
        let contests = self.contests;
        let mut inner = held.clone();
        inner.retain(|&id| contests.edges.can_be(rule, contests.home(id)));
        let Some(ladder) = contests.ladders.get(&rule) else {
            let state = if inner.is_empty() { rule.into() } else { self.body(rule, inner) };
            return vec![Sym::Call(state)];
        };
        let own: Vec<_> = ladder.rungs.iter().filter(|rung| inner.remove(&rung.form[0])).collect();
        let from = own.iter().map(|rung| rung.height + 1).max().unwrap_or(0);
        // One that stands in a rule with a ladder of its own could come back as a left operand there.
        let comes_back = |id: &ProductionId| {
            let mut homes = ladder.operands.iter().filter_map(|form| contests.owner(form[0]));
            homes.any(|home| contests.is_in(home, *id))
        };
        let is_chained =
            |rung: &Rung| chain.is_some() && self.loops[&rule].chains[rung.height] == chain;
        inner.extend(
            own.iter().filter(|it| !is_chained(it)).map(|it| it.form[0]).filter(comes_back),
        );
        let (body, greedy) = (self.body(rule, inner), self.greedy(rule));
        let Loops { tails, shield, .. } = &self.loops[&rule];
        let [operators, chain] = [tails.get(from).copied(), chain].map(|it| it.map(Sym::Call));
        [Some(Sym::Call(body)), *shield, operators, chain, greedy].into_iter().flatten().collect()
    }

    /// Settles how far the right operand of `id` reaches, if it has one. An alternative that is the
    /// same up to there has the same operand.
    fn bound(&mut self, id: ProductionId) {
        let (contests, production) = (self.contests, &self.grammar.productions[id]);
        let Some(rule) = production.right_operand() else { return };
        let Outcome { mut held, decided } = contests.outcome(production, rule);
        let rungs = contests.ladders.get(&rule).map_or(&[][..], |ladder| &ladder.rungs);
        let height = rungs.iter().find(|rung| rung.form[0] == id).map(|rung| rung.height);
        let chain = height.and_then(|height| self.loops[&rule].chains[height]);
        let chained = rungs.iter().filter(|rung| chain.is_some() && Some(rung.height) == height);
        held.extend(chained.map(|rung| rung.form[0]));

        let mut operand = self.operand(rule, &held, chain);
        operand.extend(self.rewritten.yielding(&decided.without(&contests.untested(rule, &held))));
        // Through an empty operand, its yielding would reach the rule before it. A state keeps that in.
        if let [.., Symbol::Rule(_), last] = production.symbols[..]
            && contests.edges.sets.is_nullable(&[last])
        {
            operand = vec![Sym::Call(self.add(rule, Role::Operand, vec![operand]))];
        }
        let mut longer = contests.longer(production, rule);
        longer.retain(|(_, tokens)| !tokens.overlaps(&decided));
        self.endings.entry(id).or_default().add(&contests.lost(production, &longer));
        for user in longer.into_iter().map(|(id, _)| id).chain([id]) {
            self.operands.insert((user, production.symbols.len() - 1), operand.clone());
        }
    }

    /// The symbols of `form` from the one at `start` on, and its markers.
    fn alternative(&mut self, form: &[ProductionId], start: usize) -> Alt {
        let (mut alt, id) = (Vec::new(), form[0]);
        for (position, &symbol) in
            self.grammar.productions[id].symbols.iter().enumerate().skip(start)
        {
            alt.extend(self.operands.get(&(id, position)).unwrap_or(&vec![symbol.into()]));
        }
        for &id in form {
            alt.push(Sym::Reduce(id));
            alt.extend(self.greedy(self.grammar.productions[id].rule));
        }
        let forbidden = self.endings.get(&id).filter(|tokens| !tokens.is_empty());
        alt.extend(forbidden.map(|tokens| Sym::Forbid(self.rewritten.intern(tokens.clone()))));
        alt
    }

    fn alternatives(&mut self, rule: RuleId, held: &Held) -> Vec<Alt> {
        let forms = match self.contests.ladders.get(&rule) {
            Some(ladder) => ladder.operands.clone(),
            None => self.grammar.rules[rule].productions.iter().map(|&id| vec![id]).collect(),
        };
        let mut alternatives = Vec::new();
        for form in forms.iter().filter(|form| !held.contains(&form[0])) {
            let symbols = &self.grammar.productions[form[0]].symbols[..];
            alternatives.push(match (symbols, self.contests.owner(form[0])) {
                (&[Symbol::Rule(only)], _)
                    if held
                        .iter()
                        .any(|&id| self.contests.edges.can_be(only, self.contests.home(id))) =>
                {
                    [self.operand(only, held, None), self.alternative(form, 1)].concat()
                }
                (_, Some(home)) => {
                    let is_foreign = |id: &ProductionId| {
                        self.contests.home(*id) == rule && self.contests.is_in(home, *id)
                    };
                    let inner = held.iter().copied().filter(is_foreign).collect();
                    let (body, rest) = (self.body(home, inner), self.alternative(form, 1));
                    let operator = self.add(rule, Role::Level, vec![rest]);
                    let chain = [Some(body), self.left_loop(home, held), Some(operator)];
                    chain.into_iter().flatten().map(Sym::Call).collect()
                }
                _ => self.alternative(form, 0),
            });
        }
        alternatives
    }

    /// The loop over a left operand of `rule` that has none of the `held` operators, if any are left.
    fn left_loop(&mut self, rule: RuleId, held: &Held) -> Option<StateId> {
        let rungs = self.contests.ladders[&rule].rungs.iter();
        let highest = rungs.filter(|rung| held.contains(&rung.form[0])).map(|it| it.height).max();
        let Some(highest) = highest else { return Some(self.loops[&rule].left) };
        let tail = *self.loops[&rule].tails.get(highest + 1)?;
        Some(*self.left_loops.entry(tail).or_insert_with(|| {
            let (own, mut alternatives) = (
                StateId(self.rewritten.states.len()),
                self.rewritten.states[tail].alternatives.clone(),
            );
            alternatives
                .iter_mut()
                .filter_map(|alt| alt.last_mut())
                .for_each(|it| *it = Sym::Call(own));
            self.rewritten.states.push(State::new(rule, Role::LeftOperand, alternatives))
        }))
    }

    fn fill(&mut self, rule: RuleId, ladder: &Ladder) {
        let Loops { tails, levels, left, .. } = self.loops[&rule].clone();
        let mut alternatives = Vec::new();
        for (index, Rung { form, fixity, height, .. }) in ladder.rungs.iter().enumerate() {
            if *fixity == Fixity::Nonassoc {
                let peers = ladder.tokens(|rung| (rung.height, rung.fixity) == (*height, *fixity));
                self.endings.entry(form[0]).or_default().add(&peers);
            }
            let alt = self.alternative(form, 1);
            if !ladder.is_clustered(index) {
                self.rewritten.states[levels[*height]].alternatives.push(alt.clone());
            }
            alternatives.push(alt);
        }
        // For each loop, the ways to go round it.
        let mut rounds = vec![Vec::<Alt>::new(); ladder.levels];
        for cluster in &ladder.clusters {
            let members: Vec<_> =
                cluster.iter().map(|&it| (&ladder.rungs[it], &alternatives[it])).collect();
            self.cluster(rule, &members, &mut rounds);
        }
        for (height, &level) in levels.iter().enumerate() {
            if !self.rewritten.states[level].alternatives.is_empty() {
                rounds[..=height].iter_mut().for_each(|ways| ways.push(vec![Sym::Call(level)]));
            }
        }
        for (ways, &tail) in rounds.iter().zip(&tails).chain([(&rounds[0], &left)]) {
            let more = ways.iter().map(|way| [&way[..], &[Sym::Call(tail)]].concat());
            self.rewritten.states[tail].alternatives = more.chain([Vec::new()]).collect();
        }
        self.rewritten.states[rule.into()].alternatives =
            vec![self.operand(rule, &Held::default(), None)];
    }

    /// Adds the state of some operators to each loop that may take one of them.
    fn cluster(&mut self, rule: RuleId, members: &[(&Rung, &Alt)], rounds: &mut [Vec<Alt>]) {
        let state = self.add(rule, Role::Level, members.iter().map(|it| it.1.clone()).collect());
        let is_optional = members.iter().all(|(rung, _)| rung.is_preferred);
        let mut known = IndexMap::default();
        for (from, ways) in rounds.iter_mut().enumerate() {
            let allowed =
                members.iter().filter(|(rung, _)| rung.height >= from).map(|it| it.1.clone());
            let allowed: Vec<_> = allowed.collect();
            if allowed.is_empty() {
                break;
            }
            let way = known.entry(allowed.len()).or_insert_with(|| {
                let is_all = allowed.len() == members.len();
                let test =
                    (is_optional || !is_all).then(|| Sym::If(self.probe(state, members, from)));
                let own = if is_all { state } else { self.add(rule, Role::Level, allowed) };
                test.into_iter().chain([Sym::Call(own)]).collect::<Alt>()
            });
            ways.push(way.clone());
        }
    }

    /// Matches if the longest of the `members` of `cluster` that the text matches is of level `from` or above.
    fn probe(&mut self, cluster: StateId, members: &[(&Rung, &Alt)], from: usize) -> StateId {
        let (rule, role) =
            (self.rewritten.states[cluster].rule, Role::Probe { like: Some(cluster) });
        let matching = |is_allowed: bool| -> Vec<Alt> {
            let verdict = |&(rung, alt): &(&Rung, &Alt)| {
                let refuse = ((rung.height >= from) != is_allowed).then_some(Sym::Refuse);
                alt.iter().copied().chain(refuse).collect()
            };
            members.iter().map(verdict).collect()
        };
        let (allowed, left_out): (Vec<_>, Vec<_>) =
            members.iter().partition(|it| it.0.height >= from);
        let is_greedy = |(rung, _): &(&Rung, &Alt)| {
            let mut rules = rung.form.iter().map(|&id| self.grammar.productions[id].rule);
            rules.any(|it| !self.grammar.rules[it].greedy.is_empty())
        };
        if left_out.is_empty() || !allowed.iter().any(is_greedy) {
            return self.add(rule, role, matching(true));
        }
        // Greed may lead past the end of an allowed one, into one that is left out and then does not match.
        let other = self.add(rule, role, matching(false));
        let refusal = vec![Sym::If(other), Sym::Call(other), Sym::Refuse];
        self.add(
            rule,
            role,
            [refusal].into_iter().chain(allowed.iter().map(|it| it.1.clone())).collect(),
        )
    }
}
