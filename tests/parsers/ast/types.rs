//! Each value here is written out, so rustc holds the types to it.

use crate::conflicts::assert_says;
use ll1::{Span, Spanned};

ll1::grammar! {
    mod lang;
    skip r"\s+";
    token ID = "[a-z]+";
    token NUM = "[0-9]+";
    pub file: struct = functions:function*;
    function: struct = is_public:"pub"? "fn" name:ID "(" params:ID ** "," ")" "=" body:sum;
    sum: enum Expr   = left:sum op right:atom => Binary | atom;
    atom: enum Expr  = ID => Name | number | "(" sum ")" | error => Invalid;
    op: enum         = "+" => Add | "-" => Sub;
    number: i64      = n:NUM =>? { n.parse() };
}

#[test]
fn rules_declare_structs_and_share_an_enum() {
    use lang::{Expr, File, Function, Op};
    let op: Op = Op::Sub;
    let body =
        Expr::Binary { left: Box::new(Expr::Name("a")), op, right: Box::new(Expr::Number(1)) };
    let function = Function { is_public: true, name: "f", params: vec!["a", "b"], body };
    let file: File<'static> = lang::file("pub fn f(a, b) = (a) - 1").unwrap();
    assert_eq!(file.clone(), File { functions: vec![function] });
    assert_ne!(file, lang::file("pub fn f(a, b) = a - 2").unwrap());
    assert_ne!(file, lang::file("pub fn f(a, b) = a").unwrap());
    assert_eq!(
        format!("{:?}", file.functions[0].body),
        r#"Binary { left: Name("a"), op: Sub, right: Number(1) }"#
    );
    assert_eq!(
        format!("{:#?}", [Expr::Invalid, Expr::Number(1)]),
        "[\n    Invalid,\n    Number(\n        1,\n    ),\n]"
    );
}

#[test]
fn recovery_leaves_the_error_variant_in_the_tree() {
    use lang::{Expr, Op};
    let recovered =
        lang::recover::file("fn f() = 1 + (?) fn g() = 99999999999999999999 fn h() = a");
    assert_eq!(recovered.errors.len(), 2);
    let bodies: Vec<_> = recovered.value.unwrap().functions.into_iter().map(|it| it.body).collect();
    let (left, right) = (Box::new(Expr::Number(1)), Box::new(Expr::Invalid));
    assert_eq!(bodies, [Expr::Binary { left, op: Op::Add, right }, Expr::Invalid, Expr::Name("a")]);
}

#[test]
fn items_without_a_binding_name_their_fields() {
    ll1::grammar! {
        mod g;
        skip " +";
        token ID = "[a-z]+";
        token HexNumber = "#[0-9]+";
        token END = "!";
        pub all: struct = ID HexNumber* ["=" r#type] mark ","? _:("<" | ">") _:END
            pairs:(ID ":" HexNumber)* is_negated:["is" "not"] sign:("+" | "-")? Größe:@ID;
        r#type: struct = "T";
        mark = "@";
    }
    let größe = Spanned { value: "z", span: Span { start: 32, end: 33 } };
    let expected = g::All {
        id: "a",
        hex_number: vec!["#1"],
        r#type: Some(g::Type),
        pairs: vec![("b", "#2")],
        is_negated: true,
        sign: Some("-"),
        Größe: größe,
    };
    assert_eq!(g::all("a #1 = T @ , < ! b: #2 is not - z"), Ok(expected));
}

#[test]
fn a_variant_has_names_or_a_tuple_or_nothing() {
    ll1::grammar! {
        mod g;
        skip " +";
        token NUM = "[0-9]+";
        token STRING_LITERAL = "'[a-z]*'";
        pub all: Vec<Value> = value*;
        value: enum = "true" | "end-if" | NUM | STRING_LITERAL | unit
            | "[" value ** "," ","? "]" => List
            | "?" ("<" | ">") NUM => Test
            | "from" a:NUM "to" b:NUM => Range
            | "to" b:NUM "from" a:NUM => Range
            | "(" ")" => Unit
            | "zero" => { Value::Num("0") };
        unit = "nil";
    }
    use g::Value::{EndIf, List, Num, Range, StringLiteral, Test, True, Unit};
    let range = Range { a: "1", b: "2" };
    assert_eq!(
        g::all("true end-if 'a' nil () [1,] ? < 2 from 1 to 2 to 2 from 1 zero").unwrap(),
        [
            True,
            EndIf,
            StringLiteral("'a'"),
            Unit,
            Unit,
            List(vec![Num("1")]),
            Test("<", "2"),
            range.clone(),
            range,
            Num("0")
        ]
    );
}

#[test]
fn a_field_is_boxed_exactly_where_it_leads_back_through_no_list() {
    ll1::grammar! {
        mod g;
        token ID = "[a-z]";
        pub statement: enum = conditional | block | leaf | "-" pair:(ID statement) => Pair
            | "@" inner:@statement => Placed | "?" maybe => Maybe | "*" boxed => Shared;
        conditional: struct = "I" then:statement "|" otherwise:statement? ";" leaf;
        block: struct = "{" statement* "}";
        leaf: struct = ID;
        maybe: Option<Statement<'i>> = statement? ";" ;
        boxed: std::rc::Rc<Statement> = it:statement => { std::rc::Rc::new(it) };
    }
    use g::{Block, Conditional, Leaf, Statement};
    let leaf = |id| Statement::Leaf(Leaf { id });
    let conditional = Conditional {
        then: Box::new(leaf("a")),
        otherwise: Some(Box::new(leaf("b"))),
        leaf: Leaf { id: "c" },
    };
    let inner = Box::new(Spanned { value: leaf("f"), span: Span { start: 11, end: 12 } });
    let statement = vec![
        Statement::Conditional(Box::new(conditional)),
        Statement::Pair { pair: Box::new(("d", leaf("e"))) },
        Statement::Placed { inner },
        Statement::Maybe(Some(Box::new(leaf("g")))),
        Statement::Shared(std::rc::Rc::new(leaf("h"))),
    ];
    assert_eq!(g::statement("{Ia|b;c-de@f?g;*h}"), Ok(Statement::Block(Block { statement })));
}

#[test]
fn a_type_has_the_inputs_lifetime_only_if_a_field_needs_it() {
    ll1::grammar! {
        mod g;
        token N = "[0-9]";
        pub tree: enum = "(" tree* ")" => Node | digit;
        digit: u8 = n:N =>? { n.parse() };
    }
    let tree: g::Tree = g::tree(&String::from("(1)")).unwrap();
    assert_eq!(tree, g::Tree::Node(vec![g::Tree::Digit(1)]));
}

#[test]
fn each_instance_of_a_rule_has_a_type_unless_they_name_one() {
    ll1::grammar! {
        mod g;
        token ID = "[a-z]";
        pub all: struct = first:pair<ID> second:pair<sum>;
        pair<X>: struct = "(" key:ID ":" value:X ")";
        sum: Expr = tier<"+", tier<"*", atom>>;
        tier<Op, Next>: enum Expr = left:tier<Op, Next> op:Op right:Next => Binary | Next;
        atom: enum Expr = ID;
    }
    use g::{All, Expr, PairId, PairSum};
    let binary =
        |left, op, right| Expr::Binary { left: Box::new(left), op, right: Box::new(right) };
    let value = binary(Expr::Id("d"), "+", binary(Expr::Id("e"), "*", Expr::Id("f")));
    let (first, second) = (PairId { key: "a", value: "b" }, PairSum { key: "c", value });
    assert_eq!(g::all("(a:b)(c:d+e*f)"), Ok(All { first, second }));
}

#[test]
fn types_may_have_the_names_of_the_preludes_and_of_ours() {
    ll1::grammar! {
        #[ast(owned, spans, visit)]
        mod g;
        token ID = "[a-z]";
        pub result: enum = errors | vec | option | r#box | string | span | v | vec_mut | "self";
        vec_mut: struct = "8" self:ID Größe;
        Größe: enum = "groß";
        errors: struct = "1" ID;
        vec: struct = "2" result* ";";
        option: struct = "3" result? ";";
        r#box: struct = "4" result;
        string: struct = "5" ID;
        span: struct = "6";
        v: struct Spanned = "7" it:@ID;
    }
    let Ok(g::Result::Box(outer, _)) = g::result("45a") else { panic!() };
    let span = Span { start: 1, end: 3 };
    assert_eq!(*outer.result, g::Result::String(g::String { id: "a".to_owned(), span }, span));
}

#[test]
fn a_field_whose_choices_differ_in_type_says_which_rule_to_write() {
    for (field, types, rule) in [
        (r#"(t | ";")"#, "`T` or `&str`", r#"t | ";""#),
        (r#"(";" ";" | t)"#, "`()` or `T`", r#"";" ";" | t"#),
        (r#"all:("," (t | t "," t) ".")*"#, "`T` or `(T, T)`", r#"t | t "," t"#),
        (r#"it:["(" t? ")" | n]"#, "`Option<T>` or `u8`", r#""(" t? ")" | n"#),
    ] {
        let rules =
            format!(r#"pub s: struct = {field}; pub t: struct = "t"; pub n: u8 = "n" => {{ 1 }};"#);
        assert_says(&rules, &[types, &format!("`name: enum = {rule};`")], &[]);
    }
}

type Text<'i> = &'i str;

#[test]
fn choices_may_differ_where_they_are_no_field_or_may_be_one_type() {
    ll1::grammar! {
        mod g;
        pub s: struct = _:(t | ";") all:t ++ (";" | "," t) name:("n" | alias);
        t: struct = "t";
        alias: Text<'i> = "a";
    }
    assert_eq!(g::s(";t,tta"), Ok(g::S { all: vec![g::T, g::T], name: "a" }));
}

#[test]
fn a_keyword_before_the_name_says_where_it_goes() {
    assert_says(r#"pub s = t; enum t = "a" | "b";"#, &["`t: enum = …;`"], &[]);
}

#[test]
fn what_a_node_would_lose_in_silence_draws_a_warning() {
    for (rules, words) in [
        (r#"pub s: struct = ("+" | "-") "a";"#, r#"does not keep which of `("+" | "-")` came"#),
        (r#"pub s: struct = op:("<" "=" | ">" "=");"#, "make it a rule of its own with `: enum`"),
        (r#"pub s: struct = body:t; t = "a";"#, "this field is always `()`"),
        (
            r#"pub string: struct = t; t: Box<String> = "a" => { todo!() };"#,
            "`String` in this grammar's Rust",
        ),
    ] {
        assert_says(rules, &[words], &[]);
    }
}
