ll1::grammar! {
    mod g;
    token ID = "[a-z]+";
    pub s: u8 = id:ID => { id } | ID => { 0 } | x:unknown => { x.anything() };
}

ll1::grammar! {
    mod h;
    token ID = "[a-z]+";
    pub s: u8 = t | half:
    t: u8 = id:ID => { id.no_such_method() };
    forgotten: u8
    u = ID;
}

fn main() {
    let _: Result<u8, _> = g::s("").or(h::s(""));
}
