//! Finds the alternatives that attributes leave without a sentence.
//!
//! With dead ends cut off, an alternative has one only if the parser can come to its marker. That
//! follows from the tokens that can be next at each step. They are gathered over all uses of a
//! state, so the answer errs towards "it has one".

use super::{Op, Program};
use crate::collections::{IdVec, IndexSet, ProductionId, StateId, TokenSet, graph};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Helper};

/// The tokens that can be next, before a state has matched any text and after.
#[derive(Clone, Default)]
struct Next {
    without_text: TokenSet,
    after_text: TokenSet,
}

impl Next {
    fn all(&self) -> TokenSet {
        let mut all = self.without_text.clone();
        all.add(&self.after_text);
        all
    }
}

struct Flow<'f> {
    program: &'f Program,
    any_token: TokenSet,
    entering: IdVec<StateId, TokenSet>,
    leaving: IdVec<StateId, Next>,
    is_reduced: IdVec<ProductionId, bool>,
    queue: crate::collections::IndexSet<StateId>,
}

impl Flow<'_> {
    /// Says whether `state` can now be left in more ways.
    fn evaluate(&mut self, state: StateId) -> bool {
        let (routine, mut has_grown) = (&self.program.routines[state], false);
        for (index, branch) in routine.branches.iter().enumerate() {
            let without_text = routine.selecting(index, &self.entering[state]);
            let start = Next { without_text, after_text: TokenSet::default() };
            if let Some(next) = branch.ops.iter().try_fold(start, |next, op| self.step(next, op)) {
                has_grown |= self.leaving[state].without_text.grow_by(&next.without_text);
                has_grown |= self.leaving[state].after_text.grow_by(&next.after_text);
            }
        }
        has_grown
    }

    fn step(&mut self, mut next: Next, op: &Op) -> Option<Next> {
        let all = Some(next.all()).filter(|all| !all.is_empty())?;
        match op {
            Op::Token(token) | Op::Take(token) if all.contains(*token) => {
                next =
                    Next { without_text: TokenSet::default(), after_text: self.any_token.clone() };
            }
            Op::Token(_) | Op::Take(_) | Op::Fail | Op::Refuse => return None,
            Op::Forbid(tokens) => {
                next.without_text = next.without_text.without(tokens);
                next.after_text = next.after_text.without(tokens);
            }
            Op::Call(callee, _) => {
                if self.entering[*callee].grow_by(&all) {
                    self.queue.insert(*callee);
                }
                let (leaving, routine) = (&self.leaving[*callee], &self.program.routines[*callee]);
                next.without_text = next.without_text.common(&leaving.without_text);
                next.after_text = next.after_text.common(&leaving.without_text);
                if routine.goes_by_answer()
                    || routine.branches.iter().any(|it| it.first.overlaps(&all))
                {
                    next.after_text.add(&leaving.after_text);
                }
            }
            Op::Reduce(production) => self.is_reduced[*production] = true,
            Op::Place | Op::Lift | Op::Lower | Op::Answer(..) | Op::Given(..) => {}
        }
        Some(next)
    }
}

impl Program {
    fn reduced(&self, grammar: &Grammar) -> IdVec<ProductionId, bool> {
        let mut flow = Flow {
            program: self,
            any_token: grammar.tokens.ids().collect(),
            entering: self.routines.map(|_| TokenSet::default()),
            leaving: self.routines.map(|_| Next::default()),
            is_reduced: grammar.productions.map(|_| false),
            queue: grammar.entries.iter().map(|&entry| entry.into()).collect(),
        };
        for &entry in &grammar.entries {
            flow.entering[entry.into()] = flow.any_token.clone();
        }
        let callers = graph::reversed(&super::callees(&self.routines));
        while let Some(state) = flow.queue.pop() {
            if flow.evaluate(state) {
                flow.queue.extend(callers[state.0].iter().map(|&caller| StateId(caller)));
            }
        }
        flow.is_reduced
    }

    /// The outermost alternatives without a sentence, of written rules and of groups.
    pub fn unmatched(&self, grammar: &Grammar) -> Vec<ProductionId> {
        let is_reduced = self.reduced(grammar);
        // Factoring may put one helper in the place of another of the same text.
        let mut reduced = IndexSet::default();
        for rule in grammar.rules.iter() {
            for (index, _) in rule.productions.iter().enumerate().filter(|(_, id)| is_reduced[**id])
            {
                reduced.insert((rule.twin, index));
            }
        }
        let (mut unmatched, mut is_seen) = (Vec::new(), grammar.rules.map(|_| false));
        let mut pending = grammar.entries.clone();
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut is_seen[id], true) {
                continue;
            }
            let rule = &grammar.rules[id];
            let has_alternatives = matches!(rule.helper(), None | Some(Helper::Group));
            for (index, &production) in rule.productions.iter().enumerate() {
                if has_alternatives && !reduced.contains(&(rule.twin, index)) {
                    unmatched.push(production);
                } else {
                    pending.extend(grammar.productions[production].rules());
                }
            }
        }
        unmatched.sort_unstable();
        unmatched
    }
}

pub(super) fn warning(grammar: &Grammar, id: ProductionId) -> Diagnostic {
    let (production, holder) = (&grammar.productions[id], grammar.written(id));
    let part = if holder == id {
        String::new()
    } else {
        format!("`{}` in ", grammar.show_all(&production.symbols))
    };
    let message = format!("{part}`{}` can never match", grammar.show_production(holder));
    let help = if grammar.has_levels {
        "change the levels of its tokens, or remove this alternative"
    } else {
        "take that token out of `#[greedy]` and tell the readings apart otherwise, or remove this alternative"
    };
    Diagnostic::warning(production.place, message)
        .note("an attribute always gives a token that it needs to another reading")
        .help(help)
}
