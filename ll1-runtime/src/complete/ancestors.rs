//! The written rules that a token would lie in.
//!
//! ```text
//! s = ID "=" e | e;    e = ID;    at the start, ID lies in s, or in s and e
//! ```
//!
//! After rewriting, that shows only in the markers to come. So the tables are walked on from the token, by all
//! alternatives and breadth first, until a written rule has taken it in. Each such walk then ends by the shortest way.

use crate::collections::{IndexMap, IndexSet};
use crate::recovery::Progress;
use crate::table::{Listener, announce};
use alloc::{vec, vec::Vec};
use ll1_tables::{Address, END, Move, NodeKind, Op, ProductionIndex, StateIndex, Tables, Token};

/// Joins can nest without end. Breadth first, the rules that a person would think of come long before this.
const MAX_WALKS: usize = 4_000;

/// For each innermost rule that the last of `tokens` may lie in after one of `ends`: all its rules, from that one out.
pub(super) fn of_last<'e>(
    tables: &Tables,
    ends: impl Iterator<Item = &'e Progress>,
    tokens: &[Token],
) -> Vec<Vec<NodeKind>> {
    let mut found = IndexMap::default();
    for Progress { walker, stack, .. } in ends {
        let search = Search { tables, outer: &stack.addresses };
        let mut start = Walk {
            pc: walker.pc,
            answer: walker.answer,
            outer: stack.addresses.len(),
            own: Vec::new(),
            left: &[],
            held: 0,
            mark: Mark::Held(usize::MAX),
            rules: Vec::new(),
        };
        // The tokens that are held now are those that an ending places without having taken them.
        let held = search.finish(start.clone()).map_or(0, |end| end.held.unsigned_abs());
        (start.left, start.mark) = (tokens, Mark::Held(held + tokens.len() - 1));
        let mut walks = IndexSet::from_iter([start]);
        for next in 0..MAX_WALKS {
            let Some(walk) = walks.get_index(next).cloned() else { break };
            match walk.rules.first() {
                None => walks.extend(search.step(walk, Ways::All)),
                Some(innermost) if found.contains_key(innermost) => {}
                Some(&innermost) => {
                    found.extend(search.finish(walk).map(|end| (innermost, end.rules)));
                }
            }
        }
    }
    found.sort_by_key(|_, rules: &Vec<_>| rules.len());
    found.into_values().collect()
}

/// Where the token is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    /// Behind so many others that are not placed yet.
    Held(usize),
    /// In an operand beneath so many others.
    Beneath(usize),
    /// In an operand that was set aside before so many others.
    Lifted(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Walk<'w> {
    pc: Address,
    answer: Token,
    /// Its stack: so many of the parse's addresses, and then its own.
    outer: usize,
    own: Vec<Address>,
    /// The tokens that must come first.
    left: &'w [Token],
    /// How many more tokens it has taken than placed.
    held: isize,
    mark: Mark,
    rules: Vec<NodeKind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ways {
    All,
    Shortest,
}

struct Search<'s> {
    tables: &'s Tables,
    outer: &'s [Address],
}

impl Search<'_> {
    fn finish<'w>(&self, mut walk: Walk<'w>) -> Option<Walk<'w>> {
        while !matches!(self.tables.code[walk.pc], Op { kind: Move::Take, token: END, .. }) {
            walk = self.step(walk, Ways::Shortest).pop()?;
        }
        Some(walk)
    }

    /// What one op may make of `walk`.
    fn step<'w>(&self, mut walk: Walk<'w>, ways: Ways) -> Vec<Walk<'w>> {
        let (tables, next) = (self.tables, walk.left.first());
        let op = &tables.code[walk.pc];
        if next.is_some_and(|next| tables.listed_tokens[op.forbids].contains(next)) {
            return Vec::new();
        }
        walk.pc = walk.pc.next();
        for &marker in &tables.markers[op.markers] {
            announce(&mut Tracking { tables, walk: &mut walk }, marker);
        }
        match op.kind {
            Move::Match | Move::Take
                if op.token != END && next.is_none_or(|&it| it == op.token) =>
            {
                (walk.left, walk.held) = (walk.left.get(1..).unwrap_or_default(), walk.held + 1);
                if op.kind == Move::Match {
                    Tracking { tables, walk: &mut walk }.place();
                }
            }
            Move::Match | Move::Take | Move::Refuse => return Vec::new(),
            Move::Return => self.leave(&mut walk),
            Move::Answer => walk.answer = op.answer(),
            Move::Test => return [0, 1].map(|answer| Walk { answer, ..walk.clone() }).into(),
            Move::Select => {
                let alternative = tables.select(op.callee, walk.answer);
                return going_on(walk, &[alternative]);
            }
            Move::Call | Move::Loop | Move::Jump => {
                walk.own.extend((op.kind != Move::Jump).then_some(walk.pc));
                if (ways, op.kind, next) == (Ways::All, Move::Call, None)
                    && let Some(after) = self.pass_over(&walk, op.callee)
                {
                    return vec![after];
                }
                return self.enter(walk, op.callee, ways);
            }
        }
        vec![walk]
    }

    /// `walk` after its call of `state`, if the result does not hold the token and gives no answer. All
    /// ways through the state are then alike.
    fn pass_over<'w>(&self, walk: &Walk<'w>, state: StateIndex) -> Option<Walk<'w>> {
        let start = Walk { answer: Token::MAX, ..walk.clone() };
        let mut after = self.enter(start, state, Ways::Shortest).pop()?;
        while after.own.len() >= walk.own.len() {
            after = self.step(after, Ways::Shortest).pop()?;
        }
        (matches!(after.mark, Mark::Beneath(1..)) && after.answer == Token::MAX)
            .then_some(Walk { answer: walk.answer, ..after })
    }

    fn leave(&self, walk: &mut Walk<'_>) {
        walk.pc = walk.own.pop().unwrap_or_else(|| {
            walk.outer -= 1;
            self.outer[walk.outer]
        });
    }

    fn enter<'w>(&self, mut walk: Walk<'w>, state: StateIndex, ways: Ways) -> Vec<Walk<'w>> {
        let (tables, info) = (self.tables, self.tables.states[state]);
        let alternatives = match walk.left.first() {
            Some(&next) => vec![tables.select(state, next)],
            // A whole rule after the token is one operand, whatever it holds.
            None if !info.rule.is_none() => {
                walk.add_operand();
                self.leave(&mut walk);
                return vec![walk];
            }
            None if ways == Ways::Shortest => vec![info.escape],
            None => {
                let mut all = vec![info.escape];
                for alternative in tables.all_tokens().map(|token| tables.select(state, token)) {
                    all.extend((!all.contains(&alternative)).then_some(alternative));
                }
                all
            }
        };
        going_on(walk, &alternatives)
    }
}

/// `walk` at each of the `alternatives` that are there.
fn going_on<'w>(mut walk: Walk<'w>, alternatives: &[Address]) -> Vec<Walk<'w>> {
    if let [only] = *alternatives {
        walk.pc = only;
        return Vec::from_iter((!only.is_none()).then_some(walk));
    }
    alternatives.iter().filter(|pc| !pc.is_none()).map(|&pc| Walk { pc, ..walk.clone() }).collect()
}

impl Walk<'_> {
    fn add_operand(&mut self) {
        if let Mark::Beneath(above) = &mut self.mark {
            *above += 1;
        }
    }
}

struct Tracking<'t, 'w> {
    tables: &'t Tables,
    walk: &'t mut Walk<'w>,
}

impl Listener for Tracking<'_, '_> {
    fn place(&mut self) {
        self.walk.held -= 1;
        match &mut self.walk.mark {
            Mark::Held(0) => self.walk.mark = Mark::Beneath(0),
            Mark::Held(before) => *before -= 1,
            _ => self.walk.add_operand(),
        }
    }

    fn reduce(&mut self, production: ProductionIndex) {
        let (shape, Mark::Beneath(above)) = (self.tables.shape(production), &mut self.walk.mark)
        else {
            return;
        };
        let holds_it = shape.arity() > *above;
        *above = if holds_it { 0 } else { *above - shape.arity() + 1 };
        self.walk.rules.extend(Some(shape.kind()).filter(|kind| holds_it && !kind.is_none()));
    }

    fn lift(&mut self) {
        match &mut self.walk.mark {
            Mark::Beneath(0) => self.walk.mark = Mark::Lifted(0),
            Mark::Beneath(above) => *above -= 1,
            Mark::Lifted(later) => *later += 1,
            Mark::Held(_) => {}
        }
    }

    fn lower(&mut self) {
        match &mut self.walk.mark {
            Mark::Lifted(0) => self.walk.mark = Mark::Beneath(0),
            Mark::Lifted(later) => *later -= 1,
            _ => self.walk.add_operand(),
        }
    }
}
