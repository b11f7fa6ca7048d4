ll1::grammar! {
    mod g;
    skip " +";
    token ID = "[a-z]+";
    pub stmt = "if" ID stmt
             | "if" ID stmt "else" stmt
             | "x";
}

fn main() {}
