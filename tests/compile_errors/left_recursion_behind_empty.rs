ll1::grammar! {
    mod g;
    pub a = m a "x" | "y";
    m = "m"?;
}

fn main() {}
