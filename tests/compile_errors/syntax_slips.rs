ll1::grammar! {
    mod g;
    pub a = "a"
    b = "b";
    c = "c" + ,;
    d = (x:"d");
    e = "e" => 1;
    f = "f" error;
    g = "g"x;
    h: "h";
    state a: u8;
    state b: u8;
    i = "i"
}

fn main() {}
