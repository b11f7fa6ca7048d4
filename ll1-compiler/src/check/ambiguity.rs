//! A bounded search for one sentence that both readings of a conflict derive.

use super::derivation::{Derivation, Deriver};
use crate::collections::{IndexSet, TokenId};
use crate::rewrite::{Alt, Sym};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most steps for one conflict.
const MAX_STEPS: usize = 1_500;

#[derive(Clone)]
struct Pair {
    sides: [Derivation; 2],
    /// The token that must come next, until it has.
    token: Option<TokenId>,
    length: usize,
}

/// Finishes both derivations with the same text, starting with `token`. It uses up `steps`.
pub(super) fn search(
    deriver: &Deriver<'_>,
    sides: [Derivation; 2],
    token: TokenId,
    steps: &mut usize,
) -> Option<[Derivation; 2]> {
    let histories = sides.clone().map(|side| side.done);
    let sides = sides.map(|side| Derivation { done: Vec::new(), ..side });
    let mut pairs = vec![Some(Pair { sides, token: Some(token), length: 0 })];
    let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), IndexSet::default());
    let floor = steps.saturating_sub(MAX_STEPS);
    while *steps > floor {
        *steps -= 1;
        let mut pair = pairs[queue.pop()?.0.1].take()?;
        pair.sides.iter_mut().for_each(pass_markers);
        let solids = pair.sides.each_ref().map(solids);
        if solids[0] == solids[1]
            && pair
                .token
                .is_none_or(|token| token == TokenId::END && deriver.length(&solids[0]) == 0)
        {
            for (side, history) in pair.sides.iter_mut().zip(histories) {
                deriver.finish(side, 0)?;
                side.done.splice(..0, history);
            }
            return Some(pair.sides);
        }
        if !seen.insert((solids, pair.token)) {
            continue;
        }
        for next in successors(deriver, pair) {
            let left = next.sides.each_ref().map(|side| deriver.length(&side.stack));
            queue.push(Reverse((next.length.saturating_add(left[0].max(left[1])), pairs.len())));
            pairs.push(Some(next));
        }
    }
    None
}

fn pass_markers(side: &mut Derivation) {
    while let Some(sym) = side.stack.pop_if(|sym| !sym.is_solid()) {
        side.done.push(sym);
    }
}

fn solids(side: &Derivation) -> Alt {
    side.stack
        .iter()
        .filter(|sym| sym.is_solid())
        .map(|&sym| if let Sym::Take(token) = sym { Sym::Token(token) } else { sym })
        .collect()
}

fn successors(deriver: &Deriver<'_>, mut pair: Pair) -> Vec<Pair> {
    let lookahead = &deriver.checked.lookahead;
    let tops = pair.sides.each_ref().map(|side| side.stack.last().copied());
    let ranks = tops.map(|top| top.and_then(Sym::callee).map(|callee| lookahead.rank[callee]));
    let mut all = Vec::new();
    // What both sides have on top needs no searching: any text of it will do.
    if ranks == [None; 2] || tops[0] == tops[1] && pair.token.is_none() {
        let mut shared = pair.clone();
        shared.length = shared.length.saturating_add(deriver.length(tops[0].as_slice()));
        shared.token = None;
        let mut finish_top = |side: &mut Derivation| {
            side.stack.len().checked_sub(1).and_then(|depth| deriver.finish(side, depth)).is_some()
        };
        if shared.sides.iter_mut().all(&mut finish_top) && is_viable(deriver, &pair) {
            all.push(shared);
        }
    }
    let side = usize::from(ranks[1] > ranks[0]);
    if let Some(sym @ Sym::Call(state)) = pair.sides[side].stack.pop() {
        pair.sides[side].done.push(sym);
        for alt in &deriver.rewritten.states[state].alternatives {
            let mut next = pair.clone();
            next.sides[side].push(alt);
            all.extend(is_viable(deriver, &next).then_some(next));
        }
    }
    all
}

/// Whether the two sides can go on with the same token, as attributes allow.
fn is_viable(deriver: &Deriver<'_>, pair: &Pair) -> bool {
    let [left, right] = pair.sides.each_ref().map(|side| {
        let ahead = deriver.checked.lookahead.of(deriver.rewritten, &side.rest());
        let mut first = ahead.first;
        if ahead.is_nullable {
            first.insert(TokenId::END);
        }
        first
    });
    pair.token.map_or(left.overlaps(&right), |token| left.contains(token) && right.contains(token))
}
