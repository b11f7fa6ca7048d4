//! The scanner as code: a faster way to what the automaton finds.

mod byte_sets;
mod keywords;
mod states;

use crate::collections::TokenId;
use crate::emit::names::snake;
use crate::emit::needs::needs_span;
use crate::emit::{Emitter, inlining, number, tables};
use crate::scanner::First;
use crate::tables::{pattern_token, token_number};
use ll1_tables::{SKIPPED, UNKNOWN};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use states::Writer;

/// The most states in a function that is always inlined.
const INLINED_SIZE: usize = 32;

impl Emitter<'_> {
    pub(crate) fn scanner_items(&self) -> TokenStream {
        let writer = Writer::new(self);
        let attributes = inlining::attributes(&writer.bodies(), |_, size| size <= INLINED_SIZE);
        let functions = attributes.iter().enumerate().filter_map(|(component, attribute)| {
            writer.function(component).map(|function| quote!(#attribute #function))
        });
        let modes = (0..self.module.modes.len()).map(|mode| {
            let (code, mode) = (writer.start(mode), number(mode));
            quote!(#mode => { #code })
        });
        let (keyword_arms, keyword_functions) = self.keywords();
        let first = |byte: usize| match self.fast_paths.first.get(byte) {
            Some(First::Only(token)) => token_number(*token),
            Some(First::Blank) => SKIPPED,
            _ => UNKNOWN,
        };
        let (first, finishes) =
            (tables::slice(&(0..256).map(first).collect::<Vec<_>>()), writer.finishes());
        let alphabet = &self.scanner.alphabet;
        let leaves =
            self.scanner.dfa.starts.iter().flat_map(|&start| self.scanner.dfa.leaves(start));
        let scans = self.grammar.indentation.is_some()
            || leaves.flat_map(|start| &self.scanner.dfa.states[start].edges).any(|&(class, _)| {
                alphabet.is_wide[class]
                    || alphabet.ascii[class]
                        .iter()
                        .any(|&byte| self.fast_paths.first[usize::from(byte)] == First::Unknown)
            });
        let spans = self.grammar.live_productions().any(|(_, production)| {
            needs_span(production)
                || self.grammar.operands(production).iter().any(|operand| operand.1)
        });
        let blanks_are_one = self.fast_paths.blanks_are_one;
        quote! {
            use super::{rt::{self, Match, NO_MATCH}, tables::AUTOMATON, token::*};

            pub type Input<'i> = rt::TextInput<'i, Code>;

            pub struct Code;

            impl rt::Scanner for Code {
                const AUTOMATON: &'static rt::Automaton<'static> = AUTOMATON;
                const FIRST: &'static [rt::Token; 256] = #first;
                const SCANS: bool = #scans;
                const BLANKS_ARE_ONE: bool = #blanks_are_one;
                const SPANS: bool = #spans;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn longest(text: &str, start: usize, mode: u32, allowed: rt::Allowed) -> Match {
                    let (bytes, mut at, mut last) = (text.as_bytes(), start, NO_MATCH);
                    let found = match mode { #(#modes)* _ => NO_MATCH };
                    match found { #keyword_arms _ => found }
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn finish(token: rt::Token, text: &str, start: usize, scanned: usize) -> Option<usize> {
                    let (bytes, mut at, mut last) = (text.as_bytes(), start + 1, NO_MATCH);
                    let (found, end): Match = match token { #finishes _ => return Some(scanned) };
                    (found == token).then_some(end)
                }
            }
            #keyword_functions
            #(#functions)*
        }
    }

    /// Whether `token` is known to be well-formed once it is the lookahead.
    pub(crate) fn is_whole(&self, token: TokenId) -> bool {
        self.module.lexer.is_some()
            || self.grammar.tokens[token].literal().is_some_and(|it| it.text.len() == 1)
            || !self.fast_paths.first.contains(&First::Only(token))
    }

    pub(crate) fn token_of(&self, pattern: usize) -> TokenStream {
        let pattern = &self.grammar.patterns[pattern];
        match pattern.token {
            Some(token) => self.names.tokens[token].to_token_stream(),
            None if pattern.skip.is_some() => pattern_token(pattern).into_token_stream(),
            None => quote!(SKIPPED),
        }
    }

    /// What the code gives for a match. A `with` function is left to the automaton.
    fn pattern_token(&self, pattern: usize) -> TokenStream {
        if self.grammar.patterns[pattern].with.is_some() {
            quote!(UNKNOWN)
        } else {
            self.token_of(pattern)
        }
    }

    fn pattern_name(&self, pattern: usize) -> String {
        let pattern = &self.grammar.patterns[pattern];
        let skip = || pattern.skip.map_or("skip".into(), |skip| snake(&self.grammar.skips[skip]));
        pattern.token.map_or_else(skip, |token| self.names.tokens[token].to_string().to_lowercase())
    }
}
