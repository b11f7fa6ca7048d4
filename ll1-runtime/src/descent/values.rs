//! What generated code needs to name and build users' values.

use alloc::vec::Vec;

/// The result of the function type `F`. rustc fills in the lifetimes that a result leaves out.
pub type Returned<F> = <F as Signature>::Result;

pub trait Signature {
    type Result;
}

impl<A, R> Signature for fn(A) -> R {
    type Result = R;
}

#[inline]
#[must_use]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}
