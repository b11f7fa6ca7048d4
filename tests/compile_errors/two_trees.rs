ll1::grammar! {
    mod g;
    pub a = b "x"
          | "x";
    b = "x" | ;
}

fn main() {}
