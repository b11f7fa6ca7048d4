//! The scanner's rows as generated code spells them: `Edge::unpack([(0, 3, 7), …])`. They are constants,
//! since sound input needs them too.
//!
//! Naming every field would make a user's build far slower. So a row is packed as a tuple, and one
//! macro makes both the code that writes it and the code that reads it.

use core::fmt;

/// A value that can be written as Rust, for its type's `unpack` to read.
pub trait Pack {
    type Packed;
    /// Any value, to fill an array with.
    const BLANK: Self;

    #[allow(clippy::missing_errors_doc, reason = "it fails only if `out` does")]
    fn pack(&self, out: &mut dyn fmt::Write) -> fmt::Result;
}

macro_rules! plain {
    ($($type:ty = $blank:expr,)*) => {$(
        impl Pack for $type {
            type Packed = Self;
            const BLANK: Self = $blank;

            fn pack(&self, out: &mut dyn fmt::Write) -> fmt::Result {
                write!(out, "{self:?}")
            }
        }
    )*};
}

plain! {
    bool = false,
    u16 = 0,
    u32 = 0,
    u128 = 0,
}

/// A trait's method cannot be called in a constant.
macro_rules! unpacked {
    (List $packed:ident) => {
        List::unpack($packed)
    };
    (bool $packed:ident) => {
        $packed
    };
    (u32 $packed:ident) => {
        $packed
    };
    (Token $packed:ident) => {
        $packed
    };
    (Allowed $packed:ident) => {
        $packed
    };
    ($index:ident $packed:ident) => {
        $index($packed)
    };
}

macro_rules! rows {
    ($(
        $(#[$attribute:meta])*
        pub struct $name:ident { $($(#[$doc:meta])* pub $field:ident: $type:ident $(<$item:ty>)?,)* }
    )*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$doc])* pub $field: $type $(<$item>)?,)* }

        impl $name {
            pub const fn unpack<const N: usize>(rows: [<Self as $crate::Pack>::Packed; N]) -> [Self; N] {
                let (mut all, mut at) = ([<Self as $crate::Pack>::BLANK; N], 0);
                while at < N {
                    let ($($field,)*) = rows[at];
                    all[at] = Self { $($field: $crate::row::unpacked!($type $field),)* };
                    at += 1;
                }
                all
            }
        }

        impl $crate::Pack for $name {
            type Packed = ($(<$type $(<$item>)? as $crate::Pack>::Packed,)*);
            const BLANK: Self = Self { $($field: $crate::Pack::BLANK,)* };

            fn pack(&self, out: &mut dyn core::fmt::Write) -> core::fmt::Result {
                out.write_str("(")?;
                $(self.$field.pack(out).and_then(|()| out.write_str(","))?;)*
                out.write_str(")")
            }
        }
    )*};
}

pub(crate) use {rows, unpacked};
