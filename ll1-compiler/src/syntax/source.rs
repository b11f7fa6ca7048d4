//! A block's tokens, with what only its surroundings know: which `cfg` conditions hold, and what each
//! `use` names. Reading says what is missing; the macro then asks rustc, and the command the files.

use super::Module;
use crate::diagnostic::{Diagnostic, Place};
use proc_macro2::{TokenStream, TokenTree};

/// The macro that some tokens stand in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Macro {
    Grammar,
    Rules,
}

#[derive(Clone, Default)]
pub struct Source {
    pub tokens: TokenStream,
    /// The answers to [`Question::Conditions`].
    pub conditions: Vec<bool>,
    /// The answer to each [`Question::Use`] so far. These have no open questions.
    pub blocks: Vec<Source>,
}

pub enum Question {
    /// Which of these predicates hold?
    Conditions(Vec<TokenStream>),
    /// Which `rules!` block is this?
    Use(Path),
}

/// The path in a `use`.
#[derive(Clone, Debug)]
pub struct Path {
    /// All before the last name, with its `::`.
    pub qualifier: TokenStream,
    pub name: proc_macro2::Ident,
    pub place: Place,
}

impl Path {
    pub fn segments(&self) -> Vec<String> {
        let words = self.qualifier.clone().into_iter().chain([self.name.clone().into()]);
        words.filter(|it| matches!(it, TokenTree::Ident(_))).map(|it| it.to_string()).collect()
    }
}

pub struct Reading {
    /// Without a header there is none.
    pub module: Option<Module>,
    pub diagnostics: Vec<Diagnostic>,
    /// Until it is answered, each condition counts as false and each `use` as an error.
    pub question: Option<Question>,
}

impl From<TokenStream> for Source {
    fn from(tokens: TokenStream) -> Self {
        Self { tokens, ..Self::default() }
    }
}
