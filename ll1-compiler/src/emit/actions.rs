//! The user's Rust, each piece once and at its own spans: actions, `with` functions and the lexer.

use super::values::has_function;
use super::{Emitter, number};
use crate::grammar::{Build, Production, Type};
use crate::ids::{ProductionId, TokenId};
use crate::lean::Gather;
use crate::syntax::{Action, Binding, Lexer};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

pub(super) fn extension_name(pattern: usize) -> Ident {
    format_ident!("__with{pattern}")
}

pub(super) fn payload_name(token: TokenId) -> Ident {
    format_ident!("__payload{}", token.0)
}

/// Lints on the signatures, which are not the user's.
fn signature_lints() -> TokenStream {
    quote! {
        #[inline]
        #[allow(unused_lifetimes, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::elidable_lifetime_names, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::unnecessary_wraps, clippy::type_complexity, clippy::ptr_arg, clippy::boxed_local, clippy::unnecessary_box_returns, clippy::vec_box, clippy::option_option, clippy::unused_unit, clippy::fn_params_excessive_bools, clippy::large_types_passed_by_value)]
    }
}

impl Emitter<'_> {
    pub(super) fn actions(&self) -> TokenStream {
        let mut items = TokenStream::new();
        for (id, production) in self
            .grammar
            .live_productions()
            .filter(|(_, production)| has_function(self.grammar, production))
        {
            items.extend(match &production.build {
                Build::Action(action, bindings) => self.action(id, production, action, bindings),
                Build::Items(operands) => self.conversion(id, production, operands),
                _ => continue,
            });
        }
        for (index, pattern) in self.grammar.patterns.iter().enumerate() {
            let name = extension_name(index);
            items.extend(pattern.with.clone().map(one_module_deeper).map(|with| quote!(#[allow(nonstandard_style)] pub(super) const #name: __rt::Extension = #with;)));
        }
        items.extend(self.module.lexer.as_ref().map(|lexer| self.lexer(lexer)));
        items
    }

    fn action(
        &self,
        id: ProductionId,
        production: &Production,
        action: &Action,
        bindings: &[(usize, Binding)],
    ) -> TokenStream {
        let own = self.names.state_lifetime();
        let state =
            self.module.state.iter().map(
                |(name, _)| quote!(#[allow(unused_variables)] #name: &'s mut __State<'i #own>),
            );
        let span = action.span.iter().map(|name| quote!(#name: __rt::Span));
        let bound = bindings.iter().map(|(position, Binding { name, mutable, is_spanned })| {
            let (mutable, value) = (
                mutable.map(|span| quote_spanned!(span=> mut)),
                self.names.type_in_actions(
                    &self.grammar.item_type(production.symbols[*position], *is_spanned),
                ),
            );
            quote!(#mutable #name: #value)
        });
        let parameters: Vec<_> = state.chain(span).chain(bound).gather();
        let lifetimes =
            if self.module.state.is_some() { quote!(<'i, 's #own>) } else { quote!(<'i>) };
        let (name, body, lints) = (&self.names.actions[id], &action.body, signature_lints());
        let value = self.names.type_in_actions(&self.grammar.rules[production.rule].value);
        let result = match action.may_refuse {
            false => value,
            true if leaves_error_type_open(body) => quote!(__rt::Result<#value, __rt::Refusal>),
            true => {
                let display = quote_spanned!(body.span()=> impl __rt::Display + use #lifetimes);
                quote!(__rt::Result<#value, #display>)
            }
        };
        let body = one_module_deeper(body.to_token_stream());
        quote!(#lints pub(super) fn #name #lifetimes(#(#parameters),*) -> #result #body)
    }

    fn conversion(
        &self,
        id: ProductionId,
        production: &Production,
        operands: &[(usize, bool)],
    ) -> TokenStream {
        let given =
            self.names.type_in_actions(&self.grammar.items_type(&production.symbols, operands));
        let wanted = self.names.type_in_actions(&self.grammar.rules[production.rule].value);
        let (name, lints, value) = (
            &self.names.actions[id],
            signature_lints(),
            Ident::new("__value", production.place.spans().0),
        );
        quote!(#lints pub(super) fn #name<'i>(#value: #given) -> #wanted { #value })
    }

    fn lexer(&self, lexer: &Lexer) -> TokenStream {
        let (mut arms, mut payloads) = (TokenStream::new(), TokenStream::new());
        for (id, token) in self.grammar.tokens.entries() {
            let (Some(pattern), token_number) =
                (token.variant.clone().map(one_module_deeper), number(id.0))
            else {
                continue;
            };
            arms.extend(quote!(#pattern => #token_number,));
            if self.has_payload(id) {
                let value = Ident::new("__value", token.place.spans().0);
                let (name, payload, pattern) = (
                    payload_name(id),
                    self.names.type_in_actions(&token.value),
                    bind_wildcard(pattern.clone(), &mut Some(&value)),
                );
                payloads.extend(quote! {
                    #[allow(dead_code, irrefutable_let_patterns, clippy::all, clippy::pedantic)]
                    pub(super) fn #name<'i>(__token: __Lexeme<'i>) -> __rt::Option<#payload> {
                        if let #pattern = __token { __rt::Some(#value) } else { __rt::None }
                    }
                });
            }
        }
        let function = one_module_deeper(lexer.function.clone());
        let lexed = quote_spanned!(Span::call_site().located_at(lexer.place.spans().1)=> __rt::Lexed::new(__text, #function, __classify));
        quote! {
            #[allow(clippy::all, clippy::pedantic)]
            pub(super) fn __lex<'i>(__text: &'i __rt::str) -> __rt::Lexed<'i, __Lexeme<'i>> { #lexed }

            #[allow(clippy::all, clippy::pedantic)]
            fn __classify(__token: &__Lexeme<'_>) -> __rt::Token {
                match *__token {
                    #arms
                    #[allow(unreachable_patterns)]
                    _ => __rt::INVALID,
                }
            }
            #payloads
        }
    }

    pub(super) fn has_payload(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].has_payload && self.grammar.tokens[token].value != Type::UNIT
    }
}

/// The user writes `super::` as if inside the generated module, but the code lands in `__actions`.
pub(super) fn one_module_deeper(tokens: TokenStream) -> TokenStream {
    // Rebuilding a group blurs its spans, so only those that need it are touched.
    if !tokens.to_string().contains("super") {
        return tokens;
    }
    let (tokens, mut moved): (Vec<_>, _) = (tokens.into_iter().gather(), TokenStream::new());
    let is_colon = |index: usize| matches!(tokens.get(index), Some(TokenTree::Punct(punct)) if punct.as_char() == ':');
    for (index, token) in tokens.iter().enumerate() {
        let is_inside_path = is_colon(index.wrapping_sub(1)) && is_colon(index.wrapping_sub(2));
        match token {
            TokenTree::Ident(word) if word == "super" && is_colon(index + 1) && !is_inside_path => {
                moved.extend(quote_spanned!(word.span()=> super::super));
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), one_module_deeper(group.stream()));
                inner.set_span(group.span());
                inner.to_tokens(&mut moved);
            }
            _ => token.to_tokens(&mut moved),
        }
    }
    moved
}

/// `pattern` with its first `_` replaced by `name`.
fn bind_wildcard(pattern: TokenStream, name: &mut Option<&Ident>) -> TokenStream {
    let bind = |token: TokenTree| match &token {
        TokenTree::Ident(word) if word == "_" => {
            name.take().map_or(token, |name| name.clone().into())
        }
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), bind_wildcard(group.stream(), name)).into()
        }
        _ => token,
    };
    pattern.into_iter().map(bind).gather()
}

/// Whether a refusing action only fails through `?` or `.into()`, or not at all. rustc could not
/// infer an error type for it, so it gets one that everything converts into.
fn leaves_error_type_open(body: &Group) -> bool {
    const DIVERGING: [&str; 4] = ["todo", "unimplemented", "unreachable", "panic"];
    let (mut has_question, mut has_ok, mut open) = (false, false, vec![body.stream()]);
    while let Some(stream) = open.pop() {
        let tokens: Vec<_> = stream.into_iter().gather();
        for (index, token) in tokens.iter().enumerate() {
            let is_pattern = || matches!(tokens.get(index + 2), Some(TokenTree::Punct(punct)) if punct.as_char() == '=');
            let converts = || {
                tokens
                    .get(index + 1)
                    .is_some_and(|error| error.to_string().replace(' ', "").ends_with(".into())"))
            };
            match token {
                TokenTree::Ident(word) if word == "Err" && converts() => has_question = true,
                TokenTree::Ident(word) if word == "Err" && !is_pattern() => return false,
                TokenTree::Ident(word) => has_ok |= word == "Ok" && !is_pattern(),
                TokenTree::Punct(punct) => has_question |= punct.as_char() == '?',
                TokenTree::Group(group) => open.push(group.stream()),
                TokenTree::Literal(_) => {}
            }
        }
    }
    match &body.stream().into_iter().gather::<Vec<_>>()[..] {
        [.., TokenTree::Ident(word), TokenTree::Group(_)] if word == "Ok" || word == "Err" => true,
        [.., TokenTree::Ident(word), TokenTree::Punct(_), TokenTree::Group(_)]
            if DIVERGING.iter().any(|name| word == name) =>
        {
            true
        }
        [.., TokenTree::Group(last)] => {
            last.delimiter() == Delimiter::Brace && has_question && has_ok
        }
        _ => false,
    }
}
