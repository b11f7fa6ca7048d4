//! An alias for each of the user's types, so that a mistake in one shows once.
//!
//! A lifetime that is left out is the input's, `'i`. The type stands as the result of a function of
//! that lifetime, so that rustc fills it in. The state has a second lifetime for its `'_` or
//! its bare `dyn`, so there the macro must name them.

use crate::collections::TypeId;
use crate::emit::names::Names;
use crate::grammar::{Type, WrittenType};
use crate::syntax::{identifier, rust};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

impl Names<'_> {
    pub fn aliases(&self) -> TokenStream {
        let mut aliases = TokenStream::new();
        for (id, WrittenType { tokens, arguments }) in
            self.grammar.types.entries().filter(|it| !self.is_primitive(it.0))
        {
            let (name, has_generics) = (&self.types[id], self.has_generics(&Type::Written(id)));
            let parameters: Vec<_> =
                arguments.iter().map(|(name, _)| identifier(name, Span::call_site())).collect();
            if self.is_entry_type(id) {
                // rustdoc would show the function in the entry's signature.
                let (head, plain) =
                    (self.alias_head(name, &[], has_generics), rust::with_lifetimes(tokens, "i"));
                aliases.extend(quote!(#[cfg(doc)] #head = #plain; #[cfg(not(doc))]));
            }
            aliases.extend(self.alias(name, &parameters, has_generics, tokens));
        }
        let own = self.state_lifetime();
        aliases.extend(self.state_type().filter(|_| !self.is_generic()).map(|state| {
            let lint = parentheses_lint(&state);
            quote!(#lint type __State<'i #own> = #state;)
        }));
        aliases
    }

    /// The aliases under their names in the parser. Where the user's Rust could reach this module, rustc
    /// would offer it for a type that is missing.
    pub fn short_aliases(&self) -> TokenStream {
        let is_alias =
            |&id: &TypeId| !self.is_primitive(id) && !self.has_generics(&Type::Written(id));
        let (long, short): (Vec<_>, Vec<_>) = self
            .types
            .ids()
            .filter(is_alias)
            .map(|id| (&self.types[id], &self.short_types[id]))
            .unzip();
        let state =
            (self.module.state.is_some() && !self.is_generic()).then(|| quote!(__State as State,));
        let payload = self.module.lexer.as_ref().map(|_| quote!(__Payload as Payload,));
        quote!(mod types { pub(super) use super::super::{__Actions as Actions, #state #payload #(#long as #short,)*}; })
    }

    fn alias_head(&self, name: &Ident, parameters: &[Ident], has_generics: bool) -> TokenStream {
        if !has_generics {
            return quote!(type #name<'i #(, #parameters)*>);
        }
        let (declared, clause) = (self.declared(None), self.where_clause());
        quote!(#[allow(type_alias_bounds)] type #name<#declared #(, #parameters)*> #clause)
    }

    fn alias(
        &self,
        name: &Ident,
        parameters: &[Ident],
        has_generics: bool,
        written: &TokenStream,
    ) -> TokenStream {
        let head = self.alias_head(name, parameters, has_generics);
        let markers = self.type_markers().filter(|_| has_generics);
        let lint = parentheses_lint(written);
        quote!(#lint #head = __rt::Returned<fn((&'i (), #(#markers,)* #(#parameters,)*)) -> #written>;)
    }

    fn is_entry_type(&self, id: TypeId) -> bool {
        let mut entries = self.grammar.entries.iter();
        entries.any(|&entry| self.grammar.rules[entry].value == Type::Written(id))
            || self.module.takes_tokens() && self.grammar.lexeme == Some(Type::Written(id))
    }
}

/// The user may have needed the parentheses around a type, as before a `+`.
fn parentheses_lint(written: &TokenStream) -> Option<TokenStream> {
    let is_around_one = |token: TokenTree| {
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis
            && !rust::is_tuple(&group.stream().into_iter().collect::<Vec<_>>()))
    };
    rust::all_tokens(written.clone())
        .into_iter()
        .any(is_around_one)
        .then(|| quote!(#[allow(unused_parens)]))
}
