//! An alias for each of the user's types, so that a mistake in one shows once.
//!
//! A lifetime that is left out is the input's, `'i`. The type stands as the result of a function of
//! that lifetime, so that rustc fills it in. The state has a second lifetime, `'t`, for its `'_` or
//! its bare `dyn`, so there the macro must name them.

use crate::collections::TypeId;
use crate::emit::names::Names;
use crate::grammar::{Type, WrittenType};
use crate::syntax::identifier;
use crate::syntax::rust::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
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
                    (self.alias_head(name, &[], has_generics), with_lifetimes(tokens, "i"));
                aliases.extend(quote!(#[cfg(doc)] #head = #plain; #[cfg(not(doc))]));
            }
            aliases.extend(self.alias(name, &parameters, has_generics, tokens));
        }
        let own = self.state_lifetime();
        aliases.extend(self.state_type().filter(|_| !self.is_generic()).map(|state| {
            let lint = parentheses_lint(&state);
            quote!(#lint type __State<'i #own> = #state;)
        }));
        if let Some(lexer) = &self.module.lexer {
            aliases.extend(self.alias(
                &Ident::new("__Lexeme", Span::call_site()),
                &[],
                false,
                &lexer.token_type,
            ));
        }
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
    }

    pub fn state_type(&self) -> Option<TokenStream> {
        let state: Vec<_> =
            with_lifetimes(&self.module.state.as_ref()?.1, "t").into_iter().collect();
        let has_bound = (state.iter().zip(rust::angle_depths(&state)).skip(1).zip(&state)).any(
            |((token, angles), before)| {
                angles == 0
                    && is_punct(Some(token), '\'')
                    && (is_punct(Some(before), '+') || is_word(Some(before), "dyn"))
            },
        );
        Some(match &state[..] {
            [word, bounds @ ..] if is_word(Some(word), "dyn") && !has_bound => {
                quote!(#word 't + #(#bounds)*)
            }
            _ => state.into_iter().collect(),
        })
    }

    /// `, 't` if the state has a lifetime of its own.
    pub fn state_lifetime(&self) -> Option<TokenStream> {
        self.state_borrows.then(|| quote!(, 't))
    }

    /// The state's type in an action's signature. An alias would have to use every generic.
    pub fn state_in_actions(&self) -> Option<TokenStream> {
        let (state, own) = (self.state_type()?, self.state_borrows.then(|| quote!(, '_)));
        Some(if self.is_generic() { quote!((#state)) } else { quote!(__State<'i #own>) })
    }
}

/// The user may have needed the parentheses around a type, as before a `+`.
fn parentheses_lint(written: &TokenStream) -> Option<TokenStream> {
    let is_around_one = |token: TokenTree| {
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis && {
            let inside: Vec<_> = group.stream().into_iter().collect();
            !inside.is_empty() && !inside.iter().zip(rust::angle_depths(&inside)).any(|(it, angles)| angles == 0 && is_punct(Some(it), ','))
        })
    };
    rust::all_tokens(written.clone())
        .into_iter()
        .any(is_around_one)
        .then(|| quote!(#[allow(unused_parens)]))
}

/// Whether `'t` is used in a type, and not declared by a `for<…>` in it.
pub(crate) fn has_own_lifetime(state: TokenStream) -> bool {
    let (mut is_used, mut is_declared) = (false, false);
    for tokens in rust::levels(state) {
        for at in 1..tokens.len() {
            if is_punct(tokens.get(at - 1), '\'') && is_word(tokens.get(at), "t") {
                let list = tokens[..at].iter().rposition(|token| is_punct(Some(token), '<'));
                let is_closed =
                    |list: &usize| tokens[*list..at].iter().any(|token| is_punct(Some(token), '>'));
                let before =
                    list.filter(|list| !is_closed(list)).and_then(|list| list.checked_sub(1));
                is_declared |= before.is_some_and(|before| is_word(tokens.get(before), "for"));
                is_used = true;
            }
        }
    }
    is_used && !is_declared
}

/// A type with `'i` after each bare `&`, and with the lifetime `anonymous` for each `'_`.
pub(crate) fn with_lifetimes(written: &TokenStream, anonymous: &str) -> TokenStream {
    named(written.clone(), anonymous, 0).map_or_else(|| written.clone(), TokenStream::from_iter)
}

/// `None` if nothing changes. Constants and the signatures of functions are passed over.
fn named(types: TokenStream, anonymous: &str, depth: usize) -> Option<Vec<TokenTree>> {
    let tokens: Vec<_> = types.into_iter().collect();
    let is = |at: usize, c: char| is_punct(tokens.get(at), c);
    let (mut result, mut has_changed) = (Vec::new(), false);
    // The depth in `<…>` of the signature that is open, if one is.
    let (mut signature, mut is_length) = (None, false);
    for ((at, token), angles) in tokens.iter().enumerate().zip(rust::angle_depths(&tokens)) {
        let follows = |c: char| is(at.wrapping_sub(1), c);
        signature.take_if(|open| angles < *open || angles == *open && (is(at, ',') || is(at, '+')));
        if rust::starts_signature(token) {
            signature.get_or_insert(angles);
        }
        is_length |= is(at, ';');
        let replacement = match token {
            _ if is_length || signature.is_some() => None,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && !follows('!') => {
                None
            }
            TokenTree::Group(group) if depth < rust::MAX_DEPTH => {
                named(group.stream(), anonymous, depth + 1)
                    .map(|inner| rust::rebuilt(group, inner).into())
            }
            TokenTree::Ident(word) if word == "_" && follows('\'') => {
                Some(TokenTree::from(Ident::new(anonymous, word.span())).into())
            }
            _ if is(at, '&') && !starts_lifetime(tokens.get(at + 1)) => {
                let reference = Punct::new('&', Spacing::Alone);
                Some(quote!(#reference 'i))
            }
            _ => None,
        };
        has_changed |= replacement.is_some();
        result.extend(replacement.unwrap_or_else(|| token.clone().into()));
    }
    has_changed.then_some(result)
}

fn starts_lifetime(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(fragment)) if fragment.delimiter() == Delimiter::None => {
            is_punct(fragment.stream().into_iter().next().as_ref(), '\'')
        }
        _ => is_punct(token, '\''),
    }
}
