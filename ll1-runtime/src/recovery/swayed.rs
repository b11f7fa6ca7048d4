//! The readings that another token would bring about, in place of the one where the parse stops.
//!
//! ```text
//! - x !    is `-(x !)`, but before an operand it starts `(- x) ! y`
//! ```
//!
//! A test whose match ends before that token may have passed because of it. So the parse is run again from
//! the test, with each token in its place.

use super::readings::{Progress, Reading, Rulings, Scout};
use crate::ahead::Ahead;
use crate::scan::Token;
use alloc::vec::Vec;

/// A state that the parse is in only if this token comes next.
#[derive(Clone)]
pub(crate) struct Swayed {
    pub token: Token,
    pub end: Progress,
}

impl Scout<'_, '_> {
    /// For a `reading` from `start`.
    pub fn swayed(&mut self, start: &Progress, reading: &Reading) -> Vec<Swayed> {
        let Some(start) = self.first_open_test(start, reading) else { return Vec::new() };
        let (spot, mut all) = (reading.end.cursor.spot(), Vec::new());
        for token in self.tables.all_tokens() {
            let ahead = Ahead::guessing(self.ahead.limit, spot, token);
            let mut scout = Scout { tables: self.tables, source: self.source, ahead };
            let first = scout.walk(start.clone(), Rulings::default(), usize::MAX);
            let best = scout.readings(&start, first).best.into_iter();
            let there = best.filter(|it| it.stuck.is_none() && it.end.cursor.spot() == spot);
            all.extend(there.map(|it| Swayed { token, end: it.end }));
        }
        all
    }

    /// The state before the first passed test whose failure leads as far. Most have none, which saves a walk for each token.
    fn first_open_test(&mut self, start: &Progress, reading: &Reading) -> Option<Progress> {
        reading.passes.iter().find_map(|&pass| {
            let before = self.retrace(start, reading, pass.sound);
            let rulings = reading.rulings.turning(pass);
            let turned = self.walk(before.clone(), rulings, reading.sound - pass.sound + 1);
            turned.may_reach(reading).then_some(before)
        })
    }
}
