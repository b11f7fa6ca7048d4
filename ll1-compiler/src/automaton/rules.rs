//! The grammar that the automaton is built from: the states while they still have their left recursion.
//!
//! Its nonterminals are *names* and its productions *forms*. All markers of a form run at its end.

use crate::collections::graph::Components;
use crate::collections::{
    FormId, IdVec, IndexMap, IndexSet, NameId, ProductionId, RuleId, StateId, TokenId, TokenSet,
};
use crate::grammar::{Grammar, Level, Symbol};
use crate::rewrite::{Alt, Rewritten, Role, Sym, Unfactored};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Token(TokenId),
    Name(NameId),
}

impl Part {
    pub fn name(self) -> Option<NameId> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The state of the same number.
    State,
    /// A left-recursive name, as far as it goes. That name itself ends when it is first complete.
    Whole(NameId),
    /// What a call of this name must parse.
    Goal(NameId),
    /// The same for a call from outside the automaton.
    Root(StateId),
    /// A name and the part after it, with the markers of the first put off.
    Pair(Pairing),
    /// Some forms of a name, whose markers need not be put off. The number tells such lots apart.
    Lot(NameId, usize),
    /// All of this form but its first part, which has gone into a pair.
    Rest(FormId),
}

/// What a pair stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pairing {
    pub name: NameId,
    pub next: Part,
    /// That of a mark between the two.
    pub probe: Option<StateId>,
    /// The name is greedy for `next`, and is used within its left cycle, where that does not count.
    pub is_inner: bool,
    /// How many pairs of the same parts it lies inside.
    pub depth: usize,
}

#[derive(Clone)]
pub(super) struct Name {
    pub forms: Vec<FormId>,
    /// The operands before it that it uses up.
    pub takes: Vec<Symbol>,
    /// The operands that it leaves. Only a pair leaves several.
    pub gives: Vec<Symbol>,
    pub rule: RuleId,
}

/// Where a form may be chosen by looking ahead.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub dot: usize,
    pub probe: StateId,
    /// The form is out unless the text matches, even where it has no rival.
    pub is_required: bool,
    /// If the text matches, all readings without the form are out.
    pub wins: bool,
}

/// A `Yield` or a `Shield` that speaks of the parts of its own form.
#[derive(Clone)]
pub(super) struct Gap {
    /// The number of parts before it.
    pub dot: usize,
    pub tokens: TokenSet,
    pub is_shield: bool,
    /// It speaks of the last operand alone. Otherwise it is the greed of a rule that has ended.
    pub is_of_operand: bool,
}

#[derive(Clone)]
pub(super) struct Form {
    pub head: NameId,
    pub parts: Vec<Part>,
    pub markers: Alt,
    pub gaps: Vec<Gap>,
    /// The tokens that it leaves to other forms of the same use of its head.
    pub greedy: TokenSet,
    /// The tokens that cannot come after it.
    pub barred: TokenSet,
    pub level: Option<Level>,
    pub mark: Option<Mark>,
    /// Its markers have been put off until after its last part.
    pub waits: bool,
    /// The form that it was made from, or itself.
    pub source: FormId,
}

impl Form {
    /// The production whose marker comes last.
    pub fn production(&self) -> Option<ProductionId> {
        self.markers.iter().rev().find_map(|sym| match sym {
            Sym::Reduce(id) | Sym::Beneath(id, _) => Some(*id),
            _ => None,
        })
    }

    /// The positions of its gaps and its mark, which must move with its parts.
    pub fn dots(&mut self) -> impl Iterator<Item = &mut usize> {
        let gaps = self.gaps.iter_mut().map(|gap| &mut gap.dot);
        gaps.chain(self.mark.iter_mut().map(|mark| &mut mark.dot))
    }

    /// Its markers, for when `operands` more lie on its own. `None` if those get too many.
    pub fn markers_beneath(&self, operands: usize, most: usize) -> Option<Alt> {
        let lowered = |&sym: &Sym| {
            let (id, above) = match sym {
                Sym::Reduce(id) => (id, operands),
                Sym::Beneath(id, above) => (id, usize::from(above) + operands),
                other => return Some(other),
            };
            let above = u8::try_from(above).ok().filter(|_| above <= most)?;
            Some(if above == 0 { Sym::Reduce(id) } else { Sym::Beneath(id, above) })
        };
        self.markers.iter().map(lowered).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub form: FormId,
    pub dot: usize,
}

#[derive(Clone, Default)]
pub(super) struct Rules {
    names: IndexMap<(Kind, usize), Name>,
    pub forms: IdVec<FormId, Form>,
    /// Of helpers of the same text, one serves for all: one whose value is built, if any is.
    twins: IdVec<StateId, NameId>,
}

impl std::ops::Index<NameId> for Rules {
    type Output = Name;

    fn index(&self, name: NameId) -> &Name {
        &self.names[name.0]
    }
}

impl std::ops::IndexMut<NameId> for Rules {
    fn index_mut(&mut self, name: NameId) -> &mut Name {
        &mut self.names[name.0]
    }
}

impl Rules {
    pub fn new(grammar: &Grammar, unfactored: &Unfactored) -> Self {
        let Unfactored { rewritten, recursive, .. } = unfactored;
        let mut twins = grammar.rules.map(|_| None);
        for (id, rule) in grammar.rules.entries().filter(|(_, rule)| rule.is_reachable) {
            let best = twins[rule.twin].get_or_insert(id);
            if rule.is_used && !grammar.rules[*best].is_used {
                *best = id;
            }
        }
        let name_of = |state: StateId| {
            let twin = grammar.rules.get(state.0).and_then(|rule| twins[rule.twin]);
            NameId(twin.map_or(state.0, |rule| rule.0))
        };

        let mut rules =
            Self { twins: rewritten.states.ids().map(name_of).collect(), ..Self::default() };
        for (id, state) in rewritten.states.entries() {
            let own = Symbol::Rule(state.rule);
            let takes = match state.role {
                Role::Rule | Role::Operand | Role::Probe { .. } => None,
                Role::Level => left_operand(grammar, recursive.get(id.0)).or(Some(own)),
                _ => Some(own),
            };
            let takes = takes.into_iter().collect();
            let name = Name { forms: Vec::new(), takes, gives: vec![own], rule: state.rule };
            rules.names.insert((Kind::State, id.0), name);
        }
        for (id, state) in rewritten.states.entries() {
            for alt in recursive.get(id.0).unwrap_or(&state.alternatives) {
                let mut form = rules.form(NameId(id.0), Vec::new());
                form.read(rewritten, alt, name_of);
                if id.0 < recursive.len() {
                    form.mark = form.mark.or_else(|| mark(unfactored, alt));
                } else {
                    // Only probes come to these states, and build nothing.
                    form.markers.retain(|sym| matches!(sym, Sym::Refuse | Sym::Forbid(_)));
                }
                rules.add(form);
            }
        }
        rules
    }

    pub fn ids(&self) -> impl Iterator<Item = NameId> + use<> {
        (0..self.names.len()).map(NameId)
    }

    /// The name that stands for `state` in all forms.
    pub fn name_of(&self, state: StateId) -> NameId {
        self.twins[state]
    }

    /// How many names, from the first on, are states.
    pub fn states(&self) -> usize {
        self.twins.len()
    }

    /// Of names that start with each other. A pair starts with its first part, though it has that
    /// spelt out: a delay must not turn an inner use of a cycle into an outermost one.
    pub fn left_cycles(&self) -> Components {
        let corner = |&form: &FormId| Some(self.forms[form].parts.first()?.name()?.0);
        let corners = |name: NameId| {
            let paired = if let Kind::Pair(it) = self.kind(name) { Some(it.name.0) } else { None };
            self[name].forms.iter().filter_map(corner).chain(paired).collect()
        };
        Components::new(&self.ids().map(corners).collect::<Vec<_>>())
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn kind(&self, name: NameId) -> Kind {
        self.names.get_index(name.0).map_or(Kind::State, |(key, _)| key.0)
    }

    pub fn find(&self, kind: Kind) -> Option<NameId> {
        self.names.get_index_of(&(kind, 0)).map(NameId)
    }

    /// A name without forms, that takes and gives what `like` does.
    pub fn declare(&mut self, kind: Kind, like: NameId) -> NameId {
        let name = Name { forms: Vec::new(), ..self[like].clone() };
        NameId(self.names.insert_full((kind, 0), name).0)
    }

    /// A name whose only form is `inner`, which keeps the tokens `kept`.
    pub fn wrap(&mut self, kind: Kind, inner: NameId, kept: TokenSet) -> NameId {
        let name = self.declare(kind, inner);
        let mut form = self.form(name, vec![Part::Name(inner)]);
        form.gaps.extend((!kept.is_empty()).then_some(Gap {
            dot: 1,
            tokens: kept,
            is_shield: false,
            is_of_operand: false,
        }));
        self.add(form);
        name
    }

    /// A form that is to be added next.
    pub fn form(&self, head: NameId, parts: Vec<Part>) -> Form {
        Form {
            head,
            parts,
            markers: Vec::new(),
            gaps: Vec::new(),
            greedy: TokenSet::default(),
            barred: TokenSet::default(),
            level: None,
            mark: None,
            waits: false,
            source: FormId(self.forms.len()),
        }
    }

    pub fn add(&mut self, form: Form) -> FormId {
        let (head, id) = (form.head, self.forms.push(form));
        self[head].forms.push(id);
        id
    }

    pub fn head(&self, item: Item) -> NameId {
        self.forms[item.form].head
    }

    pub fn next(&self, item: Item) -> Option<Part> {
        self.forms[item.form].parts.get(item.dot).copied()
    }

    pub fn mark_at(&self, item: Item) -> Option<Mark> {
        self.forms[item.form].mark.filter(|mark| mark.dot == item.dot)
    }

    /// The state that a call of `name` stands for, if it is not left-recursive or is whole.
    pub fn state(&self, name: NameId) -> Option<StateId> {
        match self.kind(name) {
            Kind::State => Some(StateId(name.0)),
            Kind::Whole(inner) => self.state(inner),
            _ => None,
        }
    }

    /// Whether it leaves several operands, which no function can return.
    pub fn is_wide(&self, name: NameId) -> bool {
        self[name].gives.len() > 1
    }

    /// The name that `goal` is the goal of.
    pub fn called(&self, goal: NameId) -> Option<NameId> {
        if let Kind::Goal(name) = self.kind(goal) { Some(name) } else { None }
    }

    pub fn is_callable(&self, name: NameId) -> bool {
        matches!(self.kind(name), Kind::State | Kind::Whole(_) | Kind::Lot(..) | Kind::Rest(_))
            && !self.is_wide(name)
    }

    /// The tokens that a left-recursive name keeps once it is complete.
    pub fn greed(&self, name: NameId) -> Option<&TokenSet> {
        let whole = self.find(Kind::Whole(name))?;
        Some(&self.forms[self[whole].forms[0]].gaps.first()?.tokens)
    }

    /// Whether `outer` can start with a form that `probe` marks at its start.
    pub fn can_start_at_mark(&self, outer: NameId, probe: StateId) -> bool {
        let mut found = IndexSet::from_iter([outer]);
        for index in 0.. {
            let Some(&name) = found.get_index(index) else { break };
            for form in self[name].forms.iter().map(|&it| &self.forms[it]) {
                if form.mark.is_some_and(|mark| mark.dot == 0 && mark.probe == probe) {
                    return true;
                }
                found.extend(form.parts.first().and_then(|part| part.name()));
            }
        }
        false
    }

    /// The operands that lie there after `parts`, if `first` did before them.
    pub fn operands(&self, first: &[Symbol], parts: &[Part]) -> Vec<Symbol> {
        let mut operands = first.to_vec();
        for &part in parts {
            match part {
                Part::Token(token) => operands.push(Symbol::Token(token)),
                Part::Name(name) => {
                    operands.truncate(operands.len().saturating_sub(self[name].takes.len()));
                    operands.extend(&self[name].gives);
                }
            }
        }
        operands
    }

    /// `form` with `inner` in the place of its part `at`, and the markers of that put off until its end.
    pub fn spelt(&self, form: &Form, at: usize, inner: FormId) -> Option<Form> {
        let (inner, mut spelt) = (&self.forms[inner], form.clone());
        let above = self.operands(&[], &form.parts[at + 1..]).len();
        spelt.markers.splice(..0, inner.markers_beneath(above, u8::MAX.into())?);
        spelt.parts.splice(at..=at, inner.parts.iter().copied());
        for dot in spelt.dots().filter(|dot| **dot > at) {
            *dot = *dot + inner.parts.len() - 1;
        }
        Some(spelt)
    }

    /// Whether the forms of `name` are those of a pair, which hide where its second part starts.
    pub fn is_paired(&self, name: NameId) -> bool {
        match self.kind(name) {
            Kind::Lot(whole, _) => self.is_paired(whole),
            kind => matches!(kind, Kind::Pair(..)),
        }
    }

    /// Whether the last operand of `name` starts inside it, as the second part of a pair.
    pub fn hides_an_operand(&self, name: NameId) -> bool {
        let Kind::Pair(Pairing { name, next: Part::Name(next), .. }) = self.kind(name) else {
            return false;
        };
        self[next].takes.is_empty() || self.hides_an_operand(name)
    }

    /// Those that `item` holds.
    pub fn held(&self, item: Item) -> Vec<Symbol> {
        let form = &self.forms[item.form];
        self.operands(&self[form.head].takes, &form.parts[..item.dot])
    }
}

impl Form {
    /// Whether it is an operand alone, which has kept some of `tokens` to its loop of operators. Its
    /// yielding is then no greed of a rule.
    fn shields(&self, tokens: &TokenSet) -> bool {
        self.production().is_none()
            && self.gaps.iter().any(|gap| gap.is_shield && gap.tokens.overlaps(tokens))
    }

    fn read(&mut self, rewritten: &Rewritten, alt: &[Sym], name_of: impl Fn(StateId) -> NameId) {
        let end = alt.iter().rposition(|sym| sym.is_solid() || matches!(sym, Sym::Reduce(_)));
        for (at, &sym) in alt.iter().enumerate() {
            let dot = self.parts.len();
            match sym {
                Sym::Token(token) => self.parts.push(Part::Token(token)),
                Sym::Call(state) => self.parts.push(Part::Name(name_of(state))),
                Sym::Yield(set) if end < Some(at) && !self.shields(rewritten.set(set)) => {
                    self.greedy.add(rewritten.set(set));
                }
                Sym::Yield(set) | Sym::Shield(set) => {
                    let (tokens, is_shield) = (rewritten.set(set).clone(), sym == Sym::Shield(set));
                    let is_of_operand = self.production().is_none();
                    self.gaps.push(Gap { dot, tokens, is_shield, is_of_operand });
                }
                Sym::If(probe) | Sym::Prefer(probe) => {
                    let is_in_probe =
                        matches!(rewritten.states[StateId(self.head.0)].role, Role::Probe { .. });
                    let wins = is_in_probe || !rewritten.only_tells_operators(probe);
                    self.mark = Some(Mark { dot, probe, is_required: sym == Sym::If(probe), wins });
                }
                Sym::Forbid(set) => {
                    self.barred.add(rewritten.set(set));
                    self.markers.push(sym);
                }
                _ => self.markers.push(sym),
            }
        }
    }
}

/// That of the first of these operators.
fn left_operand(grammar: &Grammar, operators: Option<&Vec<Alt>>) -> Option<Symbol> {
    operators?.first()?.iter().find_map(|sym| match sym {
        Sym::Reduce(id) => grammar.productions[*id].symbols.first().copied(),
        _ => None,
    })
}

/// The probe of a left-recursive alternative starts after its first symbol.
fn mark(unfactored: &Unfactored, alt: &[Sym]) -> Option<Mark> {
    if unfactored.probes.is_empty() {
        return None;
    }
    alt.iter().enumerate().rev().find_map(|(end, &sym)| {
        let Sym::Reduce(id) = sym else { return None };
        (0..end.min(2)).find_map(|dot| {
            let probe = *unfactored.probes.get(&(id, alt[dot..end].to_vec()))?;
            Some(Mark { dot, probe, is_required: false, wins: true })
        })
    })
}
