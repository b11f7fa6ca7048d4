ll1::grammar! {
    #[ast(spans)]
    mod g;
    token ID = "[a-z]";
    pub all: struct = twice bound group tuple span:ID stat shapes both;
    twice: struct = ID "=" ID;
    bound: struct = key:ID "=" key:ID;
    group: struct = "(" (ID ":" twice)* ")";
    tuple: struct = (a, b):(ID ID);
    stat: enum = "while" ID "do" | "+" | "1" ID => Same | "2" ID ID => Same;
    shapes: struct = "1" ID | "2" twice | error;
    both: enum Twice = "!" => Bang;
}

ll1::grammar! {
    mod variants;
    pub all: struct = "a" typed => All;
    typed: u8 = "b" => One;
    generic: struct Generic<'i> = "c";
    call: enum = "d" => Call(1);
    #[derive(Eq)]
    derived: struct = "e";
}

ll1::grammar! {
    #[ast(span)]
    mod option;
    pub all: struct = "a";
}

ll1::grammar! {
    #[derive(Eq)]
    mod derived;
    pub all: struct = "a";
}

ll1::grammar! {
    #[ast(derive(Eq, Hash))]
    mod replaced;
    pub all: struct = "a";
}

ll1::grammar! {
    mod comma;
    pub all: enum = "a" => A, "b" => B;
}

ll1::grammar! {
    mod unshared;
    pub sum: enum = | sum "+" term => Add;
    term: enum = "(" sum ")";
}

ll1::grammar! {
    mod hidden<T>;
    pub all: struct = t;
    t: struct = "a";
}

ll1::grammar! {
    #[ast(arena, owned)]
    mod leaking;
    pub all: struct = "a";
}

fn main() {}
