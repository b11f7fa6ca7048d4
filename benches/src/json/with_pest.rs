use super::Value;
use pest::Parser;
use pest::iterators::{Pair, Pairs};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
WHITESPACE = _{ " " | "\t" | "\r" | "\n" }
document = _{ SOI ~ value ~ EOI }
value = _{ string | number | object | array | null | boolean }
object = { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
member = { string ~ ":" ~ value }
array = { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
null = { "null" }
boolean = { "true" | "false" }
escape = _{ "\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4} }
string = @{ "\"" ~ (!("\"" | "\\" | '\x00'..'\x1f') ~ ANY | "\\" ~ escape)* ~ "\"" }
number = @{ "-"? ~ ("0" | ASCII_NONZERO_DIGIT ~ ASCII_DIGIT*) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
"#]
struct Json;

pub fn pairs(text: &str) -> Option<Pairs<'_, Rule>> {
    Json::parse(Rule::document, text).ok()
}

fn value(pair: Pair<'_, Rule>) -> Option<Value<'_>> {
    fn member(pair: Pair<'_, Rule>) -> Option<(&str, Value<'_>)> {
        let mut parts = pair.into_inner();
        Some((parts.next()?.as_str(), value(parts.next()?)?))
    }
    Some(match pair.as_rule() {
        Rule::string => Value::String(pair.as_str()),
        Rule::number => Value::Number(pair.as_str()),
        Rule::object => Value::Object(pair.into_inner().map(member).collect::<Option<_>>()?),
        Rule::array => Value::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        Rule::boolean => Value::Bool(pair.as_str() == "true"),
        _ => Value::Null,
    })
}

pub fn recognise(text: &str) -> bool {
    pairs(text).is_some()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    value(pairs(text)?.next()?)
}
