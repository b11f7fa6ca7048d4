//! Rewrites the grammar towards LL(1), and keeps its actions as written.
//!
//! ```text
//! E → E + T #1 | T #2    →    E → T #2 E'    E' → + T #1 E' | ε
//! ```
//!
//! Each production ends in a marker, which matches nothing and moves like any other symbol. Every
//! step keeps this invariant: a sentence gives the same operands and markers in the same order, the
//! postfix order of its tree in the written grammar. Only a helper's marker may come later, since
//! nobody sees when an option or a list is built; and `#[inline]` makes a rule count as a helper.

mod ambiguity;
mod first_follow;
mod join;
mod left_factor;
mod left_recursion;
mod precedence;
mod prefer;

use crate::collections::graph::{self, Clause};
use crate::collections::{
    IdVec, IndexMap, IndexSet, JoinId, ProductionId, RuleId, SetId, StateId, TokenId, TokenSet,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Symbol};
pub use first_follow::{Ahead, Lookahead};
pub use join::{Answer, Join, Selection};
pub(crate) use left_factor::{Failure, MAX_HELD, SHORT_ATTEMPT};
pub(crate) use left_recursion::greed_of_cycle;
use std::cell::OnceCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    Token(TokenId),
    Call(StateId),
    /// Consumes a token that alternatives share, before the markers in which they differ.
    Take(TokenId),
    /// Makes the oldest taken token an operand.
    Place,
    /// The marker of a production.
    Reduce(ProductionId),
    /// A helper's marker that comes late, when this many later operands lie on its own.
    Beneath(ProductionId, u8),
    /// Ends a join with this answer.
    Answer(JoinId, u16),
    /// The join before has given this answer.
    Given(JoinId, u16),
    /// What comes before keeps these tokens, where it could either go on with one or end.
    Yield(SetId),
    /// What comes before does not keep these tokens, whatever a later `Yield` says: that one is
    /// meant for the part after this.
    Shield(SetId),
    /// Another alternative has won these tokens.
    Except(SetId),
    /// These tokens are an error here.
    Forbid(SetId),
    /// Starts an alternative with `#[prefer]`, and names its probe.
    Prefer(StateId),
    /// If the text ahead matches this probe, the alternative wins over all after it. If not, it is out.
    If(StateId),
    /// The text does not match the probe that ends here.
    Refuse,
    /// The call after it counts as nesting.
    Nest,
    /// No text can come here.
    Fail,
}

impl Sym {
    /// Whether it can match text.
    pub(crate) fn is_solid(self) -> bool {
        matches!(self, Self::Token(_) | Self::Take(_) | Self::Call(_))
    }

    /// What it adds to the length of a shortest text, if it is no call.
    fn length(self) -> usize {
        usize::from(matches!(self, Self::Token(_) | Self::Take(_)))
    }

    fn yielded(self) -> Option<SetId> {
        if let Self::Yield(set) = self { Some(set) } else { None }
    }

    fn shield(self) -> Option<SetId> {
        if let Self::Shield(set) = self { Some(set) } else { None }
    }

    /// The state that it calls, or may look ahead by.
    fn target(self) -> Option<StateId> {
        match self {
            Self::Call(state) | Self::Prefer(state) | Self::If(state) => Some(state),
            _ => None,
        }
    }

    pub fn callee(self) -> Option<StateId> {
        match self {
            Self::Call(state) => Some(state),
            _ => None,
        }
    }
}

impl From<Symbol> for Sym {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Token(token) => Self::Token(token),
            Symbol::Rule(rule) => Self::Call(rule.into()),
        }
    }
}

pub type Alt = Vec<Sym>;

/// The probe that the text must match for `alt` to be taken.
pub fn test_of(alt: &[Sym]) -> Option<StateId> {
    if let [Sym::If(probe), ..] = *alt { Some(probe) } else { None }
}

/// The `Yield`s that all `alternatives` end with, as those of a greedy rule do.
fn shared_greed(alternatives: &[Alt]) -> &[Sym] {
    let Some(first) = alternatives.first() else { return &[] };
    let mut greed = first.rsplit(|sym| sym.yielded().is_none()).next().unwrap_or_default();
    while !alternatives.iter().all(|alt| alt.ends_with(greed)) {
        greed = &greed[1..];
    }
    greed
}

/// A nonterminal. It turns the operands that it is given, if any, into one of `rule`.
#[derive(Clone)]
pub struct State {
    pub alternatives: Vec<Alt>,
    pub rule: RuleId,
    pub role: Role,
    /// The states whose alternatives were substituted into it.
    pub(crate) absorbed: Vec<StateId>,
    /// Why it could not be factored.
    pub(crate) failure: Option<Failure>,
    /// Whether factoring came to it. It leaves alone what is only ever substituted.
    pub(crate) is_factored: bool,
    /// Only for a state of the automaton.
    pub(crate) selection: Option<Selection>,
    /// The join that it is a part of. It gives an answer, and not a `rule`.
    pub join: Option<JoinId>,
    pub starts_join: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The rule itself.
    Rule,
    /// The alternatives of a precedence rule that start with no operand.
    Operand,
    /// Any number of operators of level `from` or above. `all` is the state for every level.
    Operators { from: usize, all: StateId },
    /// The same, where one function cannot serve all levels, as when some start alike.
    SeparateOperators,
    /// All operators of a left operand, before one whose rule is used on its own.
    LeftOperand,
    /// One operator of a level, with its right operand.
    Level,
    /// One more operator of a right-associative level, or none.
    Chain,
    /// The rest of a left-recursive rule.
    Tail,
    /// What is left of the alternatives of `root` after a shared prefix.
    Rest { root: StateId },
    /// Only looked ahead by. It may be a copy of a state, and then chooses as that one does.
    Probe { like: Option<StateId> },
}

impl Role {
    /// Whether such a state starts a rule, and so is given no operand.
    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::Rule | Self::Operand)
    }

    /// Whether it takes any number of operators.
    pub(crate) fn is_operator_loop(self) -> bool {
        matches!(self, Self::Operators { .. } | Self::SeparateOperators)
    }
}

impl State {
    /// Whether the answer of a join chooses its alternative, and not a token.
    pub(crate) fn goes_by_answer(&self) -> bool {
        matches!(self.alternatives.first().and_then(|alt| alt.first()), Some(Sym::Given(..)))
    }

    pub(crate) fn new(rule: RuleId, role: Role, alternatives: Vec<Alt>) -> Self {
        Self {
            alternatives,
            rule,
            role,
            absorbed: Vec::new(),
            failure: None,
            is_factored: false,
            selection: None,
            join: None,
            starts_join: false,
        }
    }

    pub(crate) fn targets(&self) -> Vec<StateId> {
        let mut targets = Vec::new();
        for alt in &self.alternatives {
            targets.extend(alt.iter().filter_map(|sym| sym.target()));
        }
        targets
    }
}

/// The grammar at some step of the rewriting.
#[derive(Clone)]
pub struct Rewritten {
    pub states: IdVec<StateId, State>,
    pub entries: Vec<StateId>,
    sets: IndexSet<TokenSet>,
    joins: IndexSet<Join>,
    /// The rules that lie on a left-recursive cycle with others.
    entwined: IndexSet<RuleId>,
    /// The steps that factoring and the automaton took.
    pub(crate) work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Written,
    Precedence,
    LeftRecursion,
    Factoring,
    Automaton,
}

/// The grammar as far as it is rewritten in any case.
pub(crate) struct Unfactored {
    pub rewritten: Rewritten,
    /// The alternatives of each state while it still had its left recursion.
    pub recursive: IdVec<StateId, Vec<Alt>>,
    /// The probe of each preferred production, by the symbols that it stands before.
    pub probes: IndexMap<(ProductionId, Alt), StateId>,
    /// Whether left recursion was too large to remove, so that only the automaton can take it.
    pub is_left_recursive: bool,
    is_ambiguous: OnceCell<bool>,
}

impl Unfactored {
    /// Shows the grammar to `observe` after each step.
    pub fn new(
        grammar: &Grammar,
        observe: &mut dyn FnMut(Step, &Rewritten),
    ) -> Result<Self, Box<Diagnostic>> {
        let mut rewritten = Rewritten {
            states: IdVec::default(),
            entries: grammar.entries.iter().map(|&entry| entry.into()).collect(),
            sets: IndexSet::default(),
            joins: IndexSet::default(),
            entwined: IndexSet::default(),
            work: 0,
        };
        for (id, rule) in grammar.rules.entries() {
            let alternative = |&production: &ProductionId| {
                let symbols =
                    grammar.productions[production].symbols.iter().map(|&symbol| symbol.into());
                symbols
                    .chain([Sym::Reduce(production)])
                    .chain(rewritten.yielding(&rule.greedy))
                    .collect()
            };
            let alternatives = rule.productions.iter().map(alternative).collect();
            rewritten.states.push(State::new(id, Role::Rule, alternatives));
        }
        observe(Step::Written, &rewritten);
        precedence::apply(grammar, &mut rewritten)?;
        observe(Step::Precedence, &rewritten);
        let recursive = rewritten.states.map(|state| state.alternatives.clone());
        let mut removed = rewritten.clone();
        if let Err(error) = left_recursion::remove(grammar, &mut removed) {
            // A probe starts after the left operand, which only the removal tells.
            if !grammar.is_lr1 || grammar.has_preferences() {
                return Err(error);
            }
            let (probes, is_ambiguous) = Default::default();
            return Ok(Self {
                rewritten,
                recursive,
                probes,
                is_left_recursive: true,
                is_ambiguous,
            });
        }
        if !grammar.has_levels {
            observe(Step::LeftRecursion, &removed);
        }
        let probes = prefer::mark(grammar, &mut removed)?;
        let is_ambiguous = OnceCell::new();
        Ok(Self { rewritten: removed, recursive, probes, is_left_recursive: false, is_ambiguous })
    }

    /// Whether a conflict is sure to stay. Only a grammar that takes much work need be asked.
    pub fn is_hopeless(&self, grammar: &Grammar) -> bool {
        !grammar.has_levels
            && *self.is_ambiguous.get_or_init(|| self.rewritten.is_surely_ambiguous())
    }

    /// Conflicts that factoring cannot remove stay in.
    pub fn factored(&self, grammar: &Grammar) -> Rewritten {
        left_factor::factor(grammar, self.rewritten.clone(), &|| self.is_hopeless(grammar))
    }
}

impl Rewritten {
    pub(crate) fn set(&self, set: SetId) -> &TokenSet {
        &self.sets[set.0]
    }

    /// The tokens of all that `set` finds in `symbols`.
    fn tokens_of(&self, symbols: &[Sym], set: fn(Sym) -> Option<SetId>) -> TokenSet {
        symbols.iter().copied().filter_map(set).map(|set| self.set(set)).collect()
    }

    /// Whether the test of `probe` only tells which of some operators comes. Unlike a preference, it
    /// then wins over no reading outside their operand.
    pub(crate) fn only_tells_operators(&self, probe: StateId) -> bool {
        let State { role, alternatives, .. } = &self.states[probe];
        matches!(role, Role::Probe { like: Some(_) })
            && alternatives.len() > 1
            && !alternatives.iter().all(|alt| matches!(alt.first(), Some(Sym::Prefer(_))))
    }

    pub fn join(&self, join: JoinId) -> &Join {
        &self.joins[join.0]
    }

    pub(crate) fn intern_join(&mut self, join: Join) -> JoinId {
        JoinId(self.joins.insert_full(join).0)
    }

    /// The tokens on which attributes settle conflicts.
    pub fn contested(&self) -> TokenSet {
        self.sets.iter().collect()
    }

    pub(crate) fn intern(&mut self, set: TokenSet) -> SetId {
        SetId(self.sets.insert_full(set).0)
    }

    fn yielding(&mut self, tokens: &TokenSet) -> Option<Sym> {
        (!tokens.is_empty()).then(|| Sym::Yield(self.intern(tokens.clone())))
    }

    /// The numbers of each state's targets.
    fn successors(&self) -> Vec<Vec<usize>> {
        self.states.iter().map(|state| state.targets().iter().map(|it| it.0).collect()).collect()
    }

    /// The states that an entry leads to, in order of their numbers.
    pub fn reachable(&self) -> Vec<StateId> {
        let mut reachable =
            graph::postorder(&self.successors(), self.entries.iter().map(|entry| entry.0));
        reachable.sort_unstable();
        reachable.into_iter().map(StateId).collect()
    }

    /// For each state: the fewest tokens that it derives, and the alternative that does so.
    /// After a join, any answer counts, so with those it is a lower bound.
    fn shortest(&self) -> IdVec<StateId, (usize, usize)> {
        let (mut clauses, mut indices) = (Vec::new(), Vec::new());
        for (head, state) in self.states.iter().enumerate() {
            for (index, alt) in state.alternatives.iter().enumerate() {
                let parts: Vec<_> =
                    alt.iter().filter_map(|sym| sym.callee()).map(|callee| callee.0).collect();
                clauses.push(Clause {
                    head,
                    cost: alt.iter().map(|sym| sym.length()).sum(),
                    parts,
                });
                indices.push(index);
            }
        }
        let best = graph::cheapest(self.states.len(), &clauses);
        best.into_iter()
            .map(|best| best.map_or((usize::MAX, 0), |(length, clause)| (length, indices[clause])))
            .collect()
    }

    /// The state that `state` is a rest of, or else itself.
    pub fn root(&self, state: StateId) -> StateId {
        match self.states[state].role {
            Role::Rest { root } => root,
            _ => state,
        }
    }
}
