use super::Value;
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'i> {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'i str),
    #[regex(r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String(&'i str),
}

type Tokens<'i> = Lexer<'i, Token<'i>>;

fn next<'i>(tokens: &mut Tokens<'i>) -> Option<Token<'i>> {
    tokens.next()?.ok()
}

/// Calls `item` with the first token of each item, up to the token for which `is_closer` holds.
#[inline(always)]
fn list<'i>(
    tokens: &mut Tokens<'i>,
    is_closer: impl Fn(Token<'i>) -> bool,
    mut item: impl FnMut(&mut Tokens<'i>, Token<'i>) -> Option<()>,
) -> Option<()> {
    let mut first = next(tokens)?;
    if is_closer(first) {
        return Some(());
    }
    loop {
        item(tokens, first)?;
        match next(tokens)? {
            Token::Comma => first = next(tokens)?,
            other => return is_closer(other).then_some(()),
        }
    }
}

/// A member's key, and the first token of its value.
#[inline(always)]
fn key<'i>(tokens: &mut Tokens<'i>, first: Token<'i>) -> Option<(&'i str, Token<'i>)> {
    let (Token::String(key), Token::Colon) = (first, next(tokens)?) else { return None };
    Some((key, next(tokens)?))
}

fn check<'i>(tokens: &mut Tokens<'i>, first: Token<'i>) -> Option<()> {
    match first {
        Token::Null | Token::True | Token::False | Token::Number(_) | Token::String(_) => Some(()),
        Token::OpenBracket => list(tokens, |token| matches!(token, Token::CloseBracket), check),
        Token::OpenBrace => list(
            tokens,
            |token| matches!(token, Token::CloseBrace),
            |tokens, first| key(tokens, first).and_then(|(_, first)| check(tokens, first)),
        ),
        _ => None,
    }
}

fn value<'i>(tokens: &mut Tokens<'i>, first: Token<'i>) -> Option<Value<'i>> {
    Some(match first {
        Token::Null => Value::Null,
        Token::True => Value::Bool(true),
        Token::False => Value::Bool(false),
        Token::Number(text) => Value::Number(text),
        Token::String(text) => Value::String(text),
        Token::OpenBracket => {
            let mut items = Vec::new();
            list(
                tokens,
                |token| matches!(token, Token::CloseBracket),
                |tokens, first| value(tokens, first).map(|item| items.push(item)),
            )?;
            Value::Array(items)
        }
        Token::OpenBrace => {
            let mut pairs = Vec::new();
            list(
                tokens,
                |token| matches!(token, Token::CloseBrace),
                |tokens, first| {
                    let (key, first) = key(tokens, first)?;
                    value(tokens, first).map(|value| pairs.push((key, value)))
                },
            )?;
            Value::Object(pairs)
        }
        _ => return None,
    })
}

fn whole<'i, T>(text: &'i str, rule: fn(&mut Tokens<'i>, Token<'i>) -> Option<T>) -> Option<T> {
    let mut tokens = Token::lexer(text);
    let first = next(&mut tokens)?;
    rule(&mut tokens, first).filter(|_| tokens.next().is_none())
}

pub fn recognise(text: &str) -> bool {
    whole(text, check).is_some()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    whole(text, value)
}
