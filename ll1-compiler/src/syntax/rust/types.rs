//! What a written type is.

use super::reading::{length, read, whole};
use super::tokens::{is_punct, is_word};
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::Parse;
use syn::{BoundLifetimes, GenericParam, ReturnType, Type, TypeParamBound, TypeTraitObject};

pub(crate) const PRIMITIVES: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32",
    "u64", "u128", "usize",
];

/// The last name of the path that a type is or refers to, without its arguments.
pub(crate) fn type_name(written: &TokenStream) -> Option<String> {
    let mut inner = whole(&written.clone().into_iter().collect::<Vec<_>>())?;
    loop {
        match inner {
            Type::Reference(reference) => inner = *reference.elem,
            Type::Path(it) => return Some(it.path.segments.last()?.ident.to_string()),
            _ => return None,
        }
    }
}

/// Whether `tokens` are a type, or the start of one.
pub(crate) fn could_be_type(tokens: &[TokenTree]) -> bool {
    !tokens.is_empty() && read(tokens, Type::parse).taken == tokens.len()
}

/// Whether parentheses around `tokens` make a tuple.
pub(crate) fn is_tuple(tokens: &[TokenTree]) -> bool {
    tokens.is_empty() || length::<Type>(tokens).is_some_and(|end| is_punct(tokens.get(end), ','))
}

/// Whether a `dyn` type has a lifetime among its bounds.
pub(crate) fn has_lifetime_bound(tokens: &[TokenTree]) -> bool {
    whole::<TypeTraitObject>(tokens).is_some_and(|it| {
        it.bounds.iter().any(|bound| matches!(bound, TypeParamBound::Lifetime(_)))
    })
}

/// Whether `tokens` start with a `for<…>` that declares the lifetime `name`.
pub(crate) fn binds_lifetime(tokens: &[TokenTree], name: &str) -> bool {
    let is_named =
        |it: &GenericParam| matches!(it, GenericParam::Lifetime(it) if it.lifetime.ident == name);
    is_word(tokens.first(), "for")
        && read(tokens, BoundLifetimes::parse)
            .value
            .is_some_and(|it| it.lifetimes.iter().any(is_named))
}

/// How long the `fn(…) -> T` or the like at the start of `tokens` is; 0 if there is none.
pub(crate) fn signature_length(tokens: &[TokenTree]) -> usize {
    let [word, TokenTree::Group(_), rest @ ..] = tokens else { return 0 };
    if !["fn", "Fn", "FnMut", "FnOnce"].iter().any(|it| is_word(Some(word), it)) {
        return 0;
    }
    if !is_punct(rest.first(), '-') {
        return 2;
    }
    let reading = read(tokens, |input| {
        input.parse::<TokenTree>()?;
        input.parse::<TokenTree>()?;
        ReturnType::without_plus(input)
    });
    if reading.value.is_some() { reading.taken } else { reading.window }
}
