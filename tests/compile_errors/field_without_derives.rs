struct Colour(u8);

ll1::grammar! {
    mod g;
    pub shape: enum = "o" colour => Dot | "-" colour colour => Line | "(" shape* ")" => Group;
    pub pen: struct = colour* ";" shape;
    colour: Colour = "r" => { Colour(1) };
}

fn main() {
    assert_eq!(g::pen("r;or").clone(), g::pen(";or"));
}
