use super::Value;

ll1::rules! {
    pub(super) tokens;
    skip r"[ \t\r\n]+";
    token STRING = r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
}

ll1::grammar! {
    pub mod recogniser;
    use tokens;
    pub value = "null" | "true" | "false" | NUMBER | STRING | "[" value ** "," "]" | "{" member ** "," "}";
    member = STRING ":" value;
}

// With an action that may refuse, `recover` cannot hand sound input to the recursive descent.
ll1::grammar! {
    pub mod refusing;
    use tokens;
    pub value: Value<'i> = "null" => { Value::Null }
                         | "true" => { Value::Bool(true) }
                         | "false" => { Value::Bool(false) }
                         | n:NUMBER =>? { if n.len() < 400 { Ok(Value::Number(n)) } else { Err("too long") } }
                         | s:STRING => { Value::String(s) }
                         | "[" items:value ** "," "]" => { Value::Array(items) }
                         | "{" pairs:member ** "," "}" => { Value::Object(pairs) };
    member: (&'i str, Value<'i>) = STRING ":" value;
}

pub fn recognise(text: &str) -> bool {
    recogniser::value(text).is_ok()
}
