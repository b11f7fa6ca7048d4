//! One map and one sort for the whole crate. Each further copy of those adds to every user's build.

use alloc::{collections::BTreeMap, vec::Vec};

pub(crate) type Key = (usize, usize, u64);

/// Numbers keys in the order in which they come.
#[derive(Default)]
pub(crate) struct Numbering(BTreeMap<Key, usize>);

impl Numbering {
    pub fn get(&self, key: Key) -> Option<usize> {
        self.0.get(&key).copied()
    }

    /// The key's number, and whether it is new.
    pub fn add(&mut self, key: Key) -> (usize, bool) {
        let next = self.0.len();
        let number = *self.0.entry(key).or_insert(next);
        (number, number == next)
    }
}

pub(crate) struct Map<V>(Numbering, Vec<V>);

impl<V> Default for Map<V> {
    fn default() -> Self {
        Self(Numbering::default(), Vec::new())
    }
}

impl<V: Copy> Map<V> {
    pub fn get(&self, key: Key) -> Option<V> {
        self.0.get(key).map(|number| self.1[number])
    }

    /// A key keeps its first value.
    pub fn add(&mut self, key: Key, value: V) {
        if self.0.add(key).1 {
            self.1.push(value);
        }
    }
}

/// A stable sort.
pub(crate) fn sorted<T>(items: Vec<T>, key: impl Fn(&T) -> usize) -> Vec<T> {
    let (mut order, mut old, mut new) = (Vec::new(), Vec::new(), Vec::new());
    for item in items {
        order.push((key(&item), old.len()));
        old.push(Some(item));
    }
    order.sort_unstable();
    for (_, index) in order {
        if let Some(item) = old[index].take() {
            new.push(item);
        }
    }
    new
}
