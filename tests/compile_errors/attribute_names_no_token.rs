ll1::grammar! {
    mod g;
    #[greedy("z", NOPE, b)]
    pub a = "a" b;
    b = "b";
}

fn main() {}
