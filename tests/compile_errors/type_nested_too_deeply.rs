ll1::grammar! {
    mod g;
    pub s: &&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&&u8 = "s";
}

fn main() {}
