ll1::grammar! {
    mod g;
    pub s = a | b | "?" nope;
    a = "a" a;
    b = "b" "c"? "c"?;
}

fn main() {}
