ll1::grammar! {
    mod g;
    skip " " push string;
    mode main { "\"" push strnig; }
    mode string { "\"" pop; "\"" pop; }
    pub s = "\"" "\"";
}

fn main() {}
