//! Moves the markers that may wait, so that readings can share what comes after them.
//!
//! ```text
//! #none x a | x b    →    x #none↓1 a | x b
//! ```
//!
//! `↓1` says that one later operand lies on those of the marker.

use super::moves::{Context, Failure, MAX_HELD, is_marker, lead};
use crate::collections::ProductionId;
use crate::rewrite::{Alt, Role, State, Sym};

impl Context<'_> {
    pub fn may_wait(&self, sym: Sym) -> bool {
        matches!(sym, Sym::Reduce(id) | Sym::Beneath(id, _) if self.grammar.rules[self.grammar.productions[id].rule].may_wait)
    }

    /// Puts off such markers until after the first symbol of their reading, if that needs none of
    /// their operands. Says whether there were any.
    pub fn put_off(&self, group: &mut [Alt]) -> Result<bool, Failure> {
        let mut has_moved = false;
        for alt in group {
            let Some(at) = lead(alt) else { continue };
            let start = alt[..at]
                .iter()
                .rposition(|sym| is_marker(sym) && !self.may_wait(*sym))
                .map_or(0, |last| last + 1);
            // After an action, a token is taken and held back anyway.
            let is_operand = match alt[at] {
                Sym::Call(callee) => self.base.states[callee].role.is_whole(),
                sym => matches!(sym, Sym::Token(_)) && start == 0,
            };
            if !is_operand || !alt[start..at].iter().any(is_marker) {
                continue;
            }
            alt[start..=at].sort_by_key(is_marker);
            for marker in &mut alt[start..=at] {
                *marker = match *marker {
                    Sym::Reduce(id) => Sym::Beneath(id, 1),
                    Sym::Beneath(_, above) if usize::from(above) >= MAX_HELD => {
                        return Err(Failure::Held(MAX_HELD));
                    }
                    Sym::Beneath(id, above) => Sym::Beneath(id, above + 1),
                    other => other,
                };
            }
            has_moved = true;
        }
        Ok(has_moved)
    }

    /// Brings a late marker to the front if all readings have it, so that such markers do not pile up.
    pub fn catch_up(&self, group: &mut [Alt]) -> bool {
        let is_late = |sym: &Sym| matches!(sym, Sym::Beneath(..));
        if group.len() < 2 || !group.iter().flatten().any(is_late) {
            return false;
        }
        let positions = |marker: Sym| -> Option<Vec<usize>> {
            group.iter().map(|alt| Some(self.movable(alt).find(|own| own.1 == marker)?.0)).collect()
        };
        let found =
            self.movable(&group[0]).find_map(|(_, marker)| Some((marker, positions(marker)?)));
        let Some((marker, positions)) = found else { return false };
        for (alt, at) in group.iter_mut().zip(positions) {
            alt.remove(at);
            alt.insert(0, marker);
        }
        true
    }

    /// The markers of `alt` that could stand at its front, each by its position and as it would be there.
    fn movable(&self, alt: &[Sym]) -> impl Iterator<Item = (usize, Sym)> {
        alt.iter().enumerate().filter_map(move |(at, &sym)| {
            let (id, above) = match sym {
                Sym::Beneath(id, above) => (id, above),
                Sym::Reduce(id) if at == 0 => (id, 0),
                _ => return None,
            };
            let above = u8::try_from(self.above_before(&alt[..at], above.into())?).ok()?;
            Some((at, if above == 0 { Sym::Reduce(id) } else { Sym::Beneath(id, above) }))
        })
    }

    /// How many operands lie on a marker's own before `symbols`, if `above` do after them.
    /// `None` if they make one of its own.
    fn above_before(&self, symbols: &[Sym], mut above: usize) -> Option<usize> {
        let taken = |id: ProductionId| self.grammar.productions[id].symbols.len();
        let mut pending = symbols.to_vec();
        while let Some(sym) = pending.pop() {
            match sym {
                Sym::Token(_) | Sym::Place => above = above.checked_sub(1)?,
                Sym::Call(callee) => match &self.base.states[callee] {
                    // All alternatives of a rest are given the same operands.
                    State { role: Role::Rest { .. }, alternatives, .. } => {
                        pending.extend(alternatives.first()?);
                    }
                    state => above = above.checked_sub(1)? + usize::from(!state.role.is_whole()),
                },
                Sym::Beneath(_, own) if above <= own.into() => return None,
                Sym::Reduce(id) | Sym::Beneath(id, _) => above = above.checked_sub(1)? + taken(id),
                _ => {}
            }
        }
        Some(above)
    }
}
