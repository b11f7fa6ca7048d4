//! The user's Rust, each piece once and at its own spans: actions, `with` functions and the lexer.

mod aliases;
pub(super) mod imports;
mod lexer;

use crate::collections::{ProductionId, TokenId};
use crate::emit::ast::building;
use crate::emit::names::{Names, Scope};
use crate::emit::needs::has_function;
use crate::emit::{Audience, Emitter};
use crate::grammar::{Build, Production, Type};
use crate::syntax::{Action, Binding, Pattern, rust};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

/// Those that fall on the signatures and aliases around the user's Rust.
pub(crate) fn lints() -> TokenStream {
    quote! {
        #[allow(unknown_lints, renamed_and_removed_lints)]
        #[allow(unused_lifetimes, elided_named_lifetimes, mismatched_lifetime_syntaxes, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::elidable_lifetime_names, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::unnecessary_wraps, clippy::type_complexity, clippy::ptr_arg, clippy::boxed_local, clippy::unnecessary_box_returns, clippy::vec_box, clippy::option_option, clippy::unused_unit, clippy::fn_params_excessive_bools, clippy::large_types_passed_by_value, clippy::wrong_self_convention, clippy::new_ret_no_self)]
    }
}

/// How an action that gets the state uses it.
#[derive(PartialEq, Eq)]
pub(crate) enum StateUse {
    Certain,
    /// It may, as through a macro.
    Possible,
}

impl Emitter<'_> {
    /// All that the parser calls.
    pub(crate) fn actions(&self) -> TokenStream {
        let (names, mut functions, mut signatures) =
            (self.names, TokenStream::new(), TokenStream::new());
        for (id, production) in
            self.grammar.productions.entries().filter(|it| has_function(self.grammar, it.1))
        {
            // The editor would take the name at a conversion's place for its parameter.
            let is_hidden = self.audience == Audience::Tools && production.action().is_none();
            let (condition, function) =
                (is_hidden.then(|| quote!(#[cfg(not(rust_analyzer))])), names.function(id));
            functions.extend(quote!(#condition #function));
            let signature = names.is_generic().then(|| names.signature(id, Scope::Trait));
            signatures.extend(signature.map(|signature| quote!(#condition #signature;)));
        }
        let mut classifier = names.classifier();
        if names.classifies_by_trait() {
            functions.extend(classifier.take());
            signatures.extend(names.classifier_signature(Scope::Trait).map(|it| quote!(#it;)));
        }
        let mut items = names.with_generics(&functions, Some(signatures));
        for (index, pattern) in self.grammar.patterns.iter().enumerate() {
            let name = names.extension(index);
            items.extend(
                pattern.with.as_ref().map(|with| quote!(const #name: __rt::Extension = #with;)),
            );
        }
        if let Some(lexer) = &self.module.lexer {
            items.extend(
                [Some(names.payload_enum()), names.lex(lexer), classifier].into_iter().flatten(),
            );
        }
        items
    }

    pub(crate) fn has_payload(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].has_payload && self.grammar.tokens[token].value != Type::UNIT
    }
}

impl Names<'_> {
    /// The actions that `is_wanted` picks, where no parser calls them.
    pub fn loose_actions(&self, is_wanted: impl Fn(&Production) -> bool) -> TokenStream {
        let mut functions = TokenStream::new();
        for (id, production) in self.grammar.productions.entries() {
            if production.action().is_some() && is_wanted(production) {
                functions.extend(self.function(id));
            }
        }
        if functions.is_empty() { functions } else { self.with_generics(&functions, None) }
    }

    /// Whether rustc could find only the action's own faults in its function.
    pub fn is_checkable(&self, production: &Production) -> bool {
        let Build::Action(action, bindings) = &production.build else { return false };
        let state = self.module.state.iter().map(|(name, _)| name);
        let names: Vec<_> = state
            .chain(action.places())
            .chain(bindings.iter().filter_map(|it| it.1.name()))
            .collect();
        let rule = &self.grammar.rules[production.rule];
        let bound = bindings.iter().map(|it| self.grammar.type_of(production.symbols[it.0]));
        rule.is_reachable
            && !bound.chain([&rule.value]).any(|value| self.grammar.is_unknown(value))
            && (0..names.len()).all(|at| !names[..at].contains(&names[at]))
    }

    /// The function of an action, or the one that compares an alternative's type with its rule's.
    fn function(&self, id: ProductionId) -> TokenStream {
        let production = &self.grammar.productions[id];
        let signature = self.signature(id, Scope::Actions);
        let body = match production.action() {
            None => {
                let given = || given_value(production).into_token_stream();
                let value =
                    production.node().map_or_else(given, |it| building::body(self, production, it));
                quote!({ #value })
            }
            Some(Action { body, may_refuse: false, .. }) => body.to_token_stream(),
            Some(Action { body, .. }) => {
                let value = self.type_in_actions(&self.grammar.rules[production.rule].value);
                let settle = quote_spanned!(Span::call_site().located_at(body.span())=> __settle());
                // A closure's body takes none, and they are meant for the bindings too.
                let (attributes, body) = rust::without_inner_attributes(body);
                quote!({ #attributes __rt::Verdict::of(move || -> __rt::Result<#value, _> #body).#settle })
            }
        };
        let lints = production.node().map(|_| quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery, nonstandard_style, unused_parens)]));
        quote!(#[inline] #lints #signature #body)
    }

    fn signature(&self, id: ProductionId, scope: Scope) -> TokenStream {
        let production = &self.grammar.productions[id];
        let parameters = self.parameters(production, scope).into_iter().map(|(pattern, value)| {
            if scope == Scope::Trait { quote!(_: #value) } else { quote!(#pattern: #value) }
        });
        let mut value = self.type_in(&self.grammar.rules[production.rule].value, scope);
        if production.action().is_some_and(|action| action.may_refuse) {
            value = quote!(__rt::Result<#value, __rt::Refusal>);
        }
        let (name, input) = (&self.actions[id], (!self.is_generic()).then(|| quote!(<'i>)));
        quote!(fn #name #input(#(#parameters),*) -> #value)
    }

    /// The pattern and the type of each.
    fn parameters(&self, production: &Production, scope: Scope) -> Vec<(TokenStream, TokenStream)> {
        let (action, bindings) = match &production.build {
            Build::Action(action, bindings) => (action, bindings),
            Build::Node(node) => {
                let values =
                    self.grammar.operands(production).into_iter().map(|(at, is_spanned)| {
                        let value = self.grammar.item_type(production.symbols[at], is_spanned);
                        (building::parameter(at), self.type_in(&value, scope))
                    });
                let span = node.has_span.then(|| (building::span_parameter(), quote!(__rt::Span)));
                let arena = building::uses_arena(self.grammar, node)
                    .then(|| (building::arena_parameter(), quote!(Self::__Arena)));
                return values
                    .chain(span)
                    .chain(arena)
                    .map(|(name, value)| (quote!(#name), value))
                    .collect();
            }
            Build::Items(items) => {
                let given = self.grammar.items_type(&production.symbols, items);
                return vec![(
                    given_value(production).into_token_stream(),
                    self.type_in(&given, scope),
                )];
            }
            _ => return Vec::new(),
        };
        let state = self.state_use(action).and_then(|state_use| {
            let (name, value) = (self.state_name(production, action)?, self.state_in_actions()?);
            let value = if scope == Scope::Trait { quote!(Self::__State) } else { value };
            let lint =
                (state_use == StateUse::Possible).then(|| quote!(#[allow(unused_variables)]));
            Some((quote!(#lint #name), quote!(&mut #value)))
        });
        let span = action.span.iter().map(|name| (quote!(#name), quote!(__rt::Span)));
        let next = action.next.iter().map(|name| (quote!(#name), quote!(__rt::usize)));
        let bound = bindings.iter().map(|(position, Binding { pattern, is_spanned })| {
            let pattern = match pattern {
                Pattern::Tuple(tuple) => tuple.to_token_stream(),
                Pattern::Name { name, mutable } => {
                    let mutable = mutable.map(|span| quote_spanned!(span=> mut));
                    quote!(#mutable #name)
                }
            };
            let value = self.grammar.item_type(production.symbols[*position], *is_spanned);
            (pattern, self.type_in(&value, scope))
        });
        state.into_iter().chain(span).chain(next).chain(bound).collect()
    }

    /// `None` if the action cannot reach the state.
    pub fn state_use(&self, action: &Action) -> Option<StateUse> {
        let (name, code) = (&self.module.state.as_ref()?.0, action.body.stream());
        let mut marks = rust::all_tokens(code.clone()).into_iter();
        let is_opaque =
            marks.any(|it| rust::is_punct(Some(&it), '!') || rust::is_punct(Some(&it), '#'));
        if !is_opaque && !rust::may_use(code.clone(), name) {
            return None;
        }
        // Nothing has hidden the name where each use of it starts an expression.
        let (name, mut is_certain) = (name.to_string(), !is_opaque);
        let mut count = 0;
        for tokens in rust::levels(code) {
            for at in (0..tokens.len()).filter(|&at| rust::is_word(tokens.get(at), &name)) {
                let before = tokens.get(at.wrapping_sub(1));
                is_certain &=
                    rust::is_punct(tokens.get(at + 1), '.') && !rust::is_punct(before, '.');
                count += 1;
            }
        }
        Some(if is_certain && count > 0 { StateUse::Certain } else { StateUse::Possible })
    }

    /// Shared rules come through a `macro_rules!`, whose hygiene would hide the state from them.
    fn state_name(&self, production: &Production, action: &Action) -> Option<Ident> {
        let mut name = self.module.state.as_ref()?.0.clone();
        let item = &self.module.rules[self.grammar.rules[production.rule].item()?];
        if self.module.shared.contains_key(&item.name.text) {
            let (mut tokens, text) =
                (rust::all_tokens(action.body.stream()).into_iter(), name.to_string());
            let inside = tokens.find(|token| rust::is_word(Some(token), &text));
            name.set_span(
                name.span().resolved_at(inside.map_or(action.body.span(), |it| it.span())),
            );
        }
        Some(name)
    }
}

fn given_value(production: &Production) -> Ident {
    Ident::new("__value", production.place.spans().0)
}
