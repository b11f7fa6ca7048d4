//! Precedence attributes.

use crate::errors;

ll1::grammar! {
    mod operators;
    skip " +";
    token N = "[0-9a-z]";
    pub e: String = #[right(1)] a:e "?" b:e ":" c:e => { format!("({a}?{b}:{c})") }
        | #[nonassoc(2)] a:e op:("<" | "==") b:e => { format!("({a}{op}{b})") }
        | #[left(3)] a:e op:("+" | "-") b:e => { format!("({a}{op}{b})") }
        | #[left(4)] a:e "*" b:e => { format!("({a}*{b})") }
        | #[prefix(5)] "-" a:e => { format!("(-{a})") }
        | #[prefix(0)] "~" a:e => { format!("(~{a})") }
        | #[right(6)] a:e "^" b:e => { format!("({a}^{b})") }
        | #[postfix(7)] a:e "!" => { format!("({a}!)") }
        | #[postfix(7)] a:e "(" all:e ** "," ")" => { format!("({a}[{}])", all.join(",")) }
        | n:N => { n.into() }
        | "(" e ")";
}

#[test]
fn operators_bind_as_their_attributes_say() {
    for (text, tree) in [
        ("1 - 2 - 3 * 4", "((1-2)-(3*4))"),
        ("1 ^ 2 ^ 3", "(1^(2^3))"),
        ("-1 ^ 2 * 3", "((-(1^2))*3)"),
        ("2 ^ -3 * 4", "((2^(-3))*4)"),
        ("1 * ~2 + 3", "(1*(~(2+3)))"),
        ("-f(1, 2 + 3)!", "(-((f[1,(2+3)])!))"),
        ("a ? b ? c : d : e ? f : g", "(a?(b?c:d):(e?f:g))"),
        ("1 + 2 < 3 ? (4 < 5) == 6 : 7", "(((1+2)<3)?((4<5)==6):7)"),
    ] {
        assert_eq!(operators::e(text).unwrap(), tree);
        assert_eq!(operators::recover::e(&format!("{text} $")).value.unwrap(), tree);
    }
}

#[test]
fn a_nonassociative_operator_cannot_be_chained() {
    assert!(errors(operators::e("1 < 2 + 3 == 4")).starts_with("1:11: "));
    let expected = operators::e("1 < 2 < 3").unwrap_err()[0].expected().join(" ");
    assert_eq!(expected, "`?` `+` `-` `*` `^` `!` `(` end of input");
}

#[test]
fn only_some_levels_may_need_a_span() {
    ll1::grammar! {
        mod mixed;
        pub e: u8 = #[left(1)] a:e "-" b:e =>? { a.checked_sub(b).ok_or("negative") }
                  | #[left(2)] a:@e "@" e => { u8::try_from(a.span.len()).unwrap() }
                  | #[left(3)] a:e "*" b:e => { a * b }
                  | "2" => { 2 };
    }
    assert_eq!(mixed::e("2*2*2-2*2@2"), Ok(5));
    assert_eq!(errors(mixed::e("2-2*2")), "1:1: negative");
}
