//! Changes to users' Rust. A group that is rebuilt loses the invisible brackets around each
//! `macro_rules!` fragment in it, so only those that change are, and their fragments get visible ones.

use super::reading::whole;
use super::tokens::{MAX_DEPTH, is_punct, is_word};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::{Lifetime, Lit, Type, TypeImplTrait, TypeTraitObject};

/// A `macro_rules!` fragment that stays one operand without its invisible brackets.
pub(crate) fn enclosed(fragment: Vec<TokenTree>) -> Vec<TokenTree> {
    if fragment.len() <= 1 || is_one_operand(&fragment) || is_statement(&fragment) {
        return fragment;
    }
    vec![Group::new(Delimiter::Parenthesis, fragment.into_iter().collect()).into()]
}

/// Whether it starts with what no expression, type or pattern does.
fn is_statement(fragment: &[TokenTree]) -> bool {
    const STARTS: [&str; 9] =
        ["let", "pub", "use", "mod", "struct", "enum", "trait", "type", "macro_rules"];
    let is_named = matches!(fragment.get(1), Some(TokenTree::Ident(_)));
    STARTS.iter().any(|word| is_word(fragment.first(), word))
        || is_named && ["fn", "const", "static"].iter().any(|word| is_word(fragment.first(), word))
}

fn is_one_operand(fragment: &[TokenTree]) -> bool {
    match whole(fragment) {
        Some(Type::Path(_)) => true,
        Some(
            Type::TraitObject(TypeTraitObject { bounds, .. })
            | Type::ImplTrait(TypeImplTrait { bounds, .. }),
        ) => bounds.len() == 1,
        _ => whole::<Lifetime>(fragment).is_some() || whole::<Lit>(fragment).is_some(),
    }
}

/// `group` with other tokens inside.
pub(crate) fn rebuilt(group: &Group, tokens: Vec<TokenTree>) -> TokenTree {
    let mut explicit = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(inner) if inner.delimiter() == Delimiter::None => {
                explicit.extend(enclosed(inner.stream().into_iter().collect()));
            }
            token => explicit.push(token),
        }
    }
    let mut new = Group::new(group.delimiter(), explicit.into_iter().collect());
    new.set_span(group.span());
    new.into()
}

/// The `#![…]` at the start of `block`, and the block without them.
pub(crate) fn without_inner_attributes(block: &Group) -> (TokenStream, TokenTree) {
    let mut tokens: Vec<_> = block.stream().into_iter().collect();
    let is_attribute = |it: &&[TokenTree; 3]| is_punct(it.first(), '#') && is_punct(it.get(1), '!');
    let length = 3 * tokens.as_chunks().0.iter().take_while(is_attribute).count();
    let attributes = tokens.drain(..length).collect();
    (attributes, if length == 0 { block.clone().into() } else { rebuilt(block, tokens) })
}

/// `code` with what `replace` gives for the first name of each path.
pub(crate) fn with_path_heads(
    code: &TokenStream,
    replace: &dyn Fn(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    substituted(code, &|tokens, at| {
        let is_separator = |at: usize| {
            is_punct(tokens.get(at), ':') && is_punct(tokens.get(at.wrapping_add(1)), ':')
        };
        let TokenTree::Ident(word) = &tokens[at] else { return None };
        (is_separator(at + 1) && !is_separator(at.wrapping_sub(2))).then(|| replace(word))?
    })
}

/// Gives other tokens for the one at some index of its level, or leaves it.
pub(crate) type Substitution<'s> = &'s dyn Fn(&[TokenTree], usize) -> Option<TokenStream>;

/// `code` after a substitution. Only the groups that change are rebuilt.
pub fn substituted(code: &TokenStream, replace: Substitution<'_>) -> TokenStream {
    changed(code.clone(), replace, 0).map_or_else(|| code.clone(), TokenStream::from_iter)
}

fn changed(code: TokenStream, replace: Substitution<'_>, depth: usize) -> Option<Vec<TokenTree>> {
    let tokens: Vec<_> = code.into_iter().collect();
    let (mut result, mut has_changed) = (Vec::new(), false);
    for (at, token) in tokens.iter().enumerate() {
        let replacement = match token {
            TokenTree::Group(group) if depth < MAX_DEPTH => {
                changed(group.stream(), replace, depth + 1)
                    .map(|inner| rebuilt(group, inner).into())
            }
            _ => replace(&tokens, at),
        };
        has_changed |= replacement.is_some();
        result.extend(replacement.unwrap_or_else(|| token.clone().into()));
    }
    has_changed.then_some(result)
}
