//! The items of one state: its kernel, and all that these predict.

use super::rules::{Item, Kind, Part, Rules};
use super::sets::Sets;
use crate::collections::{IdVec, IndexMap, IndexSet, NameId, TokenSet, graph};

/// What a state is, but for its lookaheads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Core {
    /// Sorted.
    pub kernel: Vec<Item>,
    /// The marked items whose probes have been tried here, and whether the text matched.
    pub verdicts: Vec<(Item, bool)>,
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
            core.verdicts.contains(&(item, false))
                || goal.is_some() && rules.next(item) == goal && item != core.kernel[0]
        };
        let mut closure = Self::expand(rules, &core.kernel, &|item| !is_out(item));
        let wins = |item: Item| rules.mark_at(item).is_none_or(|mark| mark.wins);
        for &(chosen, _) in core.verdicts.iter().filter(|verdict| verdict.1 && wins(verdict.0)) {
            let kept = closure.around(rules, chosen);
            closure = Self::expand(rules, &core.kernel, &|item| kept.contains(&item));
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

    /// The items that lead to `chosen`, and those that it predicts.
    fn around(&self, rules: &Rules, chosen: Item) -> IndexSet<Item> {
        let is_live = |index: &usize| self.fronts[*index] != Front::Nothing;
        let live: IndexSet<_> =
            (0..self.items.len()).filter(is_live).map(|it| self.items[it]).collect();
        let own = (0..self.items.len()).filter(is_live).find(|&it| self.items[it] == chosen);
        let below = Self::expand(rules, &[chosen], &|item| live.contains(&item)).items;
        self.above(rules, own).into_iter().map(|index| self.items[index]).chain(below).collect()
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
