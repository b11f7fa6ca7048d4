ll1::grammar! {
    mod g;
    pub s = a "x" | b "y";
    a = "(" a ")" | "a";
    b = "(" b ")" | "b";
}

fn main() {}
