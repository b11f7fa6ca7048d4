//! The part of a hash table that knows no key type, and so is compiled once.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

const NO_LINK: usize = usize::MAX;

/// Finds the numbers 0, 1, 2… by their hashes. With chains, unlike with probing, a text that picks
/// which of its offsets become keys cannot make the work grow faster than its own length.
#[derive(Clone, Debug)]
pub(super) struct Chains {
    /// The newest number in each bucket.
    heads: Vec<usize>,
    /// For each number, its hash and the next older number in its bucket.
    links: Vec<(u32, usize)>,
}

impl Chains {
    pub const fn new() -> Self {
        Self { heads: Vec::new(), links: Vec::new() }
    }

    pub fn find(&self, hash: u32, is_sought: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mut number = *self.heads.get(self.bucket(hash))?;
        while number != NO_LINK {
            let (own_hash, older) = self.links[number];
            if own_hash == hash && is_sought(number) {
                return Some(number);
            }
            number = older;
        }
        None
    }

    pub fn push(&mut self, hash: u32) {
        if self.links.len() == self.heads.len() {
            self.heads.clear();
            self.heads.resize((2 * self.links.len()).max(8), NO_LINK);
            for number in 0..self.links.len() {
                self.link(number);
            }
        }
        self.links.push((hash, NO_LINK));
        self.link(self.links.len() - 1);
    }

    pub fn pop(&mut self) {
        if let Some((hash, older)) = self.links.pop() {
            let bucket = self.bucket(hash);
            self.heads[bucket] = older;
        }
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.links.clear();
    }

    fn link(&mut self, number: usize) {
        let bucket = self.bucket(self.links[number].0);
        self.links[number].1 = core::mem::replace(&mut self.heads[bucket], number);
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }
}

pub(super) fn hash_of<T: Hash + ?Sized>(item: &T) -> u32 {
    let mut mixer = Mixer(0);
    item.hash(&mut mixer);
    mixer.upper_half()
}

/// One multiplication a word. The macro runs unoptimised, where `SipHash` is slow.
struct Mixer(u64);

impl Mixer {
    /// The bits that depend on all of the input.
    #[inline]
    fn upper_half(mut self) -> u32 {
        self.write_u64(0);
        (self.0 >> 32) as u32
    }
}

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u16(&mut self, word: u16) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ self.0 >> 32 ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline]
    #[allow(clippy::cast_possible_truncation, reason = "it takes each half in turn")]
    fn write_u128(&mut self, word: u128) {
        self.write_u64(word as u64);
        self.write_u64((word >> 64) as u64);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

#[cfg(test)]
mod tests {
    use super::hash_of;
    use alloc::vec;

    #[test]
    fn regular_keys_spread_over_the_buckets() {
        for stride in [1, 32, 4096, 1 << 20] {
            let mut loads = vec![0; 1 << 14];
            for key in 0..1_usize << 14 {
                loads[hash_of(&(key / 4 * stride, key % 4)) as usize % (1 << 14)] += 1;
            }
            assert!(loads.iter().all(|&load| load <= 10), "stride {stride}");
        }
    }
}
