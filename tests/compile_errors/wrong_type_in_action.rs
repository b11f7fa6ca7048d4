ll1::grammar! {
    mod g;
    token INT = "[0-9]+";
    pub n: u8 = INT => { "x" };
}

fn main() {}
