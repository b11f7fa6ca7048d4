//! What is known of each name before any state is built.

use super::rules::{Item, Kind, Part, Rules};
use crate::collections::graph::{self, Clause, Components, Inclusion};
use crate::collections::{FormId, IdVec, NameId, TokenSet};

/// The tokens that some parts can start with.
#[derive(Clone, Default)]
pub(super) struct First {
    pub tokens: TokenSet,
    pub is_nullable: bool,
}

impl First {
    pub fn empty() -> Self {
        Self { tokens: TokenSet::default(), is_nullable: true }
    }

    /// Of these parts and then the `next`.
    pub fn then(mut self, next: &Self) -> Self {
        if self.is_nullable {
            self.tokens.add(&next.tokens);
            self.is_nullable = next.is_nullable;
        }
        self
    }
}

pub(super) struct Sets {
    pub names: IdVec<NameId, First>,
    /// For each form, that of its parts from each dot on.
    rests: IdVec<FormId, Vec<First>>,
    /// For each name: the fewest tokens that it derives, and the form that does so.
    pub shortest: IdVec<NameId, Option<(usize, FormId)>>,
    /// Of names that start with each other.
    pub left_cycles: Components,
    pub recursions: Components,
    /// The tokens with which a complete name goes on, by left recursion.
    pub continuation: IdVec<NameId, TokenSet>,
    /// The left cycles that can be gone round without text.
    pub empty_cycles: Vec<usize>,
}

impl Sets {
    pub fn new(rules: &Rules) -> Self {
        let live = || rules.ids().flat_map(|name| &rules[name].forms).copied();
        let names_in = |parts: &[Part]| -> Vec<usize> {
            parts.iter().filter_map(|part| Some(part.name()?.0)).collect()
        };
        let clause = |id: FormId| {
            let form = &rules.forms[id];
            let parts = names_in(&form.parts);
            Clause { head: form.head.0, cost: form.parts.len() - parts.len(), parts }
        };
        let forms: Vec<_> = live().collect();
        let clauses: Vec<_> = forms.iter().copied().map(clause).collect();
        let shortest: IdVec<NameId, _> = graph::cheapest(rules.count(), &clauses)
            .into_iter()
            .map(|best| best.map(|(length, clause)| (length, forms[clause])))
            .collect();
        let is_nullable = |name: NameId| matches!(shortest[name], Some((0, _)));

        let (mut first, mut inclusions) = (shortest.map(|_| TokenSet::default()), Vec::new());
        let mut uses = vec![Vec::new(); first.len()];
        for form in live().map(|id| &rules.forms[id]) {
            uses[form.head.0].extend(names_in(&form.parts));
            for &part in &form.parts {
                match part {
                    Part::Token(token) => first[form.head].insert(token),
                    Part::Name(name) => inclusions.push(includes(form.head, name)),
                }
                if !part.name().is_some_and(is_nullable) {
                    break;
                }
            }
        }
        graph::propagate(&mut first, &inclusions);
        let known = |(name, tokens): (NameId, &TokenSet)| First {
            tokens: tokens.clone(),
            is_nullable: is_nullable(name),
        };
        let mut sets = Self {
            names: first.entries().map(known).collect(),
            rests: rules.forms.map(|_| Vec::new()),
            left_cycles: rules.left_cycles(),
            recursions: Components::new(&uses),
            continuation: shortest.map(|_| TokenSet::default()),
            empty_cycles: Vec::new(),
            shortest,
        };
        for id in live() {
            sets.rests[id] = sets.rests_of(&rules.forms[id].parts);
        }
        sets.find_continuations(rules, &forms);
        sets
    }

    fn rests_of(&self, parts: &[Part]) -> Vec<First> {
        let mut rests = vec![First::empty()];
        for (index, &part) in parts.iter().rev().enumerate() {
            rests.push(self.of(part).then(&rests[index]));
        }
        rests.reverse();
        rests
    }

    fn find_continuations(&mut self, rules: &Rules, forms: &[FormId]) {
        let mut inclusions = Vec::new();
        for &id in forms {
            let form = &rules.forms[id];
            if let Some(&Part::Name(left)) = form.parts.first()
                && self.left_cycles.are_joined(left.0, form.head.0)
            {
                let rest = &self.rests[id][1];
                self.continuation[left].add(&rest.tokens);
                inclusions.extend(rest.is_nullable.then(|| includes(left, form.head)));
            }
        }
        graph::propagate(&mut self.continuation, &inclusions);
        let mut successors = vec![Vec::new(); self.names.len()];
        for it in &inclusions {
            successors[it.from].push(it.to);
        }
        self.empty_cycles =
            Components::new(&successors).cycles().map(|it| self.left_cycles.of[it[0]]).collect();
    }

    pub fn of(&self, part: Part) -> First {
        match part {
            Part::Token(token) => First { tokens: TokenSet::only(token), is_nullable: false },
            Part::Name(name) => self.names[name].clone(),
        }
    }

    /// Of the parts from the dot on.
    pub fn rest(&self, item: Item) -> &First {
        &self.rests[item.form][item.dot]
    }

    /// Of the parts after the next.
    pub fn after_next(&self, item: Item) -> &First {
        &self.rests[item.form][item.dot + 1]
    }

    pub fn is_left_recursive(&self, name: NameId) -> bool {
        self.left_cycles.is_cyclic[self.left_cycles.of[name.0]]
    }

    /// The tokens that the parts before `dot` keep for themselves, against what comes after them.
    pub fn kept(&self, rules: &Rules, Item { form, dot }: Item) -> TokenSet {
        let (form, mut at) = (&rules.forms[form], dot);
        let (mut kept, mut spared) = (TokenSet::default(), TokenSet::default());
        // A loop keeps the token of one of its rule's operators only if it has such an operator itself.
        let of_loop = |part: &Part| {
            part.name().filter(|&it| !rules[it].takes.is_empty()).map(|it| &self.names[it].tokens)
        };
        for gap in form.gaps.iter().filter(|gap| gap.is_shield && gap.dot < dot) {
            let signs: Option<TokenSet> = form.parts[gap.dot..dot].iter().map(of_loop).collect();
            spared.add(&signs.map_or_default(|signs| gap.tokens.without(&signs)));
        }
        for gap in form.gaps.iter().filter(|gap| gap.dot >= dot) {
            for first in form.parts[at..gap.dot].iter().map(|&part| self.of(part)) {
                if !first.is_nullable {
                    return kept;
                }
                spared.add(&first.tokens);
            }
            at = gap.dot;
            // An operand starts at the last part that is given nothing, and keeps nothing for those before.
            let is_inside = form.parts[dot..at].iter().all(|it| of_loop(it).is_some());
            if gap.is_shield {
                spared.add(&gap.tokens);
            } else if is_inside || !gap.is_of_operand {
                kept.add(&gap.tokens.without(&spared));
            }
        }
        kept
    }

    /// The tokens that may follow each name that `roots` lead to. If `only_claimed`, it is without
    /// those that an attribute gives to the name.
    pub fn follow(
        &self,
        rules: &Rules,
        roots: &[(NameId, TokenSet)],
        only_claimed: bool,
    ) -> IdVec<NameId, TokenSet> {
        let (mut follow, mut inclusions) = (self.names.map(|_| TokenSet::default()), Vec::new());
        let (mut pending, mut is_seen) = (Vec::new(), self.names.map(|_| false));
        for (root, tokens) in roots {
            follow[*root].add(tokens);
            pending.push(*root);
        }
        while let Some(head) = pending.pop() {
            if std::mem::replace(&mut is_seen[head], true) {
                continue;
            }
            for &id in &rules[head].forms {
                let form = &rules.forms[id];
                for (dot, part) in form.parts.iter().enumerate() {
                    let Part::Name(name) = *part else { continue };
                    let after = Item { form: id, dot: dot + 1 };
                    let mut except =
                        if only_claimed { self.kept(rules, after) } else { TokenSet::default() };
                    follow[name].add(&self.rest(after).tokens.without(&except));
                    if self.rest(after).is_nullable {
                        if only_claimed {
                            except.add(&form.greedy);
                            except.add(&form.barred);
                        }
                        inclusions.push(Inclusion { except, ..includes(name, head) });
                    }
                    pending.push(name);
                }
            }
        }
        graph::propagate(&mut follow, &inclusions);
        follow
    }

    /// Whether the next part of `item` is a level of nesting: recursion with text before and after
    /// it, or an operand after its operator. Any other recursion is a list.
    pub fn encloses(&self, rules: &Rules, item: Item, is_operator: bool) -> bool {
        let form = &rules.forms[item.form];
        let (before, Some(Part::Name(next))) = (&form.parts[..item.dot], rules.next(item)) else {
            return false;
        };
        // A rest has only moved the parts of this form.
        let (item, next) = match rules[next].forms[..] {
            [form] if matches!(rules.kind(next), Kind::Rest(_)) => {
                let Some(first) = rules.forms[form].parts[0].name() else { return false };
                (Item { form, dot: 0 }, first)
            }
            _ => (item, next),
        };
        let is_left_operand = |part: &Part| {
            part.name().is_some_and(|it| self.left_cycles.are_joined(it.0, form.head.0))
        };
        let is_prefix = matches!(before, [Part::Token(_), ..])
            && rules[next].takes.is_empty()
            && (is_operator || self.is_left_recursive(next) && is_left_operand(&Part::Name(next)));
        self.recursions.are_joined(next.0, form.head.0)
            && (is_prefix
                || !self.after_next(item).is_nullable && !before.iter().all(is_left_operand))
    }
}

/// The set of `to` includes that of `from`.
fn includes(to: NameId, from: NameId) -> Inclusion {
    Inclusion { from: from.0, to: to.0, except: TokenSet::default() }
}
