ll1::grammar! {
    mod g;
    mode string { token TEXT = "[^']+"; "'" pop; }
    pub s = "'" TEXT "'";
}

fn main() {}
