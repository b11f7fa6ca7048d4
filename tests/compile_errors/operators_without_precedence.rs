ll1::grammar! {
    mod g;
    skip " +";
    token ID = "[a-z]+";
    pub e = e "+" e
          | e "*" e
          | "(" e ")"
          | ID;
}

fn main() {}
