//! Each form is written as the language's manual would have it. Where two start alike, an attribute
//! says which wins. Tokens that are right in one place and wrong in another are contextual.

use crate::ast::{Ast, Id, Node};

ll1::grammar! {
    #[lr1]
    #[contextual(">>", ">=", "struct", "fn", END)]
    pub mod typed;
    state ast: Ast<'i>;
    use crate::expressions::expressions;

    /// It ends a statement where one can end, unless the next line goes on with `.` or `else`.
    #[label("a line end")]
    token END = r"\r?\n(?!\s*(\.|else\b))|;";
    skip r"[ \t]+|\r?\n";
    skip COMMENT = r"//[^\r\n]*";
    fragment DIGITS = "[0-9][0-9_]*";
    #[label("a name")]
    token NAME = r"[\p{L}_]\w*";
    #[label("a number")]
    token NUMBER = r"(?&DIGITS)(\.(?&DIGITS))?";
    #[label("a string")]
    token STRING = r#""([^"\\\n]|\\.)*""#;

    pub program: Vec<Id> = lines<item>;
    /// What a person types at once.
    pub entry: Option<Id> = item:item? END => { item };
    item: Id = "struct" name:NAME generics:generics "{" fields:list<field<ty>> "}"
                   => { ast.add(Node::Struct { name, generics, fields }) }
             | "fn" name:NAME generics:generics "(" parameters:list<parameter> ")" result:["->" ty] body:block
                   => { ast.add(Node::Function { name, generics, parameters, result, body }) }
             | statement;
    generics: Vec<Id> = names:["<" (name ++ ",") ">"] => { names.unwrap_or_default() };

    #[label("a statement")]
    statement: Id = "let" pattern:pattern ty:[":" ty] "=" value:expr => { ast.add(Node::Let { pattern, ty, value }) }
                  | "return" value:expr?                             => { ast.add(Node::Return(value)) }
                  | conditional
                  | expr;
    conditional: Id = "if" condition:expr then:block otherwise:["else" (block | conditional)]
                          => { ast.add(Node::If { condition, then, otherwise }) };
    block: Id = "{" statements:lines<statement> "}" => { ast.add(Node::Block(statements)) };

    parameter: Id = pattern:pattern ty:[":" ty] => { ast.add(Node::Parameter { pattern, ty }) };
    pattern: Id = name | tuple<pattern>;

    #[label("a type")]
    ty: Id = name:NAME arguments:["<" (ty ++ ",") ">"] => { ast.add(Node::Named(name, arguments.unwrap_or_default())) }
           | tuple<ty>
           | #[prefix(1)] "(" parameters:list<ty> ")" "->" result:ty => { ast.add(Node::FunctionType { parameters, result }) }
           | #[postfix(2)] item:ty "[" "]"                           => { ast.add(Node::Array(item)) };

    name: Id = text:NAME => { ast.add(Node::Word(text)) };
    field<X>: Id = name:NAME ":" content:X => { ast.add(Node::Field(name, content)) };
    tuple<X>: Id = "(" first:X "," mut items:list<X> ")" => { items.insert(0, first); ast.add(Node::Tuple(items)) };
    lines<X>: Vec<X> = items:X ++ (END+) END* => { items } | => { Vec::new() };
    #[inline]
    list<X>: Vec<X> = mut items:(X ",")* last:X? => { items.extend(last); items };
}
