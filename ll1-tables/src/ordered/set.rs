use super::chains::{Chains, hash_of};
use alloc::vec::Vec;
use core::{borrow::Borrow, hash::Hash, ops::Deref, slice::Iter};

/// It derefs to its items.
#[derive(Clone, Debug)]
pub struct IndexSet<T> {
    items: Vec<T>,
    chains: Chains,
}

impl<T> Default for IndexSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> IndexSet<T> {
    pub const fn new() -> Self {
        Self { items: Vec::new(), chains: Chains::new() }
    }

    pub fn pop(&mut self) -> Option<T> {
        self.chains.pop();
        self.items.pop()
    }

    pub fn clear(&mut self) {
        self.chains.clear();
        self.items.clear();
    }
}

impl<T: Eq + Hash> IndexSet<T> {
    /// Returns the item's index, and whether it is new.
    pub fn insert_full(&mut self, item: T) -> (usize, bool) {
        let hash = hash_of(&item);
        if let Some(index) = self.find(hash, &item) {
            return (index, false);
        }
        self.chains.push(hash);
        self.items.push(item);
        (self.items.len() - 1, true)
    }

    pub fn insert(&mut self, item: T) -> bool {
        self.insert_full(item).1
    }

    pub fn get_index_of<Q: Eq + Hash + ?Sized>(&self, item: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
    {
        self.find(hash_of(item), item)
    }

    pub fn contains<Q: Eq + Hash + ?Sized>(&self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.get_index_of(item).is_some()
    }

    fn find<Q: Eq + ?Sized>(&self, hash: u32, item: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
    {
        self.chains.find(hash, &|index| *self.items[index].borrow() == *item)
    }
}

impl<T> Deref for IndexSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Eq + Hash> Extend<T> for IndexSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T: Eq + Hash> FromIterator<T> for IndexSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}

impl<T> IntoIterator for IndexSet<T> {
    type Item = T;
    type IntoIter = alloc::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.into_iter()
    }
}

impl<'s, T> IntoIterator for &'s IndexSet<T> {
    type Item = &'s T;
    type IntoIter = Iter<'s, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}
