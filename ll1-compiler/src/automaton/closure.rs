//! The items of one state: its kernel, and all that these predict.

use super::rules::{Item, Kind, Mark, Part, Rules};
use super::sets::Sets;
use crate::collections::{IdVec, IndexMap, IndexSet, NameId, StateId, TokenSet, graph};

/// What a state is, but for its lookaheads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Core {
    /// Sorted.
    pub kernel: Vec<Item>,
    /// The probes that have been tried here, and whether the text matched.
    pub verdicts: Vec<(StateId, bool)>,
}

impl Core {
    /// Whether the text has matched `probe`, if that has been tried.
    pub fn verdict(&self, probe: StateId) -> Option<bool> {
        self.verdicts.iter().find(|verdict| verdict.0 == probe).map(|verdict| verdict.1)
    }
}

pub(super) struct Closure {
    /// The kernel first.
    pub items: Vec<Item>,
    /// What each item goes on with. One of the kernel that a verdict has ruled out has nothing.
    pub fronts: Vec<Front>,
    /// The names that are predicted, each with the indices of the items that go on with it.
    pub users: IndexMap<NameId, Vec<usize>>,
    pub kernel: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Front {
    Part(Part),
    End,
    Nothing,
}

/// The name that is called, if `item` starts that call.
pub(super) fn goal(rules: &Rules, item: Item) -> Option<NameId> {
    rules.called(rules.head(item)).filter(|_| item.dot == 0)
}

impl Closure {
    /// `follow` has at least the tokens that may follow each name.
    pub fn new(rules: &Rules, sets: &Sets, follow: &IdVec<NameId, TokenSet>, core: &Core) -> Self {
        // A call of a left-recursive name returns when that is first complete.
        let goal = goal(rules, core.kernel[0]).map(Part::Name);
        let is_out = |item: Item| {
            rules.mark_at(item).is_some_and(|mark| core.verdict(mark.probe) == Some(false))
                || goal.is_some() && rules.next(item) == goal && item != core.kernel[0]
        };
        let mut closure = Self::expand(rules, &core.kernel, &|item| !is_out(item));
        for &(probe, _) in core.verdicts.iter().filter(|verdict| verdict.1) {
            if closure.marks(rules).any(|(_, mark)| mark.probe == probe && mark.wins) {
                let kept = closure.around(rules, probe);
                closure = Self::expand(rules, &core.kernel, &|item| kept.contains(&item));
            }
        }
        closure.wrap(rules, sets, follow);
        closure
    }

    fn expand(rules: &Rules, kernel: &[Item], is_in: &dyn Fn(Item) -> bool) -> Self {
        let (items, fronts, users) = Default::default();
        let mut closure = Self { items, fronts, users, kernel: kernel.len() };
        for &item in kernel {
            if is_in(item) {
                closure.add(rules, item);
            } else {
                closure.items.push(item);
                closure.fronts.push(Front::Nothing);
            }
        }
        for index in 0.. {
            let Some((&name, _)) = closure.users.get_index(index) else { break };
            for &form in &rules[name].forms {
                let item = Item { form, dot: 0 };
                if is_in(item) {
                    closure.add(rules, item);
                }
            }
        }
        closure
    }

    fn add(&mut self, rules: &Rules, item: Item) {
        let next = rules.next(item);
        if let Some(Part::Name(name)) = next {
            self.users.entry(name).or_default().push(self.items.len());
        }
        self.items.push(item);
        self.fronts.push(next.map_or(Front::End, Front::Part));
    }

    /// The name that has predicted the item at `index`, unless that is of the kernel.
    pub fn predictor(&self, rules: &Rules, index: usize) -> Option<NameId> {
        (index >= self.kernel).then(|| rules.head(self.items[index]))
    }

    /// The indices of `items`, and of all that lead to them.
    pub fn above(&self, rules: &Rules, items: impl IntoIterator<Item = usize>) -> IndexSet<usize> {
        let (mut found, mut names): (IndexSet<_>, _) =
            (items.into_iter().collect(), IndexSet::default());
        for next in 0.. {
            let Some(&index) = found.get_index(next) else { break };
            if let Some(name) = self.predictor(rules, index).filter(|&name| names.insert(name)) {
                found.extend(&self.users[&name]);
            }
        }
        found
    }

    /// The indices of the items that are not ruled out.
    fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(|&index| self.fronts[index] != Front::Nothing)
    }

    /// The items that stand at their mark, by their indices.
    pub fn marks(&self, rules: &Rules) -> impl Iterator<Item = (usize, Mark)> {
        self.live().filter_map(|index| Some((index, rules.mark_at(self.items[index])?)))
    }

    /// The indices of the items that are marked with `probe`.
    pub fn marked(&self, rules: &Rules, probe: StateId) -> impl Iterator<Item = usize> {
        self.marks(rules).filter(move |(_, mark)| mark.probe == probe).map(|(index, _)| index)
    }

    /// The items that are marked with `probe`, those that lead to them, and those that they predict.
    pub fn around(&self, rules: &Rules, probe: StateId) -> IndexSet<Item> {
        let item = |index: usize| self.items[index];
        let live: IndexSet<_> = self.live().map(item).collect();
        let own: Vec<_> = self.marked(rules, probe).collect();
        let chosen: Vec<_> = own.iter().copied().map(item).collect();
        let below = Self::expand(rules, &chosen, &|item| live.contains(&item)).items;
        self.above(rules, own).into_iter().map(item).chain(below).collect()
    }

    /// Lets the users of a left-recursive name have it whole, where nothing that may follow could
    /// also go on with it, or where it is greedy.
    fn wrap(&mut self, rules: &Rules, sets: &Sets, follow: &IdVec<NameId, TokenSet>) {
        let mut outer = IndexMap::<usize, Vec<(NameId, Vec<usize>)>>::default();
        for (&name, users) in self.users.iter().filter(|(name, _)| sets.is_left_recursive(**name)) {
            let is_outer = |index: &usize| {
                self.predictor(rules, *index)
                    .is_none_or(|it| !sets.left_cycles.are_joined(it.0, name.0))
            };
            let users: Vec<_> = users.iter().copied().filter(is_outer).collect();
            if !users.is_empty() {
                outer.entry(sets.left_cycles.of[name.0]).or_default().push((name, users));
            }
        }
        outer.retain(|cycle, _| !sets.empty_cycles.contains(cycle));
        for members in outer.values() {
            for (name, users) in members {
                let items = || users.iter().map(|&index| self.items[index]);
                let is_inside = items()
                    .any(|it| matches!(rules.kind(rules.head(it)), Kind::Whole(_) | Kind::Goal(_)));
                let Some(whole) = rules.find(Kind::Whole(*name)).filter(|_| !is_inside) else {
                    continue;
                };
                let mut following = TokenSet::default();
                for item in items() {
                    following.add(&sets.after_next(item).tokens);
                    if sets.after_next(item).is_nullable {
                        following.add(&follow[rules.head(item)]);
                    }
                }
                let shared = following.common(&sets.continuation[*name]);
                if shared.is_empty() && members.len() == 1
                    || rules.greed(*name).is_some_and(|greed| greed.overlaps(&shared))
                {
                    self.users[name].retain(|index| !users.contains(index));
                    for &it in users {
                        self.fronts[it] = Front::Part(Part::Name(whole));
                    }
                    self.users.insert(whole, users.clone());
                    self.add(rules, Item { form: rules[whole].forms[0], dot: 0 });
                }
            }
        }
    }

    /// For each of the names, in their order: the outermost one that can be called, and that all
    /// ways to it pass.
    pub fn callees(&self, rules: &Rules) -> Vec<Option<NameId>> {
        let own = match rules.kind(rules.head(self.items[0])) {
            Kind::Goal(name) => Some(name),
            _ => None,
        };
        let is_callable = |name: &NameId| rules.is_callable(*name) && Some(*name) != own;
        let mut successors = vec![Vec::new(); self.users.len() + 1];
        for (at, users) in self.users.values().enumerate() {
            for &user in users {
                let predictor = self.predictor(rules, user);
                let from = predictor.and_then(|it| self.users.get_index_of(&it));
                successors[from.map_or(0, |it| it + 1)].push(at + 1);
            }
        }
        let parents = graph::dominators(&successors);
        let mut callees = vec![None; successors.len()];
        for node in graph::postorder(&successors, [0]).into_iter().rev().skip(1) {
            let name = self.users.get_index(node - 1).map(|it| *it.0).filter(is_callable);
            callees[node] = callees[parents[node].unwrap_or(0)].or(name);
        }
        callees.split_off(1)
    }
}
