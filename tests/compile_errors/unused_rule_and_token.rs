#![deny(dead_code)]

ll1::grammar! {
    mod g;
    token SPARE = "s";
    token _MEANT = "m";
    pub s = "a";
    d = "e";
}

fn main() {}
