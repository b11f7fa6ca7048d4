ll1::grammar! {
    mod g;
    pub s = s "a";
}

fn main() {}
