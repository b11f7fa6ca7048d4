#![deny(unused_variables)]

ll1::grammar! {
    mod g;
    pub s = text:"a" => { let spare = 1; };
}

fn main() {}
