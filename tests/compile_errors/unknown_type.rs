ll1::grammar! {
    mod g;
    pub n: Nope = "a" m;
    m: Nope = "b" n | "c" => { loop {} };
}

fn main() {}
