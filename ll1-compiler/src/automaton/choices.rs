//! What each state does with each token, and the conflicts that levels and `greedy` leave.

use super::Input;
use super::lanes::{Lanes, Walked};
use super::layout::Label;
use super::machine::Machine;
use super::rivals::{self, Rival};
use super::rules::{Item, Part};
use crate::collections::graph::{self, Inclusion};
use crate::collections::{FormId, IdVec, IndexMap, IndexSet, NameId, NodeId, TokenId, TokenSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Shift(TokenId),
    Call(NameId),
    Reduce(FormId),
}

#[derive(Clone, Default)]
pub(super) struct Choice {
    pub moves: IndexMap<Move, TokenSet>,
    /// The tokens that levels make an error.
    pub forbidden: TokenSet,
    /// The edges that the parser can take.
    live: IndexSet<Label>,
    /// The tokens that each set of rivals still wants.
    clashes: IndexMap<Vec<Rival>, TokenSet>,
}

pub(super) struct Clash {
    pub node: NodeId,
    pub rivals: Vec<Rival>,
    pub tokens: TokenSet,
}

pub(super) struct Choices {
    /// `None` where the parser cannot come.
    pub nodes: IdVec<NodeId, Option<Choice>>,
    pub clashes: Vec<Clash>,
    /// The tokens on which the level of each form, by its source, has decided.
    pub decided: IndexMap<FormId, TokenSet>,
    pub walked: Walked,
}

impl Clash {
    /// The index and the form of each rival that ends.
    pub fn endings(&self, machine: &Machine) -> impl Iterator<Item = (usize, FormId)> {
        self.rivals.iter().filter_map(|rival| match *rival {
            Rival::End(index) => Some((index, machine.layout(self.node).closure.items[index].form)),
            Rival::GoOn => None,
        })
    }

    /// Whether it is plain that no delay could settle it: nothing comes after it, or two forms make
    /// the same of the same parts.
    pub fn is_ambiguous(&self, input: &Input<'_>, machine: &Machine) -> bool {
        let mut seen = IndexSet::default();
        let mut forms = self.endings(machine).map(|(_, form)| &input.rules.forms[form]);
        self.tokens.contains(TokenId::END)
            || forms.any(|form| !seen.insert((form.head, form.parts.len())))
    }
}

impl Choices {
    pub fn new(input: &Input<'_>, machine: &mut Machine) -> Self {
        let mut choices = Self::of(input, machine);
        if choices.clashes.is_empty() || choices.decided.is_empty() {
            return choices;
        }
        // A lookahead may have come by a shift that has lost, or by a call on a token that has.
        while choices.part_calls(input, machine) {
            machine.propagate(input, |_, _| true);
            choices = Self::of(input, machine);
        }
        machine.propagate(input, |node, label| {
            choices.nodes[node].as_ref().is_some_and(|it| it.live.contains(label))
        });
        Self::of(input, machine)
    }

    /// Gives the calls that have lost tokens a start of their own, so that their lookaheads do not
    /// reach the moves that other callers have for those tokens. Says whether there were any.
    fn part_calls(&self, input: &Input<'_>, machine: &mut Machine) -> bool {
        let going_on = |node: NodeId| -> TokenSet {
            let moves = self.nodes[node].iter().flat_map(|choice| &choice.moves);
            moves.filter(|it| !matches!(it.0, Move::Reduce(_))).map(|it| it.1).collect()
        };
        let mut starts = IndexMap::default();
        for (node, choice) in self.nodes.entries() {
            for &label in choice.iter().flat_map(|choice| &choice.live) {
                let Label::Call(name) = label else { continue };
                let Some(edge) = machine.layout(node).edges.get_index_of(&label) else { continue };
                let start = machine.nodes[node].targets[edge];
                let lost =
                    going_on(start).common(&input.sets.names[name].tokens).without(&going_on(node));
                if !lost.is_empty() {
                    let copy = || machine.nodes.push(machine.nodes[start].clone());
                    let copy = *starts.entry((start, lost)).or_insert_with(copy);
                    machine.nodes[node].targets[edge] = copy;
                }
            }
        }
        !starts.is_empty()
    }

    fn of(input: &Input<'_>, machine: &Machine) -> Self {
        let mut choices = Self {
            nodes: machine.nodes.map(|_| None),
            clashes: Vec::new(),
            decided: IndexMap::default(),
            walked: Walked::default(),
        };
        // A name that is called on only some of its tokens needs no moves for the others.
        let all: TokenSet = input.grammar.tokens.ids().collect();
        let mut entering = machine.nodes.map(|_| TokenSet::default());
        let mut pending: IndexSet<_> = machine.nodes.ids().take(input.roots.len()).collect();
        pending.iter().for_each(|&root| entering[root] = all.clone());
        while let Some(node) = pending.pop() {
            if choices.nodes[node].is_none() {
                choices.nodes[node] = Some(choices.choose(input, machine, node));
            }
            let Some(choice) = &mut choices.nodes[node] else { continue };
            for (label, tokens) in choice.live_edges(input, machine, node, &entering[node]) {
                choice.live.insert(label);
                if let Some(target) = machine.target(node, label)
                    && entering[target].grow_by(tokens.as_ref().unwrap_or(&all))
                {
                    pending.insert(target);
                }
            }
        }
        for (node, entering) in entering.entries() {
            let Some(choice) = &mut choices.nodes[node] else { continue };
            choice.moves.values_mut().for_each(|tokens| *tokens = tokens.common(entering));
            choice.moves.retain(|_, tokens| !tokens.is_empty());
            for (rivals, tokens) in std::mem::take(&mut choice.clashes) {
                let tokens = tokens.common(entering);
                choices.clashes.extend((!tokens.is_empty()).then_some(Clash {
                    node,
                    rivals,
                    tokens,
                }));
            }
        }
        choices
    }

    /// For each name: at least the tokens that attributes may keep it from ending before.
    pub fn kept(&self, input: &Input<'_>) -> IdVec<NameId, TokenSet> {
        let (mut kept, mut inclusions) =
            (input.sets.names.map(|_| input.greedy.clone()), Vec::new());
        for &id in input.rules.ids().flat_map(|name| &input.rules[name].forms) {
            let form = &input.rules.forms[id];
            kept[form.head].add(&form.barred);
            self.decided
                .get(&form.source)
                .into_iter()
                .for_each(|tokens| kept[form.head].add(tokens));
            for (dot, part) in form.parts.iter().enumerate() {
                if let Some(name) = part
                    .name()
                    .filter(|_| input.sets.after_next(Item { form: id, dot }).is_nullable)
                {
                    inclusions.push(Inclusion {
                        from: name.0,
                        to: form.head.0,
                        except: TokenSet::default(),
                    });
                }
            }
        }
        graph::propagate(&mut kept, &inclusions);
        kept
    }

    fn choose(&mut self, input: &Input<'_>, machine: &Machine, node: NodeId) -> Choice {
        let (layout, mut choice) = (machine.layout(node), Choice::default());
        let wishes = layout.wishes(input, &machine.nodes[node].lookaheads);
        let contested = rivals::contested(&wishes);
        let form = |index: usize| layout.closure.items[index].form;
        let ending =
            |index| layout.callee(input, index).map_or(Move::Reduce(form(index)), Move::Call);
        for (&callee, tokens) in &layout.starts {
            if let Some(callee) = callee {
                choice.moves.insert(Move::Call(callee), tokens.without(&contested));
            } else {
                let own = |token| (Move::Shift(token), TokenSet::default());
                choice.moves.extend(tokens.iter().map(own));
                for token in tokens.without(&contested).iter() {
                    choice.moves[&Move::Shift(token)].insert(token);
                }
            }
        }
        for (rival, tokens) in &wishes {
            if let Rival::End(index) = *rival {
                choice.moves.entry(ending(index)).or_default().add(&tokens.without(&contested));
            }
        }

        for token in contested.iter() {
            let mut rivals = rivals::wanting(&wishes, token);
            layout.apply_levels(input, token, &mut rivals, |index| {
                self.decided
                    .entry(input.rules.forms[form(index)].source)
                    .or_default()
                    .insert(token);
            });
            let own = |rival: &Rival| match *rival {
                Rival::End(index) => ending(index),
                Rival::GoOn => {
                    let callee = layout.starts.iter().find(|it| it.1.contains(token));
                    callee.and_then(|it| *it.0).map_or(Move::Shift(token), Move::Call)
                }
            };
            // Rivals within one call are for the callee to settle.
            let is_open = |rivals: &[Rival]| rivals.iter().any(|it| own(it) != own(&rivals[0]));
            for loser in rivals.clone().into_iter().filter(|_| input.greedy.contains(token)) {
                let others: Vec<_> = rivals.iter().copied().filter(|&it| it != loser).collect();
                if let Rival::End(index) = loser
                    && is_open(&rivals)
                    && (Lanes { input, machine }).yields(
                        node,
                        token,
                        index,
                        &others,
                        &mut self.walked,
                    )
                {
                    rivals = others;
                }
            }
            for it in &rivals {
                choice.moves.entry(own(it)).or_default().insert(token);
            }
            if rivals.is_empty() {
                choice.forbidden.insert(token);
            } else if is_open(&rivals) {
                choice.clashes.entry(rivals).or_default().insert(token);
            }
        }
        choice
    }
}

impl Choice {
    /// The move for all tokens that have none, which finds the error before it consumes any.
    pub fn fallback(&self, input: &Input<'_>) -> Option<Move> {
        let Input { grammar, rules, sets, .. } = input;
        let fits = |(own, tokens): &(&Move, &TokenSet)| {
            let (can_end, may_loop) = match **own {
                Move::Shift(_) => (false, false),
                Move::Call(name) => (sets.names[name].is_nullable, sets.names[name].is_nullable),
                Move::Reduce(form) => {
                    let (form, cycles) = (&rules.forms[form], &sets.left_cycles);
                    (
                        true,
                        form.parts.is_empty()
                            || sets.empty_cycles.contains(&cycles.of[form.head.0])
                                && form.parts.len() == 1,
                    )
                }
            };
            let is_safe =
                grammar.empty_loop.is_none() || !may_loop || tokens.contains(TokenId::END);
            is_safe && (can_end || self.moves.len() == 1)
        };
        // A probe is followed by the end, which stands for any text.
        let fitting = self.moves.iter().filter(fits);
        fitting
            .max_by_key(|(_, tokens)| (tokens.contains(TokenId::END), tokens.len()))
            .map(|it| *it.0)
    }

    /// The edges that `node` may take if it starts before one of `entering`, each with the tokens
    /// that are then still ahead, if it consumes none.
    fn live_edges(
        &self,
        input: &Input<'_>,
        machine: &Machine,
        node: NodeId,
        entering: &TokenSet,
    ) -> IndexMap<Label, Option<TokenSet>> {
        let (rules, layout) = (input.rules, machine.layout(node));
        if layout.test.is_some() {
            return layout.edges.keys().map(|&label| (label, Some(entering.clone()))).collect();
        }
        let mut edges = IndexMap::default();
        for (&own, tokens) in self.moves.iter().filter(|(_, tokens)| tokens.overlaps(entering)) {
            let part = match own {
                Move::Shift(token) => Part::Token(token),
                Move::Call(name) => {
                    edges.insert(Label::Call(name), Some(tokens.common(entering)));
                    Part::Name(name)
                }
                Move::Reduce(form) if rules.forms[form].parts.is_empty() => {
                    Part::Name(rules.forms[form].head)
                }
                Move::Reduce(_) => continue,
            };
            edges.insert(Label::Over(part), None);
        }
        for index in 0.. {
            let Some((&label, _)) = edges.get_index(index) else { break };
            let Some(edge) = layout.edges.get(&label) else { continue };
            for item in edge.target.kernel.iter().filter(|item| item.dot == 1) {
                edges.insert(Label::Over(Part::Name(rules.head(*item))), None);
            }
        }
        edges
    }
}
