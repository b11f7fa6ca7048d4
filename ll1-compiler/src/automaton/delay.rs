//! Lets markers wait where one token does not decide: selective delays (Bertsch, Nederhof and
//! Schmitz, 2013).
//!
//! ```text
//! s → a x y #1    a → c #2    →    s → [a x] y #1    [a x] → c x #2↓1
//! ```
//!
//! A name is *paired* with the part after it, so that it need not end before that. As in factoring,
//! a helper's marker may wait for any part, and an action only for tokens.

use super::lanes::Traces;
use super::rules::{Form, Gap, Item, Kind, Mark, Pairing, Part, Rules};
use super::sets::{First, Sets};
use crate::collections::{FormId, IndexMap, IndexSet, NameId, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{MAX_HELD, Rewritten, Role, Sym};

pub(super) struct Delays<'d> {
    pub grammar: &'d Grammar,
    pub rewritten: &'d Rewritten,
    pub rules: &'d mut Rules,
    /// Of the rules before any of these delays.
    pub sets: &'d Sets,
    /// As [`Choices`](super::choices::Choices) has them.
    pub decided: &'d IndexMap<FormId, TokenSet>,
    pub traces: &'d Traces,
    /// The most forms that there may be.
    pub room: usize,
    /// The forms that have changed, whose items no longer mean what they did.
    pub changed: IndexSet<FormId>,
}

impl Delays<'_> {
    /// Puts off what ends with the next part of `origin` before `tokens`, as far as that keeps the meaning.
    pub fn put_off(&mut self, origin: Item, tokens: &TokenSet) {
        let mut pending = vec![origin];
        while let Some(item) = pending.pop().filter(|_| self.rules.forms.len() <= self.room) {
            let form = &self.rules.forms[item.form];
            let (false, Some(&[Part::Name(name), next])) =
                (self.changed.contains(&item.form), form.parts.get(item.dot..item.dot + 2))
            else {
                continue;
            };
            let (first, mark) = (self.first(next), form.mark.filter(|it| it.dot == item.dot + 1));
            let mut gaps = form.gaps.iter().filter(|gap| gap.dot == item.dot + 1);
            // A loop of operators wants its own tokens anyway, so a shield against those spares nothing.
            let is_loop = next.name().is_some_and(|it| !self.rules[it].takes.is_empty());
            let is_in_the_way = |gap: &Gap| {
                if gap.is_shield {
                    !is_loop || !gap.tokens.without(&first.tokens).is_empty()
                } else {
                    meets(&gap.tokens, &first)
                }
            };
            if mark.is_some_and(|mark| mark.is_required || !mark.wins) || gaps.any(is_in_the_way) {
                continue;
            }
            let is_inner = item.dot == 0
                && self.is_greedy_for(name, next)
                && name.0.max(form.head.0) < self.sets.names.len()
                && self.sets.left_cycles.are_joined(name.0, form.head.0);
            let pairing =
                Pairing { name, next, probe: mark.map(|it| it.probe), is_inner, depth: 0 };
            if self.spell_out(item, name, next).is_none()
                && let Some(pair) = self.pair(item, pairing, tokens, &mut pending)
                && self.changed.insert(item.form)
            {
                self.rules.forms[item.form].join(item.dot, pair);
            }
        }
    }

    /// The pair that is to stand at `item`. None may lie inside itself, since it has no function. So a
    /// recursion is unrolled, one level in a round, if its lanes are finite.
    fn pair(
        &mut self,
        item: Item,
        mut pairing: Pairing,
        tokens: &TokenSet,
        pending: &mut Vec<Item>,
    ) -> Option<NameId> {
        while let Some(pair) = self.rules.find(Kind::Pair(pairing)) {
            if !self.would_nest(pair, item) {
                return Some(pair);
            }
            if pair.0 >= self.sets.names.len() || self.traces.recurring.contains(&pairing.name) {
                return None;
            }
            pairing.depth += 1;
        }
        self.by_first(pairing, tokens, pending).or_else(|| self.by_second(pairing, tokens, pending))
    }

    /// Whether `pair`, at `item`, would lie inside itself after some text, with no function between.
    fn would_nest(&self, pair: NameId, item: Item) -> bool {
        let mut found = IndexSet::from_iter([(pair, item.dot > 0)]);
        for index in 0.. {
            let Some(&(name, has_text)) = found.get_index(index) else { break };
            for &form in self.rules[name].forms.iter().filter(|_| self.rules.is_wide(name)) {
                let parts = self.rules.forms[form].parts.iter().enumerate();
                found.extend(parts.filter_map(|(at, it)| Some((it.name()?, has_text || at > 0))));
            }
        }
        let head = self.rules.head(item);
        self.rules.is_wide(head) && found.contains(&(head, true))
    }

    /// Whether `name` is left-recursive, and keeps a token of `next` once it is complete.
    fn is_greedy_for(&self, name: NameId, next: Part) -> bool {
        self.rules.greed(name).is_some_and(|greed| meets(greed, &self.first(next)))
    }

    /// Puts each form of `name` in its place, if their markers may wait for anything and it is no
    /// list. Unlike a pair, that leaves no operands that a function could not return.
    fn spell_out(&mut self, item: Item, name: NameId, next: Part) -> Option<()> {
        let rule = self.grammar.rules.get(name.0)?;
        let is_plain = |&id: &FormId| {
            let form = &self.rules.forms[id];
            let is_own = |sym: &Sym| matches!(sym, Sym::Reduce(_) | Sym::Beneath(..));
            form.gaps.is_empty()
                && form.greedy.is_empty()
                && form.mark.is_none()
                && form.level.is_none()
                && form.markers.iter().all(is_own)
        };
        let form = self.rules.forms[item.form].clone();
        (rule.may_wait
            && !self.sets.is_left_recursive(name)
            && form.head != name
            // A test would choose among the copies.
            && form.mark.is_none()
            && next.name().is_none_or(|it| self.rules[it].takes.is_empty())
            && self.rules[name].forms.iter().all(is_plain))
        .then_some(())?;
        let spelt =
            self.rules[name].forms.iter().map(|&inner| self.rules.spelt(&form, item.dot, inner));
        let mut spelt: Vec<_> = spelt.collect::<Option<_>>()?;
        self.rules.forms[item.form] = spelt.pop()?;
        for form in spelt {
            self.rules.add(form);
        }
        self.changed.insert(item.form);
        Some(())
    }

    /// At least the tokens that `part` can start with.
    fn first(&self, part: Part) -> First {
        let Some(name) = part.name().filter(|name| name.0 >= self.sets.names.len()) else {
            return self.sets.of(part);
        };
        match self.rules.kind(name) {
            Kind::Pair(it) => self.first(Part::Name(it.name)).then(&self.first(it.next)),
            Kind::Lot(whole, _) => self.first(Part::Name(whole)),
            _ => {
                let only = self.rules[name].forms.iter().take(1);
                let parts = only.flat_map(|&it| &self.rules.forms[it].parts);
                parts.fold(First::empty(), |start, &part| {
                    if start.is_nullable { start.then(&self.first(part)) } else { start }
                })
            }
        }
    }

    fn declare(&mut self, pairing @ Pairing { name, next, .. }: Pairing) -> NameId {
        let gives = self.rules.operands(&self.rules[name].takes, &[Part::Name(name), next]);
        let rule = self.rules[next.name().unwrap_or(name)].rule;
        let pair = self.rules.declare(Kind::Pair(pairing), name);
        (self.rules[pair].gives, self.rules[pair].rule) = (gives, rule);
        pair
    }

    /// The rule of a loop of operators keeps its tokens in all its operands, so it cannot wait to see
    /// whether they are meant for what follows.
    fn is_operator_loop(&self, name: NameId) -> bool {
        let role = self.rules.state(name).map(|state| self.rewritten.states[state].role);
        role.is_some_and(|role| role.is_operator_loop() || role == Role::Chain)
    }

    /// Whether a form of `name` is on a lane for `tokens`, or was before it went into a lot.
    fn is_on(&self, name: NameId, tokens: &TokenSet) -> bool {
        self.rules[name].forms.iter().any(|&form| self.leads_on(form, tokens))
    }

    fn leads_on(&self, form: FormId, tokens: &TokenSet) -> bool {
        let is_lot = |name| matches!(self.rules.kind(name), Kind::Lot(..));
        self.traces.forms.get(&form).is_some_and(|own| own.overlaps(tokens))
            || matches!(self.rules.forms[form].parts[..], [Part::Name(it)] if is_lot(it) && self.is_on(it, tokens))
    }

    /// The pair, by the forms of `name` with `next` before their markers.
    fn by_first(
        &mut self,
        pairing @ Pairing { name, next, probe, .. }: Pairing,
        tokens: &TokenSet,
        pending: &mut Vec<Item>,
    ) -> Option<NameId> {
        let first = self.first(next);
        if !pairing.is_inner && self.is_greedy_for(name, next)
            || self.is_operator_loop(name) && self.first(Part::Name(name)).tokens.overlaps(tokens)
        {
            return None;
        }
        let (own, others): (Vec<_>, Vec<_>) =
            self.rules[name].forms.iter().partition(|&&form| self.leads_on(form, tokens));
        let late = |&form: &FormId| {
            let late = self.late(form, next, &first)?;
            late.marked(self.rules.forms[form].parts.len(), probe)
        };
        let mut late =
            own.iter().map(late).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?;
        let pair = self.declare(pairing);
        if !others.is_empty() {
            let lot = self.set_apart(name, &others);
            let form = Form { waits: true, ..self.rules.form(pair, vec![Part::Name(lot), next]) };
            late.extend(form.marked(1, probe));
        }
        for form in late {
            let dot = form.parts.len().saturating_sub(2);
            let goes_on = form.parts.len() > 1
                && form.parts[dot].name().is_some_and(|it| self.is_on(it, tokens));
            let form = self.rules.add(Form { head: pair, ..form });
            pending.extend(goes_on.then_some(Item { form, dot }));
        }
        Some(pair)
    }

    /// `form` with `next` at its end, if its markers can wait for that.
    fn late(&self, id: FormId, next: Part, first: &First) -> Option<Form> {
        let mut form = self.rules.forms[id].clone();
        let may_wait = |sym: &Sym| match (*sym, next) {
            (Sym::Reduce(id) | Sym::Beneath(id, _), Part::Name(next)) => {
                let rule = self.grammar.productions[id].rule;
                self.grammar.rules[rule].may_wait && self.rules[next].takes.is_empty()
            }
            _ => true,
        };
        // The greed of a rule that ends inside the form would be lost in a pair, as its own would.
        let is_greedy = |gap: &Gap| {
            gap.dot == form.parts.len() && !gap.is_of_operand && meets(&gap.tokens, first)
        };
        if !form.markers.iter().all(may_wait)
            || meets(&form.greedy, first)
            || form.gaps.iter().any(is_greedy)
            || meets(&form.barred, first)
            || self.decided.get(&form.source).is_some_and(|it| meets(it, first))
        {
            return None;
        }
        let operands = next.name().map_or(1, |it| self.rules[it].gives.len());
        form.markers = form.markers_beneath(operands, MAX_HELD)?;
        form.markers.retain(|sym| !matches!(sym, Sym::Forbid(_)));
        form.parts.push(next);
        let (greedy, barred) = Default::default();
        Some(Form { greedy, barred, level: None, waits: true, ..form })
    }

    /// Moves `forms` of `name` to a new name, which the one form in their place goes on with.
    fn set_apart(&mut self, name: NameId, forms: &[FormId]) -> NameId {
        if let [only] = *forms
            && let [Part::Name(lot)] = self.rules.forms[only].parts[..]
            && matches!(self.rules.kind(lot), Kind::Lot(whole, _) if whole == name)
        {
            return lot;
        }
        let lot = self.rules.declare(Kind::Lot(name, self.rules.count()), name);
        let greedy = forms.iter().map(|&form| &self.rules.forms[form].greedy).collect();
        for &form in forms {
            self.rules.forms[form].head = lot;
        }
        self.rules[lot].forms = forms.to_vec();
        self.rules[name].forms.retain(|form| !forms.contains(form));
        self.rules.add(Form { greedy, ..self.rules.form(name, vec![Part::Name(lot)]) });
        lot
    }

    /// The pair, by the forms of `next` with `name` before them.
    fn by_second(
        &mut self,
        pairing @ Pairing { name, probe, .. }: Pairing,
        tokens: &TokenSet,
        pending: &mut Vec<Item>,
    ) -> Option<NameId> {
        let next = pairing.next.name()?;
        let is_marked = |&form: &FormId| self.rules.forms[form].mark.is_some();
        // A name of this round waits for the next, or one pair could lead to another without end.
        if next.0 >= self.sets.names.len()
            || self.rules.greed(next).is_some()
            || self.is_operator_loop(name)
            || probe.is_some() && self.rules[next].forms.iter().any(is_marked)
        {
            return None;
        }
        let pair = self.declare(pairing);
        for id in self.rules[next].forms.clone() {
            let mut form = Form { head: pair, ..self.with_rest(id) };
            let first = form.parts.first().map(|&part| self.first(part));
            form.parts.insert(0, Part::Name(name));
            form.dots().for_each(|dot| *dot += 1);
            let form = self.rules.add(form.marked(1, probe)?);
            pending.extend(
                first.is_some_and(|it| meets(tokens, &it)).then_some(Item { form, dot: 0 }),
            );
        }
        Some(pair)
    }

    /// A form of the same meaning, in which all after the first part is one name. That name holds
    /// nothing that waits, so it can be a function.
    fn with_rest(&mut self, id: FormId) -> Form {
        let form = self.rules.forms[id].clone();
        let [first, second, ..] = form.parts[..] else { return form };
        if second.name().is_some_and(|it| matches!(self.rules.kind(it), Kind::Rest(_))) {
            return form;
        }
        let (near, far): (Vec<_>, Vec<_>) = form.gaps.iter().cloned().partition(|gap| gap.dot < 2);
        if near.iter().any(|gap| gap.is_shield)
            || far.iter().any(|_| self.first(second).is_nullable)
        {
            return form;
        }
        let rest = self.rules.declare(Kind::Rest(id), form.head);
        self.rules[rest].takes = self.rules.operands(&self.rules[form.head].takes, &[first]);
        self.rules.add(Form {
            head: rest,
            parts: form.parts[1..].to_vec(),
            gaps: far.into_iter().map(|gap| Gap { dot: gap.dot - 1, ..gap }).collect(),
            mark: form.mark.filter(|it| it.dot > 1).map(|it| Mark { dot: it.dot - 1, ..it }),
            ..form.clone()
        });
        // Later pairs share it.
        let own = &mut self.rules.forms[id];
        (own.parts, own.gaps, own.markers) = (vec![first, Part::Name(rest)], near, Vec::new());
        (own.level, own.waits, own.mark) = (None, false, form.mark.filter(|it| it.dot < 2));
        self.changed.insert(id);
        own.clone()
    }
}

/// Whether one of `tokens` may be next before a part that starts with `first`.
fn meets(tokens: &TokenSet, first: &First) -> bool {
    tokens.overlaps(&first.tokens) || first.is_nullable && !tokens.is_empty()
}

impl Form {
    /// With a mark for `probe`, if there is one. A form has room for only one mark.
    fn marked(self, dot: usize, probe: Option<StateId>) -> Option<Self> {
        let Some(probe) = probe else { return Some(self) };
        let mark = Some(Mark { dot, probe, is_required: false, wins: true });
        self.mark.is_none().then_some(Self { mark, ..self })
    }

    /// Puts `pair` in the place of the part at `dot` and the next.
    fn join(&mut self, dot: usize, pair: NameId) {
        self.parts.splice(dot..dot + 2, [Part::Name(pair)]);
        self.gaps.retain(|gap| gap.dot != dot + 1);
        self.mark.take_if(|mark| mark.dot == dot + 1);
        self.dots().for_each(|later| *later -= usize::from(*later > dot));
    }
}
