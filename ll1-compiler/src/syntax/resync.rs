//! Where the next item starts, if one has lost its `;` or is only half typed.
//!
//! No rule's body has a lone `=`. So one shows that a later item has begun, and its head is read backwards.

use super::cursor::Cursor;
use super::rust::{could_be_type, is_punct, is_word};
use proc_macro2::TokenTree;

/// How many tokens before its `=` a rule's name is looked for.
const LONGEST_HEAD: usize = 64;

impl Cursor {
    /// The position of the first item that starts after `floor`, and has its `=` before the next `;`.
    pub fn next_head(&self, floor: usize) -> Option<usize> {
        let (tokens, here) = (self.all(), self.position());
        let mut ahead = (0..tokens.len() - here).take_while(|&it| !self.has(it, ";"));
        let arrow = ahead.find(|&it| {
            self.has(it, "::=")
                || self.has(it, "=") && !self.has(it, "=>") && !self.has_braces(it + 1)
        })?;
        let start = head(&tokens[floor..here + arrow])?;
        Some(floor + with_preamble(&tokens[floor..floor + start])).filter(|&start| start > floor)
    }

    /// Moves past a faulty item that started at `start`.
    pub fn skip_item(&mut self, start: usize) {
        match self.next_head(start) {
            Some(head) => self.move_to(head),
            None => while !self.eat(";") && self.bump().is_some() {},
        }
    }
}

/// Where the name is, in tokens that end in `name`, `name<X>` or either with `: Type`.
fn head(tokens: &[TokenTree]) -> Option<usize> {
    let mut recent = (0..tokens.len()).rev().take(LONGEST_HEAD);
    let declares = |at: usize| ["struct", "enum"].iter().any(|it| is_word(tokens.get(at + 1), it));
    let colon = recent
        .find(|&at| is_colon(tokens, at))
        .filter(|&at| declares(at) || could_be_type(&tokens[at + 1..]));
    let mut end = colon.unwrap_or(tokens.len());
    if is_punct(tokens[..end].last(), '>') {
        end = tokens[..end].iter().rposition(|token| is_punct(Some(token), '<'))?;
    }
    end.checked_sub(1).filter(|&name| matches!(tokens[name], TokenTree::Ident(_)))
}

/// Where the attributes and the keyword at the end of `before` start.
fn with_preamble(mut before: &[TokenTree]) -> usize {
    if ["pub", "token", "skip", "fragment", "lexer"].iter().any(|word| is_word(before.last(), word))
    {
        before = &before[..before.len() - 1];
    }
    while let [rest @ .., hash, TokenTree::Group(_)] = before
        && is_punct(Some(hash), '#')
    {
        before = rest;
    }
    before.len()
}

fn is_colon(tokens: &[TokenTree], at: usize) -> bool {
    let is = |at: usize| is_punct(tokens.get(at), ':');
    is(at) && !is(at.wrapping_sub(1)) && !is(at + 1)
}
