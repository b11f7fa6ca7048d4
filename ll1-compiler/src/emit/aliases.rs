//! An alias for each of the user's types, so that a mistake in one shows once.
//!
//! A lifetime that is left out is the input's, `'i`. Only the state may borrow something else: its
//! `'_`, or a bare `dyn`, stands for `'t`.

use super::names::Names;
use super::user_code::{is_punct, one_module_deeper};
use crate::grammar::Type;
use crate::ids::TypeId;
use crate::lean::Gather;
use crate::syntax::starts_signature;
use proc_macro2::{Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};

const DEEPEST: usize = 32;

#[derive(Clone, Copy)]
struct Filling<'f> {
    /// The types that the rule's parameters stand for.
    arguments: &'f [(String, Type)],
    /// The name for `'_`.
    anonymous: &'static str,
    /// A function's signature has rules of its own for lifetimes.
    is_in_signature: bool,
    depth: usize,
}

impl Filling<'_> {
    const PLAIN: Self = Self { arguments: &[], anonymous: "i", is_in_signature: false, depth: 0 };
}

impl Names<'_> {
    pub fn aliases(&self, all: bool) -> TokenStream {
        let is_entry_type = |id: TypeId| {
            let mut entries = self.grammar.entries.iter();
            entries.any(|&entry| self.grammar.rules[entry].value == Type::Written(id))
        };
        let written = self.grammar.types.entries().filter(|&(id, _)| all || is_entry_type(id));
        let written = written.map(|(id, written)| {
            let (name, filling) =
                (&self.types[id], Filling { arguments: &written.arguments, ..Filling::PLAIN });
            (quote!(#name<'i>), self.filled_in(written.tokens.clone(), filling))
        });
        let own = self.state_lifetime();
        let state = self.state_type().map(|state| (quote!(__State<'i #own>), state));
        let lexeme = self.module.lexer.iter().map(|lexer| {
            (quote!(__Lexeme<'i>), self.filled_in(lexer.token_type.clone(), Filling::PLAIN))
        });
        let alias = |(name, tokens)| {
            let tokens = one_module_deeper(tokens);
            quote!(#[allow(dead_code, unused_lifetimes)] pub(super) type #name = #tokens;)
        };
        written.chain(state).chain(lexeme).map(alias).gather()
    }

    pub fn state_type(&self) -> Option<TokenStream> {
        let (_, written) = self.module.state.as_ref()?;
        let state = self.filled_in(written.clone(), Filling { anonymous: "t", ..Filling::PLAIN });
        let text = written.to_string();
        let is_bare_dyn = text.starts_with("dyn ") && !text.contains("+ '");
        Some(if is_bare_dyn { quote!(#state + 't) } else { state })
    }

    /// `, 't` if the state has a lifetime of its own.
    pub fn state_lifetime(&self) -> Option<TokenStream> {
        self.state_borrows.then(|| quote!(, 't))
    }

    /// The same, for a signature that leaves it out.
    pub fn elided_state_lifetime(&self) -> Option<TokenStream> {
        self.state_borrows.then(|| quote!(, '_))
    }

    /// A type with its parameters replaced, and its lifetimes named.
    fn filled_in(&self, tokens: TokenStream, outer: Filling<'_>) -> TokenStream {
        let tokens: Vec<_> = tokens.into_iter().gather();
        let is = |index: usize, c: char| is_punct(&tokens, index, c);
        // The depth in `<…>` of the signature that is open, if one is.
        let (mut filled, mut angles, mut signature) = (TokenStream::new(), 0_isize, None);
        for (index, token) in tokens.iter().enumerate() {
            let follows = |c: char| is(index.wrapping_sub(1), c);
            angles += isize::from(is(index, '<')) - isize::from(is(index, '>') && !follows('-'));
            signature.take_if(|open| {
                angles < *open || angles == *open && (is(index, ',') || is(index, '+'))
            });
            if starts_signature(token) {
                signature.get_or_insert(angles);
            }
            let is_in_signature = outer.is_in_signature || signature.is_some();
            match token {
                TokenTree::Group(group) if outer.depth < DEEPEST => {
                    let filling = Filling { is_in_signature, depth: outer.depth + 1, ..outer };
                    let mut inner =
                        Group::new(group.delimiter(), self.filled_in(group.stream(), filling));
                    inner.set_span(group.span());
                    inner.to_tokens(&mut filled);
                }
                TokenTree::Ident(word) if word == "_" && follows('\'') && !is_in_signature => {
                    Ident::new(outer.anonymous, word.span()).to_tokens(&mut filled);
                }
                TokenTree::Ident(word) if !follows(':') && !follows('\'') => {
                    match outer.arguments.iter().find(|(name, _)| word == name) {
                        Some((_, value)) => filled.extend(self.type_in_actions(value)),
                        None => word.to_tokens(&mut filled),
                    }
                }
                _ if is(index, '&') && !is(index + 1, '\'') && !is_in_signature => {
                    filled.extend([Punct::new('&', Spacing::Alone).to_token_stream(), quote!('i)]);
                }
                _ => token.to_tokens(&mut filled),
            }
        }
        filled
    }
}
