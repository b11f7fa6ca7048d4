//! From what a refusing action returns to a [`Refusal`].

use crate::error::Refusal;
use crate::text::Span;
use core::fmt::Display;
use ll1_tables::ProductionIndex;

/// What an action returned. Its error type is whatever rustc infers from the action alone.
///
/// An action that only fails through `?` or `.into()` leaves that type open. rustc tries an inherent
/// method before a trait's, so calling `__settle` makes an open type a [`Refusal`], and leaves any
/// other to [`Settle`].
pub struct Verdict<T, E>(Result<T, E>);

impl<T, E> Verdict<T, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(action: impl FnOnce() -> Result<T, E>) -> Self {
        Self(action())
    }
}

impl<T> Verdict<T, Refusal> {
    #[inline]
    pub fn __settle(self) -> Result<T, Refusal> {
        self.0
    }
}

pub trait Settle<T, E> {
    fn __settle(self) -> Result<T, Refusal>
    where
        E: Display;
}

impl<T, E> Settle<T, E> for Verdict<T, E> {
    #[inline]
    fn __settle(self) -> Result<T, Refusal>
    where
        E: Display,
    {
        self.0.map_err(Refusal::from)
    }
}

/// An action's refusal.
pub(crate) struct Refused {
    pub production: ProductionIndex,
    /// The place of its alternative.
    pub whole: Span,
    pub why: Refusal,
}
