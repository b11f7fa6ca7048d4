ll1::grammar! {
    mod g;
    pub s = x*;
    x = "k"?;
}

fn main() {}
