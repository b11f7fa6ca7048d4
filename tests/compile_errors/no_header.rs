ll1::grammar! {
    pub s = "a";
}

fn main() {}
