//! The header's generics.
//!
//! Their bounds name the user's items, which the parser must not see. So the parser has one parameter,
//! `G`, whose trait has the state, each type that names a generic, and the actions:
//!
//! ```text
//! mod g<B: Build>;    impl<'i, B: Build> __Actions<'i> for __Generics<'i, B> { type __BNode = B::Node; … }
//! ```

use super::{Names, Scope};
use crate::syntax::ParameterKind;
use proc_macro2::TokenStream;
use quote::quote;

impl Names<'_> {
    /// `'i`, then the lifetimes in `more`, then the header's, as they are declared.
    pub fn declared(&self, more: Option<&TokenStream>) -> TokenStream {
        let generics = &self.module.generics;
        let is_input =
            |it: &&crate::syntax::Parameter| it.kind == ParameterKind::Lifetime && it.name == "i";
        let input = generics
            .parameters
            .iter()
            .find(is_input)
            .map_or(quote!('i), |it| it.declaration.clone());
        let others =
            generics.parameters.iter().filter(|it| !is_input(it)).map(|it| &it.declaration);
        quote!(#input #more #(, #others)*)
    }

    /// The same as arguments.
    pub fn passed(&self, more: Option<&TokenStream>) -> TokenStream {
        let others = self.arguments().map(|(_, argument)| argument);
        quote!('i #more #(, #others)*)
    }

    fn arguments(&self) -> impl Iterator<Item = (ParameterKind, TokenStream)> {
        let all = self.module.generics.parameters.iter();
        let others = all.filter(|it| it.kind != ParameterKind::Lifetime || it.name != "i");
        others.map(|it| (it.kind, it.argument()))
    }

    /// A type for each type parameter that uses it, and has no lifetime.
    pub fn type_markers(&self) -> impl Iterator<Item = TokenStream> {
        self.arguments()
            .filter(|it| it.0 == ParameterKind::Type)
            .map(|(_, name)| quote!(*mut #name))
    }

    pub fn where_clause(&self) -> Option<TokenStream> {
        let holds_text =
            self.grammar.ast.iter().any(|it| it.generics.has_arena && it.generics.has_input);
        let (own, predicates) =
            (holds_text.then(|| quote!('i: 'a,)), &self.module.generics.predicates);
        (holds_text || predicates.is_some()).then(|| quote!(where #own #predicates))
    }

    /// `, G: …` where the parser declares its parameter, and `, G` where it passes it on.
    pub fn parser_parameter(&self) -> (Option<TokenStream>, Option<TokenStream>) {
        self.is_generic().then(|| (quote!(, G: types::Actions<'i>), quote!(, G))).unzip()
    }

    /// The type that has the actions, so that their names hide none of the user's. With generics, it is
    /// what `G` stands for, and its fields imply what the user's types need, such as `'i: 'a`.
    pub fn actions_type(&self) -> TokenStream {
        if !self.is_generic() {
            return quote!(
                enum __Actions {}
            );
        }
        let (own, clause) = (self.state_lifetime(), self.where_clause());
        let declared = self.declared(own.as_ref());
        let lifetimes =
            self.arguments().filter(|it| it.0 == ParameterKind::Lifetime).map(|it| it.1);
        let (markers, types) = (self.type_markers(), self.abstract_types().map(|it| it.1));
        let state = self.state_in_actions().map(|state| quote!(*const #state,));
        quote! {
            #[allow(explicit_outlives_requirements, clippy::all, clippy::pedantic)]
            struct __Generics<#declared>(__rt::PhantomData<(&'i (), #(&#lifetimes (),)* #(#markers,)* #state #(*const #types,)*)>) #clause;
        }
    }

    /// The types that the parser knows only by name.
    fn abstract_types(&self) -> impl Iterator<Item = (&proc_macro2::Ident, TokenStream)> {
        let written =
            self.types.entries().map(|(id, name)| (name, crate::grammar::Type::Written(id)));
        let own = written
            .filter(|(_, value)| self.has_generics(value) && !self.grammar.is_unknown(value));
        own.map(|(name, value)| (name, self.type_in(&value, Scope::Actions)))
    }

    /// `functions` as those of the type that has the actions. With their `signatures`, the parser can call them.
    pub fn with_generics(
        &self,
        functions: &TokenStream,
        signatures: Option<TokenStream>,
    ) -> TokenStream {
        if !self.is_generic() {
            return quote!(#[allow(dead_code)] impl __Actions { #functions });
        }
        let (own, clause) = (self.state_lifetime(), self.where_clause());
        let (declared, passed) = (self.declared(own.as_ref()), self.passed(own.as_ref()));
        let lints = quote!(#[allow(dead_code, nonstandard_style, single_use_lifetimes)]);
        let Some(signatures) = signatures else {
            return quote!(#lints impl<#declared> __Generics<#passed> #clause { #functions });
        };
        let (names, types): (Vec<_>, Vec<_>) = self.abstract_types().unzip();
        let state = self.state_type().map(|state| quote!(type __State = #state;));
        let any_state = state.as_ref().map(|_| {
            quote!(
                type __State: ?__rt::Sized;
            )
        });
        let [any_arena, arena, check] = [
            quote!(
                type __Arena: __rt::Allocator + ::core::marker::Copy;
            ),
            quote!(
                type __Arena = &'a __rt::Bump;
            ),
            quote!(__rt::need_bumpalo! {}),
        ]
        .map(|code| self.module.ast.arena.map(|_| code));
        quote! {
            #check
            #[allow(dead_code, nonstandard_style, clippy::all, clippy::pedantic)]
            trait __Actions<'i> { #any_state #any_arena #(type #names;)* #signatures }

            #lints
            impl<#declared> __Actions<'i> for __Generics<#passed> #clause {
                #state
                #arena
                #(type #names = #types;)*
                #functions
            }
        }
    }
}
