ll1::grammar! {
    mod g;
    token OPEN = "[a-";
    token EMPTY = "a*";
    token LOOK = r"a\bx";
    token WORD = "[a-z]+";
    token LOSER = "[a-f]+";
    pub s = OPEN EMPTY LOOK WORD LOSER "";
}

fn main() {}
