ll1::rules! {
    names;
    token ID = "[a-z]+";
    path: u8 = ID "." field => { "no number" };
}

ll1::rules! {
    faulty;
    state log: u8;
    half = "a" + ,;
}

ll1::grammar! {
    mod twice;
    use names;
    token ID = "[A-Z]+";
    pub s = path;
}

ll1::grammar! {
    mod quiet;
    use faulty;
    pub s = half;
}

fn main() {}
