//! The parser's tables as generated code holds them: numbers in a string.
//!
//! rustc takes far longer over rows than over the code beside them, and most parses need no tables.
//! A number is five bits a character, the lowest first; the last character is of an alphabet of its own.

use alloc::{string::String, vec::Vec};

const LAST: u8 = b'0';
const MORE: u8 = b']';

pub trait Stored: Sized {
    fn store(&self, out: &mut String);
    fn load(digits: &mut impl Iterator<Item = u8>) -> Self;
}

impl Stored for u32 {
    fn store(&self, out: &mut String) {
        // This makes an absent index the shortest number.
        let mut rest = self.wrapping_add(1);
        while rest >= 32 {
            out.push((MORE + (rest % 32) as u8).into());
            rest /= 32;
        }
        out.push((LAST + (rest % 32) as u8).into());
    }

    #[inline]
    fn load(digits: &mut impl Iterator<Item = u8>) -> Self {
        let (mut number, mut shift) = (0, 0);
        loop {
            match digits.next().unwrap_or(LAST) {
                digit @ MORE.. => number |= Self::from(digit - MORE) << shift,
                digit => return (number | Self::from(digit - LAST) << shift).wrapping_sub(1),
            }
            shift += 5;
        }
    }
}

/// Implements [`Stored`] by way of another type.
macro_rules! stored_as {
    ($type:ty $(where $item:ident)?: $stored:ty, $from:expr, $into:expr) => {
        impl $(<$item>)? $crate::Stored for $type {
            fn store(&self, out: &mut alloc::string::String) {
                let from: fn(&Self) -> $stored = $from;
                from(self).store(out);
            }

            #[inline]
            fn load(digits: &mut impl Iterator<Item = u8>) -> Self {
                let into: fn($stored) -> Self = $into;
                into($crate::Stored::load(digits))
            }
        }
    };
}

stored_as!(bool: u32, |&it| it.into(), |number| number != 0);
stored_as!(u16: u32, |&it| it.into(), |number| (number & 0xffff) as u16);
stored_as!(u64: (u32, u32), |it| ((it >> 32) as u32, (it & 0xffff_ffff) as u32), |(high, low)| {
    u64::from(high) << 32 | u64::from(low)
});
stored_as!(u128: (u64, u64), |it| ((it >> 64) as u64, (it & 0xffff_ffff_ffff_ffff) as u64), |(high, low)| {
    u128::from(high) << 64 | u128::from(low)
});

impl<A: Stored, B: Stored> Stored for (A, B) {
    fn store(&self, out: &mut String) {
        self.0.store(out);
        self.1.store(out);
    }

    #[inline]
    fn load(digits: &mut impl Iterator<Item = u8>) -> Self {
        (A::load(digits), B::load(digits))
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn store(&self, out: &mut String) {
        crate::narrow(self.len()).store(out);
        for item in self {
            item.store(out);
        }
    }

    fn load(digits: &mut impl Iterator<Item = u8>) -> Self {
        let length = u32::load(digits) as usize;
        let mut items = Self::with_capacity(length);
        while items.len() < length {
            items.push(T::load(digits));
        }
        items
    }
}

/// Texts stand beside the numbers, as they are.
impl Stored for &'static [&'static str] {
    fn store(&self, _: &mut String) {}

    fn load(_: &mut impl Iterator<Item = u8>) -> Self {
        &[]
    }
}

macro_rules! stored {
    ($(
        $(#[$attribute:meta])*
        pub struct $name:ident { $($(#[$doc:meta])* pub $field:ident: $type:ty,)* }
    )*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Debug, Default)]
        pub struct $name { $($(#[$doc])* pub $field: $type,)* }

        impl $crate::Stored for $name {
            fn store(&self, out: &mut alloc::string::String) {
                $(self.$field.store(out);)*
            }

            fn load(digits: &mut impl Iterator<Item = u8>) -> Self {
                Self { $($field: $crate::Stored::load(digits),)* }
            }
        }
    )*};
}

pub(crate) use {stored, stored_as};
