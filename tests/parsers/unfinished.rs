//! Lines that are half typed, and items that are broken as a whole.

use crate::fixed;
use ll1::ErrorKind;

ll1::grammar! {
    mod settings;
    skip " +";
    token ID = "[a-z]+";
    token N = "[0-9]+";
    token NL = r"\n";
    pub all: Vec<String> = all:(line NL)* => { all.into_iter().map(|it| it.0).collect() };
    #[synch(NL)]
    line: String = key:ID "=" value => { key.into() } | error => |span| { format!("{:?}", span.range()) };
    #[label("a value")]
    value = N | ID | "[" value ** "," "]";
}

ll1::grammar! {
    mod code;
    skip r"\s+";
    token ID = "[a-z]+";
    token N = "[0-9]+";
    pub all: Vec<(&'i str, Vec<&'i str>)> = function*;
    #[synch("fn")]
    function: (&'i str, Vec<&'i str>) = "fn" name:ID "(" (ID ":" ID) ** "," ")" body:block => { (name, body) };
    block: Vec<&'i str> = "{" statement* "}";
    #[synch(";")]
    statement: &'i str = "let" name:ID "=" expr ";" => { name } | "if" expr block => { "if" } | call ";" | error => { "?" };
    #[label("an expression")]
    expr = #[left(1)] expr "+" expr => {} | call => {} | ID => {} | N => {};
    call: &'i str = name:ID "(" expr ** "," ")" => { name };
}

fn functions(text: &str) -> (String, ll1::Error) {
    let ll1::Recovered { value, errors } = code::recover::all(text);
    let [error] = &errors[..] else { panic!("{text}: {errors:?}") };
    let all = value.unwrap().into_iter().map(|(name, body)| format!("{name}({})", body.join(" ")));
    (all.collect::<Vec<_>>().join(" "), error.clone())
}

#[test]
fn a_half_typed_item_is_one_error_and_costs_no_other() {
    let recovered = settings::recover::all("a = [[1,\nb = 2\nc = 3\n");
    assert_eq!(
        (recovered.value.unwrap(), recovered.errors.len()),
        (["a", "b", "c"].map(String::from).into(), 1)
    );
    for (text, kept) in [
        ("fn a(x: t,\n\nfn b(y: u) { h(y); }", "b(h)"),
        ("fn a(x: t, fn b(y: u) { h(y); }", "b(h)"),
        ("fn a() {\n  if f(x\n  h(y);\n  k(z);\n}\nfn b() {}", "a(? h k) b()"),
        ("fn a() {\n  let x = f(g(1,\n  h(y);\n  k(z);\n}", "a(x h k)"),
        ("fn a() {\n  let x =\n  let y = 1;\n}", "a(? y)"),
        ("fn a() { let x = f(g(1 + ; h(y); }", "a(x h)"),
        ("fn a() { let x = ; h(y); }", "a(? h)"),
        // One stray mark is a slip, and its line keeps its value.
        ("fn a() { let x = 1 + ; h(y); }", "a(x h)"),
    ] {
        assert_eq!(functions(text).0, kept, "{text}");
    }
}

#[test]
fn the_fix_closes_what_is_open_if_literals_can() {
    for (text, right) in [
        ("fn a() {\n  let x = f(g(1\n  h(y);\n}", "fn a() {\n  let x = f(g(1));\n  h(y);\n}"),
        ("fn a(x: t\nfn b() {}", "fn a(x: t){}\nfn b() {}"),
        ("fn a() { if f(g(h(x", "fn a() { if f(g(h(x))){}}"),
    ] {
        assert_eq!(fixed(text, &functions(text).1), right);
    }
}

#[test]
fn the_error_stays_at_its_token_and_points_to_the_end_of_the_line() {
    let text = "fn a() {\n  let x = f(g(1,\n  let y = 2;\n}";
    let error = functions(text).1;
    assert_eq!((error.found(), error.expected()), (Some("let"), &["ID", "N"][..]));
    assert_eq!(error.fix().map(|fix| (fix.span().range(), fix.edits().len())), Some((25..25, 0)));
    assert_eq!(
        error.render_plain("a", text),
        "\
error: expected an expression, found `let`
 --> a:3:3
  |
2 |   let x = f(g(1,
  |              - unclosed `(`
  |                 - help: insert an expression, then `)`, then `)`, then `;`
3 |   let y = 2;
  |   ^^^
"
    );
}

#[test]
fn a_broken_item_has_its_value_and_its_node() {
    use settings::tree::Kind;
    for line in ["word", "7", "] ]", "?", "= = 1 ] 2 ["] {
        let text = format!("a = 1\n{line}\nb = 2\n");
        let (recovered, place) =
            (settings::recover::all(&text), format!("{:?}", 6..6 + line.len()));
        assert_eq!(
            (recovered.value.unwrap(), recovered.errors.len()),
            (vec!["a".into(), place, "b".into()], 1)
        );
        let tree = settings::tree::all(&text);
        let node = tree.root().children().filter(|it| it.kind() == Kind::Line).nth(1).unwrap();
        assert_eq!(node.text(), line);
        assert!(node.walk().any(|it| it.1.kind() == Kind::Error), "{tree}");
    }
}

ll1::grammar! {
    mod stream;
    skip " +";
    token TIME = r"\d\d:\d\d";
    token WORD = "[a-z]+";
    token TEXT = "'[^']*'";
    pub record = "at" TIME ";" | "say" TEXT ";" | "-" "->" WORD ";";
}

#[test]
fn a_stream_may_be_cut_inside_a_token() {
    let kind = |text| stream::prefix::record(text).unwrap_err()[0].kind();
    for text in ["at 1", "at 12:3", "sa", "- -"] {
        assert_eq!(kind(text), ErrorKind::UnexpectedEnd, "{text}");
    }
    assert_eq!([kind("at 12:3;"), kind("at 12:x"), kind("at ?")], [ErrorKind::InvalidToken; 3]);
    assert_eq!(
        [kind("at x"), kind("say 'a b")],
        [ErrorKind::UnexpectedToken, ErrorKind::Unterminated]
    );
    assert_eq!(stream::record("at 12:3").unwrap_err()[0].kind(), ErrorKind::InvalidToken);
}

#[test]
fn a_comma_too_many_is_a_slip_though_it_ends_its_line() {
    let lines = "fn a(\n  x: t,\n  y: t,\n  z: t,\n  w: t\n) {}\n".repeat(20);
    let (text, right) = (lines.clone() + "fn b(\n  x: t,\n) {}", lines + "fn b(\n  x: t\n) {}");
    assert_eq!(fixed(&text, &functions(&text).1), right);
}
