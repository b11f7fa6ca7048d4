//! Beside the user's Rust, our names start with two underscores. Where the user has such a name too,
//! ours gives way.

use crate::collections::IndexSet;
use crate::syntax::{Module, rust};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

pub(super) fn avoided(module: &Module, output: TokenStream) -> TokenStream {
    let words = module.user_code().into_iter().flat_map(rust::all_tokens);
    let words =
        words.filter_map(|it| if let TokenTree::Ident(word) = it { Some(word) } else { None });
    let taken: IndexSet<_> =
        words.map(|it| it.to_string()).filter(|it| it.starts_with("__")).collect();
    // An editor may give all tokens one place.
    if taken.is_empty() || is_ours(module.name.place.spans().0) {
        return output;
    }
    rust::substituted(&output, &|tokens, at| {
        let TokenTree::Ident(word) = &tokens[at] else { return None };
        let mut name = word.to_string();
        let is_runtimes = name == "__private";
        (taken.contains(&name) && is_ours(word.span()) && !is_runtimes).then(|| {
            while taken.contains(&name) {
                name.push('_');
            }
            TokenTree::from(Ident::new(&name, word.span())).into()
        })
    })
}

fn is_ours(span: Span) -> bool {
    let place = |span: Span| (span.start(), span.file());
    place(span) == place(Span::call_site())
}
