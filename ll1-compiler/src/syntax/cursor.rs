//! A cursor over one level of a token stream.

use super::{Literal, Name, literal, rust};
use crate::diagnostic::{Diagnostic, Place};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use std::ops::Range;
use syn::parse::Parse;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone)]
pub(super) struct Cursor {
    tokens: Vec<TokenTree>,
    /// The tokens that came as one `macro_rules!` fragment, in the order in which they end.
    fragments: Vec<Range<usize>>,
    at: usize,
    /// Where an error at the end is shown.
    end: Span,
}

pub(super) fn fail<T>(diagnostic: Diagnostic) -> Parsed<T> {
    Err(Box::new(diagnostic))
}

impl Cursor {
    pub fn new(stream: TokenStream, end: Span) -> Self {
        // A `macro_rules!` wraps the fragments that it passes on in invisible groups.
        let (mut tokens, mut fragments) = (Vec::new(), Vec::new());
        let mut open = vec![(0, stream.into_iter())];
        while let Some((start, stream)) = open.last_mut() {
            match stream.next() {
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    open.push((tokens.len(), group.stream().into_iter()));
                }
                Some(token) => tokens.push(token),
                None => {
                    fragments.push(*start..tokens.len());
                    open.pop();
                }
            }
        }
        Self { tokens, fragments, at: 0, end }
    }

    pub fn inside(group: &Group) -> Self {
        Self::new(group.stream(), group.span_close())
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.at + ahead)
    }

    pub fn all(&self) -> &[TokenTree] {
        &self.tokens
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn move_to(&mut self, position: usize) {
        self.at = position;
    }

    /// A cursor over the tokens up to `position`, which this one passes.
    pub fn split_at(&mut self, position: usize) -> Self {
        let start = std::mem::replace(&mut self.at, position);
        let tokens = self.tokens[start..position].to_vec();
        Self { tokens, fragments: Vec::new(), at: 0, end: self.previous_span() }
    }

    pub fn has_braces(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Brace)
    }

    pub fn is_done(&self) -> bool {
        self.at == self.tokens.len()
    }

    pub fn bump(&mut self) -> Option<TokenTree> {
        let token = self.peek(0).cloned()?;
        self.at += 1;
        Some(token)
    }

    pub fn span(&self) -> Span {
        self.peek(0).map_or(self.end, TokenTree::span)
    }

    pub fn previous_span(&self) -> Span {
        self.at.checked_sub(1).map_or(self.span(), |index| self.tokens[index].span())
    }

    /// From `first` to the last token consumed.
    pub fn since(&self, first: Span) -> Place {
        Place::Tokens(first, self.previous_span())
    }

    /// Whether the punctuation `text` stands `ahead` tokens on. Spaces may part it, since a
    /// `macro_rules!` does not keep `**` and `::=` together.
    pub fn has(&self, ahead: usize, text: &str) -> bool {
        text.chars().enumerate().all(|(index, c)| {
            matches!(self.peek(ahead + index), Some(TokenTree::Punct(punct)) if punct.as_char() == c)
        })
    }

    pub fn at(&self, text: &str) -> bool {
        self.has(0, text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn has_ident(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Ident(_)))
    }

    pub fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(0), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.at_word(word);
        self.at += usize::from(found);
        found
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let Some(TokenTree::Group(group)) = self.peek(0) else { return None };
        let group = (group.delimiter() == delimiter).then(|| group.clone())?;
        self.at += 1;
        Some(group)
    }

    pub fn ident(&mut self, what: &str) -> Parsed<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek(0).cloned() else {
            return self.expected(what);
        };
        // Rust's mark for a keyword, which no name may have.
        if ident.to_string().starts_with("k#") {
            return self.expected(what);
        }
        self.at += 1;
        Ok(ident)
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let ident = self.ident(what)?;
        let text = ident.to_string();
        Ok(Name {
            text: text.strip_prefix("r#").unwrap_or(&text).into(),
            place: ident.span().into(),
        })
    }

    /// A string or a character, with or without an `i` after it.
    pub fn literal(&mut self, what: &str) -> Parsed<Literal> {
        let Some((text, suffix)) = self.peek(0).and_then(literal::text) else {
            return self.expected(what);
        };
        if !matches!(&*suffix, "" | "i") {
            let error =
                Diagnostic::error(self.span(), format!("unknown suffix `{suffix}` on a literal"));
            return fail(error.help(format!("only `i`, for any letter case, may follow one directly; put a space before `{suffix}`")));
        }
        self.at += 1;
        Ok(Literal { text, ignores_case: suffix == "i" })
    }

    pub fn number(&mut self) -> Parsed<u32> {
        let Some(number) = self.peek(0).and_then(literal::number) else {
            return self.expected("a whole number from 0 to 4294967295");
        };
        self.at += 1;
        Ok(number)
    }

    pub fn rust<T: Parse>(&mut self, what: &str) -> Parsed<TokenStream> {
        self.eat_rust::<T>()?.map_or_else(|| self.expected(what), Ok)
    }

    /// The tokens of a Rust type or parameter, as far as syn reads a `T`.
    pub fn eat_rust<T: Parse>(&mut self) -> Parsed<Option<TokenStream>> {
        let start = self.at;
        let Some(length) = rust::length::<T>(&self.tokens[start..]) else {
            let message = format!("this type nests more than {} deep", rust::MAX_TYPE_DEPTH);
            let error = Diagnostic::error(self.span(), message);
            return fail(error.help("give the inner part a name with `type`, outside the grammar"));
        };
        self.at += length;
        Ok(self.rust_since(start))
    }

    /// Rust that only rustc reads, like an action: up to a `;`, or the first place where `stops` holds.
    pub fn code(&mut self, what: &str, stops: impl Fn(&Self) -> bool) -> Parsed<TokenStream> {
        let start = self.at;
        while !(self.is_done() || self.at(";") || stops(self)) {
            self.at += 1;
        }
        self.rust_since(start).map_or_else(|| self.expected(what), Ok)
    }

    fn rust_since(&self, start: usize) -> Option<TokenStream> {
        if start == self.at {
            return None;
        }
        // Each fragment gathers in the place of its first token.
        let mut pieces: Vec<_> =
            self.tokens[start..self.at].iter().map(|token| vec![token.clone()]).collect();
        let ending_by = |at: usize| self.fragments.partition_point(|fragment| fragment.end <= at);
        let is_part = |fragment: &&Range<usize>| {
            start <= fragment.start && (2..self.at - start).contains(&fragment.len())
        };
        for fragment in self.fragments[ending_by(start)..ending_by(self.at)].iter().filter(is_part)
        {
            let own = &mut pieces[fragment.start - start..fragment.end - start];
            let whole = rust::enclosed(own.concat());
            own.fill(Vec::new());
            own[0] = whole;
        }
        Some(pieces.concat().into_iter().collect())
    }

    /// Whether an expression could end before the next token.
    pub fn follows_operand(&self) -> bool {
        match &self.tokens[..self.at] {
            [.., TokenTree::Punct(last)] => last.as_char() == '>',
            [.., last] => !rust::is_word(Some(last), "with"),
            [] => false,
        }
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { self.expected("nothing more") }
    }

    pub fn mismatch(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            None => "the end".into(),
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Parenthesis => "`(`".into(),
                Delimiter::Bracket => "`[`".into(),
                _ => "`{`".into(),
            },
            Some(token) => format!("`{token}`"),
        };
        Diagnostic::error(self.span(), format!("expected {what}, found {found}"))
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        fail(self.mismatch(what))
    }
}
