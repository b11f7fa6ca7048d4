//! `#[indentation]`: its errors, and how it meets the other features.

use crate::{errors, fixed};
use ll1::ErrorKind;

ll1::grammar! {
    #[indentation(NEWLINE, INDENT, DEDENT, except("(" ")", "[" "]"))]
    mod blocks;
    skip r"[ \t]+";
    skip COMMENT = r"#[^\r\n]*";
    #[label("a name")]
    token ID = "[a-z]+";
    pub all: String = all:statement* => { all.join(" ") };
    #[label("a statement")]
    pub statement: String = name:ID "=" value NEWLINE => { name.into() }
        | "if" value ":" NEWLINE body:block rest:["else" ":" NEWLINE block] => { format!("if{body}{}", rest.unwrap_or_default().1) }
        | error => { "?".into() };
    block: String = INDENT all:statement+ DEDENT => { format!("({})", all.join(" ")) };
    #[label("a value")]
    value = ID | "(" value ")" | "[" value ** "," "]";
}

#[test]
fn a_slip_in_the_indentation_is_one_error_with_its_fix() {
    for (text, message, value, right) in [
        (
            "if a:\nb = c\n",
            "2:1: expected an indented block, found `b`",
            "if(b)",
            "if a:\n    b = c\n",
        ),
        (
            "if a:\nb = c\n  d = e",
            "2:1: expected an indented block, found `b`",
            "if(b d)",
            "if a:\n  b = c\n  d = e",
        ),
        ("a = b\n  c = d\ne = f\n", "2:3: unexpected indent", "a c e", "a = b\nc = d\ne = f\n"),
        (
            "a = b\r\n  c = d\r\n  e = f",
            "2:3: unexpected indent",
            "a c e",
            "a = b\r\nc = d\r\ne = f",
        ),
        ("\u{feff} a = b\n", "1:2: unexpected indent", "a", "\u{feff}a = b\n"),
        (
            "if a:\n    b = c\n   d = e\n    f = g\n",
            "3:4: this line matches no open block",
            "if(b d f)",
            "if a:\n    b = c\n    d = e\n    f = g\n",
        ),
        (
            "if a:\n    b = c\n  else:\n    f = g\n",
            "3:3: this line matches no open block",
            "if(b)(f)",
            "if a:\n    b = c\nelse:\n    f = g\n",
        ),
        (
            "if a:\n\tb = c\n        d = e\n",
            "3:9: this line matches no open block: a tab is not the same as spaces",
            "if(b d)",
            "if a:\n\tb = c\n\td = e\n",
        ),
    ] {
        let recovered = blocks::recover::all(text);
        assert_eq!(errors(blocks::all(text)), message, "{text:?}");
        assert_eq!(recovered.value.unwrap(), value, "{text:?}");
        assert_eq!(fixed(text, &recovered.errors[0]), right);
        assert_eq!(
            blocks::tree::all(text).root().leaves().map(ll1::Node::text).collect::<String>(),
            text
        );
    }
}

#[test]
fn an_unclosed_bracket_ends_with_its_line() {
    for line in ["b = [c", "b = [(c", "b = [[c,", "b = ( = = = = ["] {
        let recovered = blocks::recover::all(&format!("if a:\n  {line}\n  d = e\nf = g\n"));
        assert_eq!(recovered.errors.len(), 1, "{line}: {:?}", recovered.errors);
        assert!(recovered.value.unwrap().ends_with(" d) f"), "{line}");
    }
}

#[test]
fn messages_have_words_for_the_tokens_and_lists_their_names() {
    let all = blocks::all("a = b c\n").unwrap_err();
    assert_eq!(all.to_string(), "1:7: expected the end of the line, found `c`");
    assert_eq!(all[0].expected(), ["NEWLINE"]);
    assert_eq!(errors(blocks::all("a =\n")), "1:4: expected a value, found the end of the line");
}

#[test]
fn the_end_of_the_input_is_unexpected_in_any_block() {
    for text in ["a =", "if a:", "if a:\n", "if a:\n  if b:\n\n  # c", "a = (b\n"] {
        assert_eq!(
            blocks::prefix::statement(text).unwrap_err()[0].kind(),
            ErrorKind::UnexpectedEnd,
            "{text:?}"
        );
    }
    assert_eq!(blocks::prefix::statement("if a:\n  b = c\n\nd ?"), Ok(("if(b)".into(), 14)));
}

#[test]
fn a_new_line_is_completed_at_its_own_depth() {
    let offered = |text: &str| {
        blocks::complete::all(&text.replace('|', ""), text.find('|').unwrap()).join(" ")
    };
    assert_eq!(offered("if a:\n  |"), "a name `if`");
    assert_eq!(offered("if a:\n|"), "INDENT");
    assert_eq!(offered("if a:\n  b = c\n|"), "a name `if` `else` end of input");
    assert_eq!(offered("if a:\n  b = c\n  |\nd = e"), "DEDENT a name `if`");
    assert_eq!(offered("if a:\n  b = c\nel|"), "a name `else`");
    assert_eq!(offered("a = b |\nc = d"), "NEWLINE");
}

#[test]
fn a_block_has_no_comments_at_its_edges() {
    let tree = blocks::tree::all("if a:\n  # b\n  c = d\n\n# e\nf = g");
    let block = tree.root().walk().find(|it| it.1.kind() == blocks::tree::Kind::Block).unwrap().1;
    assert_eq!(block.text(), "c = d\n");
}

ll1::grammar! {
    #[ast(spans)]
    #[contextual("case")]
    #[indentation(NL, IN, OUT, except(TOUCHING ")"))]
    #[max_depth(5000)]
    mod meeting;
    skip " +";
    token ID = "[a-z]+";
    token TOUCHING = r"(?<=\w)\(";
    mode main { "\"" push text; }
    mode text { token TEXT = r#"[^"]+"#; "\"" pop; }
    pub all: struct = line*;
    line: enum = #[prefer(OUT)] head:ID ":" NL IN cases:("case" ID NL)+ OUT => Match
               | ID ":" NL IN line+ OUT => Block
               | ID TOUCHING ID* ")" NL => Call
               | "\"" TEXT "\"" NL => Text;
}

#[test]
fn it_works_with_modes_conditions_looks_ahead_and_declared_types() {
    use meeting::Line;
    let all = meeting::all("a:\n  case b\nc:\n  f(case\n e)\n  \"\n x\"").unwrap();
    let [Line::Match { cases, .. }, Line::Block("c", inner, _)] = &all.line[..] else {
        panic!("{all:?}")
    };
    assert_eq!(cases, &[("b", ())]);
    assert!(matches!(inner[..], [Line::Call("f", ..), Line::Text("\n x", _)]), "{inner:?}");
}

#[test]
fn the_tables_take_over_deep_blocks() {
    let text: String = (0..2000).map(|depth| " ".repeat(depth) + "a:\n").collect();
    assert!(meeting::all(&(text + &" ".repeat(2000) + "b()")).is_ok());
}

ll1::grammar! {
    #[indentation(NL, IN, OUT, except("(" ")"))]
    mod passing;
    skip " +";
    token ID = "[a-z]+";
    pub all = statement*;
    statement = "if" value ":" block | "do" block "until" value NL | "begin" NL "end" NL | "pass" value? NL;
    block = NL IN statement+ OUT;
    value = ID | "(" value ")";
}

#[test]
fn a_fix_has_edits_only_where_they_close_the_line() {
    let advice = |text| passing::all(text).unwrap_err()[0].fix().unwrap().to_string();
    assert_eq!(advice("if (a"), "insert `)`, then `:`, then an indented block");
    assert_eq!(advice("if a:"), "insert an indented block");

    let program = "if ((a)):\n  do\n    pass ((b))\n  until (c)\n  begin\n  end\n";
    let mut mended = 0;
    let rests = |end: usize| {
        ["", &program[end + program[end..].find('\n').unwrap()..]]
            .map(|rest| [&program[..end], rest].concat())
    };
    for text in &(1..program.len()).flat_map(rests).collect::<Vec<_>>() {
        if let Err(errors) = passing::all(text)
            && let [error] = &errors[..]
            && error.fix().is_some_and(|fix| !fix.edits().is_empty())
        {
            assert_eq!(passing::all(&fixed(text, error)), Ok(()), "{text:?}");
            mended += 1;
        }
    }
    assert!(mended > 2);
}

#[test]
fn the_only_word_of_a_line_can_be_respelt() {
    for text in ["begin\nedn\npass\n", "if a:\n  begin\n  edn\npass", "begin\nedn"] {
        let errors = passing::all(text).unwrap_err();
        assert_eq!((errors.len(), fixed(text, &errors[0])), (1, text.replace("edn", "end")));
    }
}
