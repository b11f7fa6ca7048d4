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
use super::rules::{Form, Gap, Item, Kind, Mark, Part, Rules};
use super::sets::{First, Sets};
use crate::collections::{FormId, IndexMap, IndexSet, NameId, TokenSet};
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
            let first = self.first(next);
            let is_between = |gap: &&Gap| gap.dot == item.dot + 1;
            if form.mark.is_some_and(|mark| mark.dot == item.dot + 1)
                || form
                    .gaps
                    .iter()
                    .filter(is_between)
                    .any(|it| it.is_shield || meets(&it.tokens, &first))
            {
                continue;
            }
            if self.spell_out(item, name, next).is_some() {
                continue;
            }
            let pair = (self.rules.find(Kind::Pair(name, next)))
                .or_else(|| self.by_first(name, next, tokens, &mut pending))
                .or_else(|| self.by_second(name, next.name()?, tokens, &mut pending));
            if let Some(pair) = pair.filter(|_| !self.changed.contains(&item.form)) {
                self.rules.forms[item.form].join(item.dot, pair);
                self.changed.insert(item.form);
            }
        }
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
            Kind::Pair(left, right) => self.first(Part::Name(left)).then(&self.first(right)),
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

    fn declare(&mut self, name: NameId, next: Part) -> NameId {
        let gives = self.rules.operands(&self.rules[name].takes, &[Part::Name(name), next]);
        let rule = self.rules[next.name().unwrap_or(name)].rule;
        let pair = self.rules.declare(Kind::Pair(name, next), name);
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
        name: NameId,
        next: Part,
        tokens: &TokenSet,
        pending: &mut Vec<Item>,
    ) -> Option<NameId> {
        let first = self.first(next);
        if self.rules.greed(name).is_some_and(|it| meets(it, &first))
            || self.is_operator_loop(name) && self.first(Part::Name(name)).tokens.overlaps(tokens)
        {
            return None;
        }
        let (own, others): (Vec<_>, Vec<_>) =
            self.rules[name].forms.iter().partition(|&&form| self.leads_on(form, tokens));
        let late: Option<Vec<_>> = own.iter().map(|&form| self.late(form, next, &first)).collect();
        let mut late = late.filter(|it| !it.is_empty())?;
        let pair = self.declare(name, next);
        if !others.is_empty() {
            let lot = self.set_apart(name, &others);
            late.push(Form { waits: true, ..self.rules.form(pair, vec![Part::Name(lot), next]) });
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
        if !form.markers.iter().all(may_wait)
            || meets(&form.greedy, first)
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
        name: NameId,
        next: NameId,
        tokens: &TokenSet,
        pending: &mut Vec<Item>,
    ) -> Option<NameId> {
        // A name of this round waits for the next, or one pair could lead to another without end.
        if next.0 >= self.sets.names.len()
            || self.rules.greed(next).is_some()
            || self.is_operator_loop(name)
        {
            return None;
        }
        let pair = self.declare(name, Part::Name(next));
        for id in self.rules[next].forms.clone() {
            let mut form = Form { head: pair, ..self.with_rest(id) };
            let first = form.parts.first().map(|&part| self.first(part));
            form.parts.insert(0, Part::Name(name));
            form.dots().for_each(|dot| *dot += 1);
            let form = self.rules.add(form);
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
    /// Puts `pair` in the place of the part at `dot` and the next.
    fn join(&mut self, dot: usize, pair: NameId) {
        self.parts.splice(dot..dot + 2, [Part::Name(pair)]);
        self.gaps.retain(|gap| gap.dot != dot + 1);
        self.dots().for_each(|later| *later -= usize::from(*later > dot));
    }
}
