//! What each state of the automaton can end with, and which can have a function.

use super::Ending;
use crate::automaton::Input;
use crate::automaton::layout::Label;
use crate::automaton::machine::{Machine, Node};
use crate::automaton::rules::{Item, Part};
use crate::collections::graph::Components;
use crate::collections::{IdVec, IndexMap, IndexSet, NodeId};

/// Each with an item that gives it.
pub(super) type Endings = IndexMap<Ending, Item>;
pub(super) type Answers = IdVec<NodeId, Endings>;

pub(super) fn of_kernel(input: &Input<'_>, machine: &Machine, node: NodeId) -> Endings {
    machine.core(node).kernel.iter().map(|&it| ((input.rules.head(it), it.dot), it)).collect()
}

/// A name that starts with the part before a state leads on from the state before that. If it does so
/// in the same way wherever the state is used, its function can go on itself, and needs no answer for it.
pub(super) fn answers(input: &Input<'_>, machine: &Machine) -> Answers {
    let own = |node: NodeId| {
        let mut own = of_kernel(input, machine, node);
        let is_left_recursive = |item: &Item| {
            input.rules.forms[item.form].parts[0] == Part::Name(input.rules.head(*item))
        };
        own.retain(|ending, item| ending.1 != 1 || !is_left_recursive(item));
        if own.len() < 2 {
            return own;
        }
        // Left recursion through other names comes back to this state.
        own.retain(|&ending, &mut item| {
            !onward(input, machine, node, [(ending, item)].into_iter().collect()).is_empty()
        });
        if machine.entrances[node].len() < 2 {
            return own;
        }
        Some(onward(input, machine, node, own.clone()))
            .filter(|it| it.len() < own.len())
            .unwrap_or(own)
    };
    machine.nodes.ids().map(own).collect()
}

/// What `endings` of `node` become, where its function goes on as far as it can.
fn onward(input: &Input<'_>, machine: &Machine, node: NodeId, mut endings: Endings) -> Endings {
    let mut passed = IndexSet::default();
    for index in 0.. {
        let Some((&ending, _)) = endings.get_index(index) else { break };
        let label = Label::Over(Part::Name(ending.0));
        let mut targets =
            machine.entrances[node].iter().map(|&(from, _)| machine.target(from, label));
        let first = targets.next().flatten().filter(|_| ending.1 == 1);
        let Some(target) = first.filter(|&first| targets.all(|it| it == Some(first))) else {
            continue;
        };
        let next = of_kernel(input, machine, target);
        if target == node {
            passed.insert(ending);
        } else if next.keys().all(|&(name, dot)| dot == 1 && !input.rules.is_wide(name)) {
            passed.insert(ending);
            endings.extend(next);
        }
    }
    endings.retain(|ending, _| !passed.contains(ending));
    endings
}

pub(super) fn functions(
    input: &Input<'_>,
    machine: &Machine,
    answers: &Answers,
    may_join: bool,
) -> IdVec<NodeId, bool> {
    let is_wide = |node: NodeId| {
        machine.core(node).kernel.iter().any(|&item| input.rules.is_wide(input.rules.head(item)))
    };
    let is_shared = |node: NodeId| match machine.entrances[node][..] {
        [(from, _)] => is_wide(from),
        _ => true,
    };
    let is_function =
        |node: NodeId| !is_wide(node) && (answers[node].len() < 2 || may_join && is_shared(node));
    machine.nodes.ids().map(is_function).collect()
}

/// Whether states of several answers lead to each other. Copies could hardly do without a join there.
pub(in crate::automaton) fn needs_joins(input: &Input<'_>, machine: &Machine) -> bool {
    let is_function = functions(input, machine, &answers(input, machine), false);
    let targets =
        |node: &Node| node.targets.iter().filter(|&&it| !is_function[it]).map(|it| it.0).collect();
    let targets: Vec<_> = machine.nodes.iter().map(targets).collect();
    Components::new(&targets).cycles().next().is_some()
}
