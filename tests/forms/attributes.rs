//! `cfg_attr`, wherever an attribute can stand.

ll1::rules! {
    #[cfg_attr(all(), doc = "Statements.")]
    pub(self) statements;
    #[cfg_attr(test, greedy("else"), cfg_attr(all(), label("a statement")),)]
    #[cfg_attr(any(), no_such_attribute)]
    pub statement = "if" statement ["else" statement] | "x";
}

ll1::grammar! {
    #[cfg_attr(test, max_depth(3), allow(dead_code))]
    #[cfg_attr(not(test), max_depth(300))]
    #[cfg_attr(all(), cfg(test))]
    mod g;
    use statements;
    #[cfg_attr(test, label("a digit"))]
    token DIGIT = "[0-9]";
    #[cfg_attr(any(), cfg(any()))]
    #[cfg_attr(all(),)]
    pub e: i8 = #[cfg_attr(test, right(1))] #[cfg_attr(not(test), left(1))] a:e "-" b:e => { a - b }
              | #[cfg_attr(test, cfg(any()))] "!" => { 0 }
              | digit:DIGIT =>? { digit.parse() }
              | "(" e ")";
}

#[test]
fn cfg_attr_stands_for_its_attributes_or_for_none() {
    assert!(g::statement("ififxelsex").is_ok());
    assert_eq!(
        g::statement("if").unwrap_err()[0].message(),
        "expected `x` or a statement, found end of input"
    );
    assert_eq!((g::e("5-3-1"), g::e("(((1)))")), (Ok(3), Ok(1)));
    assert_eq!(g::e("!").unwrap_err()[0].expected(), ["a digit", "`(`"]);
    assert_eq!(g::e("((((1))))").unwrap_err()[0].kind(), ll1::ErrorKind::TooDeep);
}
