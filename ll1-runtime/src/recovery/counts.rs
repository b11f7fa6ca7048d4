//! Counts by hashed keys. `alloc` has no hash map, and its tree is several times slower.

use alloc::{vec, vec::Vec};

/// A hash of `key` and one more value. It is never 0.
pub(super) fn mix(key: u64, value: u64) -> u64 {
    let product = (key.rotate_left(29) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 31 | 1
}

pub(super) struct Counts {
    /// A free slot has the key 0. At least half are free.
    slots: Vec<(u64, i32)>,
    used: usize,
}

impl Default for Counts {
    fn default() -> Self {
        Self { slots: vec![(0, 0); 256], used: 0 }
    }
}

impl Counts {
    fn slot(&self, key: u64) -> usize {
        let (mut at, mask) = ((key >> 32) as usize, self.slots.len() - 1);
        while ![0, key].contains(&self.slots[at & mask].0) {
            at = at.wrapping_add(1);
        }
        at & mask
    }

    pub fn get(&self, key: u64) -> i32 {
        self.slots[self.slot(key)].1
    }

    /// Returns the new count.
    pub fn add(&mut self, key: u64, amount: i32) -> i32 {
        if 2 * self.used >= self.slots.len() {
            let larger = vec![(0, 0); 4 * self.slots.len()];
            for old in
                core::mem::replace(&mut self.slots, larger).into_iter().filter(|it| it.0 != 0)
            {
                let slot = self.slot(old.0);
                self.slots[slot] = old;
            }
        }
        let slot = self.slot(key);
        self.used += usize::from(self.slots[slot].0 == 0);
        self.slots[slot] = (key, self.slots[slot].1 + amount);
        self.slots[slot].1
    }
}
