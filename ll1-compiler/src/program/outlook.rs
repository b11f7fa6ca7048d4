//! Which contextual tokens the parser could take at each step.
//!
//! That depends on the callers only through the tokens that they could take, so each parser hands that
//! set down. The steps are followed as the parser would, with all that attributes have ruled out.

use super::{Op, Routine};
use crate::collections::{IdVec, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Lookahead, Rewritten};
use ll1_tables::{Allowed, Outlook};

/// Those of the states.
#[derive(Clone)]
pub(crate) struct Outlooks {
    states: IdVec<StateId, Outlook>,
    /// That of no steps at all.
    pub(super) empty: Outlook,
}

impl Outlooks {
    /// `None` if no token is contextual.
    pub(super) fn new(
        grammar: &Grammar,
        rewritten: &Rewritten,
        lookahead: &Lookahead,
        routines: &IdVec<StateId, Routine>,
    ) -> Option<Self> {
        let tokens = Some(grammar.contextual.iter().copied().collect::<TokenSet>())
            .filter(|it| !it.is_empty())?;
        let empty = Outlook { takes: 0, passes: grammar.allowed(&tokens) };
        let mut outlooks = Self { states: routines.map(|_| empty), empty };
        // The answers of a join have stood for all of the state after it.
        let mut order: Vec<_> = routines.entries().filter(|(_, it)| !it.goes_by_answer()).collect();
        order.sort_by_key(|(_, routine)| lookahead.rank[routine.origin]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(id, routine) in &order {
                let mut whole = Outlook { takes: 0, passes: 0 };
                for (index, branch) in routine.branches.iter().enumerate() {
                    let selecting = grammar.allowed(&routine.selecting(index, &tokens));
                    let own = outlooks.of(grammar, rewritten, &branch.ops);
                    whole.takes |= own.takes & selecting;
                    whole.passes |= own.passes & selecting;
                }
                has_changed |= std::mem::replace(&mut outlooks.states[id], whole) != whole;
            }
        }
        Some(outlooks)
    }

    /// Adds that of a new copy of `state`.
    pub(super) fn copy(&mut self, state: StateId) {
        self.states.push(self.states[state]);
    }

    pub fn of(&self, grammar: &Grammar, rewritten: &Rewritten, ops: &[Op]) -> Outlook {
        let taking = |takes: Allowed| Outlook { takes, passes: 0 };
        let mut whole = self.empty;
        for op in ops {
            let own = match op {
                _ if whole.passes == 0 => break,
                Op::Token(token) | Op::Take(token) => {
                    taking(grammar.allowed(&TokenSet::only(*token)))
                }
                Op::Call(callee, _) => self.states[*callee],
                Op::Forbid(tokens) => Outlook { takes: 0, passes: !grammar.allowed(tokens) },
                Op::Fail => taking(0),
                Op::Answer(join, index) => {
                    let after = &rewritten.join(*join).answers[*index];
                    Outlook {
                        takes: grammar.allowed(&after.takes),
                        passes: grammar.allowed(&after.passes),
                    }
                }
                _ => continue,
            };
            whole = Outlook { takes: whole.before(own.takes), passes: whole.passes & own.passes };
        }
        whole
    }
}
