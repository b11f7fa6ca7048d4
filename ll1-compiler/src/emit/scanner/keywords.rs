//! Tells keywords from the names that they were scanned as: short ones by a perfect hash of their
//! bytes, the others by comparing.

use crate::emit::names::Namer;
use crate::emit::{Emitter, number, token_set};
use crate::scanner::Keyword;
use ll1_tables::{keyword_slot, keyword_word};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

const MAX_SLOTS: usize = 512;
/// How many factors are tried for each size of the table.
const TRIES: usize = 300;

impl Emitter<'_> {
    /// Match arms on a scanned token and its end, and the functions that they call.
    pub(crate) fn keywords(&self) -> (TokenStream, TokenStream) {
        let (mut arms, mut functions) = (TokenStream::new(), TokenStream::new());
        let mut namer = Namer::default();
        for keywords in self.scanner.keywords.chunk_by(|a, b| a.host == b.host) {
            let (host, function) = (
                self.pattern_token(keywords[0].host),
                namer.fresh(&format!("keyword_or_{}", self.pattern_name(keywords[0].host))),
            );
            let (short, long): (Vec<_>, Vec<_>) =
                keywords.iter().partition(|keyword| keyword.text.len() <= 8);
            let (compared, (table, otherwise)) = match self.hashed(&short, &host) {
                Some(lookup) => (long, lookup),
                None => (keywords.iter().collect(), (TokenStream::new(), host.clone())),
            };
            let texts =
                compared.iter().map(|keyword| Literal::byte_string(keyword.text.as_bytes()));
            let tokens = compared.iter().map(|keyword| &self.names.tokens[keyword.token]);
            let body = if compared.is_empty() {
                otherwise
            } else {
                quote!(match &bytes[start..end] { #(#texts => #tokens,)* _ => #otherwise })
            };
            let (mut token, mut soft) = (quote!(#function(bytes, start, end)), TokenStream::new());
            for keyword in keywords.iter().filter(|keyword| keyword.needs != 0) {
                let (name, bit) = (&self.names.tokens[keyword.token], token_set(keyword.needs));
                soft.extend(quote!(#name if allowed & #bit == 0 => #host,));
            }
            if !soft.is_empty() {
                token = quote!(match #token { #soft other => other });
            }
            arms.extend(quote!((#host, end) => (#token, end),));
            functions.extend(quote!(#[inline] fn #function(bytes: &[u8], start: usize, end: usize) -> rt::Token { #table #body }));
        }
        (arms, functions)
    }

    /// A table, and the search in it.
    fn hashed(
        &self,
        keywords: &[&Keyword],
        host: &TokenStream,
    ) -> Option<(TokenStream, TokenStream)> {
        let words: Vec<_> = keywords.iter().map(|it| keyword_word(it.text.as_bytes())).collect();
        let (factor, size) = perfect_hash(&words)?;
        let (factor, size) = (Literal::u64_unsuffixed(factor), number(size));
        let (texts, tokens) = (
            keywords.iter().map(|it| &it.text),
            keywords.iter().map(|it| &self.names.tokens[it.token]),
        );
        Some((
            quote!(const KEYWORDS: &rt::Keywords<#size> = &rt::Keywords::new(#factor, &[#((#texts, #tokens)),*]);),
            quote!(KEYWORDS.find(bytes, start..end, #host)),
        ))
    }
}

/// A factor and a number of slots that give each word a slot of its own.
fn perfect_hash(words: &[u64]) -> Option<(u64, usize)> {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let factors =
        std::iter::successors(Some(ODD), |factor| Some(factor.wrapping_mul(ODD))).take(TRIES);
    let sizes = (1..=MAX_SLOTS.ilog2())
        .map(|bits| 1 << bits)
        .filter(|&size| (1..size).contains(&words.len()));
    sizes.flat_map(|size| factors.clone().map(move |factor| (factor, size))).find(
        |&(factor, size)| {
            let mut is_taken = [false; MAX_SLOTS];
            words.iter().all(|&word| {
                !std::mem::replace(&mut is_taken[keyword_slot(word, factor, size)], true)
            })
        },
    )
}
