//! What generated code needs to name and build users' values.

use crate::ast::{Allocator, ArenaVec};
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

/// The result of the function type `F`. rustc fills in the lifetimes that a result leaves out.
pub type Returned<F> = <F as Signature>::Result;

pub trait Signature {
    type Result;
}

impl<A, R> Signature for fn(A) -> R {
    type Result = R;
}

/// The most bytes of an item that is given spare room. With less, Lua's blocks lose more time by growing than they save.
const LARGE: usize = 160;

/// Room for a few more items than the first, unless they are large. Many lists keep just one, and a tree
/// would then be mostly empty room.
const fn first_room<T>() -> usize {
    if size_of::<T>() <= LARGE { 4 } else { 1 }
}

#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn list_of<T>(first: T) -> Vec<T> {
    let first = ManuallyDrop::new(first);
    let mut list = Vec::with_capacity(first_room::<T>());
    add(&mut list, ManuallyDrop::into_inner(first));
    list
}

#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn list_in<T, A: Allocator>(first: T, arena: A) -> ArenaVec<T, A> {
    let mut list = ArenaVec::with_capacity_in(first_room::<T>(), arena);
    list.push(first);
    list
}

/// As `push`. That must be able to drop `item` if growing fails, which keeps it out of registers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn add<T>(list: &mut Vec<T>, item: T) {
    let item = ManuallyDrop::new(item);
    if list.len() == list.capacity() {
        grow(list);
    }
    if list.len() != list.capacity() {
        list.push(ManuallyDrop::into_inner(item));
    }
}

#[cold]
#[inline(never)]
fn grow<T>(list: &mut Vec<T>) {
    list.reserve(1);
}
