ll1::grammar! {
    mod g;
    pub s = exrp;
    expr = "x";
}

fn main() {
    let _ = (g::s(""), g::recover::s(""), g::tree::s(""), g::complete::s("", 0));
}
