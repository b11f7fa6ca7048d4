ll1::grammar! {
    #[indentation(NL, IN, OUT, except("|" "|", IN OUT))]
    #[contextual(NL)]
    mod a;
    skip r"\s+";
    #[hidden]
    pub all = "|" NL IN OUT;
}

ll1::grammar! {
    #[indentation(NL, IN)]
    mod b;
    pub all = NL;
}

ll1::grammar! {
    #[indentation(NL, IN, OUT)]
    mod c;
    lexer u8 { "a" = 1; }
    pub all = "a" NL IN OUT;
}

fn main() {}
