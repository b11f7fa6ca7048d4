//! Stacks of scanner modes. Equal stacks share one number, so recovery can copy and compare them.

use super::NONE;
use alloc::{collections::BTreeMap, vec::Vec};

/// A stack of modes; the default holds only the first mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Modes(pub usize);

#[derive(Default)]
pub(super) struct ModeStacks {
    /// The rest and the top of each stack but the default.
    stacks: Vec<(Modes, u32)>,
    numbers: BTreeMap<(Modes, u32), Modes>,
}

impl ModeStacks {
    #[inline]
    pub fn top(&self, modes: Modes) -> u32 {
        self.split(modes).1
    }

    /// Pushes `mode`, or pops if that is [`NONE`].
    pub fn apply(&mut self, modes: Modes, mode: u32) -> Modes {
        if mode == NONE {
            return self.split(modes).0;
        }
        *self.numbers.entry((modes, mode)).or_insert_with(|| {
            self.stacks.push((modes, mode));
            Modes(self.stacks.len())
        })
    }

    #[inline]
    fn split(&self, modes: Modes) -> (Modes, u32) {
        modes.0.checked_sub(1).map_or((modes, 0), |index| self.stacks[index])
    }
}
