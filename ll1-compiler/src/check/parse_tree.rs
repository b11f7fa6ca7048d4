//! One reading of a conflict, as a tree of the grammar as written.

use super::derivation::Derivation;
use crate::collections::{ProductionId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::rewrite::Sym;

/// A production of the tree, with the positions of its first token and after its last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node {
    pub production: ProductionId,
    pub start: usize,
    pub end: usize,
}

pub(super) struct ParseTree {
    pub tokens: Vec<TokenId>,
    /// In postfix order.
    pub nodes: Vec<Node>,
    /// Where each node's operands start.
    starts: Vec<Vec<usize>>,
}

/// With each late marker back where it was written.
fn in_postfix_order(grammar: &Grammar, done: &[Sym]) -> Vec<Sym> {
    // Where each operand starts in `ordered`.
    let (mut ordered, mut operands) = (Vec::new(), Vec::new());
    for &sym in done {
        let (id, above) = match sym {
            Sym::Reduce(id) => (id, 0),
            Sym::Beneath(id, above) => (id, usize::from(above)),
            _ => {
                operands.extend(matches!(sym, Sym::Token(_) | Sym::Place).then_some(ordered.len()));
                ordered.push(sym);
                continue;
            }
        };
        let end = operands.len() - above;
        let (first, at) = (
            end - grammar.productions[id].symbols.len(),
            operands.get(end).copied().unwrap_or(ordered.len()),
        );
        let start = operands.get(first).copied().unwrap_or(at);
        ordered.insert(at, Sym::Reduce(id));
        for later in &mut operands[end..] {
            *later += 1;
        }
        operands.splice(first..end, [start]);
    }
    ordered
}

impl ParseTree {
    pub fn new(grammar: &Grammar, derivation: &Derivation) -> Self {
        let mut reading = Self { tokens: Vec::new(), nodes: Vec::new(), starts: Vec::new() };
        let (mut operands, mut placed) = (Vec::new(), 0);
        for sym in in_postfix_order(grammar, &derivation.done) {
            if let Sym::Token(token) | Sym::Take(token) = sym {
                reading.tokens.push(token);
            }
            match sym {
                Sym::Token(_) | Sym::Place => {
                    operands.push(placed);
                    placed += 1;
                }
                Sym::Reduce(production) => {
                    let starts = operands
                        .split_off(operands.len() - grammar.productions[production].symbols.len());
                    let start = starts.first().copied().unwrap_or(placed);
                    operands.push(start);
                    reading.nodes.push(Node { production, start, end: placed });
                    reading.starts.push(starts);
                }
                _ => {}
            }
        }
        reading
    }

    /// The index of the node that best shows how this reading differs from `other` at `point`.
    ///
    /// Nodes that both have finished before the point are no difference. Of the others, it is the
    /// first that began earlier or ends there, or else the outermost one that starts there. A reading
    /// that `goes_on` where the other ends is shown by a node that does go on.
    pub fn decisive(&self, other: &Self, point: usize, goes_on: bool) -> Option<usize> {
        let shared = self
            .nodes
            .iter()
            .zip(&other.nodes)
            .take_while(|(own, other)| own == other && own.end <= point)
            .count();
        let is_own = |index: usize| {
            let appearance = self.appearance(index, point);
            (shared..other.nodes.len()).all(|rival| other.appearance(rival, point) != appearance)
        };
        let candidates = || {
            (shared..self.nodes.len()).filter(|&index| {
                self.nodes[index].start <= point
                    && self.nodes[index].end >= point + usize::from(goes_on)
            })
        };
        let own = || candidates().filter(|&index| is_own(index));
        let earlier =
            own().find(|&index| self.nodes[index].start < point || self.nodes[index].end == point);
        earlier
            .or_else(|| own().next_back())
            .or_else(|| candidates().next())
            .or(self.nodes.len().checked_sub(1))
    }

    /// What two readings must agree on to show the node at `index` alike: also whether it ends at
    /// `point`, and whether one of its own operands is the next token.
    fn appearance(&self, index: usize, point: usize) -> (ProductionId, usize, bool, bool) {
        let (node, starts) = (self.nodes[index], &self.starts[index]);
        let takes_next = node.start < point
            && starts.windows(2).any(|pair| pair == [point, point + 1])
            && !self.nodes.iter().any(|inner| (inner.start, inner.end) == (point, point + 1));
        (node.production, node.start, node.end == point, takes_next)
    }

    /// The nodes whose first operand ends at `point`, and that go on after it.
    pub fn resumed_at(&self, point: usize) -> impl Iterator<Item = &Node> {
        let nodes = self.nodes.iter().zip(&self.starts);
        nodes
            .filter(move |(node, starts)| starts.get(1) == Some(&point) && node.end > point)
            .map(|(node, _)| node)
    }

    /// How many operands of the node at `index` start before `point`.
    pub fn dot(&self, index: usize, point: usize) -> usize {
        if self.nodes[index].end == point {
            self.starts[index].len()
        } else {
            self.starts[index].iter().filter(|&&start| start < point).count()
        }
    }

    /// The sentence with its written rules in brackets: `e⟨a + b⟩ + c`. A rule of one token is
    /// left out where `other` has it too.
    pub fn bracketed(&self, grammar: &Grammar, other: &Self) -> String {
        let (mut operands, mut tokens) = (Vec::<String>::new(), self.tokens.iter());
        let mut placed = 0;
        let same_rule = |a: &Node, b: &Node| {
            (a.start, a.end, grammar.productions[a.production].rule)
                == (b.start, b.end, grammar.productions[b.production].rule)
        };
        // Where only helpers or alternatives differ, they have to show.
        let written = |reading: &Self| {
            reading
                .nodes
                .iter()
                .copied()
                .filter(|node| {
                    grammar.rules[grammar.productions[node.production].rule].is_written()
                })
                .collect::<Vec<_>>()
        };
        let (own_nodes, other_nodes) = (written(self), written(other));
        let look_alike = own_nodes.len() == other_nodes.len()
            && own_nodes.iter().zip(&other_nodes).all(|(a, b)| same_rule(a, b));
        for node in &self.nodes {
            operands.extend(
                tokens.by_ref().take(node.end - placed).map(|&token| grammar.tokens[token].bare()),
            );
            placed = node.end;
            let production = &grammar.productions[node.production];
            let mut parts = operands.split_off(operands.len() - production.symbols.len());
            parts.retain(|part| !part.is_empty());
            let (text, rule, differs) =
                (parts.join(" "), &grammar.rules[production.rule], !other.nodes.contains(node));
            let branches = parts.len() > 1 && node.end - node.start < self.tokens.len();
            operands.push(match rule.productions.iter().position(|&own| own == node.production) {
                Some(index) if differs && look_alike && rule.is_written() => {
                    format!("{}#{}⟨{text}⟩", rule.name, index + 1)
                }
                _ if differs && look_alike || rule.is_written() && (differs || branches) => {
                    format!("{}⟨{text}⟩", grammar.show(Symbol::Rule(production.rule)))
                }
                _ => text,
            });
        }
        operands.concat()
    }
}
