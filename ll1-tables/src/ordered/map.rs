use super::IndexSet;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};
use core::{borrow::Borrow, hash::Hash, iter::Zip, slice::Iter};

#[derive(Clone, Debug)]
pub struct IndexMap<K, V> {
    keys: IndexSet<K>,
    values: Vec<V>,
}

impl<K, V> Default for IndexMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Eq + Hash, V> IndexMap<K, V> {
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
        for (key, value) in core::mem::take(self) {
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
    pub const fn new() -> Self {
        Self { keys: IndexSet::new(), values: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.values.clear();
    }
    pub fn pop_while(&mut self, goes: impl Fn(&V) -> bool) {
        while self.values.last().is_some_and(&goes) {
            self.keys.pop();
            self.values.pop();
        }
    }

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

    pub fn values_mut(&mut self) -> core::slice::IterMut<'_, V> {
        self.values.iter_mut()
    }

    pub fn into_values(self) -> alloc::vec::IntoIter<V> {
        self.values.into_iter()
    }
}

impl<K: Eq + Hash, V> Index<&K> for IndexMap<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Eq + Hash, V> Extend<(K, V)> for IndexMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for IndexMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K, V> IntoIterator for IndexMap<K, V> {
    type Item = (K, V);
    type IntoIter = Zip<alloc::vec::IntoIter<K>, alloc::vec::IntoIter<V>>;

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
