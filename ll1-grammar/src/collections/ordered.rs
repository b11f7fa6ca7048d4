//! A map and a set that keep the order of insertion, so that a grammar always gives the same bytes.
//! The `indexmap` crate would be a tenth of each user's cold build, and hold up all the rest.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;
use std::iter::Zip;
use std::ops::{Deref, Index, IndexMut};
use std::slice::Iter;

/// It derefs to its items.
#[derive(Clone, Debug)]
pub struct IndexSet<T> {
    items: Vec<T>,
    indices: HashMap<T, usize>,
}

impl<T> Default for IndexSet<T> {
    fn default() -> Self {
        Self { items: Vec::new(), indices: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> IndexSet<T> {
    /// Returns the item's index, and whether it is new.
    pub fn insert_full(&mut self, item: T) -> (usize, bool) {
        if let Some(index) = self.get_index_of(&item) {
            return (index, false);
        }
        self.indices.insert(item.clone(), self.items.len());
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
        self.indices.get(item).copied()
    }

    pub fn pop(&mut self) -> Option<T> {
        self.items.pop().inspect(|item| _ = self.indices.remove(item))
    }

    pub fn contains(&self, item: &T) -> bool {
        self.indices.contains_key(item)
    }
}

impl<T> Deref for IndexSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Clone + Eq + Hash> Extend<T> for IndexSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T: Clone + Eq + Hash> FromIterator<T> for IndexSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}

impl<T> IntoIterator for IndexSet<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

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

#[derive(Clone, Debug)]
pub struct IndexMap<K, V> {
    keys: IndexSet<K>,
    values: Vec<V>,
}

impl<K, V> Default for IndexMap<K, V> {
    fn default() -> Self {
        Self { keys: IndexSet::default(), values: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V> IndexMap<K, V> {
    pub fn get_or_insert_with(&mut self, key: K, value: impl FnOnce() -> V) -> &mut V {
        let index = self.index_or_insert_with(key, value);
        &mut self.values[index]
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert_with(key, V::default)
    }

    /// The index of `key`, which gets `value` only if it is new.
    pub fn index_or_insert_with(&mut self, key: K, value: impl FnOnce() -> V) -> usize {
        let (index, is_new) = self.keys.insert_full(key);
        if is_new {
            self.values.push(value());
        }
        index
    }

    /// Replaces any earlier value, which keeps its place. Returns the key's index.
    pub fn insert(&mut self, key: K, value: V) -> usize {
        let (index, is_new) = self.keys.insert_full(key);
        if is_new {
            self.values.push(value);
        } else {
            self.values[index] = value;
        }
        index
    }

    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values[self.keys.get_index_of(key)?])
    }

    pub fn get_index_of<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.keys.get_index_of(key)
    }

    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get(key).is_some()
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&K, &V) -> bool) {
        for (key, value) in std::mem::take(self) {
            if keeps(&key, &value) {
                self.insert(key, value);
            }
        }
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(&mut self.values[self.keys.get_index_of(key)?])
    }
}

impl<K, V> IndexMap<K, V> {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn get_index(&self, index: usize) -> Option<(&K, &V)> {
        self.keys.get(index).zip(self.values.get(index))
    }

    pub fn iter(&self) -> Zip<Iter<'_, K>, Iter<'_, V>> {
        self.keys.iter().zip(&self.values)
    }

    pub fn keys(&self) -> Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> Iter<'_, V> {
        self.values.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, V> {
        self.values.iter_mut()
    }

    pub fn into_values(self) -> std::vec::IntoIter<V> {
        self.values.into_iter()
    }
}

impl<K: Eq + Hash, V> Index<&K> for IndexMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        &self.values[self.keys.indices[key]]
    }
}

impl<K: Clone + Eq + Hash, V> Extend<(K, V)> for IndexMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Clone + Eq + Hash, V> FromIterator<(K, V)> for IndexMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K, V> IntoIterator for IndexMap<K, V> {
    type Item = (K, V);
    type IntoIter = Zip<std::vec::IntoIter<K>, std::vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter().zip(self.values)
    }
}

impl<'m, K, V> IntoIterator for &'m IndexMap<K, V> {
    type Item = (&'m K, &'m V);
    type IntoIter = Zip<Iter<'m, K>, Iter<'m, V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K, V> Index<usize> for IndexMap<K, V> {
    type Output = V;

    fn index(&self, index: usize) -> &V {
        &self.values[index]
    }
}

impl<K, V> IndexMut<usize> for IndexMap<K, V> {
    fn index_mut(&mut self, index: usize) -> &mut V {
        &mut self.values[index]
    }
}
