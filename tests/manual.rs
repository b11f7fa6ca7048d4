//! The examples of the manual and the README, as doctests.

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/coming-from.md")]
    mod coming_from {}
    #[doc = include_str!("../docs/conflicts.md")]
    mod conflicts {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/grammar.md")]
    mod grammar {}
    #[doc = include_str!("../docs/levels.md")]
    mod levels {}
    #[doc = include_str!("../docs/choices.md")]
    mod choices {}
    #[doc = include_str!("../docs/editor.md")]
    mod editor {}
    #[doc = include_str!("../docs/functions.md")]
    mod functions {}
    #[doc = include_str!("../docs/reuse.md")]
    mod reuse {}
    #[doc = include_str!("../docs/tokens.md")]
    mod tokens {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/types.md")]
    mod types {}
}
