//! Each form is written as the language's manual would have it. Where two start alike, an attribute
//! says which wins. Tokens that are right in one place and wrong in another are contextual.

ll1::grammar! {
    #[ast(visit)]
    #[lr1]
    #[contextual(">>", ">=", "struct", "fn", END)]
    pub mod typed;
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

    pub program: struct = items:lines<item>;
    /// What a person types at once.
    pub entry: struct = item? _:END;
    item: enum = "struct" name:NAME generics? "{" fields:list<field<ty>> "}"                        => Struct
               | "fn" name:NAME generics? "(" parameters:list<parameter> ")" result:["->" ty] body:block => Function
               | statement;
    generics: Vec<&'i str> = "<" NAME ++ "," ">";

    #[label("a statement")]
    statement: enum = "let" pattern [":" ty] "=" value:expr => Let
                    | "return" expr?                        => Return
                    | conditional
                    | expr;
    conditional: struct = "if" condition:expr then:block otherwise:["else" branch];
    branch: enum = block | conditional;
    block: struct = "{" statements:lines<statement> "}";

    parameter: struct = pattern [":" ty];
    pattern: enum = NAME | tuple<pattern>;

    #[label("a type")]
    ty: enum = name:NAME arguments:["<" (ty ++ ",") ">"] => Named
             | tuple<ty>
             | #[prefix(1)] "(" parameters:list<ty> ")" "->" result:ty => Function
             | #[postfix(2)] ty "[" "]"                                => Array;

    field<X>: struct = name:NAME ":" content:X;

    tuple<X>: Vec<X> = "(" first:X "," mut items:list<X> ")" => { items.insert(0, first); items };
    lines<X>: Vec<X> = items:X ++ (END+) END* => { items } | => { Vec::new() };
    #[inline]
    list<X>: Vec<X> = mut items:(X ",")* last:X? => { items.extend(last); items };
}
