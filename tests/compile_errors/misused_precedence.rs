ll1::grammar! {
    mod g;
    pub e = #[left(1)] "-" e
          | #[left(2)] e "+" e
          | #[right(2)] e "^" e
          | "x";
}

fn main() {}
