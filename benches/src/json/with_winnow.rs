use super::Value;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

type Parsed<T> = Result<T, EmptyError>;

fn blank<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    take_while(0.., [' ', '\t', '\r', '\n']).parse_next(input)
}

fn number<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    let whole = alt(('0'.void(), (one_of('1'..='9'), digit0).void()));
    (
        opt('-'),
        whole,
        opt(('.', digit1)),
        opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1)),
    )
        .take()
        .parse_next(input)
}

fn string<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    let plain = take_while(1.., |c: char| c >= ' ' && c != '"' && c != '\\');
    let escape = alt((
        one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).void(),
        ('u', take_while(4, |c: char| c.is_ascii_hexdigit())).void(),
    ));
    ('"', repeat::<_, _, (), _, _>(0.., alt((plain.void(), preceded('\\', escape)))), '"')
        .take()
        .parse_next(input)
}

fn key<'i>(input: &mut &'i str) -> Parsed<&'i str> {
    delimited(blank, string, blank).parse_next(input)
}

fn check(input: &mut &str) -> Parsed<()> {
    let value = dispatch!(peek(any);
        '"' => string.void(),
        '-' | '0'..='9' => number.void(),
        '{' => delimited('{', separated(0.., (key, ':', check), ','), (blank, '}')),
        '[' => delimited('[', separated(0.., check, ','), (blank, ']')),
        'n' => "null".void(),
        't' => "true".void(),
        'f' => "false".void(),
        _ => fail,
    );
    delimited(blank, value, blank).parse_next(input)
}

fn value<'i>(input: &mut &'i str) -> Parsed<Value<'i>> {
    let inner = dispatch!(peek(any);
        '"' => string.map(Value::String),
        '-' | '0'..='9' => number.map(Value::Number),
        '{' => delimited('{', separated(0.., separated_pair(key, ':', value), ','), (blank, '}')).map(Value::Object),
        '[' => delimited('[', separated(0.., value, ','), (blank, ']')).map(Value::Array),
        'n' => "null".map(|_| Value::Null),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        _ => fail,
    );
    delimited(blank, inner, blank).parse_next(input)
}

pub fn recognise(text: &str) -> bool {
    check.parse(text).is_ok()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    value.parse(text).ok()
}
