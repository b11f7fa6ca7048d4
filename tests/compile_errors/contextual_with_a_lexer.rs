ll1::grammar! {
    #[contextual(">>")]
    mod g;
    lexer char = lex { ">>" = '»'; }
    pub s = ">>";
}

fn main() {}
