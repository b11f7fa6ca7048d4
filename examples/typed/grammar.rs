//! Each form is written as the language's manual would have it. Where two start alike, an attribute
//! says which wins. Tokens that are right in one place and wrong in another are contextual.

use crate::ast::{Ast, Id, Node};

ll1::grammar! {
    #[lr1]
    #[contextual(">>", ">=", "struct", "fn", END)]
    pub mod typed;
    state ast: Ast<'i>;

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

    #[label("an expression")]
    expr: Id = lambda | binary | unary | cast | call | member | structure | tuple<expr> | "(" expr ")" | name
             | text:(NUMBER | STRING) => { ast.add(Node::Word(text)) };

    lambda: Id = #[prefer("=>")] #[prefix(1)] "(" parameters:list<parameter> ")" "=>" body:expr
                     => { ast.add(Node::Lambda { parameters, body }) };
    binary: Id = #[left(2)]     a:expr op:("&&" | "||")             b:expr => { ast.add(Node::Binary(op, a, b)) }
               | #[nonassoc(3)] a:expr op:("==" | "!=" | "<" | ">" | ">=") b:expr => { ast.add(Node::Binary(op, a, b)) }
               | #[left(4)]     a:expr op:("+" | "-")               b:expr => { ast.add(Node::Binary(op, a, b)) }
               | #[left(5)]     a:expr op:("*" | "/" | ">>")        b:expr => { ast.add(Node::Binary(op, a, b)) };
    unary: Id = #[prefix(6)] op:("-" | "!") operand:expr => { ast.add(Node::Unary(op, operand)) };
    /// A name in brackets is a type if an operand follows, so `(a) -b` is a cast.
    cast: Id = #[prefer] #[prefix(6)] "(" ty:ty ")" value:expr => { ast.add(Node::Cast { ty, value }) };
    call: Id = #[postfix(7)] callee:expr "(" arguments:list<expr> ")" => { ast.add(Node::Call { callee, arguments }) }
             | #[prefer("(")] #[postfix(7)] generic:expr "<" types:ty ++ "," ">" "(" arguments:list<expr> ")"
                   => { let callee = ast.add(Node::Instance { generic, types }); ast.add(Node::Call { callee, arguments }) };
    member: Id = #[postfix(7)] owner:expr "." name:NAME => { ast.add(Node::Member(owner, name)) };
    /// No block starts with a name and a colon, so a literal may stand in a condition too.
    structure: Id = #[prefer(":")] name:NAME "{" fields:field<expr> ++ "," ","? "}" => { ast.add(Node::New(name, fields)) };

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
