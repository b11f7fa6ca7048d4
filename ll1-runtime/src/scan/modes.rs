//! Stacks of scanner modes. Equal stacks share one number, so recovery can copy and compare them.

use crate::collections::IndexSet;
use ll1_tables::Mode;

/// A stack of modes; the default holds only the first mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Modes(u32);

#[derive(Default)]
pub(super) struct ModeStacks {
    /// The rest and the top of each stack but the default.
    stacks: IndexSet<(Modes, Mode)>,
}

impl ModeStacks {
    #[inline]
    pub fn top(&self, modes: Modes) -> Mode {
        self.split(modes).1
    }

    /// Pushes `mode`, or pops if that is absent.
    pub fn apply(&mut self, modes: Modes, mode: Mode) -> Modes {
        if mode.is_none() {
            return self.split(modes).0;
        }
        Modes(u32::try_from(self.stacks.insert_full((modes, mode)).0 + 1).unwrap_or_default())
    }

    #[inline]
    fn split(&self, modes: Modes) -> (Modes, Mode) {
        modes.0.checked_sub(1).map_or((modes, Mode::MAIN), |index| self.stacks[index as usize])
    }
}
