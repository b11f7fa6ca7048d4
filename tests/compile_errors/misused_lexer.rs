ll1::grammar! {
    mod g;
    lexer char = lex {
        "a" = 'a';
        "a" = 'A';
        token N: u8 = '1';
    }
    skip " ";
    mode other {}
    pub s = "a" "b" N;
}

fn main() {}
