//! Where a parse for completion has stopped, and what may come there.

use super::readings::{Progress, Scout};
use super::swayed::Swayed;
use super::trial::Trials;
use crate::ahead::Ahead;
use crate::scan::{Source, Token};
use alloc::vec::Vec;
use ll1_tables::Tables;

/// The states that the parse may be in.
#[derive(Default)]
pub(crate) struct Ends {
    /// Whatever comes next.
    pub states: Vec<Progress>,
    pub(super) swayed: Vec<Swayed>,
}

impl Ends {
    /// All that it may be in if `token` comes next.
    pub fn before(&self, token: Token) -> impl Iterator<Item = &Progress> {
        let swayed = self.swayed.iter().filter(move |it| it.token == token);
        self.states.iter().chain(swayed.map(|it| &it.end))
    }

    /// The tokens that may come next, or after `token` if there is one. `None` if that cannot come.
    pub fn expected(
        &self,
        tables: &Tables,
        source: &mut Source<'_>,
        token: Option<Token>,
    ) -> Option<Vec<Token>> {
        let mut scout = Scout { tables, source, ahead: Ahead::default() };
        let mut trials = Trials::new(&mut scout);
        let Some(token) = token else {
            let ends: Vec<_> = self.states.iter().map(|end| trials.start(end)).collect();
            return Some(trials.expected(&ends, &self.swayed).tokens);
        };
        let mut ends = Vec::new();
        for end in self.before(token) {
            let start = trials.start(end);
            ends.extend(trials.insertions(start, token).iter().map(|it| it.0));
        }
        (!ends.is_empty()).then(|| trials.expected(&ends, &[]).tokens)
    }
}
