//! Gives each alternative with `#[prefer]` a *probe*: a state for as much of it as the text must match.
//!
//! ```text
//! e → ( p ) => e #1    →    e → prefer(Q) ( p ) => e #1    Q → ( p ) =>
//! ```
//!
//! The mark goes wherever the alternative is substituted. Factoring turns it into a test where it
//! cannot tell the alternative from another reading, and drops it elsewhere.

use super::{Alt, Lookahead, Rewritten, Role, State, Sym};
use crate::collections::{IndexMap, ProductionId, StateId, TokenId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Sets, Symbol};
use crate::syntax::Preference;

/// How many rules deep the token of `#[prefer(…)]` is sought.
const DEEPEST: usize = 16;

/// Returns the probes, each by its production and the symbols that it stands before.
pub(super) fn mark(
    grammar: &Grammar,
    rewritten: &mut Rewritten,
) -> Result<IndexMap<(ProductionId, Alt), StateId>, Box<Diagnostic>> {
    let mut uses = Vec::new();
    for (state, own) in rewritten.states.entries() {
        for (index, alt) in own.alternatives.iter().enumerate() {
            for (at, &sym) in alt.iter().enumerate() {
                if let Sym::Reduce(id) = sym
                    && grammar.productions[id].preference.is_some()
                {
                    uses.push((id, alt[..at].to_vec(), state, index));
                }
            }
        }
    }
    if uses.is_empty() {
        return Ok(IndexMap::default());
    }
    // Probes are numbered in written order, which is the order of their tests.
    uses.sort_unstable();
    let (lookahead, sets) = (Lookahead::new(rewritten), Sets::new(&grammar.bnf()));
    let mut prober = Prober { grammar, rewritten, shortened: IndexMap::default() };
    let (mut probes, mut marks) = (IndexMap::default(), Vec::new());
    for (id, text, state, index) in uses {
        if sets.is_nullable(&grammar.productions[id].symbols) {
            let message = "`#[prefer]` needs an alternative that cannot be empty";
            let error = Diagnostic::error(grammar.productions[id].place, message);
            return Err(error.note("any text would match this one").into());
        }
        // What may be empty at the end matches any text. Left recursion can leave nothing else.
        let Some(end) = text.iter().rposition(|&sym| lookahead.length(&[sym]) > 0) else {
            continue;
        };
        let probe = match probes.get(&(id, text.clone())) {
            Some(&probe) => probe,
            None => prober.probe(id, &text[..=end])?,
        };
        probes.insert((id, text), probe);
        marks.push((state, index, probe));
    }
    for (state, index, probe) in marks {
        let own = &rewritten.states[state];
        if matches!(own.role, Role::Probe { .. }) && own.alternatives.len() == 1 {
            rewritten.states[state].alternatives = vec![vec![Sym::Call(probe)]];
        } else {
            rewritten.states[state].alternatives[index].insert(0, Sym::Prefer(probe));
        }
    }
    Ok(probes)
}

struct Prober<'p> {
    grammar: &'p Grammar,
    rewritten: &'p mut Rewritten,
    /// For a state and a token: the state as far as that token, if all its texts have it.
    shortened: IndexMap<(StateId, TokenId), Option<StateId>>,
}

impl Prober<'_> {
    fn probe(&mut self, id: ProductionId, text: &[Sym]) -> Result<StateId, Box<Diagnostic>> {
        let production = &self.grammar.productions[id];
        let mut alt = match production.preference {
            Some(Preference::UpTo(token)) => self.up_to(text, token, DEEPEST).ok_or_else(|| {
                let token = self.grammar.show(Symbol::Token(token));
                let message =
                    format!("this alternative need not have the {token} of its `#[prefer]`");
                Diagnostic::error(production.place, message)
                    .help("name a token that each of its texts has, or write `#[prefer]` alone")
            })?,
            _ => text.to_vec(),
        };
        alt.push(Sym::Reduce(id));
        let probe = State::new(production.rule, Role::Probe { like: None }, vec![alt]);
        Ok(self.rewritten.states.push(probe))
    }

    fn up_to(&mut self, alt: &[Sym], token: TokenId, depth: usize) -> Option<Alt> {
        if let Some(at) = alt.iter().position(|&sym| sym == Sym::Token(token)) {
            return Some(alt[..=at].to_vec());
        }
        (0..alt.len()).find_map(|at| {
            let state = self.shorten(alt[at].callee()?, token, depth.checked_sub(1)?)?;
            Some([&alt[..at], &[Sym::Call(state)]].concat())
        })
    }

    fn shorten(&mut self, state: StateId, token: TokenId, depth: usize) -> Option<StateId> {
        if let Some(&known) = self.shortened.get(&(state, token)) {
            return known;
        }
        self.shortened.insert((state, token), None);
        let State { alternatives, rule, .. } = self.rewritten.states[state].clone();
        let all: Option<Vec<_>> =
            alternatives.iter().map(|alt| self.up_to(alt, token, depth)).collect();
        let mut all = all?;
        all.sort_unstable();
        all.dedup();
        let short = self.rewritten.states.push(State::new(rule, Role::Probe { like: None }, all));
        self.shortened.insert((state, token), Some(short));
        Some(short)
    }
}
