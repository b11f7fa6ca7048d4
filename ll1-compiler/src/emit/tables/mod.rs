//! The tables as statics. Numbers go through one string: quoting them one by one is far slower.

mod evaluator;

use crate::emit::{Emitter, number, token_set, user_code};
use crate::tables::{pattern_token, token_number};
use ll1_tables::Pack;
use proc_macro2::TokenStream;
use quote::quote;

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
        let tables = &self.tables;
        let tokens = self.grammar.tokens.iter().map(|token| {
            let (name, text) =
                (token.spelling(), token.literal().map_or("", |literal| &literal.text));
            quote!(TokenInfo { name: #name, text: #text })
        });
        let labels = tables.labels.iter().map(|(name, tokens, is_implied)| {
            let tokens = packed(&[*tokens]);
            quote!(Label { name: #name, tokens: rt::List::unpack(#tokens[0]), is_implied: #is_implied })
        });
        let (code, states, cells) = (rows(&tables.code), rows(&tables.states), rows(&tables.cells));
        let (rules, productions, synchs) =
            (rows(&tables.rules), rows(&tables.productions), rows(&tables.synchs));
        let (markers, listed_labels) =
            (rows(&tables.markers.items), rows(&tables.listed_labels.items));
        let (reads, listed_tokens) =
            (slice(&tables.reads.items), slice(&tables.listed_tokens.items));
        let (outlooks, named_skips) = (rows(&tables.outlooks), tables.named_skips(self.grammar).0);
        let operators = packed(&[tables.operators]);
        let (max_depth, looks_ahead) = (self.module.max_depth, tables.looks_ahead);
        let kinds = self
            .names
            .kinds
            .tokens
            .iter()
            .chain(tables.node_kinds.iter().map(|&item| &self.names.kinds.rules[item]))
            .chain(&self.names.kinds.skips);
        let automaton = self.module.lexer.is_none().then(|| self.automaton());
        quote! {
            /// The same grammar for the table-driven parser, which takes over at an error.
            mod tables {
                use super::{actions, rt, Kind};
                use rt::{Keyword, Label, Move::*, NONE, Pattern, PatternIndex, TokenInfo};

                pub static TABLES: rt::Tables<'static> = rt::Tables {
                    tokens: &[#(#tokens),*], code: #code, outlooks: #outlooks, named_skips: rt::NodeKind(#named_skips), states: #states, cells: #cells, rules: #rules, productions: #productions,
                    labels: &[#(#labels),*], synchs: #synchs, markers: #markers, reads: #reads,
                    listed_tokens: #listed_tokens, listed_labels: #listed_labels, operators: rt::List::unpack(#operators[0]), max_depth: #max_depth, looks_ahead: #looks_ahead,
                };
                pub static KINDS: &[Kind] = &[Kind::Skipped, #(Kind::#kinds),*];
                #automaton
            }
        }
    }

    fn automaton(&self) -> TokenStream {
        let tables = &self.scanner_tables;
        let patterns = self.grammar.patterns.iter().enumerate().map(|(index, pattern)| {
            let (token, with) = (pattern_token(pattern), user_code::extension_name(index));
            let with =
                if pattern.with.is_some() { quote!(Some(actions::#with)) } else { quote!(None) };
            quote!(Pattern { token: #token, with: #with })
        });
        let keywords = self.scanner.keywords.iter().map(|keyword| {
            let (host, text, token) =
                (number(keyword.host), &keyword.text, token_number(keyword.token));
            let needs = token_set(keyword.needs);
            quote!(Keyword { host: PatternIndex(#host), text: #text, token: #token, needs: #needs })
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
            (rows(&tables.conditions), tables.holds.0, rows(&tables.ties));
        let (contextual, starters) = (slice(&tables.contextual), slice(&self.scanner.starters));
        quote! {
            pub const AUTOMATON: &rt::Automaton<'static> = &rt::Automaton {
                classes: #classes, states: #states, edges: #edges, patterns: &[#(#patterns),*], keywords: &[#(#keywords),*],
                starts: #starts, origins: #origins, switches: #switches, conditions: #conditions, holds: rt::DfaState(#holds),
                ties: #ties, contextual: #contextual, starters: #starters,
            };
        }
    }
}
