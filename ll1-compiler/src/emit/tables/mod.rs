//! The tables. The scanner's numbers go through one string: quoting them one by one is far slower.

mod evaluator;

use crate::emit::{Emitter, number, token_set};
use ll1_tables::Pack;
use proc_macro2::TokenStream;
use quote::quote;

const LINE: usize = 78;

/// `[…]` of packed items.
fn packed<T: Pack>(items: &[T]) -> TokenStream {
    let mut text = String::from("[");
    for item in items {
        let _ = item.pack(&mut text);
        text.push(',');
    }
    (text + "]").parse().unwrap_or_default()
}

/// `&[…]` of plain values.
pub(super) fn slice<T: Pack<Packed = T>>(items: &[T]) -> TokenStream {
    let items = packed(items);
    quote!(&#items)
}

/// A slice of rows or indices, which their own type unpacks.
fn rows<T: Pack>(items: &[T]) -> TokenStream {
    let name = std::any::type_name::<T>().rsplit("::").next().unwrap_or_default();
    let (name, items) = (quote::format_ident!("{name}"), packed(items));
    quote!(&rt::#name::unpack(#items))
}

impl Emitter<'_> {
    pub(crate) fn table_data(&self) -> TokenStream {
        let (tables, (texts, numbers)) = (&self.tables, self.stored_tables());
        let (texts, lines) =
            (texts.iter(), numbers.as_bytes().chunks(LINE).map(String::from_utf8_lossy));
        let kinds = self
            .names
            .kinds
            .tokens
            .iter()
            .chain(tables.node_kinds.iter().map(|&item| &self.names.kinds.rules[item]))
            .chain(&self.names.kinds.skips);
        let automaton = self.module.lexer.is_none().then(|| self.automaton());
        let kinds = (!self.module.takes_tokens()).then(|| {
            quote! {
                use super::super::__api::tree::Kind;
                pub static KINDS: &[Kind] = &[Kind::Skipped, #(Kind::#kinds),*];
            }
        });
        quote! {
            /// The same grammar for the table-driven parser, which takes over at an error.
            pub mod tables {
                use super::{rt::{self, Keyword, NONE, Pattern}, token::*, user};

                pub static TABLES: rt::StoredTables = rt::StoredTables::new(&[#(#texts),*], &[#(#lines),*]);
                #kinds
                #automaton
            }
        }
    }

    fn automaton(&self) -> TokenStream {
        let tables = &self.scanner_tables;
        let patterns = self.grammar.patterns.iter().enumerate().map(|(index, pattern)| {
            let (token, with) =
                (self.token_of(index), pattern.with.as_ref().map(|_| self.names.extension(index)));
            let with = with.map_or(quote!(None), |with| quote!(Some(user::#with)));
            quote!(Pattern::new(#token, #with))
        });
        let keywords = self.scanner.keywords.iter().map(|keyword| {
            let (host, text, token) =
                (number(keyword.host), &keyword.text, &self.names.tokens[keyword.token]);
            let needs = token_set(keyword.needs);
            quote!(Keyword::new(#host, #text, #token, #needs))
        });
        let (classes, states, edges, starts, switches, origins) = (
            rows(&tables.classes),
            rows(&tables.states),
            rows(&tables.edges),
            rows(&tables.starts),
            rows(&tables.switches),
            rows(&tables.origins),
        );
        let (conditions, holds, ties) =
            (rows(&tables.conditions), packed(&[tables.holds]), rows(&tables.ties));
        let (contextual, starters) = (slice(&tables.contextual), slice(&self.scanner.starters));
        let indentation = tables.pairs.as_ref().map_or(quote!(None), |[openers, closers]| {
            let (openers, closers) = (slice(openers), slice(closers));
            let [skips, all] = [self.fast_paths.skip_starters, self.fast_paths.starters].map(token_set);
            quote!(Some(rt::Indentation { openers: #openers, closers: #closers, skip_starters: #skips, starters: #all }))
        });
        quote! {
            pub const AUTOMATON: &rt::Automaton<'static> = &rt::Automaton {
                classes: #classes, states: #states, edges: #edges, patterns: &[#(#patterns),*], keywords: &[#(#keywords),*],
                starts: #starts, origins: #origins, switches: #switches, conditions: #conditions, holds: rt::DfaState(#holds[0]),
                ties: #ties, contextual: #contextual, starters: #starters, indentation: #indentation,
            };
        }
    }
}
