//! What `#[precedence(…)]` and `#[prec(…)]` decide.

use ll1_compiler::Analysis;

ll1::grammar! {
    #[precedence(level("then"), level("else"), left("+", "-"), left("*"), right(NEG))]
    mod spelt;
    skip " +";

    pub s: String = "if" c:e "then" a:s b:("else" s)? => { format!("[{c} {a} {}]", b.unwrap_or_default()) }
                  | e ";";
    e: String = a:e op:("+" | "-" | "*") b:e => { format!("({a}{op}{b})") }
              | #[prec(NEG)] "-" a:e         => { format!("(-{a})") }
              | "x"                          => { "x".into() };
}

#[test]
fn each_spelling_of_an_alternative_has_its_own_level() {
    assert_eq!(spelt::s("x - x * - x * x + x;").unwrap(), "((x-((x*(-x))*x))+x)");
    assert_eq!(spelt::s("if x then if x then x; else x;").unwrap(), "[x [x x x] ]");
}

ll1::grammar! {
    #[precedence(left("-"), right("^"))]
    mod chains;

    pub e: usize = a:e "-" b:e => { a + b } | a:e "^" b:e => { a + b } | "x" => { 1 };
}

#[test]
fn a_chain_to_the_left_has_any_length() {
    assert_eq!(chains::e(&("x^x-".repeat(100_000) + "x")), Ok(200_001));
}

#[test]
fn what_levels_leave_is_a_conflict() {
    for (table, rules) in [
        (r#"level("+")"#, r#"pub e = e "+" e | "x";"#),
        (r#"left("+")"#, r#"pub e = e "+" e | e "*" e | "x";"#),
        (r#"left("+")"#, r#"pub e = e "+" "!" e | "x";"#),
        (r#"left("x"), left("y")"#, r#"pub s = a "y" | b "y"; a = "x"; b = #[prec("y")] "x";"#),
    ] {
        let text = format!("#[precedence({table})] mod g; {rules}");
        let analysis = Analysis::of_tokens(text.parse().unwrap()).unwrap();
        let first = analysis.diagnostics.first().map(|error| &error.message);
        assert!(first.is_some_and(|it| it.contains("conflict")), "{text}: {first:?}");
    }
}
