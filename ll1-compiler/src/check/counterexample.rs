//! A conflict with an input that reaches it, and the two ways to read that input.

use super::derivation::{Derivation, Deriver};
use super::parse_tree::{Node, ParseTree};
use super::{Conflict, Rivals, ambiguity};
use crate::automaton::Example;
use crate::collections::TokenId;
use crate::grammar::Grammar;
use crate::rewrite::Sym;

/// A conflict, with an input that shows it.
pub(super) struct Counterexample {
    pub conflict: Conflict,
    /// The number of tokens before the choice.
    pub point: usize,
    /// Which of the conflict's alternatives takes the token, if the other leaves it to what follows.
    goes_on: [bool; 2],
    /// One that goes on comes before one that ends something.
    pub readings: [ParseTree; 2],
    pub decisive: [usize; 2],
    pub is_ambiguous: bool,
    /// Earlier conflicts used up the steps of the search for two trees.
    pub is_unsearched: bool,
}

impl Counterexample {
    pub fn node(&self, side: usize) -> Node {
        self.readings[side].nodes[self.decisive[side]]
    }
}

/// The derivations up to a choice, each with one of its rivals on its stack.
struct Fork {
    sides: [Derivation; 2],
    token: TokenId,
    /// As [`Counterexample::goes_on`].
    goes_on: [bool; 2],
}

fn fork(deriver: &Deriver<'_>, conflict: &Conflict) -> Option<Fork> {
    let side = |mut context: Derivation, rest: &[Sym]| {
        context.push(rest);
        context
    };
    let pair = match &conflict.rivals {
        Rivals::Alternatives(pair) => pair,
        Rivals::Moves(example) => {
            let Example { before, rests, token, goes_on } = &**example.as_ref()?;
            let context = Derivation { done: before.clone(), stack: Vec::new() };
            let sides = rests.each_ref().map(|rest| side(context.clone(), rest));
            return Some(Fork { sides, token: *token, goes_on: *goes_on });
        }
    };
    let alternatives = pair.map(|it| &deriver.rewritten.states[conflict.state].alternatives[it]);
    let firsts = alternatives.map(|alt| deriver.checked.lookahead.of(deriver.rewritten, alt).first);
    let in_both = firsts[0].common(&firsts[1]).iter().next();
    let token = in_both.or_else(|| conflict.tokens.iter().next())?;
    let context = deriver.reach(conflict.state, in_both.is_none().then_some(token))?;
    Some(Fork {
        sides: alternatives.map(|alt| side(context.clone(), alt)),
        token,
        goes_on: firsts.map(|first| first.contains(token) && in_both.is_none()),
    })
}

impl Counterexample {
    pub fn new(grammar: &Grammar, deriver: &Deriver<'_>, conflict: &Conflict) -> Option<Self> {
        let Fork { sides: [first, second], token, goes_on } = fork(deriver, conflict)?;
        let point = ParseTree::new(grammar, &first).tokens.len();
        Self::of_sentences(
            grammar,
            conflict,
            point,
            goes_on,
            &[deriver.finish_with(first, token)?, deriver.finish_with(second, token)?],
        )
    }

    fn of_sentences(
        grammar: &Grammar,
        conflict: &Conflict,
        point: usize,
        goes_on: [bool; 2],
        sentences: &[Derivation; 2],
    ) -> Option<Self> {
        let readings = sentences.each_ref().map(|sentence| ParseTree::new(grammar, sentence));
        let decisive = [
            readings[0].decisive(&readings[1], point, goes_on[0])?,
            readings[1].decisive(&readings[0], point, goes_on[1])?,
        ];
        let is_ambiguous = readings[0].tokens == readings[1].tokens;
        let mut case = Self {
            conflict: conflict.clone(),
            point,
            goes_on,
            readings,
            decisive,
            is_ambiguous,
            is_unsearched: false,
        };
        if case.ends(0) && !case.ends(1) {
            case.readings.reverse();
            case.decisive.reverse();
        }
        Some(case)
    }

    /// Looks for a sentence with both readings.
    pub fn prove(self, grammar: &Grammar, deriver: &Deriver<'_>, steps: &mut usize) -> Self {
        let is_unsearched = *steps == 0;
        let found = fork(deriver, &self.conflict)
            .filter(|_| !self.is_ambiguous)
            .and_then(|Fork { sides, token, .. }| ambiguity::search(deriver, sides, token, steps));
        found
            .and_then(|sentences| {
                Self::of_sentences(grammar, &self.conflict, self.point, self.goes_on, &sentences)
            })
            .unwrap_or(Self { is_unsearched, ..self })
    }

    /// Whether both readings are operators, and one has an operand in its middle behind it.
    pub fn is_inside_an_operator(&self, grammar: &Grammar) -> bool {
        (0..2).all(|side| grammar.productions[self.node(side).production].operator.is_some())
            && (0..2).any(|side| self.readings[side].dot(self.decisive[side], self.point) > 2)
    }

    pub fn ends(&self, side: usize) -> bool {
        self.node(side).end == self.point
    }
}
