//! The `_` that marks a token's value in the pattern for an outside lexer.
//!
//! ```text
//! T::Dec(_) | T::Signed(true, Ok(_) | Err(_))    →    T::Dec(v) | T::Signed(true, Ok(v) | Err(v))
//! ```

use super::reading::read;
use super::substitution::rebuilt;
use super::tokens::{MAX_DEPTH, is_punct, is_word};
use proc_macro2::{Ident, TokenStream, TokenTree};
use std::ops::Range;
use syn::parse::ParseStream;
use syn::{Attribute, Member, Pat, Token};

/// `pattern` with `name` in place of the first `_` of each of its alternatives, if all have one.
pub(crate) fn bind_wildcard(pattern: &TokenStream, name: &Ident) -> Option<TokenStream> {
    let mut tokens: Vec<_> = pattern.clone().into_iter().collect();
    let guard = tokens.iter().position(|token| is_word(Some(token), "if")).unwrap_or(tokens.len());
    bind_in_first(&mut tokens[..guard], name, 0)?;
    Some(tokens.into_iter().collect())
}

/// The pattern of a `match` arm, and what stands after its `if`.
pub(crate) fn split_guard(arm: &TokenStream) -> (TokenStream, Option<TokenStream>) {
    let mut tokens = arm.clone().into_iter();
    let pattern = tokens.by_ref().take_while(|token| !is_word(Some(token), "if")).collect();
    (pattern, Some(tokens.collect::<TokenStream>()).filter(|guard| !guard.is_empty()))
}

/// Binds in the first field of a list that has a `_` in each alternative.
fn bind_in_first(list: &mut [TokenTree], name: &Ident, depth: usize) -> Option<()> {
    let bind =
        |mut places: Range<usize>| places.find_map(|at| Some((at, bound(&list[at], name, depth)?)));
    let mut fields = fields(list).into_iter().filter(|alternatives| !alternatives.is_empty());
    let changes: Vec<_> =
        fields.find_map(|alternatives| alternatives.into_iter().map(bind).collect())?;
    for (at, token) in changes {
        list[at] = token;
    }
    Some(())
}

fn bound(token: &TokenTree, name: &Ident, depth: usize) -> Option<TokenTree> {
    match token {
        TokenTree::Ident(word) if word == "_" => Some(name.clone().into()),
        TokenTree::Group(group) if depth < MAX_DEPTH => {
            let mut list: Vec<_> = group.stream().into_iter().collect();
            bind_in_first(&mut list, name, depth + 1)?;
            Some(rebuilt(group, list))
        }
        _ => None,
    }
}

/// For each alternative of each field, the tokens that may be its `_` or hold it. In a pattern that is
/// the last, since any other `_` is a type. A macro's arguments need be no pattern, and there it is any.
fn fields(list: &[TokenTree]) -> Vec<Vec<Range<usize>>> {
    let (mut fields, mut alternatives, mut start) = (Vec::new(), Vec::new(), 0);
    while start < list.len() {
        let reading = read(&list[start..], alternative);
        let end = start + reading.window;
        if start < end {
            let is_pattern = reading.value.is_some() && reading.taken == reading.window;
            alternatives.push(if is_pattern { end - 1..end } else { start..end });
        }
        if !is_punct(list.get(end), '|') {
            fields.push(std::mem::take(&mut alternatives));
        }
        start = end + 1;
    }
    fields.push(alternatives);
    fields
}

/// A pattern without `|`, after the name of its field if it has one.
fn alternative(input: ParseStream<'_>) -> syn::Result<Pat> {
    Attribute::parse_outer(input)?;
    if !input.peek(Token![::]) && input.peek2(Token![:]) && !input.peek2(Token![::]) {
        input.parse::<Member>()?;
        input.parse::<Token![:]>()?;
    }
    Pat::parse_single(input)
}

#[cfg(test)]
mod tests {
    use quote::format_ident;

    fn bound(pattern: &str) -> Option<String> {
        let bound = super::bind_wildcard(&pattern.parse().unwrap(), &format_ident!("v"))?;
        Some(bound.to_string().replace(' ', ""))
    }

    #[test]
    fn the_first_wildcard_of_each_alternative_is_bound() {
        for expected in [
            "v",
            "| A(v, _) | B { n: 1..=9, m: &v, .. }",
            "A(Ok(_) | Err(1), [v])",
            "::a::B::<_, (_, _)>::C(v)",
            "A { n: <_>::B::<_>(v) }",
            "all @ A(v) if matches!(all, A(_) | _)",
            "m!(A => v)",
            "m![v B]",
        ] {
            let pattern = expected.replace('v', "_");
            assert_eq!(bound(&pattern), Some(expected.replace(' ', "")), "{pattern}");
        }
    }

    #[test]
    fn each_alternative_needs_one() {
        for pattern in ["A", "A(_) | B", "A::<_>::B", "A(n) if matches!(n, _)", "|"] {
            assert_eq!(bound(pattern), None, "{pattern}");
        }
    }
}
