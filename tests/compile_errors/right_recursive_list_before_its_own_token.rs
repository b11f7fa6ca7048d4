ll1::grammar! {
    mod g;
    pub s = t "a" "c";
    t = "a" "b" t
      | ;
}

fn main() {}
