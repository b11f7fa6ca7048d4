//! Each command on a grammar with `#[indentation]`.

use crate::{example, run};

#[test]
fn a_parse_shows_the_tokens_without_text() {
    for options in ["", " --recovery panic"] {
        let output = run(
            "g.rs",
            example("indent.rs"),
            &format!("parse - --trace{options}"),
            "repeat 1:\r\n\ta",
        );
        assert_eq!(output.status, 0, "{}", output.stderr);
        assert!(
            output.stdout.contains("repeat 1 : ↵ INDENT a NEWLINE DEDENT $"),
            "{}",
            output.stdout
        );
        assert!(
            output.stdout.contains("match DEDENT") && output.stdout.contains("      INDENT \"\"\n")
        );
    }
}

#[test]
fn both_kinds_of_recovery_report_a_line_that_is_out_of_place() {
    for (options, message) in
        [("", "unexpected indent"), (" --recovery panic", "unexpected INDENT")]
    {
        let output =
            run("g.rs", example("indent.rs"), &format!("parse - --trace{options}"), "a\n  b\n");
        assert!(output.status == 1 && output.stderr.contains(message), "{}", output.stderr);
    }
}

#[test]
fn sentences_are_laid_out() {
    let output = run("g.rs", example("indent.rs"), "generate", "");
    assert!(
        output.stdout.contains(":\n    ") && output.stderr.is_empty(),
        "{}{}",
        output.stdout,
        output.stderr
    );
    assert_eq!(run("g.rs", example("indent.rs"), "parse -", &output.stdout).status, 0);
}

#[test]
fn the_other_commands_know_the_tokens() {
    for command in ["explain", "expand", "report"] {
        let output = run("g.rs", example("indent.rs"), command, "");
        assert!(
            output.status == 0 && output.stdout.contains("DEDENT"),
            "{command}: {}",
            output.stderr
        );
    }
}
