//! Takes a type or a list of bounds apart. Each part keeps the user's own tokens.

use super::reading::length;
use super::tokens::{is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::Parse;
use syn::{Type, TypeParamBound, WherePredicate};

pub(crate) enum Structure {
    /// Of one part, it is that part in brackets.
    Tuple(Vec<TokenStream>),
    /// `Name<T>`, alone or by its path in the standard library or in ours.
    Wrapper(String, TokenStream),
    Other,
}

pub(crate) fn structure(written: &TokenStream) -> Structure {
    let tokens: Vec<_> = written.clone().into_iter().collect();
    match &tokens[..] {
        [TokenTree::Group(group)]
            if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
        {
            let inner: Vec<_> = group.stream().into_iter().collect();
            match separated::<Type>(&inner, ',') {
                Some(parts) if parts.len() != 1 || !is_punct(inner.last(), ',') => {
                    Structure::Tuple(parts)
                }
                _ => Structure::Other,
            }
        }
        [front @ .., last] if is_punct(Some(last), '>') => {
            wrapper(front).unwrap_or(Structure::Other)
        }
        _ => Structure::Other,
    }
}

/// `tokens` lack the last `>`.
fn wrapper(tokens: &[TokenTree]) -> Option<Structure> {
    let open = tokens.iter().position(|it| is_punct(Some(it), '<'))?;
    let path: Vec<_> = tokens[..open].iter().filter(|it| !is_punct(Some(it), ':')).collect();
    let is_known = path.len() == 1
        || ["std", "core", "alloc", "ll1"].iter().any(|it| is_word(path.first().copied(), it));
    let [argument] = separated::<Type>(&tokens[open + 1..], ',')?.try_into().ok()?;
    let name = path.last()?.to_string();
    is_known.then_some(Structure::Wrapper(name, argument))
}

/// Each bound in the declaration of a generic parameter.
pub(crate) fn bounds(declaration: &TokenStream) -> Vec<TokenStream> {
    let tokens = declaration.clone().into_iter().skip_while(|it| !is_punct(Some(it), ':'));
    separated::<TypeParamBound>(&tokens.skip(1).collect::<Vec<_>>(), '+').unwrap_or_default()
}

/// Each predicate of a `where` clause.
pub(crate) fn predicates(clause: &TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<_> = clause.clone().into_iter().collect();
    separated::<WherePredicate>(&tokens, ',').unwrap_or_else(|| vec![clause.clone()])
}

fn separated<T: Parse>(mut tokens: &[TokenTree], separator: char) -> Option<Vec<TokenStream>> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let (part, rest) = tokens.split_at(length::<T>(tokens).filter(|&it| it > 0)?);
        if !rest.is_empty() && !is_punct(rest.first(), separator) {
            return None;
        }
        parts.push(part.iter().cloned().collect());
        tokens = rest.get(1..).unwrap_or_default();
    }
    Some(parts)
}
