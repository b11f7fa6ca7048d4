ll1::grammar! {
    mod g;
    s = "a";
}

fn main() {}
