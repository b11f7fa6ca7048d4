ll1::grammar! {
    mod g;
    token BIG = "[ab]*a[ab]{20}";
    pub s = BIG;
}

fn main() {}
