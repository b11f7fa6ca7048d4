//! The expressions. They name types, patterns, tokens and the state of the grammar that uses them.

ll1::rules! {
    expressions;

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
}
