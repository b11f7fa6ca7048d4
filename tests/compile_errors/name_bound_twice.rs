ll1::grammar! {
    mod g;
    state env: u8;
    pub s = a:"a" a:"b" env:"c" => {};
}

fn main() {}
