//! The functions that users call.

mod entries;
mod kinds;
mod service;
pub(super) mod warnings;

use crate::emit::names::{Names, Scope, public};
use crate::grammar::{Rule, Type};
use crate::syntax::rust;
use kinds::kinds;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use service::Service;

/// The modules beside the plain functions, which hide the user's of the same names.
pub(super) const MODULES: [&str; 5] = ["recover", "prefix", "tree", "complete", "suggest"];

/// The names in the type of the tokens that a caller brings.
const OF_TOKENS: [&str; 4] = ["IntoIterator", "Into", "Refusal", "Range"];

/// What the functions are written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Parsing,
    /// The grammar is refused, and its callers should still compile.
    Stub,
    /// An editor shows signatures as they are written, so these have the user's own types.
    Display,
}

struct Api<'a> {
    names: &'a Names<'a>,
    purpose: Purpose,
    /// The user's Rust that stands in the signatures.
    own: TokenStream,
}

pub(crate) fn functions(names: &Names<'_>, purpose: Purpose) -> TokenStream {
    let Names { module, grammar, .. } = names;
    let mut own = TokenStream::new();
    if names.is_generic() || purpose == Purpose::Display {
        let types = grammar.entries.iter().filter_map(|&it| match grammar.rules[it].value {
            Type::Written(id) => Some(&grammar.types[id].tokens),
            _ => None,
        });
        let (state, generics, bounds) =
            (names.state_type(), names.declared(None), names.where_clause());
        let lexeme = module.lexer.iter().filter(|_| module.takes_tokens()).map(|it| &it.token_type);
        own = quote!(#(#types)* #(#lexeme)* #state #generics #bounds);
    }
    let api = Api { names, purpose, own };
    let [plain, recover, prefix, tree, complete, suggest] = Service::ALL.map(|service| {
        let entries = grammar.entries.iter().enumerate();
        entries
            .map(|(index, &rule)| api.function(service, index, &grammar.rules[rule]))
            .collect::<TokenStream>()
    });
    let parser = (purpose == Purpose::Parsing).then(|| quote!(__parser));
    let mut imported = vec!["Result", "Errors", "Recovered"];
    imported.extend(OF_TOKENS.iter().filter(|_| module.takes_tokens()));
    let imported =
        imported.into_iter().filter(|name| !api.is_taken(name)).map(|name| format_ident!("{name}"));
    let surroundings = (!api.own.is_empty()).then(|| quote!(__actions::*,));
    let valued = quote!(#surroundings __rt::{str, usize #(, #imported)*});
    let imports = |own: &TokenStream| quote!(use super::{__actions, __rt, #own, #parser};);
    let (inner, kinds) = (imports(&valued), kinds(names));
    let plain_types = imports(&quote!(__rt::{str, usize, Suggestion, Tree, Vec}));
    let without_actions = (!module.takes_tokens()).then(|| {
        quote! {
            /// Parsers that return a syntax tree, and run no actions.
            pub mod tree { #plain_types #kinds #tree }
            /// Completion for editors. It runs no actions.
            pub mod complete { #plain_types #complete }
            /// The same tokens as data, each with its place and its rules.
            pub mod suggest { #plain_types use super::tree::Kind; #suggest }
        }
    });
    let (shields, exports) = (api.shields(), super::ast::exports(names));
    quote! {
        use {super as __actions, super::{__rt, #parser}, self::{#valued}};
        #exports
        #shields
        #plain
        /// Parsers that return a partial value along with the errors.
        pub mod recover { #inner #shields #recover }
        /// Parsers that stop where the text cannot go on with their rule.
        pub mod prefix { #inner #shields #prefix }
        #without_actions
    }
}

impl Api<'_> {
    /// Whether a declared type, or the user's Rust in the signatures, has this name.
    fn is_taken(&self, name: &str) -> bool {
        self.names.grammar.ast.iter().any(|it| it.name.text == name)
            || rust::all_tokens(self.own.clone())
                .iter()
                .any(|token| rust::is_word(Some(token), name))
    }

    /// A constant among the names around the grammar would make a pattern of the parameter of its name.
    /// A function hides it.
    fn shields(&self) -> TokenStream {
        let grammar = self.names.grammar;
        let is_free = |name: &&str| {
            !self.own.is_empty()
                && !self.is_taken(name)
                && grammar.entries.iter().all(|&entry| grammar.rules[entry].name != *name)
        };
        let names = ["src", "tokens", "arena", "state"]
            .into_iter()
            .filter(is_free)
            .map(|it| format_ident!("{it}"));
        quote!(#(fn #names() {})*)
    }

    /// The first parameter's name and type.
    fn input(&self) -> (TokenStream, TokenStream) {
        let Names { module, grammar, .. } = self.names;
        let Some(lexeme) = grammar.lexeme.as_ref().filter(|_| module.takes_tokens()) else {
            return (quote!(src), quote!(&'i str));
        };
        let [iterator, into, refusal, range] = OF_TOKENS.map(|name| self.runtime_type(name));
        let (result, lexeme) = (self.runtime_type("Result"), self.value(lexeme));
        let item = quote!((#result<#lexeme, impl #into<#refusal>>, #range<usize>));
        (quote!(tokens), quote!(impl #iterator<Item = #item>))
    }

    fn runtime_type(&self, name: &str) -> TokenStream {
        let (path, name) = (self.is_taken(name).then(|| quote!(__rt::)), format_ident!("{name}"));
        quote!(#path #name)
    }

    fn value(&self, value: &Type) -> TokenStream {
        match value {
            Type::Written(id) if self.purpose == Purpose::Display => {
                anchored(&rust::with_lifetimes(&self.names.grammar.types[*id].tokens, "i"))
            }
            _ => self.names.type_in(value, Scope::Api),
        }
    }

    fn result(&self, service: Service, rule: &Rule) -> TokenStream {
        let [result, errors, recovered] =
            ["Result", "Errors", "Recovered"].map(|name| self.runtime_type(name));
        let value = self.value(&rule.value);
        match service {
            Service::Parse => quote!(#result<#value, #errors>),
            Service::Recover => quote!(#recovered<#value>),
            Service::Prefix => quote!(#result<(#value, usize), #errors>),
            Service::Tree => quote!(Tree<'i, Kind>),
            Service::Complete => quote!(Vec<&'static str>),
            Service::Suggest => quote!(Vec<Suggestion<Kind>>),
        }
    }

    /// That of the entry rule at `index`.
    fn function(&self, service: Service, index: usize, rule: &Rule) -> TokenStream {
        let names = self.names;
        // At the rule's own span, rustc would lint the function as the user's.
        let span = rule.place.spans().0;
        let span = if self.purpose == Purpose::Display {
            span
        } else {
            Span::call_site().located_at(span)
        };
        let name = public(names.grammar, &rule.name, span);
        let (mut declared, mut clause, mut generics) = (quote!('i), None, None);
        let (mut parameter, mut argument) =
            service.takes_offset().then(|| (quote!(, offset: usize), quote!(, offset))).unzip();
        if service.runs_actions() {
            let own = names.state_lifetime().filter(|_| names.is_generic());
            let passed = names.passed(own.as_ref());
            (declared, clause) = (
                anchored(&names.declared(own.as_ref())),
                names.where_clause().as_ref().map(anchored),
            );
            generics = names.is_generic().then(|| quote!(::<__actions::__Generics<#passed>>));
            let state = names.module.state.as_ref().zip(names.state_in_actions());
            let state = state.map(|((_, written), state)| match self.purpose {
                Purpose::Display => {
                    rust::enclosed(anchored(written).into_iter().collect()).into_iter().collect()
                }
                _ if names.is_generic() => anchored(&state),
                _ => quote!(__actions::#state),
            });
            (parameter, argument) =
                state.map(|state| (quote!(, state: &mut #state), quote!(, state))).unzip();
            if names.module.ast.arena.is_some() {
                (parameter, argument) = (
                    Some(quote!(, arena: &'a __rt::Bump #parameter)),
                    Some(quote!(, arena #argument)),
                );
            }
        }
        let (inner, (src, input)) = (names.entry_function(service.name(), index), self.input());
        let body = if self.purpose == Purpose::Parsing {
            quote!(__parser::entry::#inner #generics(#src #argument))
        } else {
            quote!(::core::unreachable!())
        };
        let own = rule.item().map(|item| &names.module.rules[item].attributes);
        let own = own.filter(|docs| service == Service::Parse && !docs.is_empty()).into_iter();
        let (doc, result) =
            (service.summary(&src.to_string(), &name.to_string()), self.result(service, rule));
        quote! {
            #(#own #[doc = ""])*
            #[doc = #doc]
            pub fn #name<#declared>(#src: #input #parameter) -> #result #clause { #body }
        }
    }
}

/// The user's Rust as it must be spelt in these modules.
pub(super) fn anchored(code: &TokenStream) -> TokenStream {
    let head = |word: &Ident| match &*word.to_string() {
        "super" | "self" => Some(quote!(__actions)),
        name => MODULES.contains(&name).then(|| quote!(__actions::#word)),
    };
    rust::with_path_heads(code, &head)
}
