ll1::grammar! {
    mod g;
    pub s: u8 = "a" "b" => { 1 }
              | "a" "b" => { 2 };
}

fn main() {}
