//! A generated expression, which knows whether it can fail.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

pub(crate) struct Expr {
    pub(super) tokens: TokenStream,
    /// It is a `Result`, and its value needs a `?`.
    pub(super) is_fallible: bool,
}

impl Expr {
    pub(super) fn pure(tokens: TokenStream) -> Self {
        Self { tokens, is_fallible: false }
    }

    pub(super) fn fallible(tokens: TokenStream) -> Self {
        Self { tokens, is_fallible: true }
    }

    /// The variable that it is, if it is no more.
    pub(super) fn variable(&self) -> Option<Ident> {
        let mut tokens = self.tokens.clone().into_iter();
        match (tokens.next(), tokens.next()) {
            (Some(TokenTree::Ident(name)), None) if name != "None" => Some(name),
            _ => None,
        }
    }

    /// As a `Step`.
    pub(super) fn into_step(self) -> TokenStream {
        let Self { tokens, is_fallible } = self;
        if is_fallible { tokens } else { quote!(Ok(#tokens)) }
    }
}

impl ToTokens for Expr {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
        if self.is_fallible {
            tokens.extend(quote!(?));
        }
    }
}
