ll1::grammar! {
    mod g;
    #[gready("a")]
    pub a = "a";
    #[left(1)]
    b = "b";
    #[label("x")]
    #[label("y")]
    c = "c";
    d = #[left(1)] #[right(1)] d "+" d;
    e = #[left(x)] e "+" e;
}

fn main() {}
