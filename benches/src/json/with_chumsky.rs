use super::Value;
use chumsky::prelude::*;

fn parser<'i>() -> impl Parser<'i, &'i str, Value<'i>> {
    recursive(|value| {
        let is = |test: fn(&char) -> bool| any().filter(test);
        let blank = is(|c| matches!(c, ' ' | '\t' | '\r' | '\n')).repeated();
        let digits = text::digits(10);
        let exponent = is(|c| matches!(c, 'e' | 'E'))
            .then(is(|c| matches!(c, '+' | '-')).or_not())
            .then(digits);
        let number = just('-')
            .or_not()
            .then(text::int(10))
            .then(just('.').then(digits).or_not())
            .then(exponent.or_not())
            .to_slice();
        let escape = just('\\').then(
            one_of("\"\\/bfnrt").ignored().or(just('u').ignore_then(text::digits(16).exactly(4))),
        );
        let plain = any().filter(|&c: &char| c >= ' ' && c != '"' && c != '\\');
        let string = plain
            .ignored()
            .or(escape.ignored())
            .repeated()
            .delimited_by(just('"'), just('"'))
            .to_slice();
        let member = string.padded_by(blank).then_ignore(just(':')).then(value.clone());
        choice((
            string.map(Value::String),
            number.map(Value::Number),
            member
                .separated_by(just(','))
                .collect()
                .delimited_by(just('{'), blank.then(just('}')))
                .map(Value::Object),
            value
                .separated_by(just(','))
                .collect()
                .delimited_by(just('['), blank.then(just(']')))
                .map(Value::Array),
            just("null").map(|_| Value::Null),
            just("true").map(|_| Value::Bool(true)),
            just("false").map(|_| Value::Bool(false)),
        ))
        .padded_by(blank)
    })
}

pub fn recognise(text: &str) -> bool {
    !parser().check(text).has_errors()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    parser().parse(text).into_result().ok()
}
