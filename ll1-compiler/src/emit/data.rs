//! The tables as statics. Numbers go through one string: quoting them one by one is far slower.

use super::{Emitter, actions};
use crate::interpret::pattern_token;
use crate::tables::token_number;
use ll1_runtime::__private::{NONE, Op, Production, Rule, State};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::{Debug, Write};

/// `&[…]` of items whose `Debug` form is Rust and holds nothing of the user's.
pub(super) fn slice<T: Debug>(items: impl IntoIterator<Item = T>) -> TokenStream {
    let mut text = String::from("&[");
    for item in items {
        let _ = write!(text, "{item:?},");
    }
    text.push(']');
    text.replace(&NONE.to_string(), "NONE").parse().unwrap_or_default()
}

/// Shows as a call of a constructor, which is shorter than the fields' names.
struct Row<const N: usize>(&'static str, [u32; N]);

impl<const N: usize> Debug for Row<N> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}::new({:?})", self.0, self.1)
    }
}

impl Emitter<'_> {
    pub(super) fn table_data(&self) -> TokenStream {
        let tables = &self.tables;
        let tokens = self.grammar.tokens.iter().map(|token| {
            let (name, text) =
                (token.spelling(), token.literal().map_or("", |literal| &literal.text));
            quote!(TokenInfo { name: #name, text: #text })
        });
        let labels = tables.labels.iter().map(|(name, set)| quote!((#name, #set)));
        let states =
            slice(tables.states.iter().map(|&State { row, default, escape, rule, labels }| {
                Row("State", [row, default, escape, rule, labels])
            }));
        let rules = slice(tables.rules.iter().map(|&Rule { kind, stack, has_fallback }| {
            Row("Rule", [kind, stack, has_fallback.into()])
        }));
        let production =
            |&Production { rule, arity, reads, keeps, opener, closer, computes, drops }| {
                Row(
                    "Production",
                    [rule, arity, reads, keeps, opener, closer, computes.into(), drops.into()],
                )
            };
        let productions = slice(tables.productions.iter().map(production));
        let (code, cells, reads, sets, synchs) = (
            slice(tables.code.iter().map(
                |&Op { kind, operand, markers, forbids, leaves, enters }| {
                    Row(
                        "Op",
                        [kind as u32, operand, markers, forbids, leaves.into(), enters.into()],
                    )
                },
            )),
            slice(&tables.cells),
            slice(&tables.reads),
            slice(&tables.sets),
            slice(&tables.synchs),
        );
        let max_depth = self.module.max_depth;
        let kinds = self
            .names
            .token_kinds
            .iter()
            .chain(tables.node_kinds.iter().map(|&item| &self.names.rule_kinds[item]));
        let automaton = self.module.lexer.is_none().then(|| self.automaton());
        quote! {
            /// The same grammar for the table-driven parser, which takes over at an error.
            mod tables {
                use super::{actions, rt, super::tree::Kind};
                use rt::{NONE, Op, Pattern, Production, Rule, State, Switch::*, TokenInfo};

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
            let (token, with) = (pattern_token(pattern), actions::extension_name(index));
            let with =
                if pattern.with.is_some() { quote!(Some(actions::#with)) } else { quote!(None) };
            quote!(Pattern { token: #token, with: #with })
        });
        let keywords = self.scanner.keywords.iter().map(|keyword| {
            let (host, text, token) =
                (super::number(keyword.host), &keyword.text, token_number(keyword.token));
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
