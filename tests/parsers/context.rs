//! Tokens that know their place: contextual ones, conditions, fragments and named skips.

use crate::conflicts::{assert_says, diagnostics};
use crate::errors;
use crate::precedence::assert_trees;

ll1::grammar! {
    #[contextual(">>", ">=", REGEX, "async")]
    mod code;
    skip " +";
    token ID = "[a-zA-Z]+";
    token REGEX = r"/[^/ ][^/]*/";
    fragment DIGITS = "[0-9]+";
    token FLOAT = r"(?&DIGITS)\.(?&DIGITS)|(?&DIGITS)\.(?![.a-z])";
    token INT = "(?&DIGITS)";

    pub declaration: String = t:ty "=" v:e => { format!("{t} is {v}") };
    ty: String = n:ID inner:["<" ty ">"] => { inner.map_or(n.into(), |inner| format!("{n}[{inner}]")) };
    pub e: String = #[left(1)] a:e op:(">" | ">=" | "~" | "..") b:e => { format!("({a} {op} {b})") }
        | #[left(2)] a:e op:(">>" | "/") b:e => { format!("({a} {op} {b})") }
        | #[postfix(3)] a:e "." b:ID => { format!("({a} dot {b})") }
        | "async" "{" a:e "}" => { format!("(async {a})") }
        | text:(ID | INT) => { text.into() }
        | text:(REGEX | FLOAT) => { format!("‹{text}›") };
}

#[test]
fn a_contextual_token_exists_only_where_it_can_be_taken() {
    assert_trees! { code::declaration, "Vec<Vec<T>>= a >> b" => "Vec[Vec[T]] is (a >> b)", }
    assert_trees! { code::e,
        "a / b / c" => "((a / b) / c)",
        "a /b/ c" => "((a / b) / c)",
        "s ~ /x+/" => "(s ~ ‹/x+/›)",
        "async { a.async } >= asynchronous" => "((async (a dot async)) >= asynchronous)",
    }
    assert!(errors(code::e("a > > b")).starts_with("1:5: expected "));
    assert_eq!(errors(code::e("s ~ /x+")), "1:5: unterminated REGEX");
    assert_eq!(code::complete::declaration("A<B<C>>", 7), ["`=`"]);
}

#[test]
fn a_condition_is_no_part_of_its_token() {
    assert_trees! { code::e, "3." => "‹3.›", "3.5" => "‹3.5›", "1..5" => "(1 .. 5)", "7.abs" => "(7 dot abs)", }
}

#[test]
fn a_lazy_pattern_ends_where_its_condition_first_holds() {
    ll1::grammar! {
        mod lazy;
        token CELL = "[a-z].*?(?=;|$)";
        pub all: Vec<&'i str> = CELL ++ ";";
    }
    assert_eq!(lazy::all("a b;c;d, e").unwrap(), ["a b", "c", "d, e"]);
}

#[test]
fn tokens_of_one_pattern_can_stand_in_different_places() {
    ll1::grammar! {
        #[contextual(DAY, MONTH, YEAR, COUNT)]
        mod runs;
        skip " +";
        token DAY = "[0-9]{1,2}";
        token MONTH = "[0-9]{1,2}";
        token YEAR = "[0-9]{2}";
        token COUNT = "[0-9]+";
        pub run: (&str, &str, &str, &str) = DAY "/" MONTH "/" YEAR COUNT "km";
    }
    assert_eq!(runs::run("3/11/24 8km"), Ok(("3", "11", "24", "8")));
    let recovered = runs::recover::run("3/11 24 8km");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(("3", "11", "24", "8")), 1));
}

#[test]
fn a_pattern_can_ask_for_the_start_of_a_line() {
    use columns::tree::Kind;
    ll1::grammar! {
        mod columns;
        skip r"\s+";
        skip COMMENT = r"(?m)^\*.*";
        token N = "[0-9]+";
        pub product: u32 = all:N ++ "*" => { all.iter().map(|n| n.parse::<u32>().unwrap()).product() };
    }
    let products = ["2 \n* 100", "2 \n * 100", "\u{feff}* 3\n2 * 5"]
        .map(|text| columns::product(text).unwrap());
    assert_eq!(products, [2, 200, 10]);
    let tree = columns::tree::product("* a\n2\n* b\n * 3");
    let comments = tree.root().children().filter(|node| node.kind() == Kind::Comment);
    assert_eq!(comments.map(ll1::Node::text).collect::<Vec<_>>(), ["* a", "* b"]);
}

ll1::grammar! {
    #[contextual(NL)]
    mod script;
    token NL = r"\r?\n(?!\s*(\.|else\b))";
    skip r"[ \t]+";
    skip r"\r?\n";
    skip COMMENT = "#.*";
    token ID = "[a-z]+";

    pub all: Vec<&'i str> = all:statement ++ NL NL? => { all };
    statement: &'i str = e => { "e" } | "if" e "{" all? "}" ["else" "{" all? "}"] => { "if" };
    e = #[left(1)] e "+" e | #[postfix(2)] e "." ID | #[postfix(2)] e "(" e ** "," ")" | #[prefix(3)] "+" e | ID;
}

#[test]
fn a_line_end_closes_a_statement_only_where_one_can_end() {
    for (text, count) in [
        ("f(a\n+ b)", 1),
        ("a +\nb", 1),
        ("a\n.b", 1),
        ("a\n+ b", 2),
        ("if a {\n}\nelse { b\r\n\n}", 1),
        ("if a { }\nelsewhere", 2),
        ("\na # c\n\n\nb\n", 2),
    ] {
        assert_eq!(script::all(text).unwrap().len(), count, "{text:?}");
        assert_eq!(script::tree::all(text).errors(), []);
    }
}

#[test]
fn a_repair_scans_again_with_what_it_allows() {
    for (text, count) in [("f(a\nb\nc", 3), ("a\nif b c }\nd", 3), ("a b\nc ) )\nd", 3)] {
        let recovered = script::recover::all(text);
        assert!(recovered.value.is_some_and(|all| all.len() >= count - 1), "{text:?}");
        assert_eq!(
            script::tree::all(text).root().leaves().map(ll1::Node::text).collect::<String>(),
            text
        );
    }
    let recovered = script::recover::all("f(a\nb\nc");
    assert_eq!((recovered.value.unwrap().len(), recovered.errors.len()), (3, 1));
}

#[test]
fn a_named_skip_lies_between_nodes_like_any_other() {
    use script::tree::Kind;
    let tree = script::tree::all("# c\na + # d\nb");
    let comments = tree.root().walk().filter(|(_, node)| node.kind() == Kind::Comment);
    assert_eq!(
        comments.map(|(depth, node)| (depth, node.text())).collect::<Vec<_>>(),
        [(1, "# c"), (3, "# d")]
    );
}

/// Quadratic time would not end within any patience.
#[test]
fn what_looks_far_is_not_read_again() {
    ll1::grammar! {
        #[contextual(TEXT)]
        mod far;
        token BEFORE = "a(?=[^;]*;)";
        token AFTER = "b(?![^;]*;)";
        token TEXT = "[^<>]+";
        pub all: usize = all:(BEFORE | AFTER | ";")* ["<" TEXT ">"] => { all.len() };
    }
    assert_eq!(
        far::all(&format!("{};{}<a>", "a".repeat(200_000), "b".repeat(200_000))),
        Ok(400_001)
    );
}

#[test]
fn a_text_that_an_expected_token_matches_too_says_why() {
    ll1::grammar! {
        mod why;
        skip " +";
        token HEX = "[a-f]+";
        token WORD = "[a-z]+";
        token CALL = r"[A-Z]+(?=\()";
        token TYPE = "[A-Z]+";
        pub s = "if" WORD | "call" CALL "(" | "<" TYPE ">" "!" | ">>" HEX;
    }
    assert_eq!(errors(why::s("if if")), "1:4: expected WORD, found `if`, which is reserved");
    assert_eq!(errors(why::s("if face")), "1:4: expected WORD, found `face`, which is read as HEX");
    assert_eq!(
        errors(why::s("call F (")),
        "1:6: expected CALL, found `F`, which is not CALL here, because of the text around it"
    );
    assert_eq!(
        errors(why::s("<T>>!")),
        "1:3: expected `>`, found `>>`, which is read as one token"
    );
}

#[test]
fn a_token_that_the_scanner_cannot_give_gets_a_warning() {
    let generics = r#"skip " "; pub s = t ID | "x" ">>"; t = ID ["<" t ">"];"#;
    assert_says(generics, &["`ID < ID < ID >>`", r#"`#[contextual(">>")]`"#], &[]);
    assert_says(r#"pub s = "let" ID | "let" "it";"#, &["`letit`", "let a `skip` part them"], &[]);
    assert_says(
        r#"mode main { "{" push inner; } mode inner { N; "}" pop; } pub s = e | "{" e "}"; e = N ++ "*";"#,
        &[r#""*" in the mode `inner`"#, "`{ N *`", r#"`mode inner { "*"; }`"#],
        &[],
    );
    assert_eq!(diagnostics(r#"skip " "; pub e = N | "-" e | "--" e;"#), [""; 0]);
}

#[test]
fn a_faulty_pattern_names_its_fault() {
    for (items, words) in [
        (
            r#"fragment DIGIT = "[0-9]"; token T = "(?&DIGT)";"#,
            "unknown fragment `DIGT`\nhelp: did you mean `DIGIT`?",
        ),
        (r#"token T = "(?&a b)";"#, "expected a fragment's name"),
        (
            r#"fragment A = "a(?&B)"; fragment B = "(?&A)"; token T = "(?&A)";"#,
            "the cycle is A → B → A",
        ),
        (r#"fragment A = "a"; fragment A = "b"; token T = "(?&A)";"#, "defined twice"),
        (r#"fragment A = "[a"; token T = "(?&A)";"#, "bad pattern"),
        (r#"fragment A = "a"; token T = "b";"#, "fragment `A` is never used"),
        (r#"token T = "a(?=b)c";"#, "a condition in its middle"),
        (r#"fragment A = r"a\b"; token T = "(?&A)+";"#, "a condition in its middle"),
        (r#"token T = "(?<=a+)b";"#, "needs a fixed length"),
        (r#"token T = "(?<!a|bc)d";"#, "needs a fixed length"),
        (r#"token T = "a(?<!b)";"#, "looks back after text"),
        (r#"token T = "(?:(?<=a)b)+";"#, "looks back after text"),
        (r#"token T = "(?<=a)";"#, "the empty string"),
        (r#"token T = "(?<=(?:a{9999}){9999})b";"#, "too large"),
        (r#"token T = "^b";"#, "a plain `^`"),
        (r#"token T = "(?=b)";"#, "the empty string"),
        (r#"skip T = "a";"#, "`T` is skipped text"),
        (r#"fragment T = "a"; token _U = "(?&T)";"#, "`T` is a fragment"),
    ] {
        assert_says(&format!("{items} pub s = T;"), &[words], &[]);
    }
    let doubling: Vec<_> =
        (0..40).map(|n| format!(r#"fragment F{} = "(?&F{n})(?&F{n})";"#, n + 1)).collect();
    let doubling = doubling.concat();
    assert_says(
        &format!(r#"fragment F0 = "a"; {doubling} token T = "(?&F40)"; pub s = T;"#),
        &["too large"],
        &[],
    );
}

#[test]
fn a_token_may_ask_what_stands_before_it() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        fragment ARROW = "→é";
        token NEGATIVE = r"(?<!\S)-[0-9]";
        token TARGET = r"(?<=(?&ARROW) )[a-z]|(?<=\bto )[a-z]";
        token FAR = r"(?i)(?<=x.{99})!";
        token OTHER = r"\S";
        pub all: String = all:one* => { all.into_iter().collect() };
        one: char = NEGATIVE => { 'n' } | TARGET => { 't' } | FAR => { 'f' } | OTHER => { '.' };
    }
    let far = format!("X{0}! {0}!", " ".repeat(99));
    for (text, kinds) in [
        ("a -1 a-1 a - 1", ".n......"),
        ("\u{feff}-1", "n"),
        ("→é a é a to b ato c", "..t....t...."),
        (&far, ".f."),
    ] {
        assert_eq!(g::all(text).as_deref(), Ok(kinds), "{text}");
        assert_eq!(g::recover::all(text).value.as_deref(), Some(kinds), "{text}");
    }
}

ll1::grammar! {
    #[contextual(NL)]
    mod line_ends;
    token NL = r"\n";
    skip r"\s";
    pub r = NL r r NL | "a" "b" "c" "d" "e" "f";
}

#[test]
fn panic_mode_gets_past_the_token_that_has_stopped_it() {
    let errors = line_ends::r("\na\n?").unwrap_err();
    assert_eq!(errors.iter().map(|it| it.span().start).collect::<Vec<_>>(), [3]);
}
