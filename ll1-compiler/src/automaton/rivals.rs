//! The moves of a state that want the same token, and what levels leave of them.

use super::Input;
use super::layout::Layout;
use super::levels::{self, Decision};
use crate::collections::{TokenId, TokenSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rival {
    /// All the items that go on with the token.
    GoOn,
    /// The complete item at this index.
    End(usize),
}

impl Layout {
    /// The tokens that each move wants.
    pub fn wishes(&self, input: &Input<'_>, lookaheads: &[TokenSet]) -> Vec<(Rival, TokenSet)> {
        let ending = |&index: &usize| {
            let barred = &input.rules.forms[self.closure.items[index].form].barred;
            (Rival::End(index), self.source(input, index).tokens(lookaheads).without(barred))
        };
        let going_on = (Rival::GoOn, self.starts.values().collect());
        [going_on].into_iter().chain(self.endings.iter().map(ending)).collect()
    }

    /// Drops the `rivals` that lose `token` by their levels, as yacc does; all, if it is an error.
    /// Each form that a level decides for is passed to `decided`.
    pub fn apply_levels(
        &self,
        input: &Input<'_>,
        token: TokenId,
        rivals: &mut Vec<Rival>,
        mut decided: impl FnMut(usize),
    ) {
        if !input.grammar.has_levels || rivals.len() < 2 {
            return;
        }
        // Such an item goes on where the rules as written would have it end.
        let is_late = |item: &super::rules::Item| {
            let form = &input.rules.forms[item.form];
            form.waits && item.dot + 1 == form.parts.len()
        };
        if input.has_delays && self.closure.items.iter().any(is_late) {
            return;
        }
        for rival in rivals.clone() {
            let (Rival::End(index), Some(Rival::GoOn)) = (rival, rivals.first()) else { continue };
            let level = input.rules.forms[self.closure.items[index].form].level;
            let Some(decision) = levels::decide(input.grammar, level, token) else { continue };
            decided(index);
            rivals.retain(|&own| match decision {
                Decision::GoOn => own != rival,
                Decision::End => own != Rival::GoOn,
                Decision::Error => false,
            });
        }
    }
}

/// The tokens that several moves want.
pub(super) fn contested(wishes: &[(Rival, TokenSet)]) -> TokenSet {
    TokenSet::in_several(wishes.iter().map(|(_, tokens)| tokens))
}

pub(super) fn wanting(wishes: &[(Rival, TokenSet)], token: TokenId) -> Vec<Rival> {
    wishes.iter().filter(|(_, tokens)| tokens.contains(token)).map(|wish| wish.0).collect()
}
