//! Tells keywords from the names that they were scanned as: short ones by a perfect hash of their
//! bytes, the others by comparing.

use crate::emit::{Emitter, number, token_set};
use crate::scanner::Keyword;
use ll1_tables::keyword_slot;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

const MAX_SLOTS: usize = 512;
/// How many factors are tried for each size of the table.
const TRIES: usize = 300;

impl Emitter<'_> {
    /// Match arms on a scanned token and its end, and the functions that they call.
    pub(crate) fn keywords(&self) -> (TokenStream, TokenStream) {
        let (mut arms, mut functions) = (TokenStream::new(), TokenStream::new());
        for keywords in self.scanner.keywords.chunk_by(|a, b| a.host == b.host) {
            let (host, function) = (
                self.pattern_token(keywords[0].host),
                format_ident!("keyword{}", keywords[0].host),
            );
            let (short, long): (Vec<_>, Vec<_>) =
                keywords.iter().partition(|keyword| keyword.text.len() <= 8);
            let (compared, otherwise) = match self.hashed(&short, &host) {
                Some(lookup) => (long, lookup),
                None => (keywords.iter().collect(), host.clone()),
            };
            let texts =
                compared.iter().map(|keyword| Literal::byte_string(keyword.text.as_bytes()));
            let tokens = compared.iter().map(|keyword| &self.names.tokens[keyword.token]);
            let body = if compared.is_empty() {
                otherwise
            } else {
                quote!(match &bytes[start..end] { #(#texts => token::#tokens,)* _ => #otherwise })
            };
            let (mut token, mut soft) = (quote!(#function(bytes, start, end)), TokenStream::new());
            for keyword in keywords.iter().filter(|keyword| keyword.needs != 0) {
                let (name, bit) = (&self.names.tokens[keyword.token], token_set(keyword.needs));
                soft.extend(quote!(token::#name if allowed & #bit == 0 => #host,));
            }
            if !soft.is_empty() {
                token = quote!(match #token { #soft other => other });
            }
            arms.extend(quote!((#host, end) => (#token, end),));
            functions.extend(quote!(#[inline] fn #function(bytes: &[u8], start: usize, end: usize) -> rt::Token { #body }));
        }
        (arms, functions)
    }

    fn hashed(&self, keywords: &[&Keyword], host: &TokenStream) -> Option<TokenStream> {
        let pack = |keyword: &&Keyword| {
            keyword.text.bytes().rfold(0, |word, byte| word << 8 | u64::from(byte))
        };
        let words: Vec<_> = keywords.iter().map(pack).collect();
        let (factor, size) = perfect_hash(&words)?;
        let mut slots = vec![quote!(NO); size];
        for (keyword, word) in keywords.iter().zip(words) {
            let (length, token) = (number(keyword.text.len()), &self.names.tokens[keyword.token]);
            slots[keyword_slot(word, factor, size)] = quote!((#word, #length, token::#token));
        }
        Some(quote!({
            const NO: (u64, usize, rt::Token) = (0, 0, #host);
            rt::keyword(bytes, start..end, #factor, const { &[#(#slots),*] }, #host)
        }))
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
