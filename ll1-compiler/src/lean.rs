//! Stand-ins for `collect` and `sort`. The standard ones are tuned for optimised builds, and are
//! compiled anew for each closure. Users compile this crate unoptimised, and wait for it.

use crate::ids::IdVec;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::cmp::Ordering;

pub trait Container<T>: Default {
    fn put(&mut self, item: T);
}

impl<T> Container<T> for Vec<T> {
    fn put(&mut self, item: T) {
        self.push(item);
    }
}

impl<I: crate::ids::Id, T> Container<T> for IdVec<I, T> {
    fn put(&mut self, item: T) {
        self.push(item);
    }
}

impl<T: ToTokens> Container<T> for TokenStream {
    fn put(&mut self, item: T) {
        item.to_tokens(self);
    }
}

/// For the containers that are rare enough to go through `extend`.
macro_rules! by_extending {
    ($($container:ty $(, $parameter:ident)*;)*) => {$(
        impl<T $(, $parameter)*> Container<T> for $container where Self: Extend<T> {
            fn put(&mut self, item: T) {
                self.extend(Some(item));
            }
        }
    )*};
}

by_extending! {
    String;
    std::collections::VecDeque<U>, U;
    std::collections::HashSet<U>, U;
    std::collections::HashMap<K, V>, K, V;
    indexmap::IndexSet<U>, U;
}

pub trait Gather: Iterator + Sized {
    /// Like `collect`.
    fn gather<C: Container<Self::Item>>(self) -> C {
        let mut all = C::default();
        for item in self {
            all.put(item);
        }
        all
    }
}

impl<I: Iterator> Gather for I {}

/// A stable sort.
pub fn sort_by<T>(items: &mut Vec<T>, compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 {
        let order = order(items.len(), &|a, b| compare(&items[a], &items[b]));
        permute(items, &order);
    }
}

pub fn sort<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::cmp);
}

fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..length).gather();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    order
}

fn permute<T>(items: &mut Vec<T>, order: &[usize]) {
    let mut old: Vec<_> = std::mem::take(items).into_iter().map(Some).gather();
    for &index in order {
        if let Some(item) = old[index].take() {
            items.push(item);
        }
    }
}
