//! Follows the rivals of a conflict back through the automaton, to where their token comes from.
//!
//! A *lane* leads from a complete item through all that end with it, up to the item that goes on
//! with the token (Pager, 1977).

mod greed;
mod marks;
mod traces;

use super::Input;
use super::layout::Label;
use super::machine::Machine;
use super::rivals::Rival;
use super::rules::Item;
use crate::collections::{IndexSet, NameId, NodeId, TokenId};
pub(super) use greed::Walked;
pub(super) use traces::Traces;

/// The most sets of readings that one walk follows. Past it, a conflict stays.
const MAX_STEPS: usize = 50_000;
/// What one of them costs, in steps of factoring.
const STEP_WORK: usize = 300;

#[derive(Clone, Copy)]
pub(super) struct Lanes<'l> {
    pub input: &'l Input<'l>,
    pub machine: &'l Machine,
}

/// A place in a state: an item by its index, or a name that has just been predicted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum At {
    Item(usize),
    Name(NameId),
}

/// Some readings at one state, each with whether it has yet to come to the token.
pub(super) type Readings = Vec<(At, bool)>;

impl Lanes<'_> {
    pub fn readings(&self, node: NodeId, token: TokenId, rivals: &[Rival]) -> Readings {
        let mut readings = Vec::new();
        for rival in rivals {
            match *rival {
                Rival::End(index) => readings.push((At::Item(index), true)),
                Rival::GoOn => readings.extend(
                    self.machine.layout(node).takers(token).map(|it| (At::Item(it), false)),
                ),
            }
        }
        readings
    }

    /// Where the item `index` of the kernel of `node` was, before the edge from `from`.
    pub fn before(&self, node: NodeId, index: usize, from: NodeId, label: Label) -> At {
        let item = self.machine.core(node).kernel[index];
        match label {
            Label::Call(name) => At::Name(name),
            Label::Verdict(_) => At::Item(index),
            Label::Over(_) => {
                let mut items = self.machine.layout(from).closure.items.iter();
                At::Item(
                    items.position(|&it| it == Item { dot: item.dot - 1, ..item }).unwrap_or(0),
                )
            }
        }
    }

    /// What a reading leads up to within `node`.
    pub fn above(&self, node: NodeId, token: TokenId, (at, is_owed): (At, bool)) -> Readings {
        let closure = &self.machine.layout(node).closure;
        let name = match at {
            At::Item(index) => {
                let name = closure.predictor(self.input.rules, index);
                return name.map(|name| (At::Name(name), is_owed)).into_iter().collect();
            }
            At::Name(name) => name,
        };
        let mut above = Vec::new();
        for &user in &closure.users[&name] {
            let rest = self.input.sets.after_next(closure.items[user]);
            let is_barred = self.input.rules.forms[closure.items[user].form].barred.contains(token);
            above.extend(
                (!is_owed || rest.tokens.contains(token)).then_some((At::Item(user), false)),
            );
            above.extend(
                (is_owed && rest.is_nullable && !is_barred).then_some((At::Item(user), true)),
            );
        }
        above
    }

    /// Whether a reading can come to `token`, as far as the kernel of `node` tells.
    pub fn is_viable(&self, node: NodeId, token: TokenId, (at, is_owed): (At, bool)) -> bool {
        let At::Item(index) = at else { return true };
        !is_owed
            || self.machine.nodes[node].lookaheads.get(index).is_none_or(|it| it.contains(token))
    }

    /// `readings`, and all that they lead up to within `node`.
    fn risen(&self, node: NodeId, token: TokenId, readings: &Readings) -> IndexSet<(At, bool)> {
        self.risen_unless(node, token, readings, None)
    }

    /// The same, but not past the end of a use of `unfinished` before the token.
    fn risen_unless(
        &self,
        node: NodeId,
        token: TokenId,
        readings: &Readings,
        unfinished: Option<NameId>,
    ) -> IndexSet<(At, bool)> {
        let mut found: IndexSet<_> = readings.iter().copied().collect();
        for index in 0.. {
            let Some(&reading) = found.get_index(index) else { break };
            if unfinished.is_none_or(|name| reading != (At::Name(name), true)) {
                found.extend(self.above(node, token, reading));
            }
        }
        found.retain(|&reading| self.is_viable(node, token, reading));
        found
    }

    /// Those of `readings` that were there before the edge from `from`, as they were.
    fn earlier(
        &self,
        node: NodeId,
        readings: &IndexSet<(At, bool)>,
        from: NodeId,
        label: Label,
    ) -> Readings {
        let kernel = self.machine.layout(node).closure.kernel;
        let earlier = |&(at, is_owed): &(At, bool)| match at {
            At::Item(index) if index < kernel => {
                Some((self.before(node, index, from, label), is_owed))
            }
            _ => None,
        };
        let mut earlier: Vec<_> = readings.iter().filter_map(earlier).collect();
        earlier.sort_unstable();
        earlier
    }
}
