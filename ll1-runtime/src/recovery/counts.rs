//! How often each outcome has come in each context, by hashed keys.
//!
//! An outcome in a context links to itself in the next shorter one, as in PPM's trie with vine pointers
//! (Moffat, 1990). So counting what was seen before takes one look-up, however many contexts it has.

use crate::collections::IndexMap;

/// A hash of `key` and one more value.
pub(super) fn mix(key: u64, value: u64) -> u64 {
    let product = (key.rotate_left(29) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 31
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub all: i32,
    /// The number of different outcomes.
    pub variety: i32,
}

/// An outcome in a context.
struct Sighting {
    count: i32,
    context: usize,
    shorter: Option<usize>,
}

#[derive(Default)]
pub(super) struct Counts {
    contexts: IndexMap<u64, Tally>,
    sightings: IndexMap<u64, Sighting>,
}

impl Counts {
    pub fn tally(&self, context: u64) -> Tally {
        self.contexts.get(&context).copied().unwrap_or_default()
    }

    pub fn hits(&self, context: u64, outcome: u64) -> i32 {
        self.sightings.get(&mix(context, outcome)).map_or(0, |it| it.count)
    }

    /// Adds or takes back one sighting. Each of `contexts` must determine the one before it.
    pub fn add(&mut self, contexts: &[u64], outcome: u64, amount: i32) {
        let mut next = self.sighting(contexts, outcome);
        while let Some(index) = next {
            let sighting = &mut self.sightings[index];
            let tally = &mut self.contexts[sighting.context];
            sighting.count += amount;
            tally.all += amount;
            tally.variety += amount * i32::from(sighting.count == amount.max(0));
            next = sighting.shorter;
        }
    }

    /// The index of `outcome` in the last of `contexts`.
    fn sighting(&mut self, contexts: &[u64], outcome: u64) -> Option<usize> {
        let (&longest, others) = contexts.split_last()?;
        let key = mix(longest, outcome);
        self.sightings.get_index_of(&key).or_else(|| {
            let (shorter, entry) = (self.sighting(others, outcome), self.contexts.entry(longest));
            let context = entry.index();
            entry.or_default();
            Some(self.sightings.insert_full(key, Sighting { count: 0, context, shorter }).0)
        })
    }
}
