//! Grammar files as people save and type them, and what every command does with them.

use crate::{EXPRESSIONS, bnf, example, run};
use std::process::{Command, Stdio};

#[test]
fn every_way_to_write_a_grammar_gives_the_same_one() {
    let plain = run("g.bnf", "S → a S b | ε", "explain", "").stdout;
    let utf16: Vec<_> =
        "\u{feff}S ::= a S b\r\n  | eps\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [
        &b"\xef\xbb\xbf\n\nS\t->\ta S b |\n\n"[..],
        b"// a comment\rS->a S b\rS -> \r",
        b"S -> 'a' S \"b\" | epsilon",
        &utf16,
    ] {
        assert_eq!(run("g.bnf", content, "explain", "").stdout, plain, "{content:?}");
    }
}

#[test]
fn likely_slips_are_named() {
    for (rules, message) in [
        ("S → aAd ; A → c", "write `a A d`"),
        ("S → a|b", "write `a | b`"),
        ("S = a", "expected an arrow after `S`"),
        ("| a", "this `|` continues no rule"),
        ("S → a A → b", "a second arrow"),
        ("", "the file has no rules"),
    ] {
        let output = bnf(rules, "check", "");
        assert!(output.status == 1 && output.stderr.contains(message), "{}", output.stderr);
    }
}

#[test]
fn a_rust_file_may_have_several_grammars() {
    let file = r#"fn f() { ll1::grammar! { mod one; pub s = "a"; } } grammar!(mod two; pub s = "b"; pub t = "c";);"#;
    assert_eq!(
        run("g.rs", file, "check", "").stdout,
        "g.rs: `one` is accepted\ng.rs: `two` is accepted\n"
    );
    assert_eq!(run("g.rs", file, "parse - --module two --entry t", "c").stdout, "t\n  c\n");
    assert_eq!(run("g.rs", "fn main() {}", "check", "").status, 2);
}

#[test]
fn check_draws_both_places_of_a_conflict() {
    let output = run("g.rs", "grammar! { mod g;\npub s = \"a\"\n      | \"a\"; }", "check", "");
    assert!(
        output.stderr.contains("^^^") && output.stderr.contains("--- the other reading"),
        "{}",
        output.stderr
    );
}

#[test]
fn lua_needs_its_greedy_attribute_and_is_told_so_once() {
    let output =
        run("g.rs", example("lua/grammar.rs").replace("#[greedy(\"(\")]", ""), "check", "");
    assert_eq!(output.stderr.matches("error:").count(), 1, "{}", output.stderr);
    assert!(
        output.stderr.contains("put `#[greedy(\"(\")]` before the rule `prefixexp`"),
        "{}",
        output.stderr
    );
}

#[test]
fn an_unreadable_file_is_status_2() {
    assert_eq!(run("g.bnf", b"S -> \xe9 x", "check", "").status, 2);
    assert_eq!(bnf("S → a", "parse missing.txt", "").status, 2);
}

#[test]
fn a_grammar_that_needs_rust_to_scan_says_so() {
    let outside = r#"ll1::grammar! { mod g; lexer Token = lex { "a" = Token::A; } pub s = "a"; }"#;
    for (grammar, input) in [(outside.into(), "a\n"), (example("lua/grammar.rs"), "x = [[a]]")] {
        let output = run("g.rs", grammar, "parse -", input);
        assert!(
            output.status == 1 && output.stderr.contains("only the macro can run Rust code"),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let file = tempfile::Builder::new().suffix(".bnf").tempfile().unwrap();
    std::fs::write(&file, EXPRESSIONS.replace(" ; ", "\n")).unwrap();
    for command in ["check", "explain", "expand", "report", "generate"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Command::new(env!("CARGO_BIN_EXE_ll1"))
            .arg(command)
            .arg(file.path())
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]), "{command}");
    }
}

#[test]
fn a_doubtful_terminal_gets_a_warning() {
    for (rules, help) in [
        ("<expr> ::= x | ( <exp> )", "did you mean `<expr>`?"),
        ("E ::= x { \"+\" x }", "has no options or repeats"),
        ("S -> a T ;\nT -> b ;", "needs no `;`"),
    ] {
        let output = run("g.bnf", rules, "check", "");
        assert!(output.status == 0 && output.stderr.contains(help), "{}", output.stderr);
    }
    assert_eq!(run("g.bnf", "<block> -> { <id> ; }", "check", "").stderr, "");
}

#[test]
fn a_lone_lambda_is_the_empty_string() {
    let first = |rules| crate::explained(rules, "")["written"]["first"]["S"].to_string();
    assert_eq!([first("S → a | λ"), first("S → a | λ x . S")], [r#"["a","ε"]"#, r#"["a","λ"]"#]);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let names: Vec<_> = (0..150).map(|n| format!("unknown{n}")).collect();
    let output =
        run("g.rs", format!("grammar! {{ mod g; pub s = {}; }}", names.join("\n")), "check", "");
    assert!(output.status == 1 && output.stderr.ends_with("note: 50 more are not shown\n"));
}

#[test]
fn a_cycle_with_many_entrances_is_written_once() {
    let rules: Vec<_> =
        (0..300).map(|n| format!("R{n} → R{} a{n} | b{n}", (n + 1) % 300)).collect();
    let output = run("g.bnf", rules.join("\n"), "expand", "");
    assert_eq!(
        (
            output.status,
            output.stdout.matches("p.bump(A7)").count()
                + output.stdout.matches("p.expect(A7)").count()
        ),
        (0, 1)
    );
}

#[test]
fn one_warning_does_not_hide_another() {
    let stderr = run("g.bnf", "S -> a T ;\nT -> b ;\nU -> c ;", "check", "").stderr;
    assert!(stderr.contains("needs no `;`") && stderr.contains("`U` is never used"), "{stderr}");
}

#[test]
fn terminals_that_look_like_notation_stay_terminals_with_a_warning() {
    for (rules, terminal, help) in [
        ("S -> a T .\nT -> b .", ".", "needs no `.`"),
        ("S -> go n* [ stop ]", "n*", "has no options or repeats"),
        ("S -> go [ stop ]", "[", "has no options or repeats"),
        ("S -> a S | \"\"", "\"\"", "for the empty string"),
        ("S -> a S | ∈", "∈", "for the empty string"),
        ("S -> a ｜ b", "｜", "to part alternatives"),
        ("S -> x′ | x'\nx' -> y", "x′", "another kind of prime"),
    ] {
        let output = run("g.bnf", rules, "check", "");
        assert!(output.status == 0 && output.stderr.contains(help), "{}", output.stderr);
        assert!(
            output.stderr.contains(&format!("`{terminal}` is read as a terminal")),
            "{}",
            output.stderr
        );
    }
    assert_eq!(run("g.bnf", "S -> a ｜ b", "parse -", "a ｜ b").status, 0);
    assert_eq!(run("g.bnf", "S -> id [ S ] | n . n", "check", "").stderr, "");
}

#[test]
fn a_grammar_may_be_copied_from_print() {
    let explained = |rules: &str| run("g.bnf", rules, "explain", "").stdout;
    let plain = explained("E → T E'\nE' → + T E' | ε\nT → id");
    for rules in [
        "(1) E → T E'\n(2) E' → + T E'\n(3) | ε\n(4) T → id",
        "1. E → T E'\n2. E' → + T E' | ε\n10.T → id",
        "① E → T E'\n② E' → + T E' | ε\n③T → id",
        "G[E]:\nE' → + T E'｜ε\nT → id\nE → T E'",
        "G[E]: E → T E'\nE' → + T E' ｜ ε\nT → id",
        "E → T E′\nE' → + T E’ | ε\nT → id",
    ] {
        assert_eq!(explained(rules), plain, "{rules}");
    }
    let output = run("g.bnf", "(1) S′ → a ｜ bS′c", "check", "");
    assert!(
        output.stderr.contains("g.bnf:1:14") && output.stderr.contains("`b S' c`"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_word_in_a_slip_stays_whole() {
    for (rules, help) in [("E → T ; T->id|(E)", "`id | ( E )`"), ("S->aSb|ba", "`a S b | b a`")] {
        let stderr = bnf(rules, "check", "").stderr;
        assert!(stderr.contains(help), "{stderr}");
    }
}

#[test]
fn a_grammar_that_reads_returns_gets_them() {
    let parse = |rules: &str| {
        run("g.rs", format!("grammar! {{ mod g; {rules} }}"), "parse -", "a\r\n").status
    };
    assert_eq!(parse(r#"pub s = "a" "\r\n";"#), 0);
    assert_eq!(parse(r#"skip r"\r\n"; pub s = "a";"#), 0);
    assert_eq!(parse(r##"skip r"#[^\n]*"; pub s = "a" "\n";"##), 0);
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_dumb_terminal_gets_no_colour() {
    let file = tempfile::Builder::new().suffix(".bnf").tempfile().unwrap();
    let command = format!("'{}' check '{}'", env!("CARGO_BIN_EXE_ll1"), file.path().display());
    let is_coloured = |terminal| {
        let mut script = Command::new("script");
        script.args(["-qc", &command, "/dev/null"]).env("TERM", terminal).env_remove("NO_COLOR");
        script.output().unwrap().stdout.contains(&0x1b)
    };
    assert_eq!(["xterm", "dumb"].map(is_coloured), [true, false]);
}
