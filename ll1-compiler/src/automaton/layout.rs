//! What one set of items can do, whatever its lookaheads: its moves, and where they lead.
//!
//! A token that only one name can start with here *calls* that name, top-down. Only the other
//! tokens are shifted, with all the items that want them (Demers, 1977).

use super::Input;
use super::closure::{Closure, Core, Front};
use super::rules::{Item, Kind, Part};
use crate::collections::graph::{self, Inclusion};
use crate::collections::{IndexMap, IndexSet, NameId, StateId, TokenId, TokenSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// Over a token or a complete name.
    Over(Part),
    Call(NameId),
    /// By the outcome of a test.
    Verdict(bool),
}

/// Where some lookaheads come from.
#[derive(Clone, Default)]
pub(super) struct Source {
    pub always: TokenSet,
    /// The indices of the kernel's items whose lookaheads it has too.
    pub inherited: Vec<usize>,
}

impl Source {
    pub fn tokens(&self, lookaheads: &[TokenSet]) -> TokenSet {
        let mut tokens = self.always.clone();
        self.inherited.iter().for_each(|&index| tokens.add(&lookaheads[index]));
        tokens
    }
}

pub(super) struct Edge {
    pub target: Core,
    /// For each item of the target's kernel, an index into the sources.
    pub sources: Vec<usize>,
}

pub(super) struct Layout {
    pub closure: Closure,
    /// That of each item of the kernel, and then that of each predicted name.
    pub sources: Vec<Source>,
    /// As [`Closure::callees`] gives them.
    callees: Vec<Option<NameId>>,
    /// The probe that is tried first. Then the two verdicts are its only edges.
    pub test: Option<StateId>,
    pub edges: IndexMap<Label, Edge>,
    /// The tokens that items go on with, by the name that they call, if any.
    pub starts: IndexMap<Option<NameId>, TokenSet>,
    /// The indices of the complete items, in written order.
    pub endings: Vec<usize>,
}

impl Layout {
    pub fn new(input: &Input<'_>, core: &Core) -> Self {
        let rules = input.rules;
        let closure = Closure::new(rules, &input.sets, &input.follow, core);
        let mut layout = Self {
            sources: sources(input, &closure),
            callees: closure.callees(rules),
            closure,
            test: None,
            edges: IndexMap::default(),
            starts: IndexMap::default(),
            endings: Vec::new(),
        };
        layout.find_moves(input);
        let opened = layout.find_edges(input, core);
        let marks = opened.into_iter().filter_map(|it| rules.mark_at(layout.closure.items[it]));
        let mut required = marks.filter(|mark| mark.is_required).map(|mark| mark.probe);
        let due = required.find(|&probe| core.verdict(probe).is_none());
        if let Some(probe) = due.or(input.tests.get(core).copied()) {
            let edge = |verdict: bool| {
                let mut target = core.clone();
                target.verdicts.push((probe, verdict));
                (
                    Label::Verdict(verdict),
                    Edge { target, sources: (0..core.kernel.len()).collect() },
                )
            };
            (layout.test, layout.edges) =
                (Some(probe), [true, false].map(edge).into_iter().collect());
            (layout.starts, layout.endings) = Default::default();
        }
        layout
    }

    /// The index of the source of the item at `index`.
    pub fn slot(&self, input: &Input<'_>, index: usize) -> usize {
        self.closure.predictor(input.rules, index).map_or(index, |name| self.slot_of(name))
    }

    fn slot_of(&self, name: NameId) -> usize {
        self.closure.kernel + self.closure.users.get_index_of(&name).unwrap_or(0)
    }

    pub fn source(&self, input: &Input<'_>, index: usize) -> &Source {
        &self.sources[self.slot(input, index)]
    }

    /// The name whose call leads to the item at `index`.
    pub fn callee(&self, input: &Input<'_>, index: usize) -> Option<NameId> {
        self.callees[self.slot(input, index).checked_sub(self.closure.kernel)?]
    }

    /// The tokens that the items with `probe` go on with.
    pub fn tested(&self, input: &Input<'_>, probe: StateId) -> TokenSet {
        let own = self.closure.marked(input.rules, probe);
        own.map(|index| &input.sets.rest(self.closure.items[index]).tokens).collect()
    }

    /// Whether a reading without a mark of `probe` goes on with one of `tokens`.
    pub fn is_rivalled(&self, input: &Input<'_>, probe: StateId, tokens: &TokenSet) -> bool {
        let own = self.closure.around(input.rules, probe);
        let mut takers = tokens.iter().flat_map(|token| self.takers(token));
        takers.any(|index| !own.contains(&self.closure.items[index]))
    }

    /// The indices of the items that go on with `token`.
    pub fn takers(&self, token: TokenId) -> impl Iterator<Item = usize> {
        let front = Front::Part(Part::Token(token));
        (0..self.closure.fronts.len()).filter(move |&it| self.closure.fronts[it] == front)
    }

    fn find_moves(&mut self, input: &Input<'_>) {
        for index in 0..self.closure.fronts.len() {
            match self.closure.fronts[index] {
                Front::Part(Part::Token(token)) => {
                    self.starts.entry(self.callee(input, index)).or_default().insert(token);
                }
                Front::End => self.endings.push(index),
                _ => {}
            }
        }
        self.endings.sort_by_key(|&it| input.rules.forms[self.closure.items[it].form].source);
        let shared = TokenSet::in_several(self.starts.values());
        self.starts.values_mut().for_each(|tokens| *tokens = tokens.without(&shared));
        self.starts.entry(None).or_default().add(&shared);
        self.starts.retain(|_, tokens| !tokens.is_empty());
    }

    /// Returns the indices of the items that the edges go on with.
    fn find_edges(&mut self, input: &Input<'_>, core: &Core) -> Vec<usize> {
        let rules = input.rules;
        let mut advanced = IndexMap::<Part, Vec<usize>>::default();
        if let Some(shifted) = self.starts.get(&None) {
            for (index, front) in self.closure.fronts.iter().enumerate() {
                if let Front::Part(part @ Part::Token(token)) = *front
                    && shifted.contains(token)
                {
                    advanced.entry(part).or_default().push(index);
                }
            }
        }
        let ended = self.endings.iter().map(|&index| self.callee(input, index));
        let called: IndexSet<_> = self.starts.keys().copied().chain(ended).flatten().collect();
        let own = self.endings.iter().filter(|&&index| self.callee(input, index).is_none());
        let inner = advanced.values().flatten().chain(own);
        let mut complete = called.clone();
        complete.extend(inner.filter_map(|&index| self.closure.predictor(rules, index)));
        for next in 0.. {
            let Some(&name) = complete.get_index(next) else { break };
            let users = self.closure.users[&name].clone();
            complete.extend(users.iter().filter_map(|&index| self.closure.predictor(rules, index)));
            advanced.insert(Part::Name(name), users);
        }

        for (part, indices) in &mut advanced {
            indices.sort_by_key(|&index| self.closure.items[index]);
            let items = indices.iter().map(|&index| self.closure.items[index]);
            let kernel = items.map(|item| Item { dot: item.dot + 1, ..item }).collect();
            let sources = indices.iter().map(|&index| self.slot(input, index)).collect();
            let target = Core { kernel, verdicts: Vec::new() };
            self.edges.insert(Label::Over(*part), Edge { target, sources });
        }
        for name in called {
            let is_inside = |&(probe, _): &(StateId, bool)| rules.can_start_at_mark(name, probe);
            let verdicts: Vec<_> = core.verdicts.iter().copied().filter(is_inside).collect();
            let goal = rules.find(Kind::Goal(name));
            if let Some(goal) = goal.filter(|_| !verdicts.is_empty() || input.plain(name).is_none())
            {
                let target =
                    Core { kernel: vec![Item { form: rules[goal].forms[0], dot: 0 }], verdicts };
                self.edges
                    .insert(Label::Call(name), Edge { target, sources: vec![self.slot_of(name)] });
            }
        }
        advanced.into_values().flatten().collect()
    }
}

fn sources(input: &Input<'_>, closure: &Closure) -> Vec<Source> {
    let count = closure.kernel + closure.users.len();
    let (mut always, mut heirs) = (vec![TokenSet::default(); count], vec![Vec::new(); count]);
    let mut inclusions = Vec::new();
    for (to, users) in (closure.kernel..).zip(closure.users.values()) {
        for &user in users {
            let rest = input.sets.after_next(closure.items[user]);
            always[to].add(&rest.tokens);
            if rest.is_nullable {
                let name = closure.predictor(input.rules, user);
                let at = name.and_then(|it| closure.users.get_index_of(&it));
                let from = at.map_or(user, |at| closure.kernel + at);
                heirs[from].push(to);
                inclusions.push(Inclusion { from, to, except: TokenSet::default() });
            }
        }
    }
    graph::propagate(&mut always, &inclusions);
    let mut sources: Vec<_> =
        always.into_iter().map(|always| Source { always, inherited: Vec::new() }).collect();
    for index in 0..closure.kernel {
        if heirs[index].is_empty() {
            sources[index].inherited.push(index);
            continue;
        }
        for heir in graph::postorder(&heirs, [index]) {
            sources[heir].inherited.push(index);
        }
    }
    sources
}
