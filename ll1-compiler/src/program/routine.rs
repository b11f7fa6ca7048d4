//! One state as steps, with the tokens that select each of its branches.

use crate::collections::{JoinId, ProductionId, RuleId, StateId, TokenId, TokenSet};
use crate::rewrite::{Alt, Lookahead, Rewritten, Role, Selection, Sym, test_of};

/// An alternative with more first tokens than this is not spelled out where it can be the default.
const SPELLED_OUT: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Token(TokenId),
    Take(TokenId),
    Place,
    Reduce(ProductionId),
    /// Sets the last operand aside, so that a late marker can come to those beneath it.
    Lift,
    /// Brings back the operand that was lifted last.
    Lower,
    /// Ends a join.
    Answer(JoinId, usize),
    /// Starts the branch for an answer.
    Given(JoinId, usize),
    Call(StateId, Call),
    Forbid(TokenSet),
    /// The whole of a branch that could never be finished.
    Fail,
    /// Ends a probe that the text does not match.
    Refuse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Plain,
    Nested,
    /// An ending call within a tail cycle.
    Loop,
}

#[derive(Clone)]
pub struct Branch {
    pub(crate) first: TokenSet,
    pub ops: Vec<Op>,
    pub test: Option<Test>,
}

/// Before these tokens, which a later branch could take too, the text must match a probe.
#[derive(Clone)]
pub struct Test {
    pub probe: StateId,
    pub tokens: TokenSet,
}

#[derive(Clone)]
pub struct Routine {
    /// The state of the rewritten grammar that it is, or is a copy of.
    pub origin: StateId,
    /// None, if the state is unreachable.
    pub branches: Vec<Branch>,
    /// The branch for all tokens that start no other.
    pub(crate) default: Option<usize>,
    pub(crate) is_nullable: bool,
    pub shortest: usize,
    pub rule: RuleId,
    pub role: Role,
    /// As for a [`State`](crate::rewrite::State).
    pub(crate) join: Option<JoinId>,
    pub(super) kind: Kind,
}

/// All but the first are states of the automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Factored,
    Derived,
    StartsJoin,
    GoesByAnswer,
    /// Only the tables have its steps.
    Walked,
}

impl Op {
    /// Whether it only works on the operands that are there.
    pub(super) fn builds(&self) -> bool {
        matches!(self, Self::Reduce(_) | Self::Lift | Self::Lower)
    }
}

impl Branch {
    /// The tokens that select it without a look ahead.
    pub(crate) fn untested(&self) -> TokenSet {
        self.test
            .as_ref()
            .map_or_else(|| self.first.clone(), |test| self.first.without(&test.tokens))
    }

    pub fn fails(&self) -> bool {
        self.ops == [Op::Fail]
    }

    /// Points its calls at `callees`, in their order.
    pub(super) fn redirect(&mut self, callees: impl IntoIterator<Item = StateId>) {
        let calls = self.ops.iter_mut().filter_map(|op| match op {
            Op::Call(callee, _) => Some(callee),
            _ => None,
        });
        calls.zip(callees).for_each(|(call, callee)| *call = callee);
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = (StateId, Call)> {
        self.ops.iter().filter_map(|op| {
            if let Op::Call(callee, call) = op { Some((*callee, *call)) } else { None }
        })
    }
}

impl Routine {
    pub(super) fn is_derived(&self) -> bool {
        self.kind != Kind::Factored
    }

    pub(crate) fn starts_join(&self) -> bool {
        self.kind == Kind::StartsJoin
    }

    pub fn goes_by_answer(&self) -> bool {
        self.kind == Kind::GoesByAnswer
    }

    pub(crate) fn calls(&self) -> std::vec::IntoIter<(StateId, Call)> {
        let mut calls = Vec::new();
        for branch in &self.branches {
            calls.extend(branch.calls());
        }
        calls.into_iter()
    }

    pub(crate) fn probes(&self) -> impl Iterator<Item = StateId> {
        self.branches.iter().filter_map(|branch| Some(branch.test.as_ref()?.probe))
    }

    /// Those of `tokens` for which the branch at `index` is taken.
    pub(super) fn selecting(&self, index: usize, tokens: &TokenSet) -> TokenSet {
        if self.goes_by_answer() {
            return tokens.clone();
        }
        if self.default != Some(index) {
            return tokens.common(&self.branches[index].first);
        }
        let others = self.branches.iter().enumerate().filter(|&(other, _)| other != index);
        others.fold(tokens.clone(), |tokens, (_, branch)| tokens.without(&branch.untested()))
    }

    pub(super) fn new(rewritten: &Rewritten, lookahead: &Lookahead, id: StateId) -> Self {
        let state = &rewritten.states[id];
        let (alternatives, goes_by_answer) = (&state.alternatives, state.goes_by_answer());
        let (firsts, nullable) = if let Some(Selection { tokens, default, .. }) = &state.selection {
            (tokens.clone(), *default)
        } else {
            let aheads: Vec<_> =
                alternatives.iter().map(|alt| lookahead.of(rewritten, alt)).collect();
            let nullable = aheads.iter().position(|ahead| ahead.is_nullable);
            (aheads.into_iter().map(|ahead| ahead.first).collect(), nullable)
        };
        let test = |index: usize| {
            let (probe, own) = (test_of(&alternatives[index])?, &firsts[index]);
            let rivals =
                (0..firsts.len()).filter(|&it| it > index || test_of(&alternatives[it]).is_none());
            let wanted = rivals.map(|rival| &firsts[rival]).collect();
            let tokens = if nullable.is_some() { own.clone() } else { own.common(&wanted) };
            (!tokens.is_empty()).then_some(Test { probe, tokens })
        };
        let branch = |(index, alt): (usize, &Alt)| Branch {
            first: firsts[index].clone(),
            ops: ops(rewritten, alt),
            test: test(index),
        };
        let mut branches: Vec<_> = alternatives.iter().enumerate().map(branch).collect();
        let widest = (0..firsts.len())
            .filter(|&index| test_of(&alternatives[index]).is_none())
            .max_by_key(|&index| firsts[index].len())
            .filter(|&index| firsts.len() == 1 || firsts[index].len() > SPELLED_OUT);
        // The empty branch need not look out for tokens that others take.
        if let Some(empty) = nullable {
            let mut taken = TokenSet::default();
            for index in (0..branches.len()).filter(|&index| index != empty) {
                taken.add(&branches[index].untested());
            }
            if matches!(branches[empty].ops.first(), Some(Op::Forbid(own)) if own.without(&taken).is_empty())
            {
                branches[empty].ops.remove(0);
            }
        }
        Self {
            origin: id,
            branches,
            default: nullable.or(widest).filter(|_| !goes_by_answer),
            is_nullable: lookahead.states[id].is_nullable,
            shortest: nullable.unwrap_or(lookahead.shortest[id].1),
            rule: state.rule,
            role: state.role,
            join: state.join,
            kind: match state.selection {
                None => Kind::Factored,
                Some(_) if state.starts_join => Kind::StartsJoin,
                Some(_) if goes_by_answer => Kind::GoesByAnswer,
                Some(_) => Kind::Derived,
            },
        }
    }
}

fn ops(rewritten: &Rewritten, alt: &[Sym]) -> Vec<Op> {
    let mut ops = Vec::new();
    for (at, &sym) in alt.iter().enumerate() {
        let op = match sym {
            Sym::Token(token) => Op::Token(token),
            Sym::Take(token) => Op::Take(token),
            Sym::Place => Op::Place,
            Sym::Reduce(production) => Op::Reduce(production),
            Sym::Beneath(production, above) => {
                for _ in 0..above {
                    if ops.pop_if(|last| *last == Op::Lower).is_none() {
                        ops.push(Op::Lift);
                    }
                }
                ops.push(Op::Reduce(production));
                ops.extend(std::iter::repeat_n(Op::Lower, above.into()));
                continue;
            }
            Sym::Call(callee) if alt[..at].ends_with(&[Sym::Nest]) => {
                Op::Call(callee, Call::Nested)
            }
            Sym::Call(callee) => Op::Call(callee, Call::Plain),
            Sym::Answer(join, index) => Op::Answer(join, index.into()),
            Sym::Given(join, index) => Op::Given(join, index.into()),
            Sym::Forbid(set) => Op::Forbid(rewritten.set(set).clone()),
            Sym::Refuse => Op::Refuse,
            Sym::Fail => return vec![Op::Fail],
            Sym::Nest
            | Sym::Yield(_)
            | Sym::Shield(_)
            | Sym::Except(_)
            | Sym::Prefer(_)
            | Sym::If(_) => {
                continue;
            }
        };
        ops.push(op);
    }
    // The table's one step looks at the token before it runs its markers, and so must the descent.
    let is_marker = |op: &Op| op.builds() || matches!(op, Op::Place | Op::Forbid(_));
    for markers in ops.split_mut(|op| !is_marker(op)) {
        markers.sort_by_key(|op| !matches!(op, Op::Forbid(_)));
    }
    ops
}
