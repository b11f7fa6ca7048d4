//! Counts by hashed keys.

use crate::collections::IndexMap;

/// A hash of `key` and one more value.
pub(super) fn mix(key: u64, value: u64) -> u64 {
    let product = (key.rotate_left(29) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 31
}

#[derive(Default)]
pub(super) struct Counts(IndexMap<u64, i32>);

impl Counts {
    pub fn get(&self, key: u64) -> i32 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    /// Returns the new count.
    pub fn add(&mut self, key: u64, amount: i32) -> i32 {
        let count = self.0.entry(key).or_insert(0);
        *count += amount;
        *count
    }
}
