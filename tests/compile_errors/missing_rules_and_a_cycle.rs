ll1::rules! { first; use second; }
ll1::rules! { second; use first; }

ll1::grammar! {
    mod g;
    use nowhere;
    pub s = "s";
}

fn main() {}
