ll1::grammar! {
    mod g;
    token A = "a";
    pub s = A;
    s = "b";
    A = "c";
}

fn main() {}
