use super::Value;

peg::parser! {
    grammar json() for str {
        rule _ = quiet!{[' ' | '\t' | '\r' | '\n']*}
        rule digits() = ['0'..='9']+
        rule number() = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?
        rule escape() = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule string() = "\"" ([^ '"' | '\\' | '\0'..='\x1f'] / "\\" escape())* "\""

        pub rule check() = _ (string() / number() / "{" _ (_ string() _ ":" check()) ** "," "}"
                              / "[" _ check() ** "," "]" / "null" / "true" / "false") _

        rule member() -> (&'input str, Value<'input>) = _ key:$(string()) _ ":" value:tree() { (key, value) }
        rule value() -> Value<'input>
            = text:$(string()) { Value::String(text) }
            / text:$(number()) { Value::Number(text) }
            / "{" _ pairs:member() ** "," "}" { Value::Object(pairs) }
            / "[" _ items:tree() ** "," "]" { Value::Array(items) }
            / "null" { Value::Null }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
        pub rule tree() -> Value<'input> = _ value:value() _ { value }
    }
}

pub fn recognise(text: &str) -> bool {
    json::check(text).is_ok()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    json::tree(text).ok()
}
