//! `.lalrpop` files. `.ci/lalrpop` holds their values against those of lalrpop itself.

use super::{import, sums};
use crate::run;

#[test]
fn a_lalrpop_file_comes_with_its_actions() {
    assert_eq!(
        import("sums.lalrpop", include_str!("sums.lalrpop")).stdout,
        include_str!("sums.rs")
    );
    let parse = |text| sums::sums::Sums(text, &mut 10);
    let values = parse("9 - 4 - 8 / 2, # three\n width 123, [1 2], !a,").unwrap();
    assert_eq!(values, [46, 3, 20, 100]);
    assert!(parse("1 / 0").unwrap_err().to_string().contains("by zero"));
}

#[test]
fn an_extern_block_becomes_a_lexer() {
    let file = r#"grammar<'input>; extern { type Location = usize; enum Tok<'input> {
        "id" => Tok::Id(<&'input str>), "=>" => Tok::Code(<String>), ";" => Tok::Semi } }
        pub S = <"id"> "=>" ";";"#;
    let printed = import("g.lalrpop", file).stdout;
    for line in [
        "lexer Tok<'i> {",
        "token ID: &'i str = Tok::Id(_);",
        "token CODE: String =",
        "pub S: &'i str",
    ] {
        assert!(printed.contains(line), "{line}: {printed}");
    }
    assert_eq!(run("g.lalrpop", file, "parse -", "id => ;").status, 0);
}

#[test]
fn a_token_may_be_named_like_a_keyword() {
    let file = r#"grammar; extern { enum T { string => T::Text(<String>), "string" => T::Word } }
        pub S: () = "string" string => ();"#;
    assert_eq!(run("g.lalrpop", file, "parse -", "string <string>").status, 0);
}

#[test]
fn what_needs_an_error_rule_goes_with_it() {
    let file = r#"grammar; pub S: () = { "a" => (), In<Bad> => () }; In<T> = "(" <T> ")"; Bad: () = ! => ();"#;
    let output = run("g.lalrpop", file, "check", "");
    assert_eq!(output.status, 0, "{}", output.stderr);
}

fn printed(file: &str) -> (String, String) {
    let output = import("g.lalrpop", file);
    assert_eq!(output.status, 0, "{}", output.stderr);
    (output.stdout.split_whitespace().collect::<Vec<_>>().join(" "), output.stderr)
}

#[track_caller]
fn assert_has(file: &str, pieces: &[&str]) {
    let (block, notes) = printed(file);
    for piece in pieces {
        assert!(block.contains(piece) || notes.contains(piece), "{piece}: {block}\n{notes}");
    }
}

#[test]
fn a_place_beside_nothing_is_lalrpops() {
    let file = r#"grammar; Opt = "o"?; pub A = <@L> <@R>; pub B = <@L> Opt <@R>; pub C = "a" Opt <@R> "b";"#;
    assert_has(
        file,
        &[
            "|_, next| { let a = next; let b = next; (a, b) }",
            "let a = if item.span.is_empty() { next } else { span.start };",
            "let b = if item.span.is_empty() { next } else { span.end };",
            "if item.span.is_empty() { item_2.span.start } else { item.span.end }",
        ],
    );
    assert_eq!(printed(file).1, "");
    assert_has(
        r#"grammar; Opt = "o"?; T = "t" Opt; pub S = T <@R>;"#,
        &["1:45: where a rule beside this place"],
    );
}

#[test]
fn a_literal_that_a_regex_beats_has_a_note() {
    let file =
        r#"grammar; match { r"[a-z]+" => ID } else { _ } pub S = "if" ID | "+";"#.replace('|', "");
    assert_has(&file, &["1:55: a regex of an earlier block"]);
    assert_eq!(printed(&file.replace("} else {", ",")).1, "");
}

#[test]
fn conditions_are_carried_over() {
    let file = r#"grammar; pub S: () = { "a", #[cfg(feature = "b")] (<r"b+"> "c") => () };"#;
    assert_has(file, &[r#"| #[cfg(feature = "b")]"#, r#"#[cfg(feature = "b")] token S_TOKEN"#]);
    assert_eq!(run("g.lalrpop", file, "parse -", "bb c").status, 1);
    assert_eq!(run("g.lalrpop", file, "parse - --features b", "bb c").status, 0);
}

#[test]
fn generics_and_parameters_keep_their_lifetimes() {
    let file = r#"grammar<'a, 'b, 'unused, T>(x: &'a mut Vec<&'b T>, f: &dyn Fn(&str)) where T: Copy;
        pub S = L<"a">; L<T>: Vec<T> = T*;"#;
    assert_has(
        file,
        &[
            "pub mod g<'a, 'b, 'p, T> where T: Copy;",
            "pub struct Parameters<'a, 'b, 'p, T> where T: Copy { pub x: &'a mut Vec<&'b T>, pub f: &'p dyn Fn(&str), }",
            "L<T_2>: Vec<T_2> = T_2*;",
        ],
    );
}

#[test]
fn an_alternative_with_an_error_keeps_what_it_can() {
    let rule = |action: &str| {
        format!(
            r#"grammar(all: &mut V); pub S: u8 = {{ "a" ";" => 1, <l:@L> <e:!> ";" => {action} }};"#
        )
    };
    assert_has(
        &rule("{ all.push(e); f(l) }"),
        &[
            r#"#[synch(";")]"#,
            "error => |span| { let l = span.start; f(l) }",
            "a statement that has the error",
        ],
    );
    for action in ["f(e)", "{ let n = e.len(); n }"] {
        assert_has(&rule(action), &["an alternative with `!` is dropped"]);
    }
}
