//! One tree of Lua, built by a grammar that declares its types and by one with actions.

use super::example::long_bracket;
use crate::race::{Entrant, Race};
use declared::{Args, Block, Body, Exp, Field, FuncName, Stat};

ll1::rules! {
    pub(self) common;

    skip r"[ \t\r\n\v\f]+";
    skip r"--\[=*\[" with long_bracket;
    skip r"--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?";
    token Name = r"[A-Za-z_][A-Za-z0-9_]*";
    token Numeral = r"(?x) ([0-9]+(\.[0-9]*)? | \.[0-9]+) ([eE][+-]?[0-9]+)?
        | 0[xX] ([[:xdigit:]]+(\.[[:xdigit:]]*)? | \.[[:xdigit:]]+) ([pP][+-]?[0-9]+)?";
    token ShortString = r#"(?x) " ( [^"\\\r\n] | \\([^z] | \r\n | z[[:space:]]*) )* "
                              | ' ( [^'\\\r\n] | \\([^z] | \r\n | z[[:space:]]*) )* '"#;
    token LongString = r"\[=*\[" with long_bracket;

    string: &'i str = ShortString | LongString;
    explist: Vec<Exp<'i>> = exp ++ ",";
}

ll1::grammar! {
    mod declared;
    use common;

    pub block: struct = stats:stat* last:["return" (exp ** ",") ";"?];
    stat: enum = ";"                                                              => Empty
        | var ++ "," "=" explist                                                  => Assign
        | call
        | "::" Name "::"                                                          => Label
        | "break"
        | "goto" Name                                                             => Goto
        | "do" block "end"                                                        => Do
        | "while" exp "do" block "end"                                            => While
        | "repeat" block "until" exp                                              => Repeat
        | "if" (exp "then" block) ++ "elseif" ["else" block] "end"                => If
        | "for" Name "=" explist "do" block "end"                                 => For
        | "for" Name ++ "," "in" explist "do" block "end"                         => ForIn
        | "function" func_name body                                               => Function
        | "local" "function" Name body                                            => LocalFunction
        | "local" (Name ["<" Name ">"]) ++ "," ["=" explist]                      => Local;
    func_name: struct = path:Name ++ "." method:[":" Name];
    body: struct = "(" parameters:(Name | "...") ** "," ")" block "end";

    exp: enum = "nil" | "false" | "true" | Numeral | string | "..." => Vararg | "function" body => Function
        | prefix | table
        | #[left(1)]    a:exp op:"or" b:exp                                       => Binary
        | #[left(2)]    a:exp op:"and" b:exp                                      => Binary
        | #[left(3)]    a:exp op:("<" | ">" | "<=" | ">=" | "~=" | "==") b:exp    => Binary
        | #[left(4)]    a:exp op:("|" | "~" | "&" | "<<" | ">>") b:exp            => Binary
        | #[right(5)]   a:exp op:".." b:exp                                       => Binary
        | #[left(6)]    a:exp op:("+" | "-") b:exp                                => Binary
        | #[left(7)]    a:exp op:("*" | "/" | "//" | "%") b:exp                   => Binary
        | #[prefix(8)]  ("not" | "#" | "-" | "~") exp                             => Unary
        | #[right(9)]   a:exp op:"^" b:exp                                        => Binary;
    #[greedy("(")]
    prefix: enum Exp = var | call | "(" exp ")" => Paren;
    var: enum Exp = Name | prefix "[" exp "]" => Index | prefix "." Name => Member;
    call: enum Exp = prefix args => Call | prefix ":" Name args => MethodCall;
    args: enum = "(" exp ** "," ")" => List | table | string;
    table: Vec<Field<'i>> = "{" fields:[fields] "}" => { fields.unwrap_or_default() };
    fields: Vec<Field<'i>> = all:field ++ ("," | ";") ["," | ";"] => { all };
    field: enum = "[" exp "]" "=" exp => Indexed | Name "=" exp => Named | exp;
}

ll1::grammar! {
    mod by_hand;
    use common;

    pub block: Block<'i> = stats:stat* last:["return" (exp ** ",") ";"?] => { Block { stats, last } };
    stat: Stat<'i> = ";"                                                          => { Stat::Empty }
        | a:var ++ "," "=" b:explist                                              => { Stat::Assign(a, b) }
        | a:call                                                                  => { Stat::Call(a) }
        | "::" a:Name "::"                                                        => { Stat::Label(a) }
        | "break"                                                                 => { Stat::Break }
        | "goto" a:Name                                                           => { Stat::Goto(a) }
        | "do" a:block "end"                                                      => { Stat::Do(a) }
        | "while" a:exp "do" b:block "end"                                        => { Stat::While(a, b) }
        | "repeat" a:block "until" b:exp                                          => { Stat::Repeat(a, b) }
        | "if" a:(exp "then" block) ++ "elseif" b:["else" block] "end"            => { Stat::If(a, b) }
        | "for" a:Name "=" b:explist "do" c:block "end"                           => { Stat::For(a, b, c) }
        | "for" a:Name ++ "," "in" b:explist "do" c:block "end"                   => { Stat::ForIn(a, b, c) }
        | "function" a:func_name b:body                                           => { Stat::Function(a, b) }
        | "local" "function" a:Name b:body                                        => { Stat::LocalFunction(a, b) }
        | "local" a:(Name ["<" Name ">"]) ++ "," b:["=" explist]                  => { Stat::Local(a, b) };
    func_name: FuncName<'i> = path:Name ++ "." method:[":" Name] => { FuncName { path, method } };
    body: Body<'i> = "(" parameters:(Name | "...") ** "," ")" block:block "end" => { Body { parameters, block } };

    exp: Exp<'i> = "nil" => { Exp::Nil } | "false" => { Exp::False } | "true" => { Exp::True }
        | a:Numeral => { Exp::Numeral(a) } | a:string => { Exp::String(a) } | "..." => { Exp::Vararg }
        | "function" a:body => { Exp::Function(a) } | prefix | a:table => { Exp::Table(a) }
        | #[left(1)]    a:exp op:"or" b:exp                                       => { binary(a, op, b) }
        | #[left(2)]    a:exp op:"and" b:exp                                      => { binary(a, op, b) }
        | #[left(3)]    a:exp op:("<" | ">" | "<=" | ">=" | "~=" | "==") b:exp    => { binary(a, op, b) }
        | #[left(4)]    a:exp op:("|" | "~" | "&" | "<<" | ">>") b:exp            => { binary(a, op, b) }
        | #[right(5)]   a:exp op:".." b:exp                                       => { binary(a, op, b) }
        | #[left(6)]    a:exp op:("+" | "-") b:exp                                => { binary(a, op, b) }
        | #[left(7)]    a:exp op:("*" | "/" | "//" | "%") b:exp                   => { binary(a, op, b) }
        | #[prefix(8)]  op:("not" | "#" | "-" | "~") a:exp                        => { Exp::Unary(op, Box::new(a)) }
        | #[right(9)]   a:exp op:"^" b:exp                                        => { binary(a, op, b) };
    #[greedy("(")]
    prefix: Exp<'i> = var | call | "(" a:exp ")" => { Exp::Paren(Box::new(a)) };
    var: Exp<'i> = a:Name                   => { Exp::Name(a) }
        | a:prefix "[" b:exp "]"            => { Exp::Index(Box::new(a), Box::new(b)) }
        | a:prefix "." b:Name               => { Exp::Member(Box::new(a), b) };
    call: Exp<'i> = a:prefix b:args         => { Exp::Call(Box::new(a), b) }
        | a:prefix ":" b:Name c:args        => { Exp::MethodCall(Box::new(a), b, c) };
    args: Args<'i> = "(" a:exp ** "," ")" => { Args::List(a) } | a:table => { Args::Table(a) } | a:string => { Args::String(a) };
    table: Vec<Field<'i>> = "{" fields:[fields] "}" => { fields.unwrap_or_default() };
    fields: Vec<Field<'i>> = all:field ++ ("," | ";") ["," | ";"] => { all };
    field: Field<'i> = "[" a:exp "]" "=" b:exp => { Field::Indexed(a, b) } | a:Name "=" b:exp => { Field::Named(a, b) }
        | a:exp => { Field::Exp(a) };
}

#[inline]
fn binary<'i>(a: Exp<'i>, op: &'i str, b: Exp<'i>) -> Exp<'i> {
    Exp::Binary { a: Box::new(a), op, b: Box::new(b) }
}

pub fn race(text: &str) -> Race<'_> {
    const BY_HAND: &str = "actions written by hand";
    let tree = declared::block(text);
    assert!(tree.is_ok() && tree == by_hand::block(text), "the two trees differ");
    Race {
        title: "Lua: a generated tree",
        baseline: BY_HAND,
        inputs: vec![("all files", text)],
        entrants: vec![
            Entrant::new(BY_HAND, by_hand::block),
            Entrant::new("`struct` and `enum`", declared::block),
        ],
    }
}
