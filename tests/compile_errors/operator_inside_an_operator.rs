ll1::grammar! {
    mod g;
    pub e = #[left(1)] e "and" e
          | #[nonassoc(2)] e "between" e "and" e
          | "x";
}

fn main() {}
