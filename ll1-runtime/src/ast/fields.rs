//! The standard traits of a node's fields.

use alloc::boxed::Box;
use core::fmt::Debug;

/// A field that has a type of the user's.
///
/// If that lacks a trait, the grammar reports it once. So each use compiles all the same: rustc tries an
/// inherent method first, and then [`Lacking`].
pub struct Field<'f, T>(pub &'f T);

impl<T: Clone> Field<'_, T> {
    #[inline]
    #[must_use]
    pub fn __clone(self) -> T {
        self.0.clone()
    }
}

impl<T: PartialEq> Field<'_, T> {
    #[inline]
    #[must_use]
    pub fn __eq(self, other: &T) -> bool {
        self.0 == other
    }
}

impl<'f, T: Debug> Field<'f, T> {
    #[inline]
    #[must_use]
    pub fn __debug(self) -> &'f dyn Debug {
        self.0
    }
}

/// No program that calls one of these can be built.
pub trait Lacking<T>: Sized {
    fn __clone(self) -> T {
        lacking::<T, _>()
    }

    fn __eq(self, _: &T) -> bool {
        lacking::<T, _>()
    }

    fn __debug(self) -> &'static dyn Debug {
        lacking::<T, _>()
    }
}

fn lacking<T, R>() -> R {
    // It must name `T`, or rustc would try it before there is a call.
    const { assert!(size_of::<T>() > isize::MAX as usize, "a field of a generated type lacks a derive") }
    unreachable!()
}

impl<T> Lacking<T> for Field<'_, T> {}

/// As `Box::clone`, with less of a debug build's stack.
#[inline]
#[allow(clippy::unnecessary_box_returns, reason = "it is the field's type")]
pub fn clone_box<T: Clone>(node: &T) -> Box<T> {
    Box::new(node.clone())
}

/// # Panics
///
/// Always. The function for one variant is only ever called with that.
#[cold]
#[inline]
pub fn other_variant() -> ! {
    unreachable!("each variant has its own function")
}
