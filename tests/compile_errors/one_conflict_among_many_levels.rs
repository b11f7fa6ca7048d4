ll1::grammar! {
    mod g;
    pub e0 = e0 "op0" e1 | e1;
    e1 = e1 "op1" e2 | e2;
    e2 = e2 "op2" e3 | e3;
    e3 = e3 "op3" e4 | e4;
    e4 = e4 "op4" e5 | e5;
    e5 = e5 "op5" e6 | e6;
    e6 = e6 "op6" e7 | e7;
    e7 = e7 "op7" e8 | e8;
    e8 = e8 "op8" e9 | e9;
    e9 = e9 "op9" e10 | e10;
    e10 = e10 "op10" e11 | e11;
    e11 = e11 "op11" e12 | e12;
    e12 = e12 "op12" e13 | e13;
    e13 = e13 "op13" e14 | e14;
    e14 = e14 "op14" e15 | e15;
    e15 = "(" e0 ")" | "n" | "n";
}

fn main() {}
