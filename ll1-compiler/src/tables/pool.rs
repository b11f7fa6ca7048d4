//! Lists of one type in one table, each stored once.

use ll1_tables::List;
use std::collections::HashMap;
use std::hash::Hash;

pub struct Pool<T> {
    pub items: Vec<T>,
    known: HashMap<Vec<T>, List<T>>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), known: HashMap::new() }
    }
}

impl<T: Copy + Eq + Hash> Pool<T> {
    pub(super) fn add(&mut self, list: Vec<T>) -> List<T> {
        if list.is_empty() {
            return List::default();
        }
        *self.known.entry(list).or_insert_with_key(|list| {
            self.items.extend(list);
            List::new(self.items.len() - list.len(), list.len())
        })
    }
}
