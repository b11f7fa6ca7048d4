//! Stacks of scanner modes. Equal stacks share one number, so recovery can copy and compare them.

use crate::lean::Numbering;
use crate::tables::NONE;
use alloc::vec::Vec;

/// A stack of modes; the default holds only the first mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Modes(pub usize);

#[derive(Default)]
pub(super) struct ModeStacks {
    /// The rest and the top of each stack but the default.
    stacks: Vec<(Modes, u32)>,
    numbers: Numbering,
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
        let (number, is_new) = self.numbers.add((modes.0, 0, mode.into()));
        if is_new {
            self.stacks.push((modes, mode));
        }
        Modes(number + 1)
    }

    #[inline]
    fn split(&self, modes: Modes) -> (Modes, u32) {
        modes.0.checked_sub(1).map_or((modes, 0), |index| self.stacks[index])
    }
}
