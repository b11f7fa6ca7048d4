ll1::grammar! {
    mod g;
    pub s = "#" r"[0-9]+";
}

fn main() {}
