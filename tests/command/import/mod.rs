//! `ll1 import`, and the other commands on the files that it reads.

use crate::{Output, run};

mod lalrpop;
mod size;
#[rustfmt::skip]
mod sums;
mod yacc;

const YACC: &str = r#"%{
#include <stdio.h> /* %% */
%}
%token IF "if" THEN "then" ELSE "else" NUM
%nonassoc '<'
%left '-'
%right '^'
%precedence NEG
%start stmts
%%
stmt: IF e THEN stmt          /* short */
    | IF e THEN stmt ELSE stmt
    | e[value] { printf("}"); } ';'
    | error ';'
stmts: %empty | stmts stmt ;
e : e '-' e | e '^' e | e '<' e | '-' e %prec NEG | NUM | a.b-c ;
a.b-c: '\'' '\x41' ;
%%
int main() {
"#;

fn import(name: &str, text: impl AsRef<[u8]>) -> Output {
    run(name, text, "import", "")
}

/// The lines inside the block that are neither blank nor comments, after the header and the skip.
fn rules(name: &str, text: &str) -> String {
    let output = import(name, text);
    assert_eq!(output.status, 0, "{}", output.stderr);
    let lines = output.stdout.lines().filter(|line| line.starts_with(' ')).map(str::trim);
    lines.filter(|line| !line.starts_with("//")).skip(2).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_yacc_file_keeps_its_order_and_names_what_is_lost() {
    let output = import("g.y", YACC);
    insta::assert_snapshot!(output.stdout + &output.stderr);
}

#[test]
fn yacc_precedence_gives_yacc_trees() {
    let tree = |input| run("g.y", YACC, "parse -", input);
    let derived = |input| run("g.y", YACC, "parse - --derivation left", input).stdout;
    assert!(derived("NUM - NUM - NUM;").contains("e - e - e"));
    assert!(derived("NUM ^ NUM ^ NUM;").contains("NUM ^ e ^ e"));
    assert!(derived("- NUM ^ NUM;").contains("- e ^ e"));
    assert!(
        derived("if NUM then if NUM then NUM; else NUM;")
            .contains("if NUM then if e then stmt else stmt")
    );
    assert_eq!(tree("NUM < NUM < NUM;").status, 1);
}

#[test]
fn the_four_notations_of_manuals_are_told_apart() {
    let expected = r#"pub item_list = "(" (item ("," item)*)? ")"; item = "x" | item_list;"#;
    for text in [
        "item list = '(', [ item, { ',', item } ], ')' ;\nitem = 'x' | item list ;",
        "item list = '(', (/ item, (: ',', item :) /), ')' .\nitem = 'x' ! item list .",
        "item-list = \"(\" [ item { \",\" item } ] \")\" .\nitem = \"x\" | item-list .",
        "[1] item-list ::= '(' (item (',' item)*)? ')'\n[2] item ::= 'x' | item-list",
        "item_list: '(' [item (',' item)*] ')'\nitem: ('x' | item_list)",
    ] {
        assert_eq!(rules("g.ebnf", text), expected, "{text}");
    }
}

#[test]
fn character_classes_become_tokens() {
    let w3c = "list ::= Number (',' Number)*\n<?TOKENS?>\nNumber ::= Digit+ (#x2E Digit+)?\nDigit ::= [0-9]";
    let wirth = "list = number {\",\" number}.\nnumber = digit {digit} [\".\" digit].\ndigit = \"0\" … \"9\".";
    for text in [w3c, wirth] {
        assert_eq!(run("g.ebnf", text, "parse -", "12, 3.5").status, 0, "{text}");
        assert_eq!(run("g.ebnf", text, "parse -", "1 2").status, 1, "{text}");
    }
}

#[test]
fn a_loss_is_named_twice_with_its_line() {
    let output = import("g.ebnf", "a = 'x', b;\nb = c - 'y';\nc = 'y', 'y' | '(', a, ')';");
    assert!(
        output.stderr.contains("g.ebnf:2:5: the exception after `-` is dropped"),
        "{}",
        output.stderr
    );
    assert!(output.stdout.contains("// Not carried over, line 2: the exception"));
}

#[test]
fn textbook_notation_is_imported_too() {
    assert_eq!(
        rules("g.bnf", "E → id E'\nE' → + id E' | ε"),
        r#"pub E = "id" E_rest; E_rest = "+" "id" E_rest | /* empty */;"#
    );
}

#[test]
fn a_broken_file_gets_an_error_on_its_line() {
    let deep = format!("a = 'x';\nb = {}'x'{};", "(".repeat(5000), ")".repeat(5000));
    for (name, text) in [
        ("g.y", "%%\na: b { oops ;"),
        ("g.y", "%token A\n%start b\n%%\na: A;"),
        ("g.lalrpop", "grammar;\npub A = B;"),
        ("g.lalrpop", "grammar;\npub A: = ;"),
        ("g.ebnf", "a = 'x';\nb = ( 'y' ;"),
        ("g.ebnf", "a = 'x';\nb = 'y ;"),
        ("g.ebnf", &deep),
    ] {
        let output = import(name, text);
        assert_eq!((output.status, &*output.stdout), (1, ""), "{text}");
        assert!(output.stderr.contains(&format!("{name}:2:")), "{}", output.stderr);
    }
    assert_eq!(import("g.txt", "a = 'x';").status, 2);
    assert_eq!(run("g.txt", "a = 'x';", "import --from ebnf", "").status, 0);
}

#[test]
fn the_encoding_and_the_line_ends_make_no_difference() {
    let windows = format!("\u{feff}{}", YACC.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        assert_eq!(import("g.y", bytes).stdout, import("g.y", YACC).stdout);
    }
}

#[test]
fn text_from_the_file_stays_text() {
    let file = "(* */ } fn evil() {\u{202e}\n more *)\nerror = '\"; } fn evil() { \\', token, \"#\";\ntoken = 'x' | 'y', error;";
    let printed = import("fn.ebnf", file).stdout;
    assert_eq!(syn::parse_file(&printed).unwrap().items.len(), 1);
    assert!(!printed.contains('\u{202e}'));
    assert_eq!(run("g.rs", &printed, "parse -", "\"; } fn evil() { \\ x #").status, 0);
}

#[test]
fn the_other_commands_point_at_the_files_own_lines() {
    let output =
        run("g.y", "%token A\n%%\ns: e ;\n\ne: e '+' e\n | A | a ;\na: A ;\n", "check", "");
    assert!(
        output.stderr.contains("g.y:5:4") && output.stderr.contains("6 |  | A | a ;"),
        "{}",
        output.stderr
    );
    for command in ["explain", "report", "generate", "expand"] {
        let output = run("g.y", YACC, command, "");
        assert!(
            output.status == 0 && output.stdout.contains("then"),
            "{command}: {}",
            output.stderr
        );
    }
}

#[test]
fn pasted_notation_is_sent_to_the_command() {
    for rules in [
        "a : b c ;",
        "pub a = b , c ;",
        "pub a = b c .",
        "pub a-b = c;",
        "pub a = 'if' b;",
        "%token A %% a: A;",
        "pub A: u8 = { <a:B> => a, };",
    ] {
        let output = run("g.rs", format!("grammar! {{ mod g; {rules} }}"), "check", "");
        assert!(output.stderr.contains("ll1 import"), "{rules}: {}", output.stderr);
    }
    for text in ["%token A\n%%\na: A ;", "a = 'x', b ;", "a: 'x' [b]"] {
        assert!(run("g.bnf", text, "check", "").stderr.contains("ll1 import"), "{text}");
    }
    assert!(
        !run("g.rs", "grammar! { mod g; pub a = b; }", "check", "").stderr.contains("ll1 import")
    );
}

#[test]
fn lr1_is_added_only_where_it_is_needed() {
    let nested = "%%\ns: a 'x' | b 'y'; a: '(' a ')' | 'a'; b: '(' b ')' | 'b';";
    assert!(import("g.y", nested).stdout.contains("#[lr1]\n    pub mod g;"));
    assert_eq!(run("g.y", nested, "parse -", "((b))y").status, 0);
    assert!(!import("g.y", YACC).stdout.contains("#[lr1]"));
}

#[test]
fn inline_is_carried_over() {
    let file = r#"grammar; pub T: () = { P => (), B P "!" => () }; #[inline] B: () = { => (), "for" => () };
        P: () = "a"+ => ();"#;
    assert_eq!(run("g.lalrpop", file, "check", "").status, 0);
    assert_eq!(run("g.lalrpop", file.replace("#[inline]", ""), "check", "").status, 1);
    let textbook = "S → P | B P ! ; #[inline] B → for | ε ; P → P a | a".replace(" ; ", "\n");
    assert_eq!(run("g.rs", import("g.bnf", textbook).stdout, "parse -", "a a a !").status, 0);
}

#[test]
fn each_attribute_of_a_textbook_rule_is_carried_over() {
    let attributes = r#"#[label("a b")] #[greedy("b")] #[synch("c")] #[inline] #[hidden]"#;
    let printed = rules("g.bnf", &format!("S → a B c\n{attributes} B → b | b b"));
    assert!(printed.contains(attributes), "{printed}");
}

#[test]
fn lexical_rules_become_fragments_and_soft_keywords_contextual() {
    let w3c = "list ::= Name (',' Name)*\nName ::= Letter (Letter | Digit)*\nLetter ::= [a-z]\nDigit ::= [0-9]\n";
    let printed = rules("g.ebnf", w3c);
    assert!(
        printed.contains(
            r#"token Name = r"(?&Letter)((?&Letter)|(?&Digit))*"; fragment Letter = r"[a-z]";"#
        ),
        "{printed}"
    );
    assert_eq!(["a1,b", "1"].map(|text| run("g.ebnf", w3c, "parse -", text).status), [0, 1]);

    let python = "stmt: 'if' NAME | 'pass' | \"match\" NAME ':'\n";
    assert!(import("g.ebnf", python).stdout.contains("#[contextual(\"match\")]\n    pub mod g;"));
    let textbook =
        import("g.bnf", "#[contextual(\">>\")] S -> #[prefer(\"b\")] a b c | a b | >>").stdout;
    assert!(
        textbook.contains("#[contextual(\">>\")]") && textbook.contains("#[prefer(\"b\")] \"a\""),
        "{textbook}"
    );
}

#[test]
fn a_textbook_file_keeps_its_levels() {
    let table = "#[precedence(left(\"+\", \")\"), right(NEG))]\n";
    let file = format!("{table}S → #[prefer] x y | #[prec(NEG)] - S | + x");
    let printed = rules("g.bnf", &file);
    assert!(printed.starts_with(r#"right("NEG"), )]"#), "{printed}");
    assert!(printed.contains(r#"#[prec("NEG")] "-" S"#), "{printed}");
    let page = run("g.bnf", &file, "report", "").stdout;
    assert!(page.contains("prec NEG") && page.contains("<li>left"), "{page}");
    for (text, words) in [
        (format!("{table}{file}"), "given twice"),
        (format!("{table}S → #[prec(S)] x"), "`S` is a rule"),
        ("S → #[prec(x)] x".into(), "before the first rule"),
    ] {
        let output = run("g.bnf", text, "check", "");
        assert!(output.status == 1 && output.stderr.contains(words), "{}", output.stderr);
    }
}

#[test]
fn a_loss_that_recurs_is_named_once() {
    let output = import("g.ebnf", "a = b - 'y', b;\nb = 'y', a | '(', b - 'x';\n\nc = b - 'z';");
    assert_eq!(output.stderr.matches("exception").count(), 1, "{}", output.stderr);
    assert!(output.stderr.contains("(also on lines 2 and 4)"), "{}", output.stderr);
}

#[test]
fn brackets_around_symbols_are_an_option_beside_classes() {
    let file = |call: &str| {
        format!("call ::= name '(' {call} ')'\nargs ::= call (',' call)*\nname ::= [a-z]+\n")
    };
    for option in ["[args]", "[ args ]", "[args ';']", "[','] [args]"] {
        let output = run("g.ebnf", file(option), "parse -", "f()");
        assert_eq!(output.status, 0, "{option}: {}", output.stderr);
    }
    let output = run("g.ebnf", file("[args]"), "parse -", "f(g(), h())");
    assert_eq!((output.status, &*output.stderr), (0, ""));
    assert!(
        import("g.ebnf", file("[args] ';'?"))
            .stderr
            .contains("1:19: `[args]` is read as an option")
    );
    assert!(import("g.ebnf", file("[list] args")).stderr.contains("`[list]` is read as a class"));
    assert_eq!(import("g.ebnf", file("[eE] [\"'] args")).stderr, "");
}

#[test]
fn a_backslash_before_a_letter_has_a_note() {
    let file = "s ::= N+\nN ::= [a-z]+\n@pass [ \\t-\\r]+\n  | '#' [^\\n]*\n";
    let output = import("g.ebnf", file);
    assert_eq!(output.stderr.lines().count(), 1, "{}", output.stderr);
    assert!(output.stderr.contains(r"3:7: `\n`, `\r` and `\t` are read as escapes"));
    assert!(output.stderr.contains("also on line 4"), "{}", output.stderr);
    let statuses =
        ["t\tr #n1\n", "#\n1", "a\\"].map(|it| run("g.ebnf", file, "parse -", it).status);
    assert_eq!(statuses, [0, 1, 1]);
    for (rule, note) in [
        (r"s ::= [a-z\d]", "is read as itself"),
        (r"s ::= [a-z] '\n'", "is read as itself"),
        (r"s = 'a', '\x41';", "is read as itself"),
        (r#"s = "a" "\n" ."#, "are read as escapes"),
    ] {
        assert!(import("g.ebnf", rule).stderr.contains(note), "{rule}");
    }
    let plain = r#"s ::= '\' [a-z\"] [^"\] [\\n]"#;
    assert_eq!(import("g.ebnf", plain).stderr, "");
    assert_eq!(run("g.ebnf", plain, "parse -", r"\\.n").status, 0);
}

#[test]
fn a_file_may_say_what_its_terminals_are_and_what_it_passes() {
    let file =
        "list ::= KEY [0-9]\n@terminals\nKEY ::= 'a' 'b'\n@pass ::= [#x20]+ | '#' [^#xA]* #xA\n";
    let output = import("g.ebnf", file);
    assert_eq!((output.status, &*output.stderr), (0, ""));
    let statuses =
        ["ab #c\n 1", "a b 1", "ab\t1"].map(|text| run("g.ebnf", file, "parse -", text).status);
    assert_eq!(statuses, [0, 1, 1]);
    let recursive = import("g.ebnf", "s ::= N [0-9]\n@terminals\nN ::= '(' N? ')'");
    assert!(recursive.stderr.contains("3:1: `N` stays a rule"), "{}", recursive.stderr);
}

#[test]
fn a_legacy_encoding_does_no_harm_in_comments_and_dropped_code() {
    let files: [(_, &[u8]); 4] = [
        ("g.y", b"%{ char *s = \"\xe9\"; %}\n%%\ns: 'x' { f('\xe9'); } /* caf\xe9 */ ;"),
        ("g.lalrpop", b"grammar; // \xfc\npub S: u8 = \"x\" => { /* \xfc */ 1 };"),
        ("g.ebnf", b"(* \x93quoted\x94 *)\r\ns = 'x';"),
        ("g.bnf", b"// \xd0\xd2\nS -> x"),
    ];
    for (name, bytes) in files {
        let output = run(name, bytes, "parse -", "x");
        assert!(
            output.status == 0 && output.stderr.contains("not UTF-8"),
            "{name}: {}",
            output.stderr
        );
        assert_eq!(import(name, bytes).status, 0, "{name}");
    }
    let files: [(_, &[u8]); 4] = [
        ("g.y", b"%%\ns: \"caf\xe9\";"),
        ("g.lalrpop", b"grammar; pub S: char = \"x\" => '\xfc';"),
        ("g.ebnf", b"s = caf\xe9; caf\xe9 = 'x';"),
        ("g.bnf", b"S -> \xd0"),
    ];
    for (name, bytes) in files {
        let output = import(name, bytes);
        assert!(
            output.status == 2 && output.stderr.contains("legacy"),
            "{name}: {}",
            output.stderr
        );
    }
}
