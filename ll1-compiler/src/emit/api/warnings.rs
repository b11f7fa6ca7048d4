//! A macro cannot warn, but rustc warns of what stands at the user's own span: an item that nothing
//! uses, or the use of a deprecated one.

use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::Grammar;
use crate::syntax::identifier;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

pub(crate) fn items(grammar: &Grammar, diagnostics: &[Diagnostic]) -> Option<TokenStream> {
    let diagnostics = diagnostics.iter().filter(|_| !grammar.is_textbook);
    let items: Vec<_> = diagnostics.filter_map(item).collect();
    (!items.is_empty()).then(|| {
        quote!(#[allow(nonstandard_style, clippy::all, clippy::pedantic)] mod __warnings { #(#items)* })
    })
}

fn item(diagnostic: &Diagnostic) -> Option<TokenStream> {
    let span = diagnostic.place.spans().0;
    match &diagnostic.severity {
        Severity::Error | Severity::SharedError => None,
        Severity::Warning => {
            let (text, name) = (diagnostic.text(), identifier("alternative", span));
            Some(
                quote!(const _: () = { #[deprecated(note = #text)] const alternative: () = (); #name };),
            )
        }
        Severity::UnusedRule(name) => {
            let name = identifier(name, span);
            Some(quote_spanned!(span=> fn #name() {}))
        }
        Severity::UnusedToken(name) => {
            let name = identifier(name, span);
            Some(quote_spanned!(span=> const #name: () = ();))
        }
    }
}
