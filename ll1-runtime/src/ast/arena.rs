//! Moves the parts of a node into an arena.

#[cfg(feature = "bumpalo")]
pub use with_feature::{Allocator, ArenaVec, Bump, place, place_all};
#[cfg(not(feature = "bumpalo"))]
pub use without_feature::{Allocator, ArenaVec, Bump, place, place_all};

#[cfg(feature = "bumpalo")]
mod with_feature {
    pub use allocator_api2::{alloc::Allocator, vec::Vec as ArenaVec};
    pub use bumpalo::Bump;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn place<T>(arena: &Bump, value: T) -> &T {
        arena.alloc(value)
    }

    #[inline]
    pub fn place_all<T>(arena: &Bump, items: impl ExactSizeIterator<Item = T>) -> &[T] {
        if items.len() == 0 { &[] } else { arena.alloc_slice_fill_iter(items) }
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __need_bumpalo {
        () => {};
    }
}

/// Stand-ins, so that the missing feature is the only error.
#[cfg(not(feature = "bumpalo"))]
mod without_feature {
    pub use alloc::alloc::{Allocator, Global as Bump};
    pub use alloc::vec::Vec as ArenaVec;

    pub fn place<T>(_: &Bump, value: T) -> &T {
        alloc::boxed::Box::leak(value.into())
    }

    pub fn place_all<T>(_: &Bump, items: impl ExactSizeIterator<Item = T>) -> &[T] {
        ArenaVec::from_iter(items).leak()
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __need_bumpalo {
        () => {
            compile_error!("`#[ast(arena)]` needs the cargo feature `bumpalo` of ll1");
        };
    }
}
