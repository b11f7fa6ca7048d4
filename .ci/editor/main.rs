mod shared;

pub struct Value {
    pub amount: i64,
}

ll1::grammar! {
    #[lr1]
    #[contextual(SHIFT)]
    mod calc;
    state log: Vec<String>;
    use shared::sums;
    skip " +";
    /// One or more digits.
    fragment DIGITS = "[0-9]+";
    /// A whole number.
    token NUMBER = r"-?(?&DIGITS)";
    token SHIFT = ">>";

    /// All of a line.
    pub line: Vec<Value> = values:list<value> => { log.clear(); values };
    value: Value = amount:sum => { Value { amount } }
                 | #[prefer(SHIFT)] "(" word ")" SHIFT inner:value => { inner };
    /// The smallest part.
    atom: i64 = digits:NUMBER =>? { digits.parse() } | "(" sum ")";
    pub word: &str = NUMBER;
    list<X>: Vec<X> = X ** ",";
    _spare: usize = spare:value => { 0 };
}

fn main() {
    let _ = calc::line("1", &mut Vec::new());
    let _ = calc::recover::line("1", &mut Vec::new());
    let _ = calc::word("1", &mut Vec::new());
}

mod tree;
