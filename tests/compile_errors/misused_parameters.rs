ll1::grammar! {
    mod g;
    pub s = list | list<"a", "b"> | one<"a">;
    pub entry<X> = X;
    list<X> = X+;
    one = "1";
    twice<X, X> = X;
}

fn main() {}
