//! `suggest`, `#[hidden]`, and completion inside literals.

ll1::grammar! {
    mod lang;
    skip r"\s+";
    token ID = "[a-z]+";
    pub all = [statement all];
    statement = ID "=" expr ";" | expr ";" | "if" expr all "end-if" | "@note" | "order by"i ty;
    expr = #[left(1)] expr "-" expr | #[left(2)] expr "*" expr | operand;
    #[hidden]
    operand = variable | "(" expr ")";
    variable = ID;
    ty = ID;
}

/// At the `|` in `text`: each token, the text that it would replace, and its rules.
fn offered(text: &str) -> Vec<String> {
    let (at, text) = (text.find('|').unwrap(), text.replace('|', ""));
    let show =
        |it: &ll1::Suggestion<_>| format!("{it} {:?} {:?}", &text[it.span().range()], it.rules());
    lang::suggest::all(&text, at).iter().map(show).collect()
}

#[test]
fn a_token_comes_once_for_each_innermost_rule() {
    assert_eq!(
        offered("ab|c"),
        [r#"ID "abc" [All, Statement]"#, r#"ID "abc" [All, Statement, Expr, Variable]"#]
    );
    assert_eq!(offered("a; b; ORDER BY |"), [r#"ID "" [All, All, All, Statement, Ty]"#]);
    assert_eq!(
        offered("a - b |"),
        [
            r#"`;` "" [All, Statement]"#,
            r#"`-` "" [All, Statement, Expr]"#,
            r#"`*` "" [All, Statement, Expr, Expr]"#
        ]
    );
    assert_eq!(
        offered("x = = ; y =|"),
        [r#"ID "" [All, All, Statement, Expr, Variable]"#, r#"`(` "" [All, All, Statement, Expr]"#]
    );
}

#[test]
fn a_suggestion_has_a_kind_and_a_literal_its_text() {
    let all = lang::suggest::all("i", 1);
    let tokens: Vec<_> = all.iter().map(|it| (it.kind(), it.text())).collect();
    assert_eq!(tokens[1..], [(lang::tree::Kind::Id, None), (lang::tree::Kind::If, Some("if"))]);
}

#[test]
fn any_literal_is_completed_from_inside() {
    for (text, literal, typed) in [
        ("@|", "@note", "@"),
        ("a; @no|", "@note", "@no"),
        ("@no|te", "@note", "@note"),
        ("if a b; end-i|", "end-if", "end-i"),
        ("if a b; end-| c;", "end-if", "end-"),
        ("Order |", "order by", "Order "),
        ("order B|", "order by", "order B"),
    ] {
        let (at, text) = (text.find('|').unwrap(), text.replace('|', ""));
        let first = lang::suggest::all(&text, at).remove(0);
        assert_eq!((first.text(), &text[first.span().range()]), (Some(literal), typed));
        assert_eq!(lang::complete::all(&text, at)[0], format!("`{literal}`"));
    }
    assert_eq!(lang::complete::all("@no", 3), ["`@note`"]);
    assert_eq!(lang::complete::all("a; end-i", 8), ["ID"]);
}

#[test]
fn the_children_of_a_hidden_rule_stand_in_its_place() {
    use lang::tree::Kind;
    for text in ["(a);", "(a"] {
        let tree = lang::tree::all(text);
        let expr = tree.root().walk().find(|it| it.1.kind() == Kind::Expr).unwrap().1;
        assert_eq!(
            expr.children().map(ll1::Node::is_literal).collect::<Vec<_>>(),
            [true, false, text.len() > 2]
        );
        assert!(tree.root().walk().all(|it| it.1.kind() != Kind::Operand));
    }
}
