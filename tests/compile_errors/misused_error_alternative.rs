ll1::grammar! {
    mod g;
    pub s: u8 = "a" => { 1 } | error;
    pub t = "a" | error | error;
    error = "e";
}

fn main() {}
