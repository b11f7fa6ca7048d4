//! How `#[precedence(…)]` and `#[prec(…)]` are read, and their misuse.

use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::grammar::{Associativity, Grammar, Level, Prec};

ll1::rules! {
    signed;
    negative<minus> = #[prec(NEG)] minus NUM;
}

ll1::grammar! {
    #[precedence(left("+", "unused"), nonassoc(NUM), right(NEG), level(OFF))]
    mod sum;
    use signed;
    skip " ";
    token NUM = "[0-9]+";
    token ID = "[a-z]+";
    pub sum = operand ++ "+";
    operand = NUM | ID | negative<"-"> | #[cfg(any())] #[prec(OFF)] "!" NUM;
}

fn analyse(text: &str) -> Analysis {
    Analysis::of_tokens(text.parse().unwrap()).unwrap()
}

fn level(height: u32, associativity: Associativity) -> Level {
    Level { height, associativity }
}

fn levels_of_tokens(grammar: &Grammar) -> Vec<(String, Option<Level>)> {
    grammar.tokens.iter().skip(1).map(|token| (token.bare(), token.level)).collect()
}

fn precs(grammar: &Grammar) -> Vec<Prec> {
    grammar.productions.iter().map(|production| production.prec).collect()
}

#[track_caller]
fn assert_only(diagnostics: &[Diagnostic], words: &str) {
    let texts: Vec<_> = diagnostics.iter().map(Diagnostic::text).collect();
    assert!(matches!(&texts[..], [only] if only.contains(words)), "{words}: {texts:#?}");
}

#[test]
fn the_table_adds_no_token() {
    assert!(sum::sum("unused + - 1").is_ok());
}

#[test]
fn tokens_and_alternatives_get_their_levels() {
    let Analysis { grammar, diagnostics, .. } = analyse(
        r#"#[precedence(level(N), left("else", "unused",), right(NEG), nonassoc("<"),)] mod g;
           token N = "[0-9]+";
           pub s = "ELSE"i | #[prec(NEG)] "-" N? | #[prec("-")] with<"<"> | #[prec("unused")] N;
           with<T> = #[prec(T)] T;"#,
    );
    assert!(diagnostics.is_empty() && grammar.has_levels && grammar.is_lr1);
    let (left, less) =
        (Some(level(2, Associativity::Left)), Some(level(4, Associativity::Nonassoc)));
    let tokens =
        [("N", Some(level(1, Associativity::Unstated))), ("ELSE", left), ("-", None), ("<", less)];
    assert_eq!(levels_of_tokens(&grammar), tokens.map(|(name, level)| (name.to_owned(), level)));
    let (plain, negative) = (Prec::OfLastToken, Prec::Stated(Some(level(3, Associativity::Right))));
    assert_eq!(
        precs(&grammar),
        [plain, negative, plain, plain, Prec::Stated(None), Prec::Stated(left), Prec::Stated(less)]
    );
}

#[test]
fn misuse_has_one_error() {
    let rules = r#"pub s = "a" r; r = "b";"#;
    let cases = [
        (r#"#[precedence(left("a"), right("a"))]"#, rules, r#""a" is in the table twice"#),
        ("#[precedence(left(_X, _X))]", rules, "`_X` is in the table twice"),
        ("#[precedence(left(r))]", rules, "`r` is a rule"),
        ("#[precedence(left())]", rules, "this level is empty"),
        ("#[precedence()]", rules, "expected `left`, `right`, `nonassoc` or `level`"),
        (r#"#[precedence(prefix("a"))]"#, rules, "found `prefix`"),
        ("#[precedence(left)]", rules, "expected `(` after `left`"),
        (r#"#[precedence(left("a" "b"))]"#, rules, "expected `,`"),
        (r#"#[precedence(left(("a" | "b")))]"#, rules, "only a literal or a plain name"),
        (r#"#[precedence(left("a"))] #[precedence(left("b"))]"#, rules, "is given twice"),
        ("#[precedence(left(NUN))]", r#"token NUM = "1"; pub s = NUM;"#, "did you mean `NUM`?"),
        ("", r#"pub s = #[prec("a")] "a";"#, "`#[prec]` needs a table"),
        ("", r#"#[precedence(left("a"))] pub s = "a";"#, "before the `mod` header"),
        ("", r#"#[prec("a")] pub s = "a";"#, "does not apply to a rule"),
    ];
    let with_table = [
        (r#"pub s = #[prec(_NEGG)] "a";"#, "did you mean `_NEG`?"),
        (r#"pub s = #[prec("b")] "a";"#, r#""b" is not in the table"#),
        (r#"pub s = #[prec(s)] "a";"#, "`s` is a rule"),
        (r#"pub s = #[prec()] "a";"#, "expected a literal or a name"),
        (r#"pub s = #[prec("a")] #[prec("a")] "a";"#, "`#[prec]` is given twice"),
        (r#"pub s = "a" | #[prec("a")] error;"#, "has no level"),
        (r#"pub s = t<r>; r = "a"; t<T> = #[prec(T)] T;"#, "`T` stands for `r`"),
        (r#"pub s = "a" | #[prefix(1)] "-" s;"#, "`#[prefix]` does not mix"),
    ]
    .map(|(rules, words)| (r#"#[precedence(left("a"), right(_NEG))]"#, rules, words));
    for (header, rules, words) in cases.into_iter().chain(with_table) {
        let read = Analysis::of_tokens(format!("{header} mod g; {rules}").parse().unwrap());
        assert_only(&read.map_or_else(|errors| errors, |it| it.diagnostics), words);
    }
}

// After `d`, the levels end `one` before each `c`, so what follows `many` there says nothing of `c c`.
ll1::grammar! {
    #[precedence(left("c"), level(B), left("a"), left("d"))]
    mod lost_call;
    pub s = one "c" "d" | "d" many | many "d" "d";
    one = "c" | "d";
    option = "a" | #[prec(B)];
    end = #[prec("a")] "d";
    many = "c" option | s many end;
}

#[test]
fn a_call_brings_no_lookahead_to_the_tokens_that_it_has_lost() {
    assert!(["ccd", "cdd", "cadd", "dcd"].iter().all(|it| lost_call::s(it).is_ok()));
}
