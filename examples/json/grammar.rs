//! Strict JSON, into a tree that borrows from the input.

use std::fmt;

/// Numbers and strings stay as they were written, quotes and escapes included, so none loses a digit.
#[derive(Debug, PartialEq)]
pub enum Value<'i> {
    Null,
    Bool(bool),
    Number(&'i str),
    String(&'i str),
    Array(Vec<Value<'i>>),
    Object(Vec<(&'i str, Value<'i>)>),
}

ll1::grammar! {
    /// JSON, as RFC 8259 has it.
    pub mod json;

    skip r"[ \t\r\n]+";
    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#;
    #[label("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[label("a value")]
    pub value: Value<'i> = "null"                       => { Value::Null }
                         | "true"                       => { Value::Bool(true) }
                         | "false"                      => { Value::Bool(false) }
                         | n:NUMBER                     => { Value::Number(n) }
                         | s:STRING                     => { Value::String(s) }
                         | "[" items:value ** "," "]"   => { Value::Array(items) }
                         | "{" pairs:member ** "," "}"  => { Value::Object(pairs) };

    member: (&'i str, Value<'i>) = STRING ":" value;
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Number(text) | Self::String(text) => f.write_str(text),
            Self::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(index))?;
                }
                f.write_str("]")
            }
            Self::Object(pairs) => {
                f.write_str("{")?;
                for (index, (key, value)) in pairs.iter().enumerate() {
                    write!(f, "{}{key}:{value}", comma(index))?;
                }
                f.write_str("}")
            }
        }
    }
}
