//! The form in which a state is substituted: with the prefixes of its own alternatives shared.
//!
//! ```text
//! A → B #1 | B + A #2    →    A → B A'    A' → #1 | + A #2
//! ```
//!
//! Otherwise a chain of such rules would double the readings at each link. A part that would be
//! factored anew at each level of a recursion is a rest too, as `N* < b` is in `N → < a N* < b`.
//! Such a rest may end with its production, before the markers and tails that earlier steps have added.

use super::moves::common_prefix;
use crate::collections::graph::Components;
use crate::collections::{IdVec, IndexMap, IndexSet, StateId, TokenSet};
use crate::grammar::Grammar;
use crate::rewrite::{Alt, Lookahead, Rewritten, Role, State, Sym, shared_greed};

/// The body of each state. The rests that they call are added to `base`.
pub(super) fn bodies(grammar: &Grammar, base: &mut Rewritten) -> IdVec<StateId, Vec<Alt>> {
    let lookahead = Lookahead::new(base);
    let mut uses = IndexMap::<Alt, usize>::default();
    let levels = base.states.iter().filter(|state| state.role == Role::Level);
    for alt in levels.flat_map(|state| &state.alternatives) {
        *uses.entry(head(alt).into()).or_default() += 1;
    }
    let mut splitter = Splitter {
        copied: uses.into_iter().filter(|it| it.1 > 1).map(|it| it.0).collect(),
        rests: IndexMap::default(),
        recursions: Components::new(&base.successors()),
        trailing: lookahead.trailing(base),
        lookahead,
    };
    let mut bodies = IdVec::default();
    while bodies.len() < base.states.len() {
        bodies.push(splitter.body(grammar, base, StateId(bodies.len())));
    }
    bodies
}

/// `alt` as far as its first marker, and the greed of that.
fn head(alt: &[Sym]) -> &[Sym] {
    let Some(at) = alt.iter().position(|sym| matches!(sym, Sym::Reduce(_))) else { return &[] };
    &alt[..=at + alt[at + 1..].iter().take_while(|sym| sym.yielded().is_some()).count()]
}

struct Splitter {
    /// The heads that stand in two states: those of operators whose rule is also used on its own.
    copied: IndexSet<Alt>,
    /// Those that end with a head.
    rests: IndexMap<Alt, StateId>,
    recursions: Components,
    lookahead: Lookahead,
    trailing: IdVec<StateId, TokenSet>,
}

impl Splitter {
    fn body(&mut self, grammar: &Grammar, base: &mut Rewritten, state: StateId) -> Vec<Alt> {
        let (State { alternatives, rule, .. }, root) =
            (base.states[state].clone(), base.root(state));
        // Each call of a rest has its greed after it already.
        let repeated = if state == root { 0 } else { shared_greed(&alternatives).len() };
        let mut lots = IndexMap::<Result<Sym, usize>, Vec<Alt>>::default();
        for (index, alt) in alternatives.into_iter().enumerate() {
            let first = alt.first().copied().filter(|sym| sym.is_solid());
            lots.entry(first.ok_or(index)).or_default().push(alt);
        }
        let mut body = Vec::new();
        for mut lot in lots.into_values() {
            let mut shared = common_prefix(&lot);
            let mut length =
                (1..shared).find(|&at| self.recurs(base, root, &lot[0][at..])).unwrap_or(shared);
            let own = head(&lot[0]);
            if own.len() <= shared
                && let Some(start) = self.start_of_own_rest(base, &lot[0], length, state)
                && let Some((rest, end)) = self.rest(grammar, base, root, &own[start..])
            {
                for alt in &mut lot {
                    alt.splice(start..=start + end, [Sym::Call(rest)]);
                }
                shared -= end;
                length = shared;
            }
            let mut alt = lot[0][..length].to_vec();
            if lot.len() > 1 || length < shared {
                // Readings of one use of a greedy rule are known by their ending alike.
                let greed = shared_greed(&lot).to_vec();
                let rests = lot.iter_mut().map(|alt| alt.split_off(length)).collect();
                alt.push(Sym::Call(base.states.push(State::new(rule, Role::Rest { root }, rests))));
                alt.extend(greed);
            }
            alt.truncate(alt.len() - repeated);
            body.push(alt);
        }
        body
    }

    /// Where a rest of just one production starts in `alt`, whose recursion is at `length`. Without it,
    /// that production would be substituted anew at each level: along with its copy, or for the sake of
    /// the tail after it.
    fn start_of_own_rest(
        &self,
        base: &Rewritten,
        alt: &[Sym],
        length: usize,
        state: StateId,
    ) -> Option<usize> {
        let (head, root) = (head(alt), base.root(state));
        if length < head.len() && self.copied.contains(head) {
            return Some(length);
        }
        let has_tail = alt[head.len()..].iter().any(|sym| sym.is_solid());
        (state != root && has_tail && self.recurs(base, root, head) && self.clashes(base, head))
            .then_some(0)
    }

    /// The one rest for the end of a head, and the position of its marker.
    fn rest(
        &mut self,
        grammar: &Grammar,
        base: &mut Rewritten,
        root: StateId,
        symbols: &[Sym],
    ) -> Option<(StateId, usize)> {
        let (at, rule) = symbols.iter().enumerate().find_map(|(at, sym)| match *sym {
            Sym::Reduce(id) => Some((at, grammar.productions[id].rule)),
            _ => None,
        })?;
        let rest = || State::new(rule, Role::Rest { root }, vec![symbols.into()]);
        Some((*self.rests.entry(symbols.into()).or_insert_with(|| base.states.push(rest())), at))
    }

    /// Whether `part` starts with a call that may go on with what comes after it there.
    fn clashes(&self, base: &Rewritten, part: &[Sym]) -> bool {
        let [Sym::Call(callee), after @ ..] = part else { return false };
        self.trailing[*callee].overlaps(&self.lookahead.of(base, after).claimed)
    }

    /// Whether `part` starts with a recursion in the middle, or with a call that clashes before one.
    fn recurs(&self, base: &Rewritten, root: StateId, part: &[Sym]) -> bool {
        let [first @ Sym::Call(_), after @ ..] = part else { return false };
        let is_recursion =
            |sym: &Sym| sym.callee().is_some_and(|it| self.recursions.are_joined(root.0, it.0));
        if is_recursion(first) {
            return after.iter().any(|sym| sym.is_solid());
        }
        after.iter().any(is_recursion) && self.clashes(base, part)
    }
}
