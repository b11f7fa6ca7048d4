//! Indices, each of which fits one table.

use crate::row::Pack;
use crate::stored::stored_as;
use crate::{NONE, Token, narrow};
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData, ops::Index};

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub const NONE: Self = Self(NONE);

            pub fn new(index: usize) -> Self {
                Self(narrow(index))
            }

            pub fn or_none(index: Option<usize>) -> Self {
                index.map_or(Self::NONE, Self::new)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            #[inline]
            pub fn is_none(self) -> bool {
                self.0 == NONE
            }

            pub const fn unpack<const N: usize>(numbers: [u32; N]) -> [Self; N] {
                let (mut all, mut at) = ([Self::NONE; N], 0);
                while at < N {
                    all[at] = Self(numbers[at]);
                    at += 1;
                }
                all
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::NONE
            }
        }

        stored_as!($name: u32, |it| it.0, $name);

        impl Pack for $name {
            type Packed = u32;
            const BLANK: Self = Self::NONE;

            fn pack(&self, out: &mut dyn fmt::Write) -> fmt::Result {
                if self.is_none() { out.write_str("NONE") } else { write!(out, "{}", self.0) }
            }
        }
    )*};
}

/// Lets each index be used on its table.
macro_rules! indexed {
    ($($name:ident -> $table:ty,)*) => {$(
        impl core::ops::Index<$name> for $table {
            type Output = <$table as core::ops::Index<usize>>::Output;

            #[inline]
            fn index(&self, index: $name) -> &Self::Output {
                &self[index.0 as usize]
            }
        }
    )*};
}

pub(crate) use indexed;

indices! {
    /// A place in the parser's code.
    Address,
    StateIndex,
    RuleIndex,
    ProductionIndex,
    LabelIndex,
    TextIndex,
    /// The stack of values of one type.
    StackIndex,
    /// The place of an operand in its production.
    Position,
    /// What a node of a tree is: skipped text, an error, each token from 1 on, the rules, and the named skips.
    NodeKind,
    DfaState,
    PatternIndex,
    /// Characters that no pattern tells apart.
    CharClass,
    Mode,
    ConditionIndex,
}

impl NodeKind {
    pub const SKIPPED: Self = Self(0);
    pub const ERROR: Self = Self(1);

    #[inline]
    pub fn of_token(token: Token) -> Self {
        Self(u32::from(token) + 1)
    }

    /// `tokens` counts the end of the input.
    pub fn of_rule(tokens: usize, rule: usize) -> Self {
        Self::new(tokens + 1 + rule)
    }
}

/// A run of items in the table of `T`.
#[derive(Debug, PartialEq, Eq)]
pub struct List<T> {
    start: u32,
    length: u32,
    items: PhantomData<T>,
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<T> {}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::unpack((0, 0))
    }
}

impl<T> List<T> {
    pub fn new(start: usize, length: usize) -> Self {
        Self::unpack((narrow(start), narrow(length)))
    }

    pub const fn unpack((start, length): (u32, u32)) -> Self {
        Self { start, length, items: PhantomData }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

stored_as!(List<T> where T: (u32, u32), |it| (it.start, it.length), List::unpack);

impl<T> Pack for List<T> {
    type Packed = (u32, u32);
    const BLANK: Self = Self::unpack((0, 0));

    fn pack(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "({},{})", self.start, self.length)
    }
}

impl<T> Index<List<T>> for [T] {
    type Output = [T];

    #[inline]
    fn index(&self, list: List<T>) -> &[T] {
        &self[list.start as usize..][..list.length as usize]
    }
}

impl<T> Index<List<T>> for Vec<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: List<T>) -> &[T] {
        &self.as_slice()[list]
    }
}
