ll1::grammar! {
    mod gone;
    #[cfg(any())]
    token ID = "[a-z]+";
    pub s = ID;
}

ll1::grammar! {
    mod hollow;
    pub s = #[cfg(any())] "a" | #[cfg(false)] "b";
}

fn main() {}
