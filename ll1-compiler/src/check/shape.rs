//! The alternatives that a look ahead might choose at a conflict, and what they usually are.

use super::counterexample::Counterexample;
use super::parse_tree::Node;
use crate::collections::{IndexSet, ProductionId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::syntax::Preference;
use std::cmp::Reverse;

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// `( … ) => e`, with its arrow.
    Lambda(TokenId),
    /// `( … ) e`
    Cast,
    /// `e < … > (`, with the last of these.
    GenericCall(TokenId),
    /// `name { … }`, where a block could follow the name.
    StructLiteral,
}

impl Shape {
    fn of(grammar: &Grammar, case: &Counterexample, id: ProductionId) -> Option<Self> {
        let symbols = &grammar.productions[id].symbols;
        let text = |at: usize| match symbols.get(at)? {
            Symbol::Token(token) => grammar.tokens[*token].literal().map(|it| (*token, &*it.text)),
            Symbol::Rule(_) => None,
        };
        let find =
            |wanted: &str| (0..symbols.len()).find(|&at| text(at).is_some_and(|it| it.1 == wanted));
        let ends_in_rule = symbols.last()?.rule().is_some();
        if let Some((0, closer)) = find("(").zip(find(")")).filter(|_| ends_in_rule) {
            return match text(closer + 1) {
                Some((arrow, "=>" | "->")) => Some(Self::Lambda(arrow)),
                None if closer + 2 == symbols.len() => Some(Self::Cast),
                _ => None,
            };
        }
        if let Some((1, closer)) = find("<").zip(find(">")) {
            return text(closer + 1).filter(|it| it.1 == "(").map(|it| Self::GenericCall(it.0));
        }
        let next = case.readings[0].tokens.get(case.point).copied();
        let is_literal =
            find("{") == Some(1) && text(0).is_none() && find("}") == Some(symbols.len() - 1);
        (is_literal && case.ends(1) && text(1).map(|it| it.0) == next)
            .then_some(Self::StructLiteral)
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::Lambda(_) => {
                "a lambda's parameters read like a tuple or a group, until its arrow"
            }
            Self::Cast => "a cast reads like an expression in brackets, until its operand",
            Self::GenericCall(_) => {
                "a call's type arguments read like comparisons, until its own arguments"
            }
            Self::StructLiteral => {
                "a struct literal reads like a condition and its block: give conditions a rule without such literals, as Rust does"
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub production: ProductionId,
    pub shape: Option<Shape>,
}

impl Candidate {
    pub fn preference(self) -> Preference<TokenId> {
        match self.shape {
            Some(Shape::Lambda(token) | Shape::GenericCall(token)) => Preference::UpTo(token),
            _ => Preference::Whole,
        }
    }
}

/// The written alternatives that only one reading is in at the conflict. Those of a known shape come
/// first, and then those with the most tokens of their own, which other text is least likely to match.
pub(super) fn candidates(grammar: &Grammar, case: &Counterexample) -> Vec<Candidate> {
    let open = |side: usize| -> IndexSet<_> {
        let is_open = |node: &&Node| (node.start..node.end).contains(&case.point);
        case.readings[side]
            .nodes
            .iter()
            .filter(is_open)
            .map(|it| (it.production, it.start))
            .collect()
    };
    let (first, second) = (open(0), open(1));
    let own: IndexSet<_> = first
        .iter()
        .chain(&second)
        .filter(|&it| first.contains(it) != second.contains(it))
        .map(|it| it.0)
        .collect();
    let symbols = |id: ProductionId| &grammar.productions[id].symbols;
    let is_fit = |&id: &ProductionId| {
        grammar.written(id) == id
            && grammar.productions[id].preference.is_none()
            && own.iter().all(|&other| other == id || symbols(other) != symbols(id))
    };
    let candidate =
        |production| Candidate { production, shape: Shape::of(grammar, case, production) };
    let mut all: Vec<_> = own.iter().copied().filter(is_fit).map(candidate).collect();
    // An operator that won inside another would leave that one no way to go on.
    all.retain(|it| it.shape.is_some() || !case.is_inside_an_operator(grammar));
    all.sort_by_key(|it| {
        let tokens = symbols(it.production).iter().filter(|symbol| symbol.rule().is_none());
        (it.shape.is_none(), Reverse(tokens.count()), Reverse(symbols(it.production).len()))
    });
    all
}
