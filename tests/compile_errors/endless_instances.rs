ll1::grammar! {
    mod g;
    pub s = grow<"g">;
    grow<X> = X | "(" grow<list<X>> ")";
    list<X> = X+;
}

fn main() {}
