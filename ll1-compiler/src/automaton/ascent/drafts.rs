//! The new states, until they go into the grammar. One that makes no choice becomes a part of its callers.

use crate::collections::{IdVec, IndexMap, StateId, TokenSet, graph};
use crate::rewrite::{Alt, Rewritten, Role, Selection, State, Sym};

/// The most symbols of a state without a choice that is written out for each of several callers.
const SHORT: usize = 6;

/// They are numbered on from the grammar's states.
pub(super) struct Drafts {
    first: usize,
    states: Vec<State>,
    /// The drafts that stand for a state of the grammar, those of the roots first.
    wishes: Vec<(StateId, StateId)>,
}

impl std::ops::Index<StateId> for Drafts {
    type Output = State;

    fn index(&self, draft: StateId) -> &State {
        &self.states[draft.0 - self.first]
    }
}

impl std::ops::IndexMut<StateId> for Drafts {
    fn index_mut(&mut self, draft: StateId) -> &mut State {
        &mut self.states[draft.0 - self.first]
    }
}

impl Drafts {
    pub fn after(rewritten: &Rewritten) -> Self {
        Self { first: rewritten.states.len(), states: Vec::new(), wishes: Vec::new() }
    }

    pub fn add(&mut self, state: State, stands_for: Option<StateId>) -> StateId {
        let draft = StateId(self.first + self.states.len());
        self.states.push(State { selection: Some(Selection::default()), ..state });
        self.wishes.extend(stands_for.map(|state| (draft, state)));
        draft
    }

    /// A part of `function`.
    pub fn add_rest(&mut self, function: StateId) -> StateId {
        let rest =
            State::new(self[function].rule, Role::Rest { root: self.root(function) }, Vec::new());
        self.add(State { join: self[function].join, ..rest }, None)
    }

    pub fn root(&self, draft: StateId) -> StateId {
        if let Role::Rest { root } = self[draft].role { root } else { draft }
    }

    pub fn selection(&mut self, draft: StateId) -> &mut Selection {
        self[draft].selection.get_or_insert_default()
    }

    pub fn offer(&mut self, draft: StateId, alt: Alt, tokens: TokenSet, is_default: bool) {
        self[draft].alternatives.push(alt);
        let is_rest = matches!(self[draft].role, Role::Rest { .. });
        let selection = self.selection(draft);
        if is_rest {
            selection.ahead.first.add(&tokens);
            selection.ahead.is_nullable = true;
        }
        selection.default = is_default.then_some(selection.tokens.len()).or(selection.default);
        selection.tokens.push(tokens);
    }

    fn own(&self, sym: Sym) -> Option<usize> {
        sym.callee()?.0.checked_sub(self.first)
    }

    /// The indices of those that each draft calls.
    fn callees(&self) -> Vec<Vec<usize>> {
        let callees = |state: &State| {
            state.alternatives.iter().flatten().filter_map(|&it| self.own(it)).collect()
        };
        self.states.iter().map(callees).collect()
    }

    /// The indices of the drafts that are used, callees first, and how often each is called.
    fn in_use(&self) -> (Vec<usize>, Vec<usize>) {
        let callees = self.callees();
        let order =
            graph::postorder(&callees, self.wishes.iter().map(|wish| wish.0.0 - self.first));
        let mut uses = vec![0; callees.len()];
        order.iter().flat_map(|&it| &callees[it]).for_each(|&callee| uses[callee] += 1);
        (order, uses)
    }

    fn ends_in_select(&self, alt: &[Sym]) -> bool {
        alt.last().and_then(|&it| self.own(it)).is_some_and(|it| self.states[it].goes_by_answer())
    }

    fn is_rest(&self, index: usize) -> bool {
        let state = &self.states[index];
        matches!(state.role, Role::Rest { .. }) && !state.starts_join && !state.goes_by_answer()
    }

    fn flatten(&mut self) {
        let (order, uses) = self.in_use();
        for index in order {
            let mut alternatives = self.states[index].alternatives.clone();
            for alt in &mut alternatives {
                let mut flat = Vec::new();
                for (at, &sym) in alt.iter().enumerate() {
                    let callee = self.own(sym).filter(|&it| it != index && self.is_rest(it));
                    // What goes by an answer never returns, so it must stay last.
                    let fits = |(callee, inner): &(usize, &[Sym])| {
                        flat.last() != Some(&Sym::Nest)
                            && if self.ends_in_select(inner) {
                                uses[*callee] == 1 && at + 1 == alt.len()
                            } else {
                                uses[*callee] == 1
                                    || inner.len() <= SHORT
                                        && inner.iter().filter(|it| it.is_solid()).count() <= 2
                            }
                    };
                    let only = callee.and_then(|it| match &self.states[it].alternatives[..] {
                        [only] => Some((it, &only[..])),
                        _ => None,
                    });
                    let own = [sym];
                    let symbols = only.filter(fits).map_or(&own[..], |it| it.1);
                    flat.extend(symbols);
                }
                *alt = flat;
            }
            self.states[index].alternatives = alternatives;
            self.absorb(index, &uses);
        }
    }

    /// A state that only calls a rest of its own makes that one's choice itself.
    fn absorb(&mut self, index: usize, uses: &[usize]) {
        let [only] = &self.states[index].alternatives[..] else { return };
        let [call] = only[..] else { return };
        let Some(rest) =
            self.own(call).filter(|&it| it != index && uses[it] == 1 && self.is_rest(it))
        else {
            return;
        };
        if self.states[index].goes_by_answer() {
            return;
        }
        let State { alternatives, selection, absorbed, .. } = self.states[rest].clone();
        let (own, Selection { tokens, default, .. }) =
            (&mut self.states[index], selection.unwrap_or_default());
        let selection = Selection { tokens, default, ..own.selection.take().unwrap_or_default() };
        (own.alternatives, own.selection) = (alternatives, Some(selection));
        own.absorbed.extend(absorbed);
    }

    /// Lets one rest serve for all that do the same.
    fn merge(&mut self) {
        let label = |(index, state): (usize, &State)| {
            let blank = |&sym: &Sym| self.own(sym).is_none().then_some(sym);
            let alternatives: Vec<Vec<_>> =
                state.alternatives.iter().map(|alt| alt.iter().map(blank).collect()).collect();
            // A state without a choice runs whatever the token.
            let choice = state.selection.as_ref().filter(|_| alternatives.len() > 1).map(|it| {
                let spelt =
                    it.tokens.iter().enumerate().filter(|(index, _)| Some(*index) != it.default);
                (it.default, spelt.map(|it| it.1.clone()).collect::<Vec<_>>())
            });
            // What goes by an answer is written out where it is used.
            let is_unique = !matches!(state.role, Role::Rest { .. }) || state.goes_by_answer();
            (
                is_unique.then_some(index),
                state.rule,
                state.join,
                state.starts_join,
                alternatives,
                choice,
            )
        };
        let classes = graph::equivalent(self.states.iter().enumerate().map(label), &self.callees());
        let mut firsts = Vec::new();
        for (index, &class) in classes.iter().enumerate() {
            if class == firsts.len() {
                firsts.push(index);
                continue;
            }
            let other = self.states[index].selection.clone().unwrap_or_default();
            let own = self.states[firsts[class]].selection.get_or_insert_default();
            own.tokens.iter_mut().zip(&other.tokens).for_each(|(own, other)| own.add(other));
            own.ahead.first.add(&other.ahead.first);
        }
        let first = self.first;
        for sym in self.states.iter_mut().flat_map(|state| &mut state.alternatives).flatten() {
            if let Some(index) = sym.callee().and_then(|callee| callee.0.checked_sub(first)) {
                *sym = Sym::Call(StateId(first + firsts[classes[index]]));
            }
        }
    }

    /// Each takes the number of the state that it stands for, unless that `is_plain` or is taken.
    pub fn install(mut self, rewritten: &mut Rewritten, is_plain: &IdVec<StateId, bool>) {
        for state in self.states.iter_mut().filter(|state| state.alternatives.is_empty()) {
            state.alternatives.push(vec![Sym::Fail]);
            state.selection.get_or_insert_default().tokens.push(TokenSet::default());
        }
        // The first pass cannot know what becomes of a state that it comes round to.
        self.flatten();
        self.flatten();
        self.merge();
        let (mut numbers, mut holders) = (IndexMap::default(), IndexMap::default());
        for &(draft, state) in self.wishes.iter().filter(|wish| !is_plain[wish.1]) {
            holders.entry(state).or_insert_with(|| {
                // A root that only calls its rule is that rule.
                let own = match &self[draft].alternatives[..] {
                    [only] if only.len() == 1 => {
                        only[0].callee().filter(|&it| self.wishes.contains(&(it, state)))
                    }
                    _ => None,
                };
                numbers.extend([(draft, state), (own.unwrap_or(draft), state)]);
                own.unwrap_or(draft)
            });
        }
        let mut order = self.in_use().0;
        order.sort_unstable();
        let drafts = order.into_iter().map(|index| StateId(self.first + index));
        let others: Vec<_> = drafts.filter(|draft| !numbers.contains_key(draft)).collect();
        numbers.extend(others.iter().copied().zip((self.first..).map(StateId)));

        let number = |state: StateId| numbers.get(&state).copied().unwrap_or(state);
        let placed = |draft: StateId| {
            let mut state = self[draft].clone();
            for sym in state.alternatives.iter_mut().flatten() {
                *sym = sym.callee().map_or(*sym, |callee| Sym::Call(number(callee)));
            }
            if let Role::Rest { root } = &mut state.role {
                *root = numbers.get(root).copied().unwrap_or(rewritten.entries[0]);
            }
            state
        };
        let (held, others): (Vec<_>, Vec<_>) = (
            holders.iter().map(|(&state, &it)| (state, placed(it))).collect(),
            others.into_iter().map(placed).collect(),
        );
        for (state, own) in held {
            rewritten.states[state] = own;
        }
        for state in others {
            rewritten.states.push(state);
        }
    }
}
