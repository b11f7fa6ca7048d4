//! The function that makes a node of an alternative's values.

use crate::emit::names::Names;
use crate::grammar::{Construction, Grammar, Production, Shape, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The parameter for the value at a position of the alternative.
pub(crate) fn parameter(position: usize) -> Ident {
    format_ident!("__item_{}", position + 1)
}

pub(crate) fn span_parameter() -> Ident {
    format_ident!("__span")
}

pub(crate) fn arena_parameter() -> Ident {
    format_ident!("__arena")
}

pub(crate) fn uses_arena(grammar: &Grammar, node: &Construction) -> bool {
    let fields = &grammar.ast[node.of].forms[node.form].fields;
    fields.iter().flat_map(|field| field.shape.open_parts()).any(Shape::is_in_arena)
}

pub(crate) fn body(names: &Names<'_>, production: &Production, node: &Construction) -> TokenStream {
    let declared = &names.grammar.ast[node.of];
    let form = &declared.forms[node.form];
    let values = form.fields.iter().zip(&node.sources).map(|(field, &(position, _))| {
        let value = parameter(position);
        match names.grammar.type_of(production.symbols[position]) {
            Type::ArenaVec(_) => quote!(#value.leak()),
            _ => stored(&field.shape, value.into_token_stream()),
        }
    });
    let values: Vec<_> =
        values.chain(node.has_span.then(|| span_parameter().into_token_stream())).collect();
    super::literal(declared, form, &values)
}

fn stored(shape: &Shape, value: TokenStream) -> TokenStream {
    let each = |inner: &Shape| {
        let stored = stored(inner, quote!(__it));
        quote!(map(|__it| #stored))
    };
    match shape {
        _ if !shape.is_converted() => value,
        Shape::Owned => quote!(__rt::String::from(#value)),
        Shape::Flag => quote!(#value.is_some()),
        Shape::Boxed(inner) | Shape::Box(inner) => {
            let value = if matches!(shape, Shape::Box(_)) { quote!((*#value)) } else { value };
            let inner = stored(inner, value);
            quote!(__rt::Box::new(#inner))
        }
        Shape::Placed(inner) | Shape::Moved(inner) => {
            let value = if matches!(shape, Shape::Moved(_)) { quote!((*#value)) } else { value };
            let (arena, inner) = (arena_parameter(), stored(inner, value));
            quote!(__rt::place(#arena, #inner))
        }
        Shape::Slice(inner) => {
            let (arena, each) =
                (arena_parameter(), inner.is_converted().then(|| each(inner)).into_iter());
            quote!(__rt::place_all(#arena, #value.into_iter() #(.#each)*))
        }
        Shape::Option(inner) => {
            let each = each(inner);
            quote!(#value.#each)
        }
        Shape::List(inner) => {
            let each = each(inner);
            quote!(#value.into_iter().#each.collect())
        }
        Shape::Spanned(inner) => {
            let inner = stored(inner, quote!(#value.value));
            quote!(__rt::Spanned { span: #value.span, value: #inner })
        }
        Shape::Tuple(all) => {
            let indexes = (0..).map(crate::emit::number);
            let all = all.iter().zip(indexes).map(|(it, index)| stored(it, quote!(#value.#index)));
            quote!((#(#all),*))
        }
        _ => value,
    }
}
