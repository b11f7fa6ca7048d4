//! The state's type, as each part of the output spells it.

use super::Names;
use proc_macro2::TokenStream;
use quote::quote;

impl Names<'_> {
    pub fn state_type(&self) -> Option<TokenStream> {
        self.state.clone()
    }

    /// `, 't` or the like, if the state has a lifetime of its own.
    pub fn state_lifetime(&self) -> Option<TokenStream> {
        self.state_borrow.as_ref().map(|lifetime| quote!(, #lifetime))
    }

    /// The state's type in an action's signature. An alias would have to use every generic.
    pub fn state_in_actions(&self) -> Option<TokenStream> {
        let (state, own) = (self.state_type()?, self.state_borrow.as_ref().map(|_| quote!(, '_)));
        Some(if self.is_generic() { quote!((#state)) } else { quote!(__State<'i #own>) })
    }

    /// The state's type in the parser. `own` is its own lifetime, as it is spelt there.
    pub fn state_in_parser(&self, own: Option<&TokenStream>) -> TokenStream {
        match &self.module.state {
            None => quote!(()),
            Some(_) if self.is_generic() => quote!(G::__State),
            Some(_) => quote!(types::State<'i #own>),
        }
    }

    /// The state's own lifetime in the parser, declared and left out. `G` hides it.
    pub fn state_lifetime_in_parser(&self) -> (Option<TokenStream>, Option<TokenStream>) {
        (self.state_borrow.is_some() && !self.is_generic())
            .then(|| (quote!(, 't), quote!(, '_)))
            .unzip()
    }
}
