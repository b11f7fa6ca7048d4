//! The fix that the author meant, and short messages from a grammar without labels.

ll1::grammar! {
    mod c;
    skip r"\s+";
    token ID = "[a-z]+";
    token NUM = "[0-9]+";
    pub unit = function*;
    function = "void" ID "(" ")" block;
    block = "{" statement* "}";
    #[greedy("else")]
    statement = block | "if" "(" expression ")" statement ["else" statement] | "while" "(" expression ")" statement
              | "return" expression? ";" | expression ";";
    expression = sum ["=" expression];
    sum = call (("+" | "-" | "*") call)*;
    call = (ID | NUM | "(" expression ")") ("(" expression ** "," ")" | "." ID)*;
}

ll1::grammar! {
    mod pascal;
    skip r"\s+";
    token identifier = "[a-z]+";
    token number = "[0-9]+";
    pub program = procedure* statement;
    procedure = "procedure" identifier ["(" parameter ++ ";" ")"] ";" statement ";";
    parameter = "procedure" identifier | identifier ":" identifier;
    #[greedy("else")]
    statement = variable ":=" expression | "begin" statement ++ ";" "end" | "goto" number
              | "if" expression "then" statement ["else" statement] | "while" expression "do" statement
              | "repeat" statement ++ ";" "until" expression;
    expression = simple_expression [relation simple_expression];
    relation = "=" | "<>" | "<" | "<=" | ">" | ">=" | "in";
    simple_expression = ["+" | "-"] term { ("+" | "-" | "or") term };
    term = term multiplier factor | factor;
    multiplier = "*" | "/" | "div" | "mod" | "and";
    factor = variable | number | "nil" | "(" expression ")" | "not" factor;
    variable = identifier { "[" expression "]" | "." identifier | "^" };
}

/// The one error, and its advice.
fn said<T>(result: Result<T, ll1::Errors>) -> (String, Option<String>) {
    let errors = result.err().expect("the input is accepted");
    assert_eq!(errors.len(), 1, "{errors:#?}");
    (errors[0].message().into(), errors[0].fix().map(ToString::to_string))
}

fn fixed(text: &str, error: &ll1::Error) -> String {
    let mut text = text.to_owned();
    for edit in error.fix().expect("there is no fix").edits().iter().rev() {
        text.replace_range(edit.span().range(), edit.text());
    }
    text
}

#[test]
fn a_missing_pair_of_brackets_is_one_mistake() {
    let text = "void f() { if x + 1 { f(); } }";
    assert_eq!(said(c::unit(text)).1.unwrap(), "insert `(` and `)`");
    let error = &c::unit(text).unwrap_err()[0];
    assert_eq!(
        (fixed(text, error).as_str(), error.opener()),
        ("void f() { if( x + 1) { f(); } }", None)
    );
    assert_eq!(said(c::unit("void f() { if x { f(); } }")).1.unwrap(), "insert `(` and `)`");
    assert_eq!(said(pascal::program("procedure q(); a := 1; b := 2")).1.unwrap(), "remove `()`");
}

#[test]
fn a_mark_goes_before_a_keyword_does() {
    for text in ["if a then b := 1; else b := 2", "begin if a then b := 1; else b := 2 end"] {
        assert_eq!(said(pascal::program(text)).1.unwrap(), "remove `;`");
    }
}

#[test]
fn no_advice_turns_the_meaning_round() {
    for text in ["if a != b then c := 1", "if !a then c := 1", "if a ! = b then c := 1"] {
        assert_eq!(said(pascal::program(text)).1, None, "{text}");
    }
    assert_eq!(said(pascal::program("goto done")).1.unwrap(), "replace `done` with number");
}

#[test]
fn where_no_repair_is_clearly_best_none_is_offered() {
    assert_eq!(said(pascal::program("a := (b c) * 2")).1, None);
}

#[test]
fn a_message_names_what_is_needed_first_and_folds_the_rest() {
    for (text, message) in [
        ("while a d", "expected `do`, an operator, `[`, `.` or `^`, found `d`"),
        ("begin a := 1 b := 2 end", "expected `;`, `end` or an operator, found `b`"),
        ("a := ;", "expected an expression, found `;`"),
        ("begin ) end", "expected a statement, found `)`"),
    ] {
        assert_eq!(said(pascal::program(text)).0, message);
    }
    assert_eq!(pascal::program("while a d").unwrap_err()[0].expected().len(), 19);
}

#[test]
fn the_habits_of_the_file_choose_among_repairs() {
    for (habit, meant) in [("a.b;", "."), ("a + b;", "+"), ("a = b;", "=")] {
        let text = format!("void f() {{\n{}  a b;\n}}", format!("  {habit}\n").repeat(3));
        assert_eq!(said(c::unit(&text)).1.unwrap(), format!("insert `{meant}`"));
    }
}

#[test]
fn a_missing_closer_goes_where_the_indentation_says() {
    let rest = "  g(1, 2);\n".repeat(200);
    for after in ["", "void g() {\n}\n"] {
        let text = format!("void f() {{\n  while (a) {{\n    b();\n    c();\n{rest}}}\n{after}");
        let errors = c::unit(&text).unwrap_err();
        assert_eq!(
            (errors.len(), errors[0].opener().unwrap().start),
            (1, text.find("{\n    b").unwrap())
        );
        assert_eq!(fixed(&text, &errors[0]), text.replace("c();", "c();}"));
        let tree = c::tree::unit(&text);
        let block =
            tree.root().leaf_at(errors[0].opener().unwrap().start).unwrap().parent().unwrap();
        assert_eq!(block.text(), "{\n    b();\n    c();");
    }
}

#[test]
fn a_bad_character_in_a_long_token_is_marked_where_it_is() {
    for (text, marked) in [
        (r#""one \q two""#, r"\q"),
        (r#""a\u12G4""#, r"\u12G"),
        ("\"a\\nb\tc\"", "\t"),
        ("\"\t\"", "\t"),
    ] {
        let errors = crate::json::value(text).unwrap_err();
        assert_eq!((errors.len(), &text[errors[0].span().range()]), (1, marked));
    }
}
