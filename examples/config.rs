//! A configuration language with interpolated strings, nested comments and an environment:
//! `cargo run --example config -- FILE...` prints each setting with its value.
//!
//! ```text
//! /* Comments /* nest */. */
//! host  = "example.org";
//! ports = [80, 400 + 43];
//! motd  = "${host} listens on ${ports}";
//! ```

#[path = "support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::fmt::{self, Write};

/// Settings can be built from each other, so without a limit a few lines could fill the memory.
const MAX_SIZE: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Number(i64),
    Text(String),
    /// The items, each as it is printed.
    List(Vec<String>),
    /// It has had its error, and causes no other.
    Unknown,
}

type Settings<'i> = BTreeMap<&'i str, Value>;

ll1::grammar! {
    mod config;
    state settings: Settings<'i>;

    skip r"\s+";
    skip r"/\*" with nested_comment;
    #[label("a name")]
    token NAME = r"[\p{L}_][\w-]*";
    #[label("a number")]
    token NUMBER = r"-?[0-9]+";

    mode main {
        "\"" push string;
        "}" pop;
    }
    mode string {
        #[label("text")]
        token TEXT = r#"([^"\\$\r\n]|\\["\\$])+|\$"#;
        "${" push main;
        "\"" pop;
    }

    pub file = setting*;

    #[label("a setting")]
    #[synch(";")]
    setting = name:NAME "=" value:sum ";" =>? {
        match settings.insert(name, value) {
            None => Ok(()),
            Some(_) => Err(format!("`{name}` is set twice")),
        }
    };

    sum: Value = a:sum "+" b:value =>? { add(a, b) }
               | value
               | error => { Value::Unknown };

    #[label("a value")]
    value: Value = n:NUMBER                  =>? { n.parse().map(Value::Number) }
                 | name:NAME                 =>? { settings.get(name).cloned().ok_or(format!("`{name}` is not set")) }
                 | "\"" parts:part* "\""     =>? { checked(Value::Text(parts.concat())) }
                 | "[" items:list<sum> "]"   =>? { checked(Value::List(items.iter().map(Value::to_string).collect())) };

    part: String = text:TEXT           => { unescaped(text) }
                 | "${" value:sum "}"  => { if let Value::Text(text) = value { text } else { value.to_string() } };

    /// Items with commas between them, and perhaps after the last.
    list<X>: Vec<X> = items:X ++ "," ","? => { items }
                    |                     => { Vec::new() };
}

fn nested_comment(_opener: &str, rest: &str) -> Result<usize, &'static str> {
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        (depth, at) = match rest.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            [_, ..] => (depth, at + 1),
            [] => return Err("unterminated comment"),
        };
    }
    Ok(at)
}

fn unescaped(text: &str) -> String {
    let mut chars = text.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }))
        .collect()
}

fn add(a: Value, b: Value) -> Result<Value, &'static str> {
    match (a, b) {
        (Value::Unknown, _) | (_, Value::Unknown) => Ok(Value::Unknown),
        (Value::Number(a), Value::Number(b)) => {
            a.checked_add(b).map(Value::Number).ok_or("the sum is too large")
        }
        (Value::Text(a), Value::Text(b)) => checked(Value::Text(a + &b)),
        (Value::List(a), Value::List(b)) => checked(Value::List([a, b].concat())),
        _ => Err("`+` needs two numbers, two strings or two lists"),
    }
}

fn checked(value: Value) -> Result<Value, &'static str> {
    if value.to_string().len() > MAX_SIZE {
        Err("this value is longer than 64 KiB")
    } else {
        Ok(value)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::List(items) => write!(f, "[{}]", items.join(", ")),
            Self::Unknown => f.write_str("?"),
        }
    }
}

fn evaluate(text: &str) -> Result<String, ll1::Errors> {
    let (mut settings, mut output) = (Settings::new(), String::new());
    config::file(text, &mut settings)?;
    for (name, value) in settings {
        let _ = writeln!(output, "{name} = {value}");
    }
    Ok(output)
}

fn main() -> std::process::ExitCode {
    support::run("config", None, |text, _| evaluate(text))
}

#[test]
fn settings_build_on_each_other() {
    let text = r#"/* a /* b */ c */ n = [1, 1 + 1,]; s = "\$ $ ${"<${n}>"} x";"#;
    assert_eq!(evaluate(text).unwrap(), "n = [1, 2]\ns = \"$ $ <[1, 2]> x\"\n");
}

#[test]
fn each_mistake_has_one_error() {
    let errors =
        evaluate("a = 1\nb = a + nope;\nc = b + 1;\na = ;\nd = \"${c\";\ne = d;").unwrap_err();
    assert_eq!(
        errors.to_string(),
        "2:1: expected `;` or `+`, found `b`\n2:9: `nope` is not set\n4:1: `a` is set twice\n\
         4:5: expected a value, found `;`\n5:9: expected `}` or `+`, found `\"`"
    );
}
