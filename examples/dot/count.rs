//! Counts nodes and edges as Graphviz does.

use super::grammar::{End, Graph, Kind, Stmt};
use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt;

pub struct Counts {
    nodes: usize,
    edges: usize,
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} nodes, {} edges", self.nodes, self.edges)
    }
}

/// A graph or subgraph. Naming a subgraph again opens the same one.
#[derive(Default)]
struct Scope<'g> {
    nodes: HashSet<&'g str>,
    /// The same nodes, in order.
    added: Vec<&'g str>,
    named: HashMap<&'g str, usize>,
}

impl<'g> Scope<'g> {
    fn add(&mut self, nodes: impl IntoIterator<Item = &'g str>) {
        self.added.extend(nodes.into_iter().filter(|node| self.nodes.insert(node)));
    }
}

struct Counter<'g> {
    graph: &'g Graph<'g>,
    scopes: Vec<Scope<'g>>,
    /// Edges that exist only once: those of a strict graph, and those with a `key`.
    unique: HashSet<(&'g str, &'g str, &'g str)>,
    repeatable: usize,
}

pub fn count(graph: &Graph<'_>) -> Counts {
    let mut counter =
        Counter { graph, scopes: vec![Scope::default()], unique: HashSet::new(), repeatable: 0 };
    counter.stmts(0, &graph.stmts);
    Counts {
        nodes: counter.scopes[0].nodes.len(),
        edges: counter.unique.len() + counter.repeatable,
    }
}

impl<'g> Counter<'g> {
    fn stmts(&mut self, scope: usize, stmts: &'g VecDeque<Stmt<'g>>) {
        for stmt in stmts {
            let Stmt::Chain(ends, attributes) = stmt else { continue };
            let opened: Vec<_> = ends.iter().map(|end| self.open(scope, end)).collect();
            if ends.len() == 1 {
                continue;
            }
            // A subgraph stands for the nodes that it has once the whole statement is read.
            let nodes = |(end, inner): (&'g End<'g>, usize)| match end {
                End::Nodes(names) => names.iter().map(|name| &**name).collect(),
                End::Subgraph(..) => self.scopes[inner].added.clone(),
            };
            let ends: Vec<Vec<_>> = ends.iter().zip(opened).map(nodes).collect();
            let key = attributes.iter().rfind(|(name, _)| name == "key").map(|(_, key)| &**key);
            ends.windows(2).for_each(|pair| self.connect(&pair[0], &pair[1], key));
        }
    }

    /// Adds the nodes of `end` to `scope`, and returns the innermost scope that has them.
    fn open(&mut self, scope: usize, end: &'g End<'g>) -> usize {
        let (name, stmts) = match end {
            End::Subgraph(name, stmts) => (name, stmts),
            End::Nodes(names) => {
                self.scopes[scope].add(names.iter().map(|name| &**name));
                return scope;
            }
        };
        let fresh = self.scopes.len();
        self.scopes.push(Scope::default());
        let inner = name
            .as_ref()
            .map_or(fresh, |name| *self.scopes[scope].named.entry(name).or_insert(fresh));
        // Only what this visit adds is passed up, or opening a subgraph often would be quadratic.
        let known = self.scopes[inner].added.len();
        self.stmts(inner, stmts);
        let added = self.scopes[inner].added[known..].to_vec();
        self.scopes[scope].add(added);
        inner
    }

    fn connect(&mut self, tails: &[&'g str], heads: &[&'g str], key: Option<&'g str>) {
        let Some(key) = (if self.graph.is_strict { Some("") } else { key }) else {
            self.repeatable += tails.len() * heads.len();
            return;
        };
        for (tail, head) in
            tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head)))
        {
            let is_reversed = self.graph.kind == Kind::Undirected && head < tail;
            self.unique.insert(if is_reversed { (head, tail, key) } else { (tail, head, key) });
        }
    }
}
