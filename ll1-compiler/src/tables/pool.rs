//! Lists of one type in one table, each stored once.

use crate::collections::IndexMap;
use ll1_tables::List;
use std::hash::Hash;

pub(super) struct Pool<T> {
    pub items: Vec<T>,
    known: IndexMap<Vec<T>, List<T>>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), known: IndexMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Pool<T> {
    pub(super) fn add(&mut self, list: Vec<T>) -> List<T> {
        if list.is_empty() {
            return List::default();
        }
        if let Some(&known) = self.known.get(&list) {
            return known;
        }
        let added = List::new(self.items.len(), list.len());
        self.items.extend(&list);
        self.known.insert(list, added);
        added
    }
}
