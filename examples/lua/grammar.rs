//! The complete syntax of Lua 5.4, rule for rule as section 9 of its reference manual has it.

use super::ast::{Block, Exp, ExpId, Exps, Field, FuncBody, FuncName, Stat};

ll1::grammar! {
    /// Lua 5.4.
    pub mod lua;

    state exps: Exps<'i>;

    skip r"[ \t\r\n\v\f]+";
    skip r"\A#[^\r\n]*";
    skip r"--\[=*\[" with long_bracket;
    // Any other comment runs to the end of its line.
    skip r"--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?";

    #[label("a name")]
    token Name = r"[A-Za-z_][A-Za-z0-9_]*";
    #[label("a number")]
    token Numeral = r"(?x) ([0-9]+(\.[0-9]*)? | \.[0-9]+) ([eE][+-]?[0-9]+)?
        | 0[xX] ([[:xdigit:]]+(\.[[:xdigit:]]*)? | \.[[:xdigit:]]+) ([pP][+-]?[0-9]+)?";
    // As in Lua, `3x` and `1..2` are not two tokens but one bad one.
    token _BadNumeral = r"(?x) ( \.?[0-9] ([eE][+-]|[[:xdigit:].])*
        | 0[xX] ([pP][+-]?|[[:xdigit:].])* ) [A-Za-z_]?";
    #[label("a string")]
    token ShortString = r#"(?x)
          " ( [^"\\\r\n] | \\([abfnrtv\\"'0-9] | \r\n? | \n\r? | z[[:space:]]* | x[[:xdigit:]]{2} | u\{[[:xdigit:]]+\}) )* "
        | ' ( [^'\\\r\n] | \\([abfnrtv\\"'0-9] | \r\n? | \n\r? | z[[:space:]]* | x[[:xdigit:]]{2} | u\{[[:xdigit:]]+\}) )* '"#;
    #[label("a string")]
    token LongString = r"\[=*\[" with long_bracket;

    /// A whole file.
    pub chunk: Block<'i> ::= block;

    block: Block<'i> ::= mut stats:{stat} last:[retstat] => { stats.extend(last); stats };

    #[label("a statement")]
    stat: Stat<'i> ::=
          ";"                                         => { Stat::Empty }
        | vars:varlist "=" values:explist             => { Stat::Assign(vars, values) }
        | call:functioncall                           => { Stat::Call(call) }
        | name:label                                  => { Stat::Label(name) }
        | "break"                                     => { Stat::Break }
        | "goto" name:Name                            => { Stat::Goto(name) }
        | "do" body:block "end"                       => { Stat::Do(body) }
        | "while" test:exp "do" body:block "end"      => { Stat::While(test, body) }
        | "repeat" body:block "until" test:exp        => { Stat::Repeat(body, test) }
        | "if" test:exp "then" body:block
          more:{"elseif" exp "then" block}
          other:["else" block] "end"                  => { Stat::If(joined((test, body), more), other) }
        | "for" name:Name "=" from:exp "," to:exp
          step:["," exp] "do" body:block "end"        => { Stat::NumericFor(name, [from, to].into_iter().chain(step).collect(), body) }
        | "for" names:namelist "in" values:explist
          "do" body:block "end"                       => { Stat::GenericFor(names, values, body) }
        | "function" name:funcname body:funcbody      => { Stat::Function(name, body) }
        | "local" "function" name:Name body:funcbody  => { Stat::LocalFunction(name, body) }
        | "local" names:attnamelist values:["=" explist] => { Stat::Local(names, values.unwrap_or_default()) };

    attnamelist: Vec<(&'i str, Option<&'i str>)> ::=
        name:Name attribute:attrib more:{"," Name attrib} => { joined((name, attribute), more) };

    attrib: Option<&'i str> ::= ["<" Name ">"];

    retstat: Stat<'i> ::= "return" values:[explist] [";"] => { Stat::Return(values.unwrap_or_default()) };

    label: &'i str ::= "::" Name "::";

    funcname: FuncName<'i> ::=
        first:Name more:{"." Name} method:[":" Name] => { FuncName { path: joined(first, more), method } };

    varlist: Vec<ExpId> ::= first:var more:{"," var} => { joined(first, more) };

    var: ExpId ::= name:Name                        => { exps.add(Exp::Name(name)) }
                 | table:prefixexp "[" key:exp "]"  => { exps.add(Exp::Index(table, key)) }
                 | table:prefixexp "." name:Name    => { exps.add(Exp::Member(table, name)) };

    namelist: Vec<&'i str> ::= first:Name more:{"," Name} => { joined(first, more) };

    explist: Vec<ExpId> ::= first:exp more:{"," exp} => { joined(first, more) };

    /// The manual's `exp binop exp` and `unop exp` stand here once for each level of precedence.
    #[label("an expression")]
    exp: ExpId ::=
          "nil"                    => { exps.add(Exp::Nil) }
        | "false"                  => { exps.add(Exp::Bool(false)) }
        | "true"                   => { exps.add(Exp::Bool(true)) }
        | text:Numeral             => { exps.add(Exp::Numeral(text)) }
        | text:LiteralString       => { exps.add(Exp::String(text)) }
        | "..."                    => { exps.add(Exp::Vararg) }
        | body:functiondef         => { exps.add(Exp::Function(body)) }
        | prefixexp
        | fields:tableconstructor  => { exps.add(Exp::Table(fields)) }
        | #[left(1)]    a:exp op:"or" b:exp                     => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(2)]    a:exp op:"and" b:exp                    => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(3)]    a:exp op:("<" | ">" | "<=" | ">=" | "~=" | "==") b:exp
                                                                => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(4)]    a:exp op:"|" b:exp                      => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(5)]    a:exp op:"~" b:exp                      => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(6)]    a:exp op:"&" b:exp                      => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(7)]    a:exp op:("<<" | ">>") b:exp            => { exps.add(Exp::Binary(a, op, b)) }
        | #[right(8)]   a:exp op:".." b:exp                     => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(9)]    a:exp op:("+" | "-") b:exp              => { exps.add(Exp::Binary(a, op, b)) }
        | #[left(10)]   a:exp op:("*" | "/" | "//" | "%") b:exp => { exps.add(Exp::Binary(a, op, b)) }
        | #[prefix(11)] op:("not" | "#" | "-" | "~") a:exp      => { exps.add(Exp::Unary(op, a)) }
        | #[right(12)]  a:exp op:"^" b:exp                      => { exps.add(Exp::Binary(a, op, b)) };

    /// A `(` at the start of a line goes on with the expression before it.
    #[greedy("(")]
    prefixexp: ExpId ::= var | functioncall | "(" inner:exp ")" => { exps.add(Exp::Paren(inner)) };

    functioncall: ExpId ::=
          callee:prefixexp values:args                => { exps.add(Exp::Call(callee, values)) }
        | object:prefixexp ":" name:Name values:args  => { exps.add(Exp::MethodCall(object, name, values)) };

    #[label("arguments")]
    args: Vec<ExpId> ::= "(" values:[explist] ")"  => { values.unwrap_or_default() }
                       | fields:tableconstructor   => { vec![exps.add(Exp::Table(fields))] }
                       | text:LiteralString        => { vec![exps.add(Exp::String(text))] };

    functiondef: Box<FuncBody<'i>> ::= "function" funcbody;

    funcbody: Box<FuncBody<'i>> ::= "(" list:[parlist] ")" block:block "end" => {
        let (parameters, is_vararg) = list.unwrap_or_default();
        Box::new(FuncBody { parameters, is_vararg, block })
    };

    parlist: (Vec<&'i str>, bool) ::= names:namelist more:["," "..."]  => { (names, more.is_some()) }
                                    | "..."                            => { (Vec::new(), true) };

    tableconstructor: Vec<Field<'i>> ::= "{" fields:[fieldlist] "}" => { fields.unwrap_or_default() };

    fieldlist: Vec<Field<'i>> ::= fields:field ++ fieldsep [fieldsep] => { fields };

    #[label("a field")]
    field: Field<'i> ::= "[" key:exp "]" "=" value:exp  => { Field::Indexed(key, value) }
                       | name:Name "=" value:exp        => { Field::Named(name, value) }
                       | value:exp                      => { Field::Positional(value) };

    fieldsep ::= "," | ";";

    LiteralString: &'i str ::= text:ShortString =>? { check_escapes(text) } | LongString;
}

fn joined<T>(first: T, mut more: Vec<T>) -> Vec<T> {
    more.insert(0, first);
    more
}

/// Finds the closer with as many `=` as `opener` has.
pub fn long_bracket(opener: &str, rest: &str) -> Result<usize, &'static str> {
    let level = opener.trim_start_matches('-').len() - "[[".len();
    let closes = |after: &str| {
        after.bytes().take_while(|&byte| byte == b'=').count() == level
            && after[level..].starts_with(']')
    };
    match rest.match_indices(']').find(|&(at, _)| closes(&rest[at + 1..])) {
        Some((at, _)) => Ok(at + level + "]]".len()),
        None if opener.starts_with('-') => Err("unterminated long comment"),
        None => Err("unterminated long string"),
    }
}

/// The pattern has checked the form of each escape; this checks the range of the numeric ones.
fn check_escapes(text: &str) -> Result<&str, &'static str> {
    let mut rest = text;
    while let Some((_, escape)) = rest.split_once('\\') {
        let digits = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
        if digits > 0 && escape[..digits].parse::<u8>().is_err() {
            return Err("a decimal escape is at most 255");
        }
        if let Some((code, _)) = escape.strip_prefix("u{").and_then(|code| code.split_once('}'))
            && i32::from_str_radix(code, 16).is_err()
        {
            return Err("a Unicode escape is at most 7FFFFFFF");
        }
        rest = &escape[1..];
    }
    Ok(text)
}
