//! The tables as statics. Numbers go through one string: quoting them one by one is far slower.

mod evaluator;

use crate::emit::{Emitter, user_code};
use crate::tables::pattern_token;
use crate::tables::{NONE, token_number};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::{Debug, Write};

/// `&[…]` of numbers, or of arrays of them.
pub(crate) fn slice<T: Debug>(items: &[T]) -> TokenStream {
    parse(&format!("&{items:?}"))
}

/// `&[…]` of calls of a constructor, which is shorter than the fields' names.
fn rows<const N: usize>(name: &str, rows: &[[u32; N]]) -> TokenStream {
    let mut text = String::new();
    for row in rows {
        let _ = write!(text, "{name}::new({row:?}),");
    }
    parse(&format!("&[{text}]"))
}

fn parse(text: &str) -> TokenStream {
    text.replace(&NONE.to_string(), "NONE").parse().unwrap_or_default()
}

impl Emitter<'_> {
    pub(crate) fn table_data(&self) -> TokenStream {
        let tables = &self.tables;
        let tokens = self.grammar.tokens.iter().map(|token| {
            let (name, text) =
                (token.spelling(), token.literal().map_or("", |literal| &literal.text));
            quote!(TokenInfo { name: #name, text: #text })
        });
        let labels = tables.labels.iter().map(|(name, set)| quote!((#name, #set)));
        let (code, states) = (rows("Op", &tables.code), rows("State", &tables.states));
        let (rules, productions) =
            (rows("Rule", &tables.rules), rows("Production", &tables.productions));
        let (cells, reads) = (slice(&tables.cells), slice(&tables.reads));
        let (sets, synchs) = (slice(&tables.sets), slice(&tables.synchs));
        let max_depth = self.module.max_depth;
        let kinds = self
            .names
            .kinds
            .tokens
            .iter()
            .chain(tables.node_kinds.iter().map(|&item| &self.names.kinds.rules[item]));
        let automaton = self.module.lexer.is_none().then(|| self.automaton());
        quote! {
            /// The same grammar for the table-driven parser, which takes over at an error.
            mod tables {
                use super::{actions, rt, Kind};
                use rt::{NONE, Op, Pattern, Production, Rule, State, TokenInfo};

                pub static TABLES: rt::Tables<'static> = rt::Tables {
                    tokens: &[#(#tokens),*], code: #code, states: #states, cells: #cells, rules: #rules, productions: #productions,
                    reads: #reads, sets: #sets, labels: &[#(#labels),*], synchs: #synchs, max_depth: #max_depth,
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
                (crate::emit::number(keyword.host), &keyword.text, token_number(keyword.token));
            quote!((#host, #text, #token))
        });
        let (classes, states, edges, starts, switches, origin) = (
            slice(&tables.classes),
            slice(&tables.states),
            slice(&tables.edges),
            slice(&tables.starts),
            slice(&tables.switches),
            tables.origin,
        );
        quote! {
            pub const AUTOMATON: &rt::Automaton<'static> = &rt::Automaton {
                classes: #classes, states: #states, edges: #edges, patterns: &[#(#patterns),*], keywords: &[#(#keywords),*],
                starts: #starts, origin: #origin, switches: #switches,
            };
        }
    }
}
