ll1::grammar! {
    mod g;
    pub a = b | "a";
    b = a;
}

fn main() {}
