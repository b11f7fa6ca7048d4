//! The expressions. They name types, patterns and tokens of the grammar that uses them.

ll1::rules! {
    expressions;

    #[label("an expression")]
    expr: enum = lambda | binary | unary | cast | call | member | structure | tuple<expr> | "(" expr ")"
               | NAME | NUMBER | STRING;

    lambda: enum Expr = #[prefer("=>")] #[prefix(1)] "(" parameters:list<parameter> ")" "=>" body:expr => Lambda;
    binary: enum Expr = #[left(2)]     left:expr op:("&&" | "||")                    right:expr => Binary
                      | #[nonassoc(3)] left:expr op:("==" | "!=" | "<" | ">" | ">=") right:expr => Binary
                      | #[left(4)]     left:expr op:("+" | "-")                      right:expr => Binary
                      | #[left(5)]     left:expr op:("*" | "/" | ">>")               right:expr => Binary;
    unary: enum Expr = #[prefix(6)] op:("-" | "!") operand:expr => Unary;
    /// A name in brackets is a type if an operand follows, so `(a) -b` is a cast.
    cast: enum Expr = #[prefer] #[prefix(6)] "(" ty ")" value:expr => Cast;
    call: enum Expr = #[postfix(7)] callee:expr "(" arguments:list<expr> ")" => Call
                    | #[prefer("(")] #[postfix(7)] callee:expr "<" types:ty ++ "," ">" "(" arguments:list<expr> ")"
                          => GenericCall;
    member: enum Expr = #[postfix(7)] owner:expr "." name:NAME => Member;
    /// No block starts with a name and a colon, so a literal may stand in a condition too.
    structure: enum Expr = #[prefer(":")] name:NAME "{" fields:field<expr> ++ "," ","? "}" => New;
}
