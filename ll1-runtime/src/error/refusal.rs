//! What a refusing action returns.

use super::{Error, ErrorKind};
use crate::text::{Span, printable};
use alloc::string::{String, ToString};
use core::fmt::{self, Display};
use core::panic::AssertUnwindSafe;

#[cfg(target_has_atomic = "ptr")]
type Shared<T> = alloc::sync::Arc<T>;
/// Without atomics there is no [`Refusal::of`], so nothing is shared.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared<T> = &'static T;

/// The `Err` of an `=>?` action, or of an outside lexer, that has a place or a type of its own.
///
/// Anything that displays converts into it, so `?` works on other errors in the same action.
#[derive(Clone, Debug)]
pub struct Refusal {
    message: String,
    span: Option<Span>,
    cause: Cause,
    pub(crate) kind: ErrorKind,
}

impl Refusal {
    /// A refusal with this message.
    #[cold]
    #[must_use]
    pub fn new(why: impl Display) -> Self {
        let message = printable(&why.to_string());
        Self { message, span: None, cause: Cause::default(), kind: ErrorKind::Refused }
    }

    pub(crate) fn too_deep(why: impl Display) -> Self {
        Self { kind: ErrorKind::TooDeep, ..Self::new(why) }
    }

    /// A refusal with the message of `error`, which [`Error::refusal`] gives back.
    #[cfg(target_has_atomic = "ptr")]
    #[cold]
    #[must_use]
    pub fn of(error: impl core::error::Error + Send + Sync + 'static) -> Self {
        let plain = Self::new(&error);
        Self { cause: Cause(Some(AssertUnwindSafe(Shared::new(error)))), ..plain }
    }

    /// Marks `span`, in place of the whole alternative. A span that is no part of the input is ignored.
    #[must_use]
    pub fn at(self, span: impl Into<Span>) -> Self {
        Self { span: Some(span.into()), ..self }
    }

    pub(crate) fn moved_by(self, offset: usize) -> Self {
        Self { span: self.span.map(|span| span.moved_by(offset)), ..self }
    }

    /// As an error in `text`, of the alternative or the token at `whole`.
    pub(crate) fn into_error(self, text: Option<&str>, whole: Span) -> Error {
        let span = self.span.filter(|span| span.is_in(text)).unwrap_or(whole);
        Error { cause: self.cause, ..Error::new(self.kind, span, self.message) }
    }
}

impl<E: Display> From<E> for Refusal {
    #[cold]
    fn from(why: E) -> Self {
        Self::new(why)
    }
}

/// The user's own error. It is only ever read, and its message stands for it in comparisons.
#[derive(Default)]
pub(crate) struct Cause(Option<AssertUnwindSafe<Shared<dyn core::error::Error + Send + Sync>>>);

impl Cause {
    pub fn get<T: core::error::Error + 'static>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }
}

impl Clone for Cause {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|error| AssertUnwindSafe(error.0.clone())))
    }
}

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

impl fmt::Debug for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map(|error| &error.0).fmt(f)
    }
}
